using Regge.Host.Scenarios;

namespace Regge.Host.Models;

/// <summary>The keys of an observer, and their binding.</summary>
internal static class ObserverKeys
{
    private static readonly Observer Defaults = new();

    private static readonly Key Time = new("t", Kind.Number, "The moment; by default time symmetry, or else the last row.")
    {
        Example = "0",
        Label = "observer's time t",
        Dimension = new(0, 1),
    };

    private static readonly Key Length = Keys.Magnitude("l", "The moment as an edge length, instead of t.", "1000") with
    {
        Label = "observer's edge length l",
        Dimension = new(1, 0),
        Supersedes = [Time.Name],
    };

    private static readonly Key Half = new("half", Kind.Choice, "With l: in which half of the history, by default the first of these.")
    {
        Example = "expanding",
        Choices = ["expanding", "contracting"],
    };

    private static readonly Key Position = new("position", Kind.Triple, "The place from the cell's centre, in units of l.")
    {
        Default = Defaults.Position.ToArray(),
        Example = "[0.1, 0, 0]",
    };

    private static readonly Key Rays = new("rays", Kind.Whole, "How many rays are spread over the sky.")
    {
        Default = Defaults.Rays,
        Minimum = 1,
        Maximum = Limits.Rays,
    };

    private static readonly Key Directions = new("directions", Kind.Triples, "A list of vectors, instead of rays.")
    {
        Example = "[[1, 2, 3]]",
        Supersedes = [Rays.Name],
    };

    private static readonly Key MaxRedshift =
        new("max_redshift", Kind.Number, "Rays are recorded 40 times, until l has changed by 1 + z or the history starts.")
        {
            Default = Defaults.MaxRedshift,
            Label = "greatest redshift",
        };

    private static readonly Key Lookback = new("lookback", Kind.Numbers, "A list of look-back times, instead of max_redshift.")
    {
        Example = "[0.1, 0.2]",
        Supersedes = [MaxRedshift.Name],
    };

    public static Key Observer { get; } = new("observer", Kind.Group, "Traces light back from someone inside, for a Hubble diagram. {} has every default.")
    {
        Example = "{rays: 768}",
        Inner = [Time, Length, Half, Position, Rays, Directions, MaxRedshift, Lookback],
    };

    public static Observer? Bind(Settings scenario) => scenario[Observer] is not Settings given ? null : new()
    {
        Time = (double?)given[Time],
        Length = (double?)given[Length],
        Half = given[Half] is null ? Defaults.Half
            : given[Length] is null ? throw new InputException(given.OriginOf(Half.Name), "observer.half", "goes with l. A time t needs no half")
            : given.Choose(Half, ("expanding", HistoryHalf.Expanding), ("contracting", HistoryHalf.Contracting)),
        Position = given.Get<double[]>(Position),
        Rays = (int?)given[Rays] ?? Defaults.Rays,
        Directions = (double[][]?)given[Directions],
        MaxRedshift = (double?)given[MaxRedshift] ?? Defaults.MaxRedshift,
        Lookback = (double[]?)given[Lookback],
    };
}
