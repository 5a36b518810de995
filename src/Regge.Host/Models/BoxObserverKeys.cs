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
        Inner = [Position, Nside, Directions, Redshifts, Beam],
    };

    public static BoxObserver? Bind(Settings scenario) => scenario[Observer] is not Settings given ? null : new()
    {
        Position = given.Get<double[]>(Position),
        Nside = (int?)given[Nside] ?? Defaults.Nside,
        Directions = (double[][]?)given[Directions],
        Redshifts = given.Get<double[]>(Redshifts),
        Beam = (double?)given[Beam],
    };
}
