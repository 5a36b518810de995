using System.Numerics;
using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>Where the particles of a stored run are drawn, in the same space as its opened mesh.</summary>
internal static class ParticlePlaces
{
    /// <summary>What an export of a cosmological box says of its particles.</summary>
    public const string Caveat = "As they move, the particles come to have less power than power.csv gives: up to about 6% less in waves of 8 cubes,\n"
        + "and 20% in waves of 4. They fall in the gravity of a density that the mesh has smoothed, and power.csv divides\n"
        + "that smoothing out. A finer mesh narrows the gap at each k.";

    public static bool AreIn(IH5Group slices) => slices.LinkExists("particle_mass") && slices.LinkExists("vertices");

    /// <summary>The places on any row, which in a box are read as they are wanted.</summary>
    /// <param name="density">A 3-sphere is opened as far from the mass as can be.</param>
    public static Func<int, IEnumerable<Vector3>> Of(StoredSlices slices, Job job, double[] density)
    {
        if (job.Settings[Keys.Lattice] is Box box)
        {
            Vector3 sides = new Vector3(box.X, box.Y, box.Z) / box.X;
            return row => Vectors(slices.Read("particle_position", row)).Select(place => sides * place);
        }

        var onSphere = slices.Read(file => OnSphere(file, density));
        return row => slices.Read(file => onSphere(file, row));
    }

    public static IEnumerable<Vector3> Vectors(Values x)
    {
        for (long i = 0; i + 2 < x.Length; i += 3)
        {
            yield return new Vector3((float)x[i], (float)x[i + 1], (float)x[i + 2]);
        }
    }

    /// <summary>A function that gives the places on any row of a 3-sphere.</summary>
    /// <param name="density">A 3-sphere is opened as far from the mass as can be.</param>
    public static Func<IH5Group, int, Vector3[]> OnSphere(IH5Group slices, double[] density)
    {
        var sphere = OpenedSphere.Of(slices.Dataset("vertices").Read<double[]>(), slices.Dataset("cells").Read<int[]>(), density);
        Vector3 Place(double cell, double[] weights) =>
            OpenedSphere.Place(weights.Select((weight, k) => (float)weight * sphere.Points[sphere.Cells[(4 * (int)cell) + k]]).Aggregate(Vector4.Add));
        return (file, row) =>
            [.. SliceFile.ReadRow(file.Dataset("particle_cell"), row).Zip(SliceFile.ReadRow(file.Dataset("particle_weights"), row).Chunk(4), Place)];
    }
}
