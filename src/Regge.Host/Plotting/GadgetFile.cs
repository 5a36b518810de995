using PureHDF;

namespace Regge.Host.Plotting;

/// <summary>A snapshot in Gadget's HDF5 format and its usual units: comoving kpc/h, 10¹⁰ M☉/h, and peculiar km/s over √a.</summary>
internal static class GadgetFile
{
    private const double KiloparsecsInMegaparsec = 1e3, SolarMassesInUnit = 1e10;

    /// <summary>yt takes an Ω_Λ of exactly 0 to mean that a snapshot is not cosmological. This stands in for it, and changes no sum.</summary>
    private const double NegligibleLambda = 1e-30;

    /// <param name="particles">A row of <c>slices.h5</c>, in the run's own units.</param>
    public static void Write(string path, Cosmology cosmology, double redshift, (double[] Positions, double[] Velocities, double[] Masses) particles)
    {
        double scaleFactor = 1 / (1 + redshift), side = cosmology.Size * KiloparsecsInMegaparsec;

        // Gadget has six types of particle, and type 1 is collisionless matter.
        uint[] counts = [0, (uint)particles.Masses.Length, 0, 0, 0, 0];
        var file = new H5File
        {
            ["Header"] = new H5Group
            {
                Attributes = new()
                {
                    ["NumPart_ThisFile"] = Array.ConvertAll(counts, count => (int)count),
                    ["NumPart_Total"] = counts,
                    ["NumPart_Total_HighWord"] = new uint[counts.Length],
                    ["NumFilesPerSnapshot"] = 1,
                    ["MassTable"] = new double[counts.Length],
                    ["Time"] = scaleFactor,
                    ["Redshift"] = redshift,
                    ["BoxSize"] = side,
                    ["Omega0"] = cosmology.OmegaMatter,
                    ["OmegaLambda"] = cosmology.OmegaMatter == 1 ? NegligibleLambda : 1 - cosmology.OmegaMatter,
                    ["HubbleParam"] = cosmology.ReducedHubble,
                    ["UnitLength_in_cm"] = 3.085678e21,
                    ["UnitMass_in_g"] = 1.98841e43,
                    ["UnitVelocity_in_cm_per_s"] = 1e5,
                },
            },
            ["PartType1"] = new H5Group
            {
                ["Coordinates"] = Scaled(particles.Positions, side, 3),
                ["Velocities"] = Scaled(particles.Velocities, Cosmology.SpeedUnit / Math.Sqrt(scaleFactor), 3),
                ["ParticleIDs"] = Dataset<uint>(Enumerable.Range(1, particles.Masses.Length).Select(id => (uint)id).ToArray()),
                ["Masses"] = Scaled(particles.Masses, cosmology.MassUnit / SolarMassesInUnit, 1),
            },
        };
        file.Write(path, new H5WriteOptions(PreferCompactDatasetLayout: false));
    }

    private static H5Dataset<Memory<double>> Scaled(double[] values, double factor, int width) =>
        Dataset<double>(Array.ConvertAll(values, value => value * factor), width);

    private static H5Dataset<Memory<T>> Dataset<T>(T[] values, int width = 1) =>
        new(values.AsMemory(), fileDims: width == 1 ? [(ulong)values.Length] : [(ulong)(values.Length / width), (ulong)width]);
}
