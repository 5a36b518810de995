using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Models;

internal sealed class RegularModel : UniverseModel
{
    private static readonly RegularScenario Defaults = new();

    private static readonly Key Distance =
        Keys.Magnitude("distance", "v: the distance from the cell's centre, over the edge length.", "0.1", "point") with
        {
            RequiredUnless = ["barycentric"],
            Label = "distance v of the masses",
        };

    private static readonly Key Barycentric = new("barycentric", Kind.Weights, "Four weights in a tetrahedron, instead of distance.")
    {
        Example = "[0.4, 0.3, 0.2, 0.1]",
        Places = ["point"],
        Replaces = Distance.Name,
    };

    private static readonly Key Count =
        Keys.Magnitude("count", "How many masses there are at such points, for mass; per cell on an unbounded lattice.", "20", "point");

    private static readonly Key Branch = new("branch", Kind.Choice, "Of two time-symmetric slices, the smaller or the larger.")
    {
        Default = "recollapsing",
        Choices = ["recollapsing", "bouncing"],
    };

    private static readonly Key Step = Keys.Step with { Supersedes = [Keys.Samples.Name] };

    public override string Name => "regular";

    public override string Help => "equal cells";

    public override Key[] OwnKeys { get; } =
    [
        Keys.Lattice with { Default = Defaults.Lattice, Choices = [.. Lattice.All.Select(lattice => lattice.Name)] },
        Keys.Masses, Keys.Lambda, Branch, Keys.Until, Keys.MaxLength, Step, ObserverKeys.Observer,
        Keys.Samples with { Default = Defaults.Samples }, Keys.MassUnit,
    ];

    public override Key[] SetKeys { get; } =
        [Keys.At with { Choices = ["cells", "vertices", "faces", "edges", "point"] }, Keys.Total, Keys.Each, Distance, Barycentric, Count];

    public override double Tolerance => 1e-10;

    public override int SweepChunk(Job job) => job.Settings[ObserverKeys.Observer] is null ? 250 : 1;

    public override string AuditedStep(Job job) =>
        job.Settings[Step] is double step ? $"on blocks of δt = {Numbers.Round(step)}, with all of a block's struts varied together" : base.AuditedStep(job);

    public override IReadOnlyList<Slider> Sliders { get; } = [new(Keys.Lambda.Name, "Λ", -5, 5, 0.01)];

    public override Scenario Bind(Settings settings, InputFiles files) => new RegularScenario
    {
        Lattice = settings.Get<Lattice>(Keys.Lattice),
        Masses = Array.ConvertAll(settings.Get<Settings[]>(Keys.Masses), BindSet),
        Lambda = settings.Get<double>(Keys.Lambda),
        Branch = settings.Choose(Branch, ("recollapsing", Regge.Branch.Recollapsing), ("bouncing", Regge.Branch.Bouncing)),
        MaxLength = (double?)settings[Keys.MaxLength],
        Until = Keys.UntilOf(settings),
        Samples = (int?)settings[Keys.Samples] ?? Defaults.Samples,
        Step = (double?)settings[Step],
        Observer = ObserverKeys.Bind(settings),
    };

    public override IEnumerable<string> Remarks(Job job, History history) =>
        [.. base.Remarks(job, history), .. history.Sky is Sky sky ? SkyWords.Lines(sky) : []];

    public override IEnumerable<(string File, string Svg)> Figures(RunFigures run) => run.History.Sky is { Diagram.Count: > 0 } sky
        ? [("hubble.svg", SkyFigures.HubbleDiagram(run.Title("Hubble diagram"), sky, run.Job.Units)), ("sky.svg", SkyFigures.Maps(run, sky))]
        : [];

    public override IEnumerable<string> SweepHeadlines(Job job) => job.Settings[ObserverKeys.Observer] is null ? [] : SkyWords.Fits.Select(fit => fit.Key);

    private static RegularMasses BindSet(Settings set)
    {
        Place place = set[Barycentric] is double[] b ? Place.NewBarycentric(b[0], b[1], b[2], b[3])
            : set[Distance] is double v ? Place.NewDistance(v)
            : set.Choose(Keys.At, ("cells", Place.Cells), ("faces", Place.Faces), ("edges", Place.Edges), ("vertices", Place.Vertices));
        return new RegularMasses(place, Keys.AmountOf(set)) { Count = (double?)set[Count] };
    }
}
