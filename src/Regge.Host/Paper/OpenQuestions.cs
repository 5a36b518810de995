using Regge.Checks;
using Regge.Host.Figures;
using Regge.Host.Scenarios;

namespace Regge.Host.Paper;

/// <summary>What the paper leaves open about its own two models.</summary>
internal static class OpenQuestions
{
    public static void Lattices(Report report, Catalogue universes, IReadOnlyList<Radii> radii)
    {
        report.Section("Other lattices, and Λ");
        report.Expansion(
            "dual-lattices",
            "The lattices of cubes, octahedra and dodecahedra",
            Plots.Families([.. Catalogue.Closed.Except(Catalogue.Tetrahedral)], lattice => universes.Regular(lattice)),
            "The 8-cell and the 120-cell are dual to the 16-cell and the 600-cell, and so carry masses that would lie on those lattices' vertices.");

        double[] cells = [.. Catalogue.Closed.Select(lattice => (double)lattice.Cells)];
        Curve Ratio(string name, int colour, Func<Radii, double> pick) => new(name, cells, [.. radii.Select(pick)], colour, Stroke.Markers);
        report.Figure(
            "closed-lattices",
            new Figure("The six closed lattices at time symmetry", Plots.Logarithmic("number of masses N"), "radius over FLRW's",
            [
                Ratio("Regge", 1, r => r.Regge), Ratio("Lindquist–Wheeler", 2, r => r.LindquistWheeler),
                Ratio("exact, along an edge", 3, r => r.ExactAlongEdge),
                Ratio("exact, at a corner", 4, r => r.ExactAtCorner), new Curve("FLRW", [cells[0], cells[^1]], [1, 1], 0, Stroke.Dotted),
            ]),
            ("masses", "radius_over_flrw"),
            "The two approximations beside the exact lattice of black holes (Clifton, Rosquist and Tavakol). The table below has the numbers.");
        report.Table(
            "closed-lattices-table",
            "Largest radius over that of FLRW with the same mass. For Regge it is the radius of a sphere of equal volume.",
            ["Lattice", "Regge", "Lindquist–Wheeler", "Exact, at a corner", "Exact, along an edge"],
            Catalogue.Closed.Zip(
                radii, (l, r) => new[] { l.Name, $"{r.Regge:F7}", $"{r.LindquistWheeler:F7}", $"{r.ExactAtCorner:F7}", $"{r.ExactAlongEdge:F7}" }));

        Universe OnVertices(Lattice lattice) => universes.Regular(lattice, "masses.0.at=vertices", "max_length=2");
        report.Figure(
            "outside-convergence",
            new Figure("Masses on the vertices", "edge length l, over that at time symmetry", "dl/dt",
            [
                .. Catalogue.Tetrahedral.Select((lattice, i) =>
                {
                    Universe u = OnVertices(lattice);
                    return new Curve($"{lattice}: {u.History.EndReason}", [.. u["l"].Select(l => l / u.Rest["l"])], u["l_dot"], i + 1, Plots.Strokes[i]);
                }),
            ]),
            ("relative_length", "l_dot"),
            "These masses lie outside the region of convergence. "
            + string.Join(' ', Catalogue.Tetrahedral.Select(lattice => $"The {lattice} is {OnVertices(lattice).Fate}.")));

        Unbounded(report, universes);
        Lambda(report, universes);
    }

    public static void FullOrder(Report report, Catalogue universes)
    {
        report.Section("Full order against first order");
        double[] large = [-0.5, 0.5, 1];
        report.Expansion(
            "full-order",
            "One changed mass, without linearising",
            large.SelectMany((change, i) => new[]
            {
                universes.Perturbed(change, "order=full").Expansion($"δM/M = {change}, full".Replace('-', '−'), i + 1, Plots.Strokes[i]) with { Width = 2.4 },
                universes.Perturbed(change).Expansion($"δM/M = {change}, first".Replace('-', '−'), i + 1, Stroke.Dotted),
            }),
            "The paper's two constraint equations, solved as they stand, beside its first-order solution (dotted).");

        double[] changes = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1];
        IReadOnlyList<Convergence> small = PaperChecks.FirstOrderError(changes[..5]);
        report.Figure(
            "first-order-error",
            new Figure(
                "The error of first order",
                Plots.Logarithmic("δM/M"),
                Plots.Logarithmic("relative difference in the largest volume"),
                [.. PaperChecks.FirstOrderError(changes).Select((difference, i) => difference.Curve(i + 1))]),
            ("perturbation", "difference"),
            $"Up to δM/M = 0.1 the effect has the fitted power {small[0].Order:F2}, and the error of first order {small[1].Order:F2}.");
    }

    private static void Unbounded(Report report, Catalogue universes)
    {
        static double[] Speed(Func<string, double[]> column) => [.. column("volume").Zip(column("volume_dot"), PaperChecks.LinearGrowth)];
        Stroke[] strokes = [Stroke.Solid, Stroke.Dashed, Stroke.DashDot, Stroke.LongDash, Stroke.DashDotDot];
        Universe[] all = [.. Lattice.All.Except(Catalogue.Closed).Select(lattice => universes.Regular(lattice, "max_length=40", "samples=2001"))];
        report.Figure(
            "flat-and-open",
            new Figure("Flat and open lattices, with a mass of 1 in each cell", Plots.Logarithmic("volume U of a cell"), "rate of growth of ∛U",
            [
                .. all.Select((u, i) =>
                    new Curve($"Regge, {u.Job.Settings[Keys.Lattice]}", u["volume"], Speed(u.History.Column), i + 1, strokes[i]) { Width = 2.4 }),
                .. all.Select(u => u.Flrw).Select((dust, i) => new Curve(
                    $"FLRW, {all[i].Job.Settings[Keys.Lattice]}", dust.Column("volume"), Speed(dust.Column), i + 1, strokes[i]) { Width = 0.9 }),
            ]),
            ("volume", "growth"),
            $"Each lattice (thick) beside its FLRW universe (thin). The lattices are {string.Join("; or ", all.Select(u => u.Fate).Distinct())}.");
    }

    private static void Lambda(Report report, Catalogue universes)
    {
        Lattice fine = Catalogue.Tetrahedral[^1];
        (string Name, string[] Settings)[] cases =
        [
            ("Λ = −3", ["lambda=-3"]), ("Λ = 0", []), ("Λ = 2", ["lambda=2"]),
            ("Λ = 2, larger slice", ["lambda=2", "branch=bouncing", "max_length=0.75"]), ("Λ = 3", ["lambda=3", "max_length=0.75"]),
        ];
        report.Figure(
            "lambda",
            new Figure("The 600-cell with a cosmological constant", "edge length l", "dl/dt",
            [
                .. cases.Select((c, i) => Curve.Nth(i, c.Name, universes.Regular(fine, c.Settings)["l"], universes.Regular(fine, c.Settings)["l_dot"])),
            ]),
            ("l", "l_dot"),
            string.Join(' ', cases.Select(c => $"With {c.Name}: {universes.Regular(fine, c.Settings).History.Kind}.")));
    }
}
