using Regge.Checks;

namespace Regge.Host.Paper;

/// <summary>The paper's claims. Each verdict comes from a test on the solved universes.</summary>
internal static class Claims
{
    private const string ToBigBang = "until=big-bang";

    public static void Write(Report report, Catalogue universes, IReadOnlyList<Radii> radii, Refinement refinement)
    {
        report.Section("The paper's claims");
        report.Table(
            "claims",
            "Each verdict is computed from the universes above.",
            ["Claim", "Verdict", "What was computed"],
            [.. OnLattices(universes), .. OnSizes(radii, refinement), .. OnOneChangedMass(universes)]);
    }

    /// <summary>A row whose verdict follows from how many of some cases bear the claim out.</summary>
    public static string[] Row(string claim, IEnumerable<bool> cases, string evidence)
    {
        bool[] results = [.. cases];
        return [claim, results.All(holds => holds) ? "holds" : results.Any(holds => holds) ? "holds in part" : "does not hold", evidence];
    }

    private static string List(IEnumerable<double> values) => string.Join(", ", values.Select(value => value.ToString("F4")));

    private static IEnumerable<string[]> OnLattices(Catalogue universes)
    {
        History[] plotted = [.. Catalogue.Tetrahedral.SelectMany(l => new[] { universes.Regular(l).History, universes.Regular(l, "masses.0.at=edges").History })];
        yield return Row(
            "With masses at the cells or the edges, the universe expands and recollapses.",
            plotted.Select(history => history.Kind.IsRecollapsing),
            $"{plotted.Count(history => history.Kind.IsRecollapsing)} of {plotted.Length} histories recollapse.");
        yield return Row(
            "The struts are time-like for π/3 < θ ≤ 2 arctan(1/√2).",
            plotted.Select(h => Math.Abs(h.End["theta"] - (Math.PI / 3)) + Math.Abs(h.TimeSymmetry!["theta"] - (2 * Math.Atan(Math.Sqrt(0.5)))) < 1e-12),
            $"θ runs from {plotted[0].End["theta"]:F7} at null struts to {plotted[0].TimeSymmetry!["theta"]:F7} at time symmetry.");

        bool Collapses(Lattice lattice, double fraction) =>
            universes.Regular(lattice, "masses.0.at=point", $"masses.0.distance={fraction * lattice.EdgeDistance}", ToBigBang, "samples=2").History.End["l"] == 0;
        string[] Region(string claim, IEnumerable<Lattice> lattices)
        {
            bool[] sharp = [.. lattices.Select(lattice => Collapses(lattice, 0.999) && !Collapses(lattice, 1.001))];
            return Row(claim, sharp, $"On {sharp.Count(holds => holds)} of {sharp.Length} lattices, l reaches 0 with masses 0.1% inside that sphere and not with masses 0.1% outside.");
        }

        yield return Region("The model converges if the masses lie within the sphere that touches a cell's edges, v² < 1/8.", Catalogue.Tetrahedral);
        yield return Region("Conjecture: lattices of other cells have such a sphere too.", Catalogue.Closed.Except(Catalogue.Tetrahedral));

        Ending[] endings = [.. Catalogue.Tetrahedral.Select(l => universes.Regular(l, "masses.0.at=vertices").History.EndReason)];
        yield return Row(
            "With masses on the vertices, the edge length diverges.",
            endings.Select(ending => ending.IsMaxLength),
            string.Join(". ", Catalogue.Tetrahedral.Zip(endings, (l, ending) => $"The {l} {(ending.IsMaxLength ? "grows without bound" : $"ends first, at a {ending}")}")) + ".");
    }

    private static IEnumerable<string[]> OnSizes(IReadOnlyList<Radii> radii, Refinement refinement)
    {
        Radii[] three = [.. radii.Where((_, i) => Catalogue.Closed[i].IsTetrahedral)];
        yield return Row(
            "With more masses, Regge and Lindquist–Wheeler approach FLRW from opposite sides.",
            three.Zip(three.Skip(1), (few, many) => few.Regge < many.Regge && many.Regge < 1 && 1 < many.LindquistWheeler && many.LindquistWheeler < few.LindquistWheeler),
            $"Radius over FLRW's: Regge {List(three.Select(r => r.Regge))}; Lindquist–Wheeler {List(three.Select(r => r.LindquistWheeler))}.");
        yield return Row(
            "The exact lattice favours Lindquist–Wheeler.",
            radii.Select(r => Math.Abs(r.LindquistWheeler - r.ExactAlongEdge) < Math.Abs(r.Regge - r.ExactAlongEdge)),
            $"Along an edge, the six exact lattices have {List(radii.Select(r => r.ExactAlongEdge))} of FLRW's radius.");
        yield return Row(
            "Suspicion: Regge differs from the exact lattice because its cells are coarse.",
            [refinement.BallOrder > 1.5],
            $"Under subdivision, eight balls approach the exact lattice with the order {refinement.BallOrder:F2}.");
        double error = Findings.fiveCentresError();
        yield return Row(
            "Hope: five masses can be placed regularly in the 600-cell.", [error < 1e-12], $"Five cells' centres are equally far apart, to {Plots.Small(error)}.");
    }

    private static IEnumerable<string[]> OnOneChangedMass(Catalogue universes)
    {
        Universe[] all = [.. Catalogue.Changes.Prepend(0).Select(change => universes.Perturbed(change))];
        yield return Row(
            "A larger δM gives a larger volume and a faster expansion.",
            all.Zip(all.Skip(1), (a, b) => a.Rest["volume"] < b.Rest["volume"] && a["volume_dot"].Max() < b["volume_dot"].Max()),
            $"Largest U: {List(all.Select(u => u.Rest["volume"]))}. Largest dU/dt: {List(all.Select(u => u["volume_dot"].Max()))}.");

        Row[] rows = [.. universes.Perturbed(0.1, ToBigBang).History.Rows.Where(row => row["t"] <= 0)];
        string[] rates = ["dl0_dot", "dl1_dot"];
        yield return Row(
            "The rates of δl₀ and δl₁ vanish at the big bang and at time symmetry, and are negative between.",
            rates.Select(rate => Math.Abs(rows[0][rate]) + Math.Abs(rows[^1][rate]) < 1e-12 && rows[1..^1].All(row => row[rate] < 0)),
            $"For δM/M = 0.1 their least values are {List(rates.Select(rate => rows.Min(row => row[rate])))}.");
        yield return Row(
            "δl₀ and δl₁ are never zero, and are equal at the big bang.",
            [rows.All(row => row["dl0"] > 0 && row["dl1"] > 0), Math.Abs(rows[0]["dl0"] - rows[0]["dl1"]) < 1e-12],
            $"For δM/M = 0.1 they start at {rows[0]["dl0"]:F7} and {rows[0]["dl1"]:F7}, and end at {rows[^1]["dl0"]:F7} and {rows[^1]["dl1"]:F7}.");

        double residual = all.Max(u => u.History.Diagnostics["initial_value_residual"]);
        yield return Row("The slice of time symmetry meets the initial-value equation.", [residual < 1e-12], $"Its relative residual is at most {Plots.Small(residual)}.");
        int lengths = Findings.distinctLengths(((Scenario.General)universes.Example("heavy-16-cell", "until=time-symmetry").Job.Scenario).general);
        yield return Row("With one mass changed, the 16-cell has four different edge lengths.", [lengths == 4], $"It has {lengths}.");
    }
}
