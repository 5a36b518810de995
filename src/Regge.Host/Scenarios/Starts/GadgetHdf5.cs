namespace Regge.Host.Scenarios.Starts;

/// <summary>A file in Gadget's HDF5 format. Gadget-4 keeps its cosmology and its units in <c>/Parameters</c>, and the others in <c>/Header</c>.</summary>
internal sealed class GadgetHdf5 : GadgetPiece
{
    /// <summary>The attribute by which Regge marks its own export.</summary>
    public const string EvenSlice = "Flag_EvenSlicing";

    private readonly Hdf5Input file;

    public GadgetHdf5(Stream stream, string source)
        : base(stream, source)
    {
        file = new Hdf5Input(stream, source);
        if (file.HasAttribute("Units", "Unit length in cgs (U_L)"))
        {
            throw Fault("this file is SWIFT's, whose units have no h and whose velocities have no √a. Write the initial conditions in Gadget's format");
        }

        double[] Needed(string name) => file.Attribute("Header", name) is [_, ..] values
            ? values
            : throw Fault($"this HDF5 file has no attribute Header/{name}, so it does not hold Gadget initial conditions");
        double? Scalar(string name) =>
            (file.Attribute("Header", name) ?? file.Attribute("Parameters", name) ?? file.Attribute("Units", name)) is [double first, ..] ? first : null;
        double[] counts = Needed("NumPart_ThisFile"), high = file.Attribute("Header", "NumPart_Total_HighWord") ?? [];
        double[] sides = file.Attribute("Header", "BoxSize") ?? file.Attribute("Parameters", "BoxSize") ?? Needed("BoxSize");

        // Some programs write 64-bit counts, and their upper words as well.
        double[] totals =
        [
            .. (file.Attribute("Header", "NumPart_Total") ?? counts)
                .Select((low, type) => low <= uint.MaxValue ? low + Math.ScaleB(high.ElementAtOrDefault(type), 32) : low),
        ];
        double side = sides.Distinct().Count() == 1 ? sides[0] : throw Fault("the box must be a cube, and BoxSize gives it unequal sides");
        Header = new(counts, totals, file.Attribute("Header", "MassTable") ?? [], Scalar("NumFilesPerSnapshot") ?? 1, side)
        {
            Time = Scalar("Time"),
            Redshift = Scalar("Redshift"),
            OmegaMatter = Scalar("Omega0"),
            OmegaLambda = Scalar("OmegaLambda"),
            HubbleParam = Scalar("HubbleParam"),
            Hubble = Scalar("Hubble"),
            LengthInCentimetres = Scalar("UnitLength_in_cm"),
            MassInGrams = Scalar("UnitMass_in_g"),
            VelocityInCentimetresPerSecond = Scalar("UnitVelocity_in_cm_per_s"),
            IsOnEvenSlice = Scalar(EvenSlice) == 1,
        };
    }

    public override GadgetHeader Header { get; }

    public override string Format => "HDF5";

    public override GadgetBlocks Blocks(int type)
    {
        StoredArray? Find(string name, params long[] shape)
        {
            StoredArray? array = file.Has($"PartType{type}") ? file.Array($"PartType{type}/{name}") : null;
            return array is null || array.Shape.SequenceEqual(shape)
                ? array
                : throw Fault($"the header claims {shape[0]:N0} particles of type {type}, but their {name} have the shape ({string.Join(", ", array.Shape)})");
        }

        long count = Header.Count(type);
        StoredArray Vectors(string name) =>
            Find(name, count, 3) ?? throw Fault($"the header claims {count:N0} particles of type {type}, but there is no PartType{type}/{name}");
        return new(Vectors("Coordinates"), Vectors("Velocities"), Find("ParticleIDs", count), Header.Mass(type) == 0 ? Find("Masses", count) : null);
    }

    public override void Dispose()
    {
        file.Dispose();
        base.Dispose();
    }
}
