using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>The general model: uneven masses on larger lattices, and convergence on finer ones.</summary>
internal static class UnevenMasses
{
    public static void Write(Report report, Catalogue universes, Refinement refinement)
    {
        report.Section("Any triangulation, any masses");
        report.Paragraph(
            "The general model gives each vertex its own scale. Like the paper's, it solves the strut equations only. "
            + "So the masses keep their places in the mesh, and do not fall towards each other.");
        Heavy(report, universes, "heavy-16-cell", Catalogue.Tetrahedral[1], "One of the sixteen masses is doubled.");
        Heavy(report, universes, "heavy-600-cell", Catalogue.Tetrahedral[2], "One of the 600 masses is ten times the others.");

        Universe five = universes.Example("five-in-600", "samples=121"), coarse = universes.Regular(Catalogue.Tetrahedral[0]);
        report.Expansion(
            "five-in-600",
            "Five masses in the 600-cell",
            [five.Expansion("five masses in the 600-cell", 1), coarse.Expansion("the 5-cell", 2, Stroke.Dashed), coarse.FlrwExpansion()],
            $"With vacuum cells between the five masses, the largest volume is {five.Rest["volume"]:F4}, against the 5-cell's {coarse.Rest["volume"]:F4}. "
            + "Both have the same rest mass, which is the mass in Regge's action.");

        (Convergence dust, Convergence balls) = (refinement.Dust, refinement.Balls);
        report.Figure(
            "refinement",
            new Figure(
                "Convergence on the subdivided 600-cell",
                Plots.Logarithmic("subdivision f"),
                Plots.Logarithmic("relative error at time symmetry"),
                Plots.WithSecondOrder(dust.AgainstCount(1), balls.AgainstCount(2))),
            ("subdivide", "error"),
            $"The error of dust against FLRW has the fitted order {dust.Order:F2}, "
            + $"and that of eight balls against the exact lattice of black holes {balls.Order:F2}.");
        report.Table(
            "refinement-table",
            "The balls have the radius 0.6. Their error is the relative standard deviation of exp(φ/2) over the exact ψ, at the vertices beyond 1.05 radii.",
            ["f", "Dust: volume over FLRW's", "Balls: error", "Balls: the holes' mass over the rest mass"],
            dust.Steps.Union(balls.Steps).OrderDescending().Select(step =>
            {
                double? At(Convergence of, IReadOnlyList<double> values) => of.Steps.ToList().IndexOf(step) is >= 0 and int i ? values[i] : null;
                double? ratio = 1 - At(dust, dust.Errors), mass = At(balls, refinement.HoleMasses);
                return new[] { $"{1 / step:F0}", $"{ratio:F6}", Plots.Small(At(balls, balls.Errors)), $"{mass:F3}" };
            }));
    }

    private static void Heavy(Report report, Catalogue universes, string example, Lattice lattice, string caption)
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
            $"{caption} The largest volume is {heavy.Rest["volume"]:F4}, against {even.Rest["volume"]:F4} with equal masses.");
    }
}
