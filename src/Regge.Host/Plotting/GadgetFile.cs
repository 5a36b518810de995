using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using Regge.Host.Runs;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Plotting;

/// <summary>A snapshot in Gadget's HDF5 format and its usual units: comoving kpc/h, 10¹⁰ M☉/h, and peculiar km/s over √a.</summary>
internal static class GadgetFile
{
    private const double KiloparsecsInMegaparsec = 1e3, SolarMassesInUnit = 1e10;

    /// <summary>yt takes an Ω_Λ of exactly 0 to mean that a snapshot is not cosmological. This stands in for it, and changes no sum.</summary>
    private const double NegligibleLambda = 1e-30;

    /// <summary>Masses that differ by no more than this part differ only by rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>These say that there is no gas and no star. Gadget-2 and Pylians fail if they are missing.</summary>
    private static readonly string[] UnsetFlags =
        ["Flag_Sfr", "Flag_Cooling", "Flag_StellarAge", "Flag_Metals", "Flag_Feedback", "Flag_Entropy_ICs", "Flag_IC_Info"];

    /// <summary>The mass that every particle has, or null if they differ.</summary>
    public static double? CommonMass(Values masses)
    {
        (double least, double most) = (masses.Aggregate(double.PositiveInfinity, Math.Min), masses.Aggregate(0, Math.Max));
        return most > 0 && most - least <= Rounding * most ? (least + most) / 2 : null;
    }

    /// <param name="particles">A row of <c>slices.h5</c>, in the run's own units.</param>
    /// <param name="numbers">The particles' own, in ascending order. Without them they count from 1.</param>
    public static void Write(
        string path, Cosmology cosmology, double redshift, (Values Positions, Values Velocities, Values Masses) particles, IEnumerable<ulong>? numbers = null)
    {
        double scaleFactor = 1 / (1 + redshift), side = cosmology.Size * KiloparsecsInMegaparsec, massUnit = cosmology.MassUnit / SolarMassesInUnit;
        ulong count = (ulong)particles.Masses.Length;

        // Gadget has six types of particle, and type 1 is collisionless matter.
        uint[] counts = [0, checked((uint)count), 0, 0, 0, 0];
        Dictionary<string, object> header = new()
        {
            ["NumPart_ThisFile"] = Array.ConvertAll(counts, each => checked((int)each)),
            ["NumPart_Total"] = counts,
            ["NumPart_Total_HighWord"] = new uint[counts.Length],
            ["NumFilesPerSnapshot"] = 1,
            ["MassTable"] = (double[])[0, CommonMass(particles.Masses) * massUnit ?? 0, 0, 0, 0, 0],
            ["Time"] = scaleFactor,
            ["Redshift"] = redshift,
            ["BoxSize"] = side,
            ["Omega0"] = cosmology.OmegaMatter,
            ["OmegaLambda"] = cosmology.OmegaMatter == 1 ? NegligibleLambda : 1 - cosmology.OmegaMatter,
            ["HubbleParam"] = cosmology.ReducedHubble,
            ["UnitLength_in_cm"] = 3.085678e21,
            ["UnitMass_in_g"] = 1.98841e43,
            ["UnitVelocity_in_cm_per_s"] = 1e5,
            ["Flag_DoublePrecision"] = 1,
            [GadgetHdf5.EvenSlice] = 1,
        };
        Array.ForEach(UnsetFlags, flag => header[flag] = 0);
        H5Dataset<Memory<double>> coordinates = new([count, 3]), velocities = new([count, 3]), masses = new([count]);
        H5Object ids = numbers?.Last() > uint.MaxValue ? new H5Dataset<Memory<ulong>>([count]) : new H5Dataset<Memory<uint>>([count]);
        numbers ??= Enumerable.Range(1, (int)count).Select(id => (ulong)id);
        var file = new H5File
        {
            ["Header"] = new H5Group { Attributes = header },
            ["PartType1"] = new H5Group { ["Coordinates"] = coordinates, ["Velocities"] = velocities, ["ParticleIDs"] = ids, ["Masses"] = masses },
        };
        using var stream = new FileStream(path, FileMode.Create, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        using H5NativeWriter writer = file.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));

        // As in SliceFile, PureHDF is given only the first value, which leaves the stream at the dataset's place.
        void Fill<T>(H5Dataset<Memory<T>> dataset, int rank, IEnumerable<T[]> pieces)
            where T : struct
        {
            foreach ((int index, T[] piece) in pieces.Index())
            {
                if (index == 0)
                {
                    var first = new HyperslabSelection(rank, new ulong[rank], [.. Enumerable.Repeat(1UL, rank)]);
                    writer.Write(dataset, piece.AsMemory(0, 1), fileSelection: first);
                }

                stream.Write(MemoryMarshal.AsBytes(piece.AsSpan(index == 0 ? 1 : 0)));
            }
        }

        Fill(coordinates, 2, Scaled(particles.Positions, side));
        Fill(velocities, 2, Scaled(particles.Velocities, Cosmology.SpeedUnit / Math.Sqrt(scaleFactor)));
        if (ids is H5Dataset<Memory<ulong>> wide)
        {
            Fill(wide, 1, numbers.Chunk(1 << 12));
        }
        else
        {
            Fill((H5Dataset<Memory<uint>>)ids, 1, numbers.Select(id => (uint)id).Chunk(1 << 12));
        }

        Fill(masses, 1, Scaled(particles.Masses, massUnit));
    }

    private static IEnumerable<double[]> Scaled(Values values, double factor) =>
        values.Pieces.Select(piece => Array.ConvertAll(piece.ToArray(), value => value * factor));
}
