using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>The paper's eight plots and three tables.</summary>
internal static class PaperPlots
{
    private const string ToBigBang = "until=big-bang";

    public static void Regular(Report report, Catalogue universes)
    {
        string Largest(params string[] more) => Plots.List(Catalogue.Tetrahedral.Select(lattice => universes.Regular(lattice, more).Rest["volume"]));
        report.Section("Equal masses");
        report.Paragraph(
            "Space is a closed lattice of equal tetrahedra, and only the length of their edges changes. Every universe here has a total mass of 1. "
            + "A curve runs clockwise, from expansion through time symmetry to contraction. A Regge curve stops where its struts turn null.");
        report.Expansion(
            "paper-1-cells",
            "Masses at the cells' centres",
            Plots.Families(Catalogue.Tetrahedral, lattice => universes.Regular(lattice)),
            $"The three Regge models (thick), whose largest volumes are {Largest()}, beside the Lindquist–Wheeler models (LW, thin) and FLRW.",
            "3a");
        report.Expansion(
            "paper-2-edges",
            "Masses at the edges' midpoints",
            Plots.Families(Catalogue.Tetrahedral, lattice => universes.Regular(lattice, "masses.0.at=edges")),
            $"The same with the masses on the boundary of the region of convergence. The largest volumes are {Largest("masses.0.at=edges")}.",
            "3b");
        report.Table(
            "table-triangulations",
            "The three triangulations of the 3-sphere by equal tetrahedra.",
            ["Tetrahedra", "Triangles", "Edges", "Vertices", "Triangles at an edge"],
            Catalogue.Tetrahedral.Select(l => new[] { $"{l.Cells}", $"{l.Faces}", $"{l.Edges}", $"{l.Vertices}", $"{l.R}" }),
            "I");
        report.Table(
            "table-lattices",
            "Every lattice of one regular polyhedron in a space of constant curvature, from its Schläfli symbol.",
            ["Symbol", "Cell", "Cells at an edge", "Space", "Cells", "Region of convergence"],
            Lattice.All.Select(
                l => new[] { l.Symbol, l.CellShape, $"{l.R}", $"{l.Curvature}", l.Curvature.IsClosed ? $"{l.Cells}" : "∞", $"v < {l.EdgeDistance:F6}" }),
            "III");
    }

    public static void Perturbed(Report report, Catalogue universes)
    {
        Universe whole = universes.Perturbed(0.1, ToBigBang);
        double age = whole.History.Age!.Value;
        report.Section("One changed mass");
        report.Paragraph(
            "Four cells of the 5-cell hold M = 1/5, and the fifth holds M + δM. Its edges are l + δl₁ and the others l + δl₀, to first order in δM. "
            + $"Time symmetry comes at T_max = {age:F10} after the big bang.");
        report.Expansion(
            "paper-3-perturbed",
            "One changed mass, while the struts are time-like",
            Catalogue.Changes.Prepend(0)
                .Select((change, i) => universes.Perturbed(change).Expansion($"δM/M = {change}", i, i == 0 ? Stroke.Dotted : Plots.Strokes[i - 1])),
            $"In the legend's order, the largest volumes are {Plots.List(Catalogue.Changes.Prepend(0).Select(c => universes.Perturbed(c).Rest["volume"]))}.",
            "5");
        report.Expansion(
            "paper-4-big-bang", "One changed mass, back to the big bang", [whole.Expansion("δM/M = 0.1", 3)],
            "The model for δM/M = 0.1, followed on past null struts.", "6");

        (string Name, string Column, string Title, string Number)[] changes =
        [
            ("paper-5-dl0-dot", "dl0_dot", "Rate of the change in the other edges", "7 (top)"),
            ("paper-6-dl1-dot", "dl1_dot", "Rate of the change in the heavy cell's edges", "7 (bottom)"),
            ("paper-7-dl0", "dl0", "Change in the other edges", "8 (top)"),
            ("paper-8-dl1", "dl1", "Change in the heavy cell's edges", "8 (bottom)"),
        ];
        foreach ((string name, string column, string title, string number) in changes)
        {
            Curve[] curves =
            [
                .. Catalogue.Changes.Select((change, i) =>
                {
                    Row[] expanding = [.. universes.Perturbed(change, ToBigBang).History.Rows.Where(row => row["t"] <= 0)];
                    return new Curve(
                        $"δM/M = {change}", [.. expanding.Select(row => row["t"] + age)], [.. expanding.Select(row => row[column])], i + 1, Plots.Strokes[i]);
                }),
            ];
            string label = whole.History.Layout.Columns.Single(known => known.Name == column).Label;
            IReadOnlyList<double> largest = curves[^1].Y;
            report.Figure(
                name,
                new Figure(title, "time t since the big bang", label, curves),
                ("t", column),
                $"For δM/M = 0.1, {label} is {largest[0]:F4} at the big bang and {largest[^1]:F4} at time symmetry, "
                + $"and its least value is {largest.Min():F4}.",
                number);
        }

        (double other, double difference) = PaperChecks.SlopesAtRest();
        report.Table(
            "table-time-symmetry",
            "The rates at T_max. The last two columns are limits there, over δM/M.",
            ["δM/M", "dl/dt", "dδl₀/dt", "dδl₁/dt", "dδl₀/dl", "d(δl₀ − δl₁)/dl"],
            Catalogue.Changes.Select(change =>
            {
                Row rest = universes.Perturbed(change).Rest;
                return new[] { $"{change}", $"{rest["l_dot"]}", $"{rest["dl0_dot"]}", $"{rest["dl1_dot"]}", $"{other:F6}", $"{difference:F6}" };
            }),
            "II");
    }
}
