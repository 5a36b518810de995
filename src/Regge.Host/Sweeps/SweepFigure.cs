using System.Text;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>
/// A sweep's figure, gathered from its rows as they pass: curves for one key, and a map for two. Keys that have one
/// value do not count, and any beyond the first two are shown at their first value.
/// </summary>
internal sealed class SweepFigure
{
    private static readonly (string Column, string Label) EndTime = ($"end.{Column.Time}", "t at the end");

    private readonly Sweep sweep;
    private readonly List<string> header;

    /// <summary>The axes drawn, each with the indices of the values that are.</summary>
    private readonly (int Axis, int[] Indices)[] drawn;

    private readonly Dictionary<int, List<string>?> rows;

    /// <summary>How a row without a solution ends: it has nothing after its status.</summary>
    private readonly byte[] blank;

    private int next;

    public SweepFigure(Sweep sweep)
    {
        this.sweep = sweep;
        header = [.. sweep.Header];
        blank = Encoding.UTF8.GetBytes(new string(',', header.Count - sweep.Axes.Count - 1));
        int[] axes = [.. Enumerable.Range(0, sweep.Axes.Count).Where(a => sweep.Axes[a].Count > 1).Take(2).DefaultIfEmpty(0)];
        drawn = [.. axes.Select(a => (a, InOrder(sweep.Axes[a], axes.Length == 1 ? 500 : 80)))];
        rows = drawn
            .Aggregate((IEnumerable<int>)[0], (points, axis) => points.SelectMany(point => axis.Indices.Select(i => point + (i * sweep.Stride(axis.Axis)))))
            .ToDictionary(point => point, _ => (List<string>?)null);
    }

    /// <summary>How many of the rows so far have a solution.</summary>
    public int Solved { get; private set; }

    public void Add(ReadOnlySpan<byte> chunk)
    {
        for (int end; (end = chunk.IndexOf((byte)'\n')) >= 0; chunk = chunk[(end + 1)..], next++)
        {
            Solved += chunk[..end].EndsWith(blank) ? 0 : 1;
            if (rows.ContainsKey(next))
            {
                rows[next] = CsvWriter.Split(Encoding.UTF8.GetString(chunk[..end]));
            }
        }
    }

    public string Draw()
    {
        string title = sweep.Name is Keys.Untitled or "" ? "Sweep" : $"Sweep: {sweep.Name}";
        var known = sweep.EdgeLengths
            .Select(length => (Column: $"time_symmetry.{length}", Label: $"{length.Label} at time symmetry"))
            .Concat([EndTime, (Column: "age", Label: "age at time symmetry")])
            .Where(plot => rows.Keys.Any(point => double.IsFinite(Value(point, plot.Column))))
            .ToList();
        (Axis x, double[] xs, int[] across) = Lay(0);
        if (drawn.Length == 1)
        {
            IEnumerable<Curve> curves = known.Select((plot, n) => Curve.Nth(n, plot.Label, xs, [.. across.Select(point => Value(point, plot.Column))]));
            bool few = xs.Length <= 12 || x.Categories is not null;
            return Svg.Draw(new Figure(
                known.Count > 0 ? title : "No point has a solution", x, "length or time (G = c = 1)",
                [.. curves.Select(curve => few ? curve with { Stroke = Stroke.Markers } : curve)]));
        }

        (Axis y, double[] ys, int[] up) = Lay(1);
        (string column, string label) = known.Count > 0 ? known[0] : EndTime;
        double[,] values = new double[xs.Length, ys.Length];
        for (int i = 0; i < xs.Length; i++)
        {
            for (int j = 0; j < ys.Length; j++)
            {
                values[i, j] = Value(across[i] + up[j], column);
            }
        }

        return Svg.Draw(new Map(title, x, y, $"{label} (white: none)", xs, ys, values));
    }

    private static int[] InOrder(SweepAxis axis, int most) => [.. Svg.Thin(axis.Count, most).OrderBy(i => axis.IsNumeric ? axis.Number(i) : i)];

    /// <summary>A drawn axis, with the place of each of its values and the offset of that value's points.</summary>
    private (Axis Axis, double[] Places, int[] Offsets) Lay(int which)
    {
        (int a, int[] indices) = drawn[which];
        SweepAxis axis = sweep.Axes[a];
        return (
            new Axis(axis.Key.Key?.Symbol ?? axis.Key.Name) { Categories = axis.IsNumeric ? null : [.. indices.Select(axis.Label)] },
            [.. indices.Select((index, place) => axis.IsNumeric ? axis.Number(index) : place)],
            [.. indices.Select(index => index * sweep.Stride(a))]);
    }

    private double Value(int point, string column) =>
        header.IndexOf(column) is >= 0 and int at && Numbers.TryParse(rows[point]![at], out double value) ? value : double.NaN;
}
