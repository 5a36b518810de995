using Regge.Host.Scenarios;

namespace Regge.Host.Models;

/// <summary>The keys of an observer in an evolved box, and their binding.</summary>
internal static class BoxObserverKeys
{
    private static readonly BoxObserver Defaults = new();

    private static readonly Key Position = new("position", Kind.Triple, "The place on the last row, as fractions of the box's sides.")
    {
        Default = Defaults.Position.ToArray(),
        Example = "[0.1, 0.2, 0.3]",
    };

    private static readonly Key Positions = new("positions", Kind.Triples, "The places of several observers, instead of position.")
    {
        Example = "[[0.1, 0.2, 0.3], [0.5, 0.5, 0.5]]",
        Supersedes = [Position.Name],
    };

    private static readonly Key Count = new("count", Kind.Whole, "So many observers, spread through the box, instead of position.")
    {
        Example = "16",
        Label = "observers",
        Minimum = 1,
        Supersedes = [Position.Name, Positions.Name],
    };

    private static readonly Key Frame = new("frame", Kind.Choice, "An observer moves with the matter, or has no peculiar velocity.")
    {
        Default = "matter",
        Choices = ["matter", "cmb"],
    };

    private static readonly Key Fit = new("fit", Kind.Numbers, "The least and the greatest redshift to which H₀ is fitted; by default 0 and 0.1.")
    {
        Example = "[0.02, 0.15]",
    };

    private static readonly Key Nside = new("nside", Kind.Whole, "The rays go to the 12 nside² pixels of a HEALPix sky.")
    {
        Default = Defaults.Nside,
        Minimum = 1,
    };

    private static readonly Key Directions = new("directions", Kind.Triples, "A list of vectors, instead of nside.")
    {
        Example = "[[1, 2, 3]]",
        Supersedes = [Nside.Name],
    };

    private static readonly Key Redshifts = new("redshifts", Kind.Numbers, "Each ray is recorded when it first reaches these.")
    {
        Default = Defaults.Redshifts.ToArray(),
        Example = "[0.1, 0.5]",
    };

    private static readonly Key Beam = new("beam", Kind.Number, "A beam's half width in radians; by default chosen to suit the mesh.")
    {
        Example = "0.1",
        Label = "beam's half width β",
    };

    public static Key Observer { get; } = ObserverKeys.Observer with
    {
        Example = "{nside: 8}",
        Inner = [Position, Positions, Count, Nside, Directions, Redshifts, Beam, Frame, Fit],
    };

    public static BoxObserver? Bind(Settings scenario) => scenario[Observer] is not Settings given ? null : new()
    {
        Position = (double[]?)given[Position] ?? Defaults.Position,
        Positions = (double[][]?)given[Positions],
        Count = (int?)given[Count],
        Frame = given.Choose(Frame, ("matter", ObserverFrame.Matter), ("cmb", ObserverFrame.Cmb)),
        Fit = (double[]?)given[Fit],
        Nside = (int?)given[Nside] ?? Defaults.Nside,
        Directions = (double[][]?)given[Directions],
        Redshifts = given.Get<double[]>(Redshifts),
        Beam = (double?)given[Beam],
    };
}
