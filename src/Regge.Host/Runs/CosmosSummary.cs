using System.Text.Json;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>One row of <c>power.csv</c>, from a history or from a stored run.</summary>
internal sealed record Shell(double Redshift, double K, double Modes, double Power, double Linear, bool IsResolved, bool IsOfParticles = false)
{
    /// <summary>For a mean of runs, the standard errors of the power and of its ratio to linear theory.</summary>
    public (double Power, double Ratio)? OverRuns { get; init; }

    public static Shell[] Of(Cosmos cosmos) =>
        [.. cosmos.Power.Select(each => new Shell(each.Redshift, each.K, each.Modes, each.Power, each.Linear, each.IsResolved, each.Comoving is not null))];
}

/// <summary>The part of a summary that only a cosmological run has, which also says which shells of its spectrum are resolved.</summary>
internal static class CosmosSummary
{
    public const string PowerFile = PowerTable + ".csv", HaloTable = "halos";

    private const string PowerTable = "power", SummaryKey = "cosmology", ResolvedKey = "resolved_k", ResolvedRowsKey = "resolved_shells";

    private static readonly string[] PowerColumns = ["z", "k", "modes", "power", "linear"];

    /// <summary>The mean mass of a particle, in M☉/h.</summary>
    public static double ParticleMass(Cosmology cosmology, History history) =>
        cosmology.MassUnit * history.Diagnostics["total_mass"] / history.Diagnostics["particles"];

    /// <summary>The wave number of the last shell that is resolved at a row's redshift, if any is.</summary>
    public static double? ResolvedK(Cosmos cosmos, double z) => cosmos.Power.LastOrDefault(shell => shell.Redshift == z && shell.IsResolved)?.K;

    /// <summary>The halos on a row, the largest first; null if the box is not searched for them.</summary>
    public static Row[]? Halos(History history, double z) =>
        history.Tables.FirstOrDefault(table => table.Name == HaloTable)?.Rows.Where(halo => halo["z"] == z).ToArray();

    /// <summary>The part of the mass that some halos hold.</summary>
    public static double Grouped(Cosmology cosmology, History history, Row[] halos) =>
        halos.Sum(halo => halo["mass"]) / (cosmology.MassUnit * history.Diagnostics["total_mass"]);

    public static void Write(Utf8JsonWriter json, Job job, History history)
    {
        if (history.Cosmos is not Cosmos cosmos || job.Cosmology is not Cosmology cosmology)
        {
            return;
        }

        json.WriteStartObject(SummaryKey);
        json.WriteFinite("sigma_8", cosmology.InitialConditions is null ? cosmos.Sigma8 : null);
        if (cosmology.InitialConditions is not null)
        {
            json.WriteFinite("fitted_sigma_8", cosmos.Sigma8);
        }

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

        if (Halos(history, history.End["z"]) is Row[] halos)
        {
            json.WriteNumber("halos", halos.Length);
            json.WriteFinite("grouped", Grouped(cosmology, history, halos));
        }

        json.WriteFinite("mass_unit", cosmology.MassUnit / cosmology.ReducedHubble);
        Table departure = history.Tables.Single(table => table.Name == "departure");
        foreach (Row last in departure.Rows.TakeLast(1))
        {
            json.WriteStartObject(departure.Name);
            departure.Columns.ToList().ForEach(column => json.WriteFinite(column.Name, last[column.Name]));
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
            .. TableFiles.Read(run, PowerTable, PowerColumns).GroupBy(row => row[0]).SelectMany((shells, row) => shells.Select((shell, j) =>
                new Shell(
                    shell[0], shell[1], shell[2], shell[3], shell[4],
                    counts is null ? shell[1] <= last : j < counts.ElementAtOrDefault(row), shell.Length > 5))),
        ];
    }
}
