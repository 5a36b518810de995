using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Models;

/// <summary>The keys of an evolved model's start, and their binding.</summary>
internal static class StartKeys
{
    private static readonly Key Rates = new("rates", Kind.Triple, "A flat box's Hubble rates along its three sides.") { Example = "[0.1, 0.1, 0.2]" };

    private static readonly Key Wave = new("wave", Kind.Number, "The amplitude of a standing gravitational wave in a box.")
    {
        Example = "0.001",
        Label = "amplitude of the wave",
    };

    private static readonly Key Table = new("file", Kind.File, "A table of u, v, l and l_dot for every edge.") { Example = "edges.csv" };

    private static readonly Key Particles = new(
        "particles", Kind.File, "A table of x, y, z, vx, vy, vz and mass in a cubic box: fractions of the side, velocities over c, and rest masses.")
    {
        Example = "particles.csv",
    };

    private static readonly Key Metric = new("metric", Kind.File, "HDF5 or .npz with the arrays gxx … gzz and kxx … kzz, on an even grid over a box.")
    {
        Example = "metric.npz",
    };

    public static Key Start { get; } = new(
        "start", Kind.OneOf, "In place of masses: {particles: PATH}; or, without hubble, {metric: PATH}, {rates: [H₁, H₂, H₃]}, {wave: A} or {file: PATH}.")
    {
        Example = "{wave: 0.001}",
        Inner = [Rates, Wave, Table, Particles, Metric],
        Supersedes = [Keys.Masses.Name],
    };

    public static Start Bind(Settings scenario, InputFiles files) => scenario[Start] switch
    {
        not Settings => Regge.Start.Masses,
        Settings start when start[Particles] is FileName file =>
            Regge.Start.NewParticles(files.Starts.Source<IParticleSource>(file, found => files.Starts.Open(found, ParticleTable.Open))),
        Settings start when start[Metric] is FileName file =>
            Regge.Start.NewMetric(files.Starts.Source<IMetric>(file, found => files.Starts.Open(found, (all, own) => new MetricFile(all, own)))),
        Settings start when start[Table] is FileName file => Edges(files.Table(file, "start.file", TableForm.LengthsAndRates)),
        Settings start => start[Rates] is double[] h ? Regge.Start.NewRates(h[0], h[1], h[2]) : Regge.Start.NewWave(start.Get<double>(Wave)),
    };

    /// <summary>What to say of a history that starts from a metric.</summary>
    public static IEnumerable<string> Remarks(History history)
    {
        if (history.Diagnostics.TryGetValue("constraint_mesh_error", out double ofMesh))
        {
            yield return $"As parts of its curvature, the metric misses the energy constraint by {Numbers.Round(history.Diagnostics["energy_constraint"], 2)} "
                + $"and the momentum constraint by {Numbers.Round(history.Diagnostics["momentum_constraint"], 2)}.";
            yield return $"The mesh's own error in them is about {Numbers.Round(ofMesh, 2)}. "
                + (history.Diagnostics["total_mass"] is not 0 and double mass ? $"It finds dust of mass {Numbers.Round(mass, 4)}." : "It finds no matter.");
        }
    }

    private static Start Edges(NumberTable table) => Regge.Start.NewEdges(table.Indices(0), table.Indices(1), table.Columns[2], table.Columns[3]);
}
