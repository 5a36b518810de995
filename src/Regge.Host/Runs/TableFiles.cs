using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Runs;

/// <summary>A history's tables in its run folder. Nothing here knows which tables there are.</summary>
internal static class TableFiles
{
    public static string FileOf(string table) => table + ".csv";

    public static void Write(History history, string folder)
    {
        foreach (Table table in history.Tables)
        {
            CsvWriter.Save(
                Path.Combine(folder, FileOf(table.Name)),
                table.Columns.Select(column => column.Name),
                table.Rows.Select(row => ((string?)null, row.Values.AsEnumerable())));
        }
    }

    /// <summary>Null if the stored tables are reproduced. A value is compared with itself and with its table's natural size.</summary>
    public static string? FirstDifference(History history, StoredRun run, double tolerance)
    {
        foreach (Table table in history.Tables.Where(table => run.Has(FileOf(table.Name))))
        {
            string file = FileOf(table.Name);
            List<double[]> stored = Read(run, table.Name, [.. table.Columns.Select(column => column.Name)]);
            if (stored.Count != table.Rows.Count)
            {
                return $"{file}: stored {stored.Count} rows, now {table.Rows.Count}";
            }

            foreach ((int row, (int at, Column column)) in from row in Enumerable.Range(0, stored.Count) from each in table.Columns.Index() select (row, each))
            {
                (double old, double now) = (stored[row][at], table.Rows[row].Values[at]);
                if (!(Math.Abs(old - now) <= tolerance * (Math.Abs(now) + table.NaturalSize)))
                {
                    return $"{file}, line {row + 2}, column {column}: stored {Numbers.Format(old)}, now {Numbers.Format(now)}";
                }
            }
        }

        return null;
    }

    /// <summary>The rows of a stored table, whose first columns must be the given ones.</summary>
    public static List<double[]> Read(StoredRun run, string table, string[] columns)
    {
        string path = Path.Combine(run.Folder, FileOf(table));
        var lines = new Lines(Decoding.Decode(Decoding.ReadFile(path, InputLimits.DataFileBytes, new Origin(path)), path));
        string[] header = lines.MoveNext() ? lines.Current.ToString().Split(',') : [];
        if (!header.AsSpan().StartsWith(columns))
        {
            throw new InputException(new Origin(path, 1), null, $"the header must be {string.Join(',', columns)}");
        }

        List<double[]> rows = [];
        while (lines.MoveNext())
        {
            double[] row = [.. lines.Current.ToString().Split(',').Select(field => Numbers.TryParse(field, out double value) ? value : double.NaN)];
            rows.Add(row.Length == header.Length && row.All(double.IsFinite)
                ? row
                : throw new InputException(new Origin(path, lines.Number), null, $"this is not a row of {header.Length} numbers"));
        }

        return rows;
    }
}
