using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>A field on a box's last slice, over the plane of constant z in which it is largest.</summary>
internal static class PlaneMap
{
    /// <summary>Along a side; a finer box is thinned.</summary>
    private const int MostSquares = 128;

    public static string Draw(RunFigures run, Field field)
    {
        using var file = H5File.OpenRead(Path.Combine(run.Folder, SliceFile.FileName));
        double[] values = SliceFile.ReadRow(file.Dataset(field.Name), run.History.Rows.Count - 1);
        double[] places = file.Dataset("vertices").Read<double[]>();

        // Of peaks that differ only by rounding, the first is taken.
        double peak = values.Max(), z = places[(3 * Array.FindIndex(values, value => value >= peak - (1e-9 * Math.Abs(peak)))) + 2];

        // The vertices of a plane form a grid, in the order of x and then y.
        int[] plane = [.. Enumerable.Range(0, values.Length).Where(vertex => places[(3 * vertex) + 2] == z)];
        int depth = plane.Count(vertex => places[3 * vertex] == places[3 * plane[0]]);
        int[] across = Svg.Thin(plane.Length / depth, MostSquares), up = Svg.Thin(depth, MostSquares);
        double[,] grid = new double[across.Length, up.Length];
        for (int i = 0; i < across.Length; i++)
        {
            for (int j = 0; j < up.Length; j++)
            {
                grid[i, j] = values[plane[(across[i] * depth) + up[j]]];
            }
        }

        return Svg.Draw(new Map(
            run.Title($"The plane z = {Numbers.Round(z, 4)} at t = {Numbers.Round(run.History.End[Column.Time.Name], 4)}"),
            "comoving x",
            "comoving y",
            field.Label,
            Array.ConvertAll(across, i => places[3 * plane[i * depth]]),
            Array.ConvertAll(up, j => places[(3 * plane[j]) + 1]),
            grid)
        {
            IsToScale = true,
        });
    }
}
