using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The plane of constant z through a box in which a field is largest.</summary>
internal sealed class PlaneMap
{
    /// <summary>Along a side; a finer box is thinned.</summary>
    private const int MostSquares = 128;

    public PlaneMap(double[] places, double[] values)
    {
        // Of peaks that differ only by rounding, the first is taken.
        double peak = values.Max();
        Z = places[(3 * Array.FindIndex(values, value => value >= peak - (1e-9 * Math.Abs(peak)))) + 2];

        // The vertices of a plane form a grid, in the order of x and then y.
        int[] plane = [.. Enumerable.Range(0, values.Length).Where(vertex => places[(3 * vertex) + 2] == Z)];
        int depth = plane.Count(vertex => places[3 * vertex] == places[3 * plane[0]]);
        Vertices = [.. Svg.Thin(plane.Length / depth, MostSquares).Select(i => Array.ConvertAll(Svg.Thin(depth, MostSquares), j => plane[(i * depth) + j]))];
        Xs = Array.ConvertAll(Vertices, line => places[3 * line[0]]);
        Ys = Array.ConvertAll(Vertices[0], vertex => places[(3 * vertex) + 1]);
    }

    public double[] Xs { get; }

    public double[] Ys { get; }

    public double Z { get; }

    /// <summary>The vertex at each x and y.</summary>
    public int[][] Vertices { get; }

    /// <summary>A field on a run's last slice.</summary>
    public static string Draw(RunFigures run, Field field)
    {
        using var file = SliceFile.Open(Path.Combine(run.Folder, SliceFile.FileName));
        double[] values = SliceFile.ReadRow(file.Dataset(field.Name), run.History.Rows.Count - 1);
        var plane = new PlaneMap(file.Dataset("vertices").Read<double[]>(), values);
        var colours = LogarithmicColours.For(values.Min(), values.Max());
        double[,] grid = Map.Grid(plane.Xs.Length, plane.Ys.Length, (i, j) => colours?.Exponent(values[plane.Vertices[i][j]]) ?? values[plane.Vertices[i][j]]);
        string title = run.Title($"The plane z = {Numbers.Round(plane.Z, 4)} at t = {Numbers.Round(run.History.End[Column.Time.Name], 4)}");
        string label = field.Label + (colours?.Floor > values.Min() ? $" (the darkest is {Numbers.Round(colours.Floor, 2)} or less)" : "");
        return Svg.Draw(new Map(title, "comoving x", "comoving y", label, plane.Xs, plane.Ys, grid) { IsToScale = true, IsLogarithmic = colours is not null });
    }
}
