using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Models;

internal sealed class GeneralModel : UniverseModel
{
    private static readonly GeneralScenario Defaults = new();

    private static readonly Key MaxHubble = Keys.Magnitude("max_hubble", "Stops at this Hubble rate, if before the struts turn null.", "5") with
    {
        Label = "greatest H",
        Dimension = new(0, -1),
    };

    public override string Name => "general";

    public override string Help => "any triangulation with any masses";

    public override Key[] OwnKeys { get; } =
    [
        MeshKeys.Lattice with { Default = Lattice.All[0] }, MeshKeys.Subdivide, Keys.Masses, Keys.Lambda,
        Keys.Until with { Choices = ["null-struts", "time-symmetry"] }, Keys.MaxLength, MaxHubble,
        Keys.Samples with { Default = Defaults.Samples }, Keys.MassUnit,
    ];

    public override Key[] SetKeys => MeshKeys.OfSet;

    public override double Tolerance => 1e-8;

    public override int SweepChunk(Job job) => 1;

    public override int PreviewRows => 41;

    public override IReadOnlyList<Slider> Sliders { get; } = [new(Keys.Lambda.Name, "Λ", -5, 5, 0.01)];

    public override IReadOnlyList<string> SliceColumns => ["t", "hubble"];

    public override Scenario Bind(Settings settings, InputFiles files) => new GeneralScenario
    {
        Mesh = MeshKeys.MeshOf(settings, files) ?? Defaults.Mesh,
        Box = settings[Keys.Lattice] as Box,
        Subdivide = settings.Get<int>(MeshKeys.Subdivide),
        Masses = MeshKeys.MassesOf(settings, files),
        Lambda = settings.Get<double>(Keys.Lambda),
        MaxLength = (double?)settings[Keys.MaxLength],
        MaxHubble = (double?)settings[MaxHubble],
        Until = Keys.UntilOf(settings),
        Samples = settings.Get<int>(Keys.Samples),
    };

    public override IEnumerable<Warning> InputWarnings(Settings settings, InputFiles files) => MeshKeys.Warnings(settings, files);

    public override IEnumerable<string> Remarks(Job job, History history) => [.. MeshKeys.Remarks(job), .. StrutRemarks(history)];

    public override Func<IH5Group, int, double[]> Densities(IH5Group slices)
    {
        T[] Read<T>(string name) => slices.Dataset(name).Read<T[]>();
        var density =
            new GeneralDensity(Read<int>("cells"), Read<int>("edges"), Read<double>("base_length"), Read<double>("cell_mass"), Read<double>("vertex_mass"));
        return (file, row) => density.On(SliceFile.ReadRow(file.Dataset("phi"), row));
    }

    public override IEnumerable<string> AuditRemarks(Job job, AuditReport report) =>
        [StrutsOnly, "It writes them on a slab that scales the whole slice; 'tilted strut' moves each vertex at its own rate."];
}
