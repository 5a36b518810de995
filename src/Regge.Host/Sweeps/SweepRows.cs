using System.Text;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>
/// The rows of a sweep that a figure needs, kept as they pass. One key runs across the figure. The others make a family of
/// curves if they have few values, or else one of them runs up a map. Any that are left are shown at their first value.
/// </summary>
internal sealed class SweepRows
{
    private const int MostCurves = 14;

    /// <summary>A key with more numbers than this makes a map.</summary>
    private const int FewValues = 6;

    private readonly List<string> header;
    private readonly Dictionary<int, List<string>?> rows;

    /// <summary>How a row without a solution ends: it has nothing after its status.</summary>
    private readonly byte[] blank;

    private int next;

    /// <param name="across">The key that is to run across; by default the one with the most numbers.</param>
    /// <param name="mayMap">Whether a map is wanted where it suits.</param>
    public SweepRows(IReadOnlyList<SweepAxis> axes, IEnumerable<string> columns, string? across = null, bool mayMap = true)
    {
        Axes = axes;
        header = [.. columns];
        blank = Encoding.UTF8.GetBytes(new string(',', header.Count - axes.Count - 1));
        bool IsLong(SweepAxis axis) => axis.IsNumeric && axis.Count > FewValues;
        SweepAxis first = axes.FirstOrDefault(axis => axis.Key.Name == across) ?? axes.FirstOrDefault(IsLong)
            ?? axes.OrderByDescending(axis => axis.IsNumeric && axis.Count > 1).ThenByDescending(axis => axis.Count).First();
        SweepAxis[] others = [.. axes.Where(axis => axis != first && axis.Count > 1)];
        SweepAxis? second = mayMap ? Array.Find(others, IsLong) : null;
        Across = Lay(first, second is null ? 500 : 80);
        Up = second is null ? null : Lay(second, 80);
        foreach (SweepAxis axis in others.Where(axis => axis != second))
        {
            Stop[] stops = Lay(axis, second is not null ? 1 : Math.Min(MostCurves / Family.Count, IsLong(axis) ? FewValues : MostCurves)).Stops;
            string Name(Stop stop) => Captions.Assignment(axis.Key.Name, stop.Label);
            Family =
                [.. from curve in Family from stop in stops select (curve.Name == "" ? Name(stop) : $"{curve.Name}, {Name(stop)}", curve.Offset + stop.Offset)];
        }

        IEnumerable<int> lines = Up?.Stops.Select(stop => stop.Offset + Family[0].Offset) ?? Family.Select(curve => curve.Offset);
        rows = lines.SelectMany(line => Across.Stops.Select(stop => line + stop.Offset)).ToDictionary(point => point, _ => (List<string>?)null);
    }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public IReadOnlyList<string> Header => header;

    public Direction Across { get; }

    /// <summary>Null unless the figure is a map.</summary>
    public Direction? Up { get; }

    /// <summary>Each curve's values of the other keys, in words, and the offset of its points.</summary>
    public IReadOnlyList<(string Name, int Offset)> Family { get; } = [("", 0)];

    /// <summary>How many of the rows so far have a solution.</summary>
    public int Solved { get; private set; }

    public IEnumerable<int> Points => rows.Keys;

    /// <summary>Takes in the next whole lines.</summary>
    public void Add(ReadOnlySpan<byte> lines)
    {
        for (int end; (end = lines.IndexOf((byte)'\n')) >= 0; lines = lines[(end + 1)..], next++)
        {
            Solved += lines[..end].EndsWith(blank) ? 0 : 1;
            if (rows.ContainsKey(next))
            {
                rows[next] = CsvWriter.Split(Encoding.UTF8.GetString(lines[..end]));
            }
        }
    }

    public string Text(int point, string column) => rows[point]?.ElementAtOrDefault(header.IndexOf(column)) ?? "";

    /// <summary>NaN where a point has none.</summary>
    public double Number(int point, string column) => Numbers.TryParse(Text(point, column), out double value) ? value : double.NaN;

    private Direction Lay(SweepAxis axis, int most)
    {
        int stride = Axes.SkipWhile(other => other != axis).Skip(1).Aggregate(1, (product, later) => product * later.Count);
        int[] indices = most == 1 ? [0] : [.. Svg.Thin(axis.Count, most).OrderBy(i => axis.IsNumeric ? axis.Number(i) : i)];
        return new(axis, [.. indices.Select((index, place) => axis.IsNumeric
            ? new Stop(axis.Number(index), Numbers.Round(axis.Number(index)), index * stride)
            : new Stop(place, axis.Label(index), index * stride))]);
    }

    /// <summary>One value of a key: where it is drawn, and the offset of its points.</summary>
    internal sealed record Stop(double Place, string Label, int Offset);

    internal sealed record Direction(SweepAxis Axis, Stop[] Stops);
}
