using System.Text.Json;
using PureHDF;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Solves a stored run again and finds the first difference.</summary>
internal sealed class Verification(StoredRun stored)
{
    private static readonly string[] SummaryKeys = ["history", "start", "end", "time_symmetry", "age"];

    /// <summary>
    /// Of a column's largest size in the trajectory, of the value itself in the summary, and of a field's largest size on
    /// its slice; absolute for a field of logarithms.
    /// </summary>
    public double Tolerance => stored.Job.Model.Tolerance;

    /// <summary>Null if the run is reproduced.</summary>
    public string? FirstDifference(CancellationToken cancellation)
    {
        if (stored.Job.Files.Starts.Change is string change)
        {
            return change;
        }

        var options = new SolveOptions { Cancellation = cancellation };
        string? fresh = stored.HasSlices ? Directory.CreateTempSubdirectory("regge-verify-").FullName : null;
        try
        {
            History history = fresh is null ? stored.Job.Solve(options) : Runner.Solve(stored.Job, fresh, null, options);
            JsonElement summary = JsonElement.Parse(Summary.Json(stored.Job, history));
            string? InKey(string key) => InSummary(history, key, Child(stored.Summary, key), summary.GetProperty(key));
            return InTrajectory(history)
                ?? TableFiles.FirstDifference(history, stored, Tolerance)
                ?? SummaryKeys.Select(InKey).FirstOrDefault(found => found is not null)
                ?? (fresh is null ? null : InSlices(history, fresh))
                ?? InSky(history);
        }
        catch (SolveException e)
        {
            return $"the scenario now gives {e.Message}";
        }
        finally
        {
            if (fresh is not null)
            {
                Directory.Delete(fresh, recursive: true);
            }
        }
    }

    private static bool Agree(double old, double now, double allowed) => old == now || (double.IsFinite(now) && Math.Abs(old - now) <= allowed);

    private static string Change(double old, double now) => $"stored {Numbers.Format(old)}, now {Numbers.Format(now)}";

    private static JsonElement Child(JsonElement parent, string name) => parent.TryGetProperty(name, out JsonElement child) ? child : default;

    /// <summary>This is compared last, so that a known correction hides no other difference.</summary>
    private string? InSky(History history)
    {
        string? difference = RayTable.FirstDifference(history, stored)
            ?? HealpixFile.FirstDifference(history, stored, Tolerance)
            ?? history.Layout.Diagnostics.Select(column => InDiagnostic(history, column.Name)).FirstOrDefault(found => found is not null);
        return difference is not null && history.BoxSky is not null && Child(stored.Summary, "version").ToString() == "1.1.0"
            ? $"{difference}. This is a correction: Regge 1.1.0 interpolated a ray's redshift across whole slabs, which smoothed the nearby sky, "
                + "and it is now sampled in every cell. All but the sky is reproduced; run the scenario again for the right one"
            : difference;
    }

    /// <summary>These are pure numbers, some of them fitted, and are compared to 10⁻⁶.</summary>
    private string? InDiagnostic(History history, string name)
    {
        JsonElement old = Child(stored.Summary, name);
        bool isFound = history.Diagnostics.TryGetValue(name, out double now);
        bool same = old.ValueKind == JsonValueKind.Number ? isFound && old.TryGetDouble(out double value) && Agree(value, now, 1e-6) : !isFound;
        return same ? null : $"{Runner.SummaryFile}, {name}: stored {Text.Quote(old.ToString())}, now {(isFound ? Numbers.Format(now) : "none")}";
    }

    private string? InSlices(History history, string fresh)
    {
        foreach (Field field in history.Layout.Fields)
        {
            using var file = SliceFile.Open(Path.Combine(fresh, SliceFile.FileName));
            for (int row = 0; row < history.Rows.Count; row++)
            {
                double[] old = stored.ReadSlices(kept => SliceFile.ReadRow(kept.Dataset(field.Name), row));
                double[] now = SliceFile.ReadRow(file.Dataset(field.Name), row);
                if (old.Length != now.Length)
                {
                    return $"{SliceFile.FileName}, {field}: stored {old.Length} values a row, now {now.Length}";
                }

                double allowed = Tolerance * (field.IsLogarithm ? 1 : now.Append(field.NaturalSize).Max(Math.Abs));
                if (Enumerable.Range(0, old.Length).FirstOrDefault(i => !Agree(old[i], now[i], allowed), -1) is >= 0 and int at)
                {
                    return $"{SliceFile.FileName}, {field}[{row}, {at}]: {Change(old[at], now[at])}";
                }
            }
        }

        return null;
    }

    private string? InTrajectory(History history)
    {
        if (!stored.Columns.SequenceEqual(history.Columns))
        {
            return $"{Runner.TrajectoryFile}: stored columns {Text.Brief(string.Join(',', stored.Columns), 200)}, now {string.Join(',', history.Columns)}";
        }

        if (stored.Rows.Count != history.Rows.Count)
        {
            return $"{Runner.TrajectoryFile}: stored {stored.Rows.Count} rows, now {history.Rows.Count}";
        }

        IReadOnlyList<Column> columns = history.Layout.Columns;
        double Size(Column column) =>
            history.Column(column.Name).Select((x, row) => double.IsFinite(x) && history.IsResolved(row, column) ? Math.Abs(x) : 0).Max();
        double[] sizes = [.. columns.Select(column => Math.Max(history.NaturalSize(column), Size(column)))];
        for (int row = 0; row < stored.Rows.Count; row++)
        {
            for (int column = 0; column < sizes.Length; column++)
            {
                (double old, double now) = (stored.Rows[row][column], history.Rows[row].Values[column]);
                if (!Agree(old, now, Tolerance * sizes[column]) && history.IsResolved(row, columns[column]))
                {
                    return $"{Runner.TrajectoryFile}, row {row + 1} (line {row + 2}), column {stored.Columns[column]}: {Change(old, now)}";
                }
            }
        }

        return null;
    }

    private string? InSummary(History history, string path, JsonElement old, JsonElement now)
    {
        if (now.ValueKind == JsonValueKind.Object && old.ValueKind == JsonValueKind.Object)
        {
            int row = path switch { "start" => 0, "end" => history.Rows.Count - 1, _ => -1 };
            return now.EnumerateObject()
                .Where(entry => history.Layout.Columns.All(column => column.Name != entry.Name || history.IsResolved(row, column)))
                .Select(entry => InSummary(history, $"{path}.{entry.Name}", Child(old, entry.Name), entry.Value))
                .FirstOrDefault(found => found is not null);
        }

        double least = history.Layout.Columns.Where(column => path.EndsWith($".{column}", StringComparison.Ordinal)).Sum(history.NaturalSize);
        bool same = old.ValueKind == now.ValueKind && (now.ValueKind == JsonValueKind.Number
            ? old.TryGetDouble(out double number) && Agree(number, now.GetDouble(), Tolerance * Math.Max(least, Math.Abs(now.GetDouble())))
            : old.ToString() == now.ToString());
        return same ? null : $"{Runner.SummaryFile}, {path}: stored {Text.Quote(old.ToString())}, now {Text.Quote(now.ToString())}";
    }
}
