using System.Text.Json;
using PureHDF;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Solves a stored run again and finds the first difference.</summary>
internal sealed class Verification(StoredRun stored) : ISliceObserver
{
    private static readonly string[] SummaryKeys = ["history", "start", "end", "time_symmetry", "age"];

    private (int Row, string Text)? sliceDifference;

    /// <summary>Of a column's largest size in the trajectory, of the value itself in the summary, and absolute for φ.</summary>
    public double Tolerance { get; } = stored.Job.Scenario.IsRegular ? 1e-10 : 1e-8;

    /// <summary>Null if the run is reproduced.</summary>
    public string? FirstDifference(CancellationToken cancellation)
    {
        History history;
        try
        {
            history = stored.Job.Solve(new SolveOptions { Cancellation = cancellation, Observer = this });
        }
        catch (SolveException e)
        {
            return $"the scenario now gives {e.Message}";
        }

        JsonElement summary = JsonElement.Parse(Summary.Json(stored.Job, history));
        return InTrajectory(history)
            ?? SummaryKeys.Select(key => InSummary(history, key, Child(stored.Summary, key), summary.GetProperty(key))).FirstOrDefault(found => found is not null)
            ?? sliceDifference?.Text;
    }

    public void OnMesh(LoadedMesh mesh)
    {
    }

    public void OnCheckpoint(Func<byte[]> save)
    {
    }

    public void OnSlice(int row, int rowCount, ReadOnlyMemory<double> phi)
    {
        if (!stored.HasSlices || rowCount != stored.Rows.Count || row > sliceDifference?.Row)
        {
            return;
        }

        double[] old = stored.ReadSlices(file => SliceFile.ReadRow(file.Dataset("phi"), row));
        if (old.Length != phi.Length)
        {
            sliceDifference = (row, $"{SliceFile.FileName}: stored {old.Length} vertices, now {phi.Length}");
            return;
        }

        int vertex = Enumerable.Range(0, old.Length).FirstOrDefault(v => !Agree(old[v], phi.Span[v], Tolerance), -1);
        if (vertex >= 0)
        {
            sliceDifference = (row, $"{SliceFile.FileName}, phi[{row}, {vertex}]: {Change(old[vertex], phi.Span[vertex])}");
        }
    }

    private static bool Agree(double old, double now, double allowed) => old == now || (double.IsFinite(now) && Math.Abs(old - now) <= allowed);

    private static string Change(double old, double now) => $"stored {Numbers.Format(old)}, now {Numbers.Format(now)}";

    private static JsonElement Child(JsonElement parent, string name) => parent.TryGetProperty(name, out JsonElement child) ? child : default;

    /// <summary>At a degenerate cell the volume's rate diverges, and its value is only as large as rounding lets it be.</summary>
    private static bool Diverges(History history, int row, string column) =>
        column == "volume_dot"
        && ((row == 0 && history.StartReason.IsDegenerateCell) || (row == history.Rows.Count - 1 && history.EndReason.IsDegenerateCell));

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

        double[] sizes =
        [
            .. stored.Columns.Select(name => history.Column(name).Select((x, row) => double.IsFinite(x) && !Diverges(history, row, name) ? Math.Abs(x) : 0).Max()),
        ];
        for (int row = 0; row < stored.Rows.Count; row++)
        {
            for (int column = 0; column < sizes.Length; column++)
            {
                (double old, double now) = (stored.Rows[row][column], history.Rows[row].Values[column]);
                if (!Agree(old, now, Tolerance * sizes[column]) && !Diverges(history, row, stored.Columns[column]))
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
            return now.EnumerateObject()
                .Where(entry => path == "time_symmetry" || !Diverges(history, path == "start" ? 0 : history.Rows.Count - 1, entry.Name))
                .Select(entry => InSummary(history, $"{path}.{entry.Name}", Child(old, entry.Name), entry.Value))
                .FirstOrDefault(found => found is not null);
        }

        bool same = old.ValueKind == now.ValueKind && (now.ValueKind == JsonValueKind.Number
            ? old.TryGetDouble(out double number) && Agree(number, now.GetDouble(), Tolerance * Math.Abs(now.GetDouble()))
            : old.ToString() == now.ToString());
        return same ? null : $"{Runner.SummaryFile}, {path}: stored {Text.Quote(old.ToString())}, now {Text.Quote(now.ToString())}";
    }
}
