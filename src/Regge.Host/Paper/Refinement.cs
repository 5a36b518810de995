using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>The general model: uneven masses on larger lattices, and convergence on finer ones.</summary>
internal sealed class Refinement(Catalogue universes)
{
    private static readonly double[] DustFactors = [1, 2, 4, 6];
    private static readonly double[] BallFactors = [2, 4, 8];

    private readonly double[] dustRatios =
        [.. DustFactors.Select(f => universes.Example("refined-dust", $"subdivide={f}", "until=time-symmetry").Rest["volume"] / Findings.flrwVolume())];

    private readonly HoleFit[] holes = [.. BallFactors.Select(f => Findings.eightBalls((int)f, universes.Cancellation))];

    /// <summary>The fitted order at which eight balls approach the exact lattice.</summary>
    public double BallOrder => -Findings.exponent(BallFactors, [.. holes.Select(fit => fit.Scatter)]);

    private double[] DustErrors => [.. dustRatios.Select(ratio => 1 - ratio)];

    public void Write(Report report)
    {
        report.Section("Any triangulation, any masses");
        report.Paragraph(
            "The general model gives each vertex its own scale. Like the paper's, it solves the strut equations only. "
            + "So the masses keep their places in the mesh, and do not fall towards each other.");
        Heavy(report, "heavy-16-cell", Catalogue.Tetrahedral[1], "One of the sixteen masses is doubled.");
        Heavy(report, "heavy-600-cell", Catalogue.Tetrahedral[2], "One of the 600 masses is ten times the others.");

        Universe five = universes.Example("five-in-600", "samples=121"), coarse = universes.Regular(Catalogue.Tetrahedral[0]);
        report.Expansion(
            "five-in-600",
            "Five masses in the 600-cell",
            [five.Expansion("five masses in the 600-cell", 1), coarse.Expansion("the 5-cell", 2, Stroke.Dashed), coarse.FlrwExpansion()],
            $"With vacuum cells between the five masses, the largest volume is {five.Rest["volume"]:F4}, against the 5-cell's {coarse.Rest["volume"]:F4}. "
            + "The mass in Regge's action is rest mass, and a more compact body loses more of it to binding energy.");

        report.Figure(
            "refinement",
            new Figure("Convergence on the subdivided 600-cell", new Axis("subdivision f") { Logarithmic = true }, new Axis("relative error at time symmetry") { Logarithmic = true },
            [
                new Curve("dust against FLRW", DustFactors, DustErrors, 1, Stroke.Markers),
                new Curve("eight balls against black holes", BallFactors, [.. holes.Select(fit => fit.Scatter)], 2, Stroke.Markers),
            ]),
            ("subdivide", "error"),
            $"Dust converges to FLRW with the fitted order {-Findings.exponent(DustFactors, DustErrors):F2}, and eight balls to the exact lattice of black holes with the fitted order {BallOrder:F2}.");
        report.Table(
            "refinement-table",
            "The balls have the radius 0.6. Their error is the relative standard deviation of exp(φ/2) over the exact ψ, at the vertices beyond 1.05 radii.",
            ["f", "Dust: volume over FLRW's", "Balls: error", "Balls: the holes' mass over the rest mass"],
            DustFactors.Union(BallFactors).Order().Select(f =>
            {
                HoleFit? fit = holes.ElementAtOrDefault(Array.IndexOf(BallFactors, f));
                return new[] { $"{f}", Array.IndexOf(DustFactors, f) is >= 0 and int i ? $"{dustRatios[i]:F6}" : "", Plots.Small(fit?.Scatter), $"{fit?.MassRatio:F3}" };
            }));
    }

    private void Heavy(Report report, string example, Lattice lattice, string caption)
    {
        Universe heavy = universes.Example(example, "samples=121"), even = universes.Regular(lattice);
        report.Figure(
            example,
            new Figure(heavy.Job.Name, "time t", "edge length",
            [
                Curve.Nth(0, "longest edge", heavy["t"], heavy["l_max"]), Curve.Nth(1, "shortest edge", heavy["t"], heavy["l_min"]),
                new Curve("equal masses", even["t"], even["l"], 0, Stroke.Dotted),
            ]),
            ("t", "length"),
            $"{caption} The largest volume grows from {even.Rest["volume"]:F4} to {heavy.Rest["volume"]:F4}.");
    }
}
