using PureHDF;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Models;

/// <summary>A slider of the web page, for a number at the top of a scenario.</summary>
/// <param name="Fixed">Whether its range stays as it is when a value beyond it is typed.</param>
internal sealed record Slider(string Key, string Label, double Min, double Max, double Step, bool Fixed = false);

/// <summary>One kind of residual in an audit.</summary>
/// <param name="Name">Its key in JSON.</param>
/// <param name="Judged">Whether it is meant to be zero, and so gets a verdict.</param>
internal sealed record AuditColumn(string Name, Func<AuditMoment, double?> Residual, bool Judged = true)
{
    /// <summary>The audit's estimate of its own error in the residual.</summary>
    public Func<AuditMoment, double> Error { get; init; } = _ => 0;

    /// <summary>Whether only some scenarios have this equation, so that the others' audits leave it out.</summary>
    public bool IsOptional { get; init; }

    /// <summary>The equations of a slab of struts.</summary>
    public static IReadOnlyList<AuditColumn> OfSlabs { get; } =
    [
        new("strut", moment => moment.Strut) { Error = moment => moment.StrutError },
        new("edge", moment => moment.Edge) { Error = moment => moment.EdgeError },
        new("diagonal", moment => moment.Diagonal) { Error = moment => moment.DiagonalError },
        new("tilted_strut", moment => moment.TiltedStrut, Judged: false),
    ];
}

/// <summary>
/// All that the host knows of one model. The readers, commands, files, figures and the web page ask this, and never
/// which model it is. What a result's columns and fields are, they read from its <see cref="Layout"/>.
/// </summary>
internal abstract class UniverseModel
{
    protected const string StrutsOnly = "This model solves the strut equations only. With unequal masses the others are not expected to hold.";

    /// <summary>The value of the key <c>model</c>.</summary>
    public abstract string Name { get; }

    /// <summary>A few words for the help of that key.</summary>
    public abstract string Help { get; }

    /// <summary>The keys at the top of a scenario, after <c>name</c> and <c>model</c>, in the order in which they are written.</summary>
    public abstract Key[] OwnKeys { get; }

    /// <summary>The keys of a set of masses, in that order.</summary>
    public virtual Key[] SetKeys => [];

    /// <summary>How closely <c>verify</c> must reproduce a stored run.</summary>
    public abstract double Tolerance { get; }

    /// <summary>The most points of a sweep that are solved as one piece of work, of at most about a second.</summary>
    public abstract int SweepChunk(Job job);

    /// <summary>A scenario that takes no time and runs much the same code as a job, which has that code compiled.</summary>
    public virtual string? Miniature(Job job) => null;

    /// <summary>Whether <c>samples</c> changes more than how many rows are shown.</summary>
    public virtual bool RowsChangeResult => false;

    /// <summary>The most cells that the page follows live.</summary>
    public virtual int PreviewCells => 1000;

    /// <summary>The most rows that the page follows live.</summary>
    public virtual int PreviewRows => 401;

    /// <summary>The page's sliders. It adds those for the first set of masses, if the model has sets.</summary>
    public abstract IReadOnlyList<Slider> Sliders { get; }

    /// <summary>The fields of the model's slices, as its default scenario has them.</summary>
    public IReadOnlyList<Field> Fields => ScenarioSource.Default.With($"model={Name}").Load().Layout.Fields;

    /// <summary>The columns that <c>slices.h5</c> repeats, for a model that has fields.</summary>
    public virtual IReadOnlyList<string> SliceColumns => [Column.Time.Name];

    public virtual IReadOnlyList<AuditColumn> AuditColumns => AuditColumn.OfSlabs;

    /// <summary>At what step the audit measures, to follow "Residuals of Regge's equations".</summary>
    public virtual string AuditedStep(Job job) => "as δt → 0";

    /// <summary>Hands settings to the library as its own types.</summary>
    public abstract Scenario Bind(Settings settings, InputFiles files);

    /// <summary>The cosmology of a scenario that this model has bound, if it has one.</summary>
    public virtual Cosmology? CosmologyOf(Scenario scenario) => null;

    /// <summary>How the input was read, where it could also mean something else.</summary>
    public virtual IEnumerable<Warning> InputWarnings(Settings settings, InputFiles files) => [];

    /// <summary>What was solved, to follow "The" in the printed summary.</summary>
    public virtual string Subject(Settings settings) =>
        $"{Name} model on " + settings[Keys.Lattice] switch
        {
            MeshSource mesh => Text.Brief(mesh.File.Path) + (mesh.Entry is null ? "" : $", entry {Text.Brief(mesh.Entry)}"),
            Box box => $"a box of {box}",
            var lattice => $"the {lattice}",
        };

    /// <summary>The last lines of the printed summary, which say how well which equations were solved.</summary>
    public virtual IEnumerable<string> Remarks(Job job, History history) =>
        [$"Largest residual of the equations: {Numbers.Round(history.MaxResidual, 2)}"];

    /// <summary>For a model that has slices: reads the density over the mean at each vertex, on any row of its <c>slices.h5</c>.</summary>
    public virtual Func<IH5Group, int, double[]> Densities(IH5Group slices) => throw new InvalidOperationException("this model has no slices");

    /// <summary>Figures beyond those that every run has, each with its file's name.</summary>
    public virtual IEnumerable<(string File, string Svg)> Figures(RunFigures run) => [];

    /// <summary>The columns that a sweep's figure shows, if not lengths and times.</summary>
    public virtual IEnumerable<string> SweepHeadlines(Job job) => [];

    /// <summary>The lines under the audit's table.</summary>
    public virtual IEnumerable<string> AuditRemarks(Job job, AuditReport report) => [];

    /// <summary>The remarks of a model that solves the strut equations alone.</summary>
    protected static IEnumerable<string> StrutRemarks(History history) =>
    [
        $"Largest residual of the strut equations: {Numbers.Round(history.MaxResidual, 2)}",
        "Only those are solved, so unequal masses keep their places and the edges' equations do not hold.",
        "regge audit measures by how much, and model: evolved solves them all.",
    ];
}
