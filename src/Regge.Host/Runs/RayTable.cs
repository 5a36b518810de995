using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>A run's <c>rays.csv</c>: a row for each ray at each look-back time or redshift that it has reached.</summary>
internal static class RayTable
{
    public const string FileName = "rays.csv";

    /// <summary>About this many rows are written as one piece of work.</summary>
    private const int BlockRows = 4000;

    /// <summary>Of each distance; and absolutely, of a direction, 1 + z and the shear.</summary>
    private const double Tolerance = 1e-8;

    public static void Write(IReadOnlyList<BoxSky> skies, string folder) => CsvWriter.Save(
        Path.Combine(folder, FileName),
        skies[0].Columns.Select(column => column.Name),
        skies.SelectMany(sky => sky.Rows).Select(row => ((string?)null, row.Values.AsEnumerable())));

    /// <summary>The columns of a run's table. In a cosmological box, Regge 1.1.0 wrote only those up to <c>focused</c>.</summary>
    public static IReadOnlyList<Column> ColumnsOf(StoredRun run)
    {
        IReadOnlyList<Column> all = run.Job.Layout.RayColumns;
        Column[] released = [.. all.TakeWhile(column => column.Name != "mu_residual")];
        string path = Path.Combine(run.Folder, FileName);
        return File.Exists(path) && File.ReadLines(path).FirstOrDefault() == string.Join<Column>(',', released) ? released : all;
    }

    public static void Write(Sky sky, string folder, CancellationToken cancellation)
    {
        using FileStream file = File.Create(Path.Combine(folder, FileName));
        var header = new CsvWriter();
        header.Row(Sky.Columns.Select(column => column.Name));
        file.Write(header.Written);
        int rays = 1 + (BlockRows / Math.Max(1, sky.Lookbacks.Count));
        CsvWriter[] writers = [.. Enumerable.Range(0, 4 * Environment.ProcessorCount).Select(_ => new CsvWriter())];
        for (long first = 0; first < sky.RayCount; first += (long)rays * writers.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            Concurrently.For(writers.Length, block =>
            {
                CsvWriter csv = writers[block];
                csv.Clear();
                foreach (Row row in Rows(sky, first + ((long)block * rays), rays))
                {
                    for (int i = 0; i < row.Values.Count; i++)
                    {
                        csv.Add(row.Values[i]);
                    }

                    csv.EndRow();
                }
            });
            Array.ForEach(writers, csv => file.Write(csv.Written));
        }
    }

    /// <summary>Where a stored table first differs from a history's sky; null if it does not, or if either is absent.</summary>
    public static string? FirstDifference(History history, StoredRun run)
    {
        IEnumerable<Row>? rows =
            history.Sky is Sky sky ? Rows(sky, 0, sky.RayCount) : history.BoxSky is null ? null : history.BoxSkies.SelectMany(each => each.Rows);
        if (rows is null || !run.Has(FileName))
        {
            return null;
        }

        IReadOnlyList<Column> columns = ColumnsOf(run);
        string path = Path.Combine(run.Folder, FileName), header = string.Join(',', columns);
        using var stored = File.Exists(path) ? new StreamReader(path) : throw new InputException(new Origin(path), null, "there is no such file");
        if (stored.ReadLine() != header)
        {
            return $"{FileName}: the columns are now {header}";
        }

        int line = 1;
        foreach (Row row in rows)
        {
            if (stored.ReadLine()?.Split(',') is not string[] fields)
            {
                return $"{FileName}: stored {line - 1} rows, and now there are more";
            }

            line++;
            foreach ((int i, Column column) in columns.Index())
            {
                double now = row.Values[i], old = fields.Length == columns.Count && Numbers.TryParse(fields[i], out double value)
                    ? value
                    : throw new InputException(new Origin(path, line), column.Name, "this is not a number in a whole row");
                if (Math.Abs(old - now) > Tolerance * (Math.Abs(now) + (column.Dimension.Power == 0 ? 1 : 0)))
                {
                    return $"{FileName}, line {line}, column {column}: stored {Numbers.Format(old)}, now {Numbers.Format(now)}";
                }
            }
        }

        return string.IsNullOrWhiteSpace(stored.ReadLine()) ? null : $"{FileName}: now {line - 1} rows, and more were stored";
    }

    /// <summary>Gives a stored table's columns by name. Of a long table it keeps whole rays, evenly spread, with about so many rows.</summary>
    public static Func<string, double[]> Sample(StoredRun run, int most, Action<string> warn)
    {
        string path = Path.Combine(run.Folder, FileName);
        string[] names = [.. ColumnsOf(run).Select(column => column.Name)];
        if (!File.Exists(path))
        {
            throw new InputException(new Origin(run.Folder), null, $"this run has no {FileName}. A run has one if its scenario has an observer");
        }

        if (File.ReadLines(path).FirstOrDefault() != string.Join(',', names))
        {
            throw new InputException(new Origin(path, 1), null, $"the columns must be {string.Join(',', names)}");
        }

        int stride = 1 + (Math.Max(0, File.ReadLines(path).Count() - 2) / most);
        List<double[]> rows = [];
        foreach ((int index, string line) in File.ReadLines(path).Index().Skip(1).Where(line => line.Item.Length > 0))
        {
            InputException Damaged() => new(new Origin(path, index + 1), null, $"each row needs {names.Length} numbers");
            string number = line.Split(',', 3).ElementAtOrDefault(Array.IndexOf(names, "ray")) ?? "";
            if ((Numbers.TryWhole(number, out int ray) ? ray : throw Damaged()) % stride == 0)
            {
                double[] row = Array.ConvertAll(line.Split(','), field => Numbers.TryParse(field, out double value) ? value : throw Damaged());
                rows.Add(row.Length == names.Length ? row : throw Damaged());
            }
        }

        if (stride > 1)
        {
            warn($"{Text.Printable(path)} is long, so one ray in {stride} is drawn.");
        }

        return rows.Count > 0
            ? name => [.. rows.Select(row => row[Array.IndexOf(names, name)])]
            : throw new InputException(new Origin(path), null, "no ray has come far enough to have a row, so there is nothing to draw");
    }

    private static IEnumerable<Row> Rows(Sky sky, long first, int count)
    {
        for (long ray = first; ray < Math.Min(first + count, sky.RayCount); ray++)
        {
            for (int stop = 0; sky.Row((int)ray, stop) is Row row; stop++)
            {
                yield return row;
            }
        }
    }
}
