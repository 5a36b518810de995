using Regge.Host.Runs;

namespace Regge.Host.Figures;

/// <summary>
/// The mean of a field at the vertices of a cubic box through the slab of its cosmic web, as a picture. The field must have no wave shorter than two
/// cubes, so that its Fourier series on the cubes' corners gives it everywhere.
/// </summary>
internal sealed class SlabMean
{
    private readonly int cubes;
    private readonly double[] inDepth;
    private readonly double[][] across, up;

    /// <param name="vertices">Their coordinates, of which the first three are the mesh's origin.</param>
    public SlabMean(int cubes, Values vertices, double centre, double thickness)
    {
        this.cubes = cubes;
        Places = [.. Enumerable.Range(0, Math.Clamp(cubes, 48, 96)).Select(pixel => (pixel + 0.5) / Math.Clamp(cubes, 48, 96))];
        double[] Weights(double place, int axis) =>
        [
            .. Enumerable.Range(0, cubes).Select(corner =>
                (1 + (2 * Enumerable.Range(1, (cubes / 2) - 1).Sum(k => double.CosPi(2 * k * (place - vertices[axis] - ((double)corner / cubes)))))) / cubes),
        ];
        (across, up, inDepth) = ([.. Places.Select(x => Weights(x, 0))], [.. Places.Select(y => Weights(y, 1))], new double[cubes]);

        // The slab has the same soft faces as the web's.
        int steps = 4 * cubes;
        foreach (double depth in Enumerable.Range(0, steps).Select(step => (((2 * step) + 1.0) / steps) - 1))
        {
            inDepth = [.. inDepth.Zip(Weights(centre + (depth * thickness), 2), (sum, weight) => sum + (weight * (1 + double.CosPi(depth)) / steps))];
        }
    }

    /// <summary>The pixels' centres along x and along y, in fractions of the side.</summary>
    public double[] Places { get; }

    public double[,] Of(Values field, int component = 0)
    {
        long width = field.Length / (2L * cubes * cubes * cubes);
        double Sum(double[] weights, Func<int, double> value) => weights.Select((weight, i) => weight * value(i)).Sum();
        double[,] plane = Map.Grid(cubes, cubes, (i, j) => Sum(inDepth, k => field[(2 * width * (((((long)i * cubes) + j) * cubes) + k)) + component]));
        double[,] lines = Map.Grid(cubes, Places.Length, (i, y) => Sum(up[y], j => plane[i, j]));
        return Map.Grid(Places.Length, Places.Length, (x, y) => Sum(across[x], i => lines[i, y]));
    }
}
