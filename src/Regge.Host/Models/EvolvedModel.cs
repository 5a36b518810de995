using PureHDF;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Models;

internal sealed class EvolvedModel : UniverseModel
{
    private static readonly EvolvedScenario Defaults = new();

    private static readonly Key Hubble = new("hubble", Kind.Number, "H on the first slice: by default 1 in a box, and otherwise 0, which is time symmetry.")
    {
        Example = "1",
        Label = "first Hubble rate H",
        Dimension = new(0, -1),
    };

    private static readonly Key Matter = new(
        "matter", Kind.Choice, "What carries the mass: the mesh's vertices, to twice the mean density; or free particles, which can collapse.")
    {
        Default = "vertices",
        Choices = ["vertices", "particles"],
    };

    private static readonly Key Shift = new(
        "shift", Kind.Choice, "Vertices fall freely, or move along the normal. By default geodesic if every vertex has enough mass to the end.")
    {
        Example = "normal",
        Choices = ["geodesic", "normal"],
    };

    private static readonly Key MaxTime = Keys.Magnitude("max_time", "The last row's time; by default when FLRW has collapsed, or has grown tenfold.", "5") with
    {
        Label = "last time",
        Dimension = new(0, 1),
    };

    private static readonly Key Softening = new(
        "softening", Kind.NumberOrNone, "ε of Newton's force below the mesh, in mean spacings of the particles; or none. 0.1 in a box that forms halos.")
    {
        Example = "0.1",
        Label = "softening ε",
    };

    public override string Name => "evolved";

    public override string Help => "all of Regge's equations, so that masses fall together";

    public override Key[] OwnKeys { get; } =
    [
        MeshKeys.Lattice with { Default = Lattice.Named("600-cell") }, MeshKeys.Subdivide, Keys.Masses with { Default = Keys.OneSet("dust") },
        Matter, CosmologyKeys.Cosmology, Softening, Hubble, StartKeys.Start, Keys.Lambda, Shift, MaxTime, Keys.Step,
        Keys.Samples with { Default = Defaults.Samples }, Keys.MassUnit, GeometryKeys.Geometry, BoxObserverKeys.Observer,
    ];

    public override Key[] SetKeys => MeshKeys.OfSet;

    public override double Tolerance => 1e-8;

    public override int SweepChunk(Job job) => 1;

    /// <summary>Each row ends a slab, and an early end is sought between two rows.</summary>
    public override bool RowsChangeResult => true;

    public override int PreviewRows => 41;

    /// <summary>A box of 8³ cubes, or the 600-cell subdivided once.</summary>
    public override int PreviewCells => 7200;

    public override IReadOnlyList<Slider> Sliders { get; } = [new(Keys.Lambda.Name, "Λ", -5, 5, 0.01)];

    public override IReadOnlyList<AuditColumn> AuditColumns { get; } =
    [
        new("edge", moment => moment.Edge), new("path", moment => moment.Path) { IsOptional = true },
        new("pole", moment => moment.Strut, Judged: false), new("shift", moment => moment.Shift, Judged: false),
    ];

    public override string AuditedStep(Job job) => "on the tents as they were made";

    public override Scenario Bind(Settings settings, InputFiles files)
    {
        Cosmology? cosmology = CosmologyKeys.Bind(settings, files);
        if (cosmology is not null)
        {
            settings[Keys.Lattice] = settings.Written(Keys.Lattice) is null ? null
                : settings[Keys.Lattice] as Box
                    ?? throw new InputException(settings.OriginOf(Keys.Lattice.Name), Keys.Lattice.Name, "cosmology needs a box, as in {box: 16}");
        }

        Start start = StartKeys.Bind(settings, files);
        if (cosmology is not null || start.IsParticles)
        {
            string made = start.IsParticles ? "this start" : "a cosmological box";
            settings[Matter] = settings.Written(Matter) is null || settings[Matter] is "particles" ? "particles" : throw new InputException(
                settings.OriginOf(Matter.Name), Matter.Name, $"{made} is made of particles; leave this key out");
        }

        Mesh? mesh = MeshKeys.MeshOf(settings, files);
        var scenario = new EvolvedScenario
        {
            Box = settings[Keys.Lattice] as Box,
            Subdivide = settings.Get<int>(MeshKeys.Subdivide),
            Start = start,
            Masses = MeshKeys.MassesOf(settings, files),
            Matter = settings.Choose(Matter, ("vertices", Regge.Matter.Vertices), ("particles", Regge.Matter.Particles)),
            Cosmology = cosmology,
            Softening = settings[Softening] switch
            {
                null => Regge.Softening.Automatic,
                double spacings => Regge.Softening.NewSpacings(spacings),
                _ => Regge.Softening.Off,
            },
            Geometry = GeometryKeys.Bind(settings),
            Observer = BoxObserverKeys.Bind(settings),
            Hubble = (double?)settings[Hubble],
            Lambda = (double?)settings[Keys.Lambda] ?? Defaults.Lambda,
            Shift = settings[Shift] is null
                ? Regge.Shift.Automatic
                : settings.Choose(Shift, ("geodesic", Regge.Shift.Geodesic), ("normal", Regge.Shift.Normal)),
            MaxTime = (double?)settings[MaxTime],
            Step = (double?)settings[Keys.Step],
            Samples = (int?)settings[Keys.Samples] ?? Defaults.Samples,
        };
        if (mesh is not null)
        {
            scenario.Mesh = mesh;
        }

        // The stored scenario shows what a cosmology has chosen.
        if (cosmology is not null)
        {
            Layout chosen = Model.Describe(scenario);
            settings[Keys.Lattice] ??= chosen.Box;
            settings[Softening] ??= chosen.Softening;
        }

        return scenario;
    }

    public override IEnumerable<Warning> InputWarnings(Settings settings, InputFiles files) =>
        MeshKeys.Warnings(settings, files).Concat(CosmologyKeys.Warnings(settings));

    public override Cosmology? CosmologyOf(Scenario scenario) => ((Scenario.Evolved)scenario).evolved.Cosmology;

    public override IEnumerable<string> SweepHeadlines(Job job) =>
        job.Settings[BoxObserverKeys.Observer] is not null ? ["hubble_fit"] : job.Cosmology is null ? [] : ["end.density_max"];

    public override IEnumerable<string> Remarks(Job job, History history)
    {
        foreach (string remark in job.Settings[StartKeys.Start] is null ? MeshKeys.Remarks(job) : StartKeys.Remarks(history))
        {
            yield return remark;
        }

        Row last = history.End;
        if (last["density_max"] > 0 && history.Cosmos is null)
        {
            yield return $"At the end the density runs from {Numbers.Round(last["density_min"], 4)} to {Numbers.Round(last["density_max"], 4)} of the mean.";
        }

        if (history.Diagnostics.TryGetValue("particles", out double count) && history.Cosmos is null)
        {
            yield return $"The {count:N0} particles then have a root-mean-square peculiar speed of {Numbers.Round(last["speed"], 3)} c, "
                + $"and the least lapse is {Numbers.Round(last["lapse_min"], 4)}.";
        }

        string steps = $"{history.Diagnostics["steps"]:N0} steps with the {(history.Diagnostics["geodesic_shift"] > 0 ? "geodesic" : "normal")} shift";
        yield return $"Largest residual of the edges' equations, over {steps}: {Numbers.Round(history.MaxResidual, 2)}";
        yield return $"Largest drift of a mass that a pole measures: {Numbers.Round(history.Column("mass_error").Max(), 2)}";
        yield return "Those two show when something breaks. The error of the result is usually far larger, and regge converge estimates it.";
        foreach (string line in GeometryKeys.Remarks(history).Concat(BoxSkyWords.Lines(history)))
        {
            yield return line;
        }
    }

    public override Func<IH5Group, int, double[]> Densities(IH5Group slices) => (file, row) => SliceFile.ReadRow(file.Dataset("density"), row);

    public override IEnumerable<(string File, string Svg)> Figures(RunFigures run)
    {
        int[]? wave = MeshKeys.PlaneWave(run.Job.Settings);
        (string, string)[] ofParticles = [], others = [];
        Concurrently.Do(
            () => others = [.. FiguresOfMesh(run), .. BoxSkyFigures.Draw(run), .. GeometryFigures.Draw(run)],
            () => ofParticles = [.. run.History.Cosmos is null ? ParticleFigures.Draw(run, wave) : CosmosFigures.Draw(run)]);
        return [.. others, .. ofParticles];
    }

    public override string Miniature(Job job) => $"{{model: evolved, matter: {job.Settings[Matter]}, lattice: {{box: 4}}, max_time: 0.001, samples: 2}}";

    private static IEnumerable<(string File, string Svg)> FiguresOfMesh(RunFigures run)
    {
        if (run.History.End["density_max"] > 0)
        {
            bool isWide = LogarithmicColours.For(run.History.Column("density_min").Min(), run.History.Column("density_max").Max()) is not null;
            yield return (
                "density.svg", run.AgainstTime("Density", "density over the mean", [run.ColumnNamed("density_max"), run.ColumnNamed("density_min")], isWide));
            if (run.Job.Settings[Keys.Lattice] is Box && run.History.Cosmos is null)
            {
                yield return ("density-map.svg", PlaneMap.Draw(run, run.History.Layout.Fields.Single(field => field.Name == "density")));
            }
        }

        yield return ("errors.svg", run.OnTwoAxes("Drift of the poles' masses, and margin", run.ColumnNamed("mass_error"), run.ColumnNamed("margin")));
    }

    public override IEnumerable<string> AuditRemarks(Job job, AuditReport report)
    {
        yield return "A pole's height is chosen, not solved for. So its residual is not zero, but falls as the step and the cells shrink.";
        if (report.Moments.Any(moment => moment.Shift is not null))
        {
            yield return "The normal shift drops three equations at each vertex. 'shift' is what that leaves over, and 'edge' is the rest.";
        }

        if (report.Moments.Any(moment => moment.Path is not null))
        {
            yield return "The particles' terms are the derivatives of their proper time. 'path' is how far their paths are from geodesics.";
        }
    }
}
