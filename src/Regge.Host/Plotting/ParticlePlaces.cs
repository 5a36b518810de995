using System.Numerics;
using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>Where the particles of a stored run are drawn, in the same space as its opened mesh.</summary>
internal static class ParticlePlaces
{
    public static bool AreIn(IH5Group slices) => slices.LinkExists("particle_mass") && slices.LinkExists("vertices");

    /// <summary>A function that gives the places on any row.</summary>
    /// <param name="density">A 3-sphere is opened as far from the mass as can be.</param>
    public static Func<IH5Group, int, Vector3[]> Of(IH5Group slices, Job job, double[] density)
    {
        if (job.Settings[Keys.Lattice] is Box box)
        {
            Vector3 sides = new Vector3(box.X, box.Y, box.Z) / box.X;
            return (file, row) =>
            {
                double[] x = SliceFile.ReadRow(file.Dataset("particle_position"), row);
                var places = new Vector3[x.Length / 3];
                for (int i = 0; i < places.Length; i++)
                {
                    places[i] = sides * new Vector3((float)x[3 * i], (float)x[(3 * i) + 1], (float)x[(3 * i) + 2]);
                }

                return places;
            };
        }

        var sphere = OpenedSphere.Of(slices.Dataset("vertices").Read<double[]>(), slices.Dataset("cells").Read<int[]>(), density);
        Vector3 Place(double cell, double[] weights) =>
            OpenedSphere.Place(weights.Select((weight, k) => (float)weight * sphere.Points[sphere.Cells[(4 * (int)cell) + k]]).Aggregate(Vector4.Add));
        return (file, row) =>
            [.. SliceFile.ReadRow(file.Dataset("particle_cell"), row).Zip(SliceFile.ReadRow(file.Dataset("particle_weights"), row).Chunk(4), Place)];
    }
}
