using System.Text.Json;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Runs;

/// <summary>One row of <c>power.csv</c>, from a history or from a stored run.</summary>
internal sealed record Shell(double Redshift, double K, double Power, double Linear, bool IsResolved)
{
    public static Shell[] Of(Cosmos cosmos) => [.. cosmos.Power.Select(each => new Shell(each.Redshift, each.K, each.Power, each.Linear, each.IsResolved))];
}

/// <summary>What a cosmological run stores beside its trajectory: two tables, and a part of its summary.</summary>
internal static class CosmosFiles
{
    public const string PowerFile = "power.csv";
    public const string DepartureFile = "departure.csv";

    private const string SummaryKey = "cosmology", ResolvedKey = "resolved_k", ResolvedRowsKey = "resolved_shells";

    private static readonly string[] PowerColumns = ["z", "k", "modes", "power", "linear"];
    private static readonly string[] DepartureColumns = ["z", "volume", "even_volume", "hubble", "even_hubble"];

    public static void Write(Cosmos cosmos, string folder)
    {
        foreach ((string name, string[] columns, double[][] rows) in Tables(cosmos))
        {
            CsvWriter.Save(Path.Combine(folder, name), columns, rows.Select(row => ((string?)null, row.AsEnumerable())));
        }
    }

    /// <summary>The mean mass of a particle, in M☉/h.</summary>
    public static double ParticleMass(Cosmology cosmology, History history) =>
        cosmology.MassUnit * history.Diagnostics["total_mass"] / history.Diagnostics["particles"];

    /// <summary>The wave number of the last shell that is resolved at a row's redshift, if any is.</summary>
    public static double? ResolvedK(Cosmos cosmos, double z) => cosmos.Power.LastOrDefault(shell => shell.Redshift == z && shell.IsResolved)?.K;

    public static void WriteSummary(Utf8JsonWriter json, Job job, History history)
    {
        if (history.Cosmos is not Cosmos cosmos || job.Cosmology is not Cosmology cosmology)
        {
            return;
        }

        json.WriteStartObject(SummaryKey);
        json.WriteFinite("sigma_8", cosmos.Sigma8);
        json.WriteFinite("size", cosmology.Size);
        json.WriteFinite("particle_mass", ParticleMass(cosmology, history));
        json.WriteFinite(ResolvedKey, ResolvedK(cosmos, history.End["z"]));
        json.WriteStartArray(ResolvedRowsKey);
        foreach (IGrouping<double, PowerShell> row in cosmos.Power.GroupBy(shell => shell.Redshift))
        {
            json.WriteNumberValue(row.Count(shell => shell.IsResolved));
        }

        json.WriteEndArray();
        json.WriteFinite("speed", history.End["speed"] * Cosmology.SpeedUnit);
        json.WriteFinite("linear_speed", cosmos.LinearSpeed * Cosmology.SpeedUnit);
        if (job.Cost?.TableSigma8 is double own)
        {
            json.WriteFinite("file_sigma_8", own);
        }

        json.WriteFinite("mass_unit", cosmology.MassUnit / cosmology.ReducedHubble);
        foreach (Departure last in cosmos.Departures.TakeLast(1))
        {
            json.WriteStartObject("departure");
            DepartureColumns.Zip(Values(last)).ToList().ForEach(pair => json.WriteFinite(pair.First, pair.Second));
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static Shell[] ReadShells(StoredRun run)
    {
        if (!run.Has(PowerFile))
        {
            throw new InputException(new Origin(run.Folder), null, $"this run has no {PowerFile}. A run has one if its scenario has a cosmology");
        }

        JsonElement Kept(string key) =>
            run.Summary.TryGetProperty(SummaryKey, out JsonElement own) && own.ValueKind == JsonValueKind.Object
                && own.TryGetProperty(key, out JsonElement value) ? value : default;
        static double Number(JsonElement value) => value.ValueKind == JsonValueKind.Number ? value.GetDouble() : 0;

        // Regge 1.1.0 kept one wave number for all the rows.
        double[]? counts = Kept(ResolvedRowsKey) is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray().Select(Number)] : null;
        double last = Number(Kept(ResolvedKey));
        return
        [
            .. Read(run, PowerFile, PowerColumns).GroupBy(row => row[0]).SelectMany((shells, row) => shells.Select((shell, j) =>
                new Shell(shell[0], shell[1], shell[3], shell[4], counts is null ? shell[1] <= last : j < counts.ElementAtOrDefault(row)))),
        ];
    }

    /// <summary>Null if the stored tables are reproduced. A power is compared with itself, and a departure with the 1 that was taken from it.</summary>
    public static string? FirstDifference(Cosmos cosmos, StoredRun run, double tolerance)
    {
        foreach ((string name, string[] columns, double[][] rows) in Tables(cosmos).Where(table => run.Has(table.Name)))
        {
            List<double[]> stored = Read(run, name, columns);
            if (stored.Count != rows.Length)
            {
                return $"{name}: stored {stored.Count} rows, now {rows.Length}";
            }

            foreach ((int row, int column) in from row in Enumerable.Range(0, rows.Length) from column in columns.Index() select (row, column.Index))
            {
                (double old, double now) = (stored[row][column], rows[row][column]);
                if (!(Math.Abs(old - now) <= tolerance * (Math.Abs(now) + (name == DepartureFile ? 1 : 0))))
                {
                    return $"{name}, line {row + 2}, column {columns[column]}: stored {Numbers.Format(old)}, now {Numbers.Format(now)}";
                }
            }
        }

        return null;
    }

    private static double[] Values(Departure row) => [row.Redshift, row.Volume, row.EvenVolume, row.Hubble, row.EvenHubble];

    private static (string Name, string[] Columns, double[][] Rows)[] Tables(Cosmos cosmos) =>
    [
        (PowerFile, PowerColumns, [.. cosmos.Power.Select(shell => (double[])[shell.Redshift, shell.K, shell.Modes, shell.Power, shell.Linear])]),
        (DepartureFile, DepartureColumns, [.. cosmos.Departures.Select(Values)]),
    ];

    private static List<double[]> Read(StoredRun run, string name, string[] columns)
    {
        string path = Path.Combine(run.Folder, name), header = string.Join(',', columns);
        var lines = new Lines(Decoding.Decode(Decoding.ReadFile(path, InputLimits.DataFileBytes, new Origin(path)), path));
        if (!lines.MoveNext() || !lines.Current.SequenceEqual(header))
        {
            throw new InputException(new Origin(path, 1), null, $"the header must be {header}");
        }

        List<double[]> rows = [];
        while (lines.MoveNext())
        {
            double[] row = [.. lines.Current.ToString().Split(',').Select(field => Numbers.TryParse(field, out double value) ? value : double.NaN)];
            rows.Add(row.Length == columns.Length && row.All(double.IsFinite)
                ? row
                : throw new InputException(new Origin(path, lines.Number), null, $"this is not a row of {columns.Length} numbers"));
        }

        return rows;
    }
}
