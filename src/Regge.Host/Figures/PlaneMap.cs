using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The plane of constant z through a box in which a field is largest.</summary>
internal sealed class PlaneMap
{
    /// <summary>Along a side; a finer box is thinned.</summary>
    private const int MostSquares = 128;

    public PlaneMap(Values places, Values values)
    {
        // Of peaks that differ only by rounding, the first is taken.
        double peak = values.Aggregate(double.NegativeInfinity, Math.Max);
        IEnumerable<int> all = Enumerable.Range(0, (int)values.Length);
        Z = places[(3L * all.First(vertex => values[vertex] >= peak - (1e-9 * Math.Abs(peak)))) + 2];

        // The vertices of a plane form a grid, in the order of x and then y.
        int[] plane = [.. all.Where(vertex => places[(3L * vertex) + 2] == Z)];
        double firstX = places[3L * plane[0]];
        int depth = plane.TakeWhile(vertex => places[3L * vertex] == firstX).Count();
        Vertices = [.. Svg.Thin(plane.Length / depth, MostSquares).Select(i => Array.ConvertAll(Svg.Thin(depth, MostSquares), j => plane[(i * depth) + j]))];
        Xs = Array.ConvertAll(Vertices, line => places[3L * line[0]]);
        Ys = Array.ConvertAll(Vertices[0], vertex => places[(3L * vertex) + 1]);
    }

    public double[] Xs { get; }

    public double[] Ys { get; }

    public double Z { get; }

    /// <summary>The vertex at each x and y.</summary>
    public int[][] Vertices { get; }

    /// <summary>A field on a run's last slice.</summary>
    public static string Draw(RunFigures run, Field field)
    {
        using var file = new SliceReader(Path.Combine(run.Folder, SliceFile.FileName));
        Values values = file.Read(field.Name, run.History.Rows.Count - 1);
        var plane = new PlaneMap(file.Read("vertices"), values);
        double least = values.Aggregate(double.PositiveInfinity, Math.Min);
        var colours = LogarithmicColours.For(least, values.Aggregate(least, Math.Max));
        double[,] grid = Map.Grid(plane.Xs.Length, plane.Ys.Length, (i, j) => colours?.Exponent(values[plane.Vertices[i][j]]) ?? values[plane.Vertices[i][j]]);
        string title = run.Title($"The plane z = {Numbers.Round(plane.Z, 4)} at t = {Numbers.Round(run.History.End[Column.Time.Name], 4)}");
        string label = field.Label + (colours?.Floor > least ? $" (the darkest is {Numbers.Round(colours.Floor, 2)} or less)" : "");
        return Svg.Draw(new Map(title, "comoving x", "comoving y", label, plane.Xs, plane.Ys, grid) { IsToScale = true, IsLogarithmic = colours is not null });
    }
}
