namespace Regge.Host.Scenarios.Starts;

/// <summary>What a Gadget file says of itself and of its set, in its own units. What it does not say is null.</summary>
/// <param name="Counts">The particles of each type in this file. Type 0 is gas, type 1 is dark matter, and the others are a zoom's.</param>
/// <param name="Totals">The same in the whole set.</param>
/// <param name="Masses">The mass of a particle of each type; 0 where each has its own.</param>
internal sealed record GadgetHeader(double[] Counts, double[] Totals, double[] Masses, double Files, double BoxSize)
{
    public double? Time { get; init; }

    public double? Redshift { get; init; }

    public double? OmegaMatter { get; init; }

    public double? OmegaLambda { get; init; }

    public double? HubbleParam { get; init; }

    /// <summary>Gadget-4's H₀ over HubbleParam, in the file's units.</summary>
    public double? Hubble { get; init; }

    public double? LengthInCentimetres { get; init; }

    public double? MassInGrams { get; init; }

    public double? VelocityInCentimetresPerSecond { get; init; }

    /// <summary>Whether Regge exported it from one of its own slices.</summary>
    public bool IsOnEvenSlice { get; init; }

    public long Count(int type) => (long)Counts.ElementAtOrDefault(type);

    public double Mass(int type) => Masses.ElementAtOrDefault(type);
}

/// <summary>The particles of one type in one file. An HDF5 file may lack their numbers or their masses.</summary>
internal sealed record GadgetBlocks(StoredArray Positions, StoredArray Velocities, StoredArray? Ids, StoredArray? Masses);

/// <summary>One open file of a set of Gadget initial conditions.</summary>
internal abstract class GadgetPiece(Stream stream, string source) : IDisposable
{
    public abstract GadgetHeader Header { get; }

    public abstract string Format { get; }

    protected Stream Stream => stream;

    public static GadgetPiece Open(InputFiles files, FileName file)
    {
        Stream stream = files.Open(file, GadgetSet.Key);
        try
        {
            GadgetPiece piece = Hdf5Input.Is(stream) ? new GadgetHdf5(stream, file.Path) : new GadgetBinary(stream, file.Path);
            GadgetHeader header = piece.Header;
            return header.Counts.Concat(header.Totals).Append(header.Files).All(count => double.IsInteger(count) && count is >= 0 and < 1e18)
                ? piece
                : throw piece.Fault("the header's counts of particles and of files must be whole numbers that are not negative");
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The blocks of a type that this file has some of. It refuses those that hold fewer than the header claims.</summary>
    public abstract GadgetBlocks Blocks(int type);

    public virtual void Dispose() => stream.Dispose();

    protected InputException Fault(string problem) => new(new Origin(source), null, problem);
}
