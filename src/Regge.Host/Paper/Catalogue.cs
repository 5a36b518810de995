using System.Collections.Concurrent;
using Regge.Host.Figures;
using Regge.Host.Scenarios;

namespace Regge.Host.Paper;

internal sealed record Universe(Job Job, History History)
{
    /// <summary>The row of time symmetry.</summary>
    public Row Rest => History.TimeSymmetry!;

    public double[] this[string column] => History.Column(column);

    public Counterpart Flrw => Job.Counterparts(History)[0];

    public Counterpart LindquistWheeler => Job.Counterparts(History)[1];

    /// <summary>How the history turned out, as in "recollapsing, from null-struts to null-struts".</summary>
    public string Fate => $"{History.Kind}, from {History.StartReason} to {History.EndReason}";

    /// <summary>dU/dt against U.</summary>
    public Curve Expansion(string name, int colour, Stroke stroke = Stroke.Solid) => new(name, this["volume"], this["volume_dot"], colour, stroke);
}

/// <summary>The report's universes. Each is an ordinary scenario, solved once by the path that users' scenarios take.</summary>
internal sealed class Catalogue(CancellationToken cancellation)
{
    private readonly ConcurrentDictionary<string, Universe> solved = new();

    public static IReadOnlyList<Lattice> Tetrahedral { get; } = [.. Lattice.All.Where(lattice => lattice.IsTetrahedral)];

    public static IReadOnlyList<Lattice> Closed { get; } = [.. Lattice.All.Where(lattice => lattice.Curvature.IsClosed)];

    /// <summary>The paper's values of δM/M.</summary>
    public static IReadOnlyList<double> Changes { get; } = [0.001, 0.01, 0.1];

    public Universe Regular(Lattice lattice, params string[] more) => Solve(null, [$"lattice={lattice}", .. more]);

    public Universe Perturbed(double change, params string[] more) => Solve(null, ["model=perturbed", $"perturbation={change}", .. more]);

    public Universe Of(params string[] settings) => Solve(null, settings);

    public Universe Example(string name, params string[] more) => Solve(name, more);

    private Universe Solve(string? example, string[] settings) => solved.GetOrAdd($"{example} {string.Join(' ', settings)}", _ =>
    {
        Job job = (example is null ? ScenarioSource.Default : Examples.Source(example)).With(settings).Load();
        return new Universe(job, job.Solve(new SolveOptions { Cancellation = cancellation }));
    });
}
