using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>The evolved model: its orders of convergence, and what the paper's method costs. It is solved as it is made.</summary>
internal sealed class AllEquations(Catalogue universes, CancellationToken cancellation)
{
    private const double Extra = 0.004;
    private const double Time = 0.4;

    private static readonly string[] OneHeavier =
        ["lattice=600-cell", $"masses=[{{at: vertices, total: 1}}, {{at: vertices, only: [0], total: {Extra}}}]", "samples=41"];

    private readonly IReadOnlyList<Convergence> orders = EvolutionChecks.Orders(cancellation);
    private readonly Convergence limit = EvolutionChecks.PaperLimit(cancellation);
    private readonly IReadOnlyList<Comparison> compared = EvolutionChecks.HeavierMass(Extra, Time, cancellation);
    private readonly Universe byStruts = universes.Of(["model=general", .. OneHeavier]);
    private readonly Universe byAll = universes.Of(["model=evolved", "max_time=0.48", .. OneHeavier]);

    public void Write(Report report)
    {
        report.Section("All of Regge's equations");
        report.Paragraph(
            "The evolved model frees every edge, and solves each one's equation by lifting one vertex at a time. "
            + "Here it is set against five exact solutions in a periodic box, and then against the paper's own method on the 600-cell.");
        report.Figure(
            "evolved-convergence",
            new Figure(
                "The evolved model against exact solutions",
                Plots.Logarithmic("cubes along the box"),
                Plots.Logarithmic("relative error"),
                Plots.WithSecondOrder([.. orders.Select((errors, i) => errors.AgainstCount(i + 1))])),
            ("cubes", "error"),
            $"The step δt shrinks with the cubes. The fitted orders run from {orders.Min(each => each.Order):F2} to {orders.Max(each => each.Order):F2}.");
        report.Orders(
            "evolved-orders",
            "Fitted orders of convergence. The last row has equal masses on the 600-cell's vertices, and refines δt alone.",
            orders,
            limit,
            step => $"δt = {step}");

        Curve Spread(Universe universe, string name, int n)
        {
            Row[] rows = [.. universe.History.Rows.Where(row => row["t"] >= 0 && row["t"] <= byAll.History.End["t"])];
            return Curve.Nth(n, name, [.. rows.Select(row => row["t"])], [.. rows.Select(row => row["l_max"] / row["l_min"])]);
        }

        report.Figure(
            "heavier-mass",
            new Figure(
                "One heavier mass on the 600-cell",
                "time t",
                "longest edge over shortest",
                [Spread(byAll, "all the equations", 0), Spread(byStruts, "the strut equations alone", 1)]),
            ("t", "length_ratio"),
            $"One of the 120 vertices is {120 * Extra:P0} heavier than the others, and both histories start from the same slice of time symmetry.");
        report.Table(
            "heavier-mass-table",
            $"What the paper's assumption costs: that universe at t = {Time}.",
            ["Quantity", "Strut equations alone", "All the equations", "Relative error"],
            compared.Select(each => new[] { each.Column.Label, $"{each.ByStruts:F6}", $"{each.ByAll:F6}", Plots.Small(each.Error) }));
    }
}
