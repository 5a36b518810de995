using Regge.Host.Scenarios;

namespace Regge.Host.Models;

internal sealed class PerturbedModel : UniverseModel
{
    private static readonly PerturbedScenario Defaults = new();

    private static readonly Key Mass = new("mass", Kind.Number, "M, each of the four unchanged masses.")
    {
        Default = Defaults.Mass,
        Label = "each mass",
        IsMass = true,
        Minimum = 0,
        Maximum = Limits.Magnitude,
    };

    private static readonly Key Perturbation = new("perturbation", Kind.Number, "δM/M, the change in the fifth mass.")
    {
        Default = Defaults.Perturbation,
        Label = "δM/M",
        Minimum = -1,
        Maximum = 1,
    };

    private static readonly Key Order = new("order", Kind.Choice, "First order in δM, as in the paper, or the full equations.")
    {
        Default = "first",
        Choices = ["first", "full"],
    };

    public override string Name => "perturbed";

    public override string Help => "the 5-cell with one mass changed";

    public override Key[] OwnKeys { get; } = [Mass, Perturbation, Order, Keys.Until, Keys.Samples with { Default = Defaults.Samples }, Keys.MassUnit];

    public override double Tolerance => 1e-8;

    public override int SweepChunk(Job job) => 16;

    public override IReadOnlyList<Slider> Sliders { get; } =
        [new(Mass.Name, "Each mass", 0.01, 5, 0.01), new(Perturbation.Name, "δM/M", -1, 1, 0.01, Fixed: true)];

    public override Scenario Bind(Settings settings, InputFiles files) => new PerturbedScenario
    {
        Mass = settings.Get<double>(Mass),
        Perturbation = settings.Get<double>(Perturbation),
        Order = settings.Choose(Order, ("first", Regge.Order.First), ("full", Regge.Order.Full)),
        Until = Keys.UntilOf(settings),
        Samples = settings.Get<int>(Keys.Samples),
    };

    public override string Subject(Settings settings) =>
        $"5-cell with δM/M = {Numbers.Round(settings.Get<double>(Perturbation))} at {settings[Order]} order";

    public override IEnumerable<string> Remarks(Job job, History history) =>
    [
        $"Residual of the initial-value equation: {Numbers.Round(history.Diagnostics["initial_value_residual"], 2)}",
        .. StrutRemarks(history),
    ];

    public override IEnumerable<string> AuditRemarks(Job job, AuditReport report)
    {
        IReadOnlyDictionary<string, double> at = report.Derivatives;
        yield return $"At dl₁/dt = 0.9, ∂(8πS)/∂(d²) is {at["diagonal_AE"]:F7} on a diagonal AE′ and {Math.Round(at["diagonal_AB"], 7) + 0.0:F7} on AB′,";
        yield return $"and ∂(8πS)/∂(l₁²) is {at["edge_AB_per_dt"]:F7} δt on an edge AB.\n";
        yield return StrutsOnly;
        if (job.Settings[Order] is "first")
        {
            yield return "At first order the struts are off by terms in (δM/M)². Try order: full.";
        }
    }
}
