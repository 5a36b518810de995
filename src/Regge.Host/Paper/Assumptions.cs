using Regge.Checks;
using Regge.Host.Cli;
using static Regge.Host.Paper.Plots;

namespace Regge.Host.Paper;

/// <summary>What the paper assumes, measured from Regge's action; and where its text needs correcting.</summary>
internal static class Assumptions
{
    private static readonly string[][] Corrections =
    [
        ["Section III, the constraint at a finite step (both forms)", "It fixes the mean of the edge lengths on the two slices, not the earlier length."],
        ["Section IV, the coefficient C of the boost ψ", "The height inside its bracket belongs to the earlier slice. With the later one, the hinge is not flat at a finite step."],
        ["Section IV C, the varied areas of hinges A1, B1, A2 and B2", "No square root is taken of the bracket, and B2 has the strut of the same step as the others."],
        ["Section IV C, the angle θ⁽¹⁾", "The printed expression is the cosine with its sign reversed."],
        ["Section IV, the shifts δz and δt⁽¹⁾", "The shared lengths determine only δz² − δt². Splitting that as the paper does is a choice of slices."],
        ["Section IV, the 16-cell with one mass changed", "Its edges have three lengths, not four."],
        ["Section V, the angle φ and the deficits", "It is cos φ that equals 1/3. The second of the two deficits should be labelled δ⁽¹⁾."],
        ["Section V, the condition δθ⁽⁰⁾ = 0", "A shift in time meets it too, so it leaves the solution open. Asking that dδl₁/dt vanish at time symmetry closes it."],
        ["Section VI, the table of rates at T_max", "Every entry is exactly zero; those printed are rounding errors."],
    ];

    public static void Write(Report report, Catalogue universes)
    {
        static bool Zero(double? residual) => residual < AuditCommand.Threshold;
        AuditReport Audit(Universe u) => u.Job.Unwrap(Model.Audit(u.Job.Scenario, new SolveOptions { Cancellation = universes.Cancellation }));
        Universe full = universes.Perturbed(0.1, "order=full");
        AuditReport regular = Audit(universes.Regular(Catalogue.Tetrahedral[0])), changed = Audit(full);
        double[] orders = [.. Enumerable.Range(0, 5).Select(apex => Findings.reordered(((Scenario.Perturbed)full.Job.Scenario).perturbed, apex).Strut)];
        double diagonal = changed.Derivatives["diagonal_AE"], edge = changed.Derivatives["edge_AB_per_dt"];
        AuditMoment hasty = Findings.withPlantedError(1.01, 1), heavy = Findings.withPlantedError(1, 1.01);

        report.Section("The paper's assumptions");
        report.Paragraph(
            "Two slabs of a solved history are cut into 4-simplices, and Regge's action is differentiated from their squared edge lengths alone. "
            + $"A residual is an equation's sum over the sum of the sizes of its terms, as δt → 0; below {Small(AuditCommand.Threshold)} it is zero. "
            + $"As controls, a 5-cell whose acceleration is 1% wrong gives {Small(hasty.Edge)} on the edges, and one whose mass is 1% wrong gives {Small(heavy.Strut)} on the struts.");
        report.Table(
            "assumptions",
            "The perturbed figures are at full order, for δM/M = 0.1; the derivatives are at dl₁/dt = 0.9.",
            ["Assumption", "Verdict", "What was measured"],
            [
                Claims.Row(
                    "On a regular lattice, the constraint is a first integral of the evolution equation.",
                    [Zero(regular.Strut) && Zero(regular.Edge) && Zero(regular.Diagonal)],
                    $"Residuals on the 5-cell: struts {Small(regular.Strut)}, edges {Small(regular.Edge)}, diagonals {Small(regular.Diagonal)}."),
                Claims.Row(
                    "The strut equations do not depend on how the blocks are triangulated.",
                    orders.Select(residual => Zero(residual)),
                    $"With the apex at each of the five places in the order of the vertices, the struts' residual is at most {Small(orders.Max())}."),
                Claims.Row(
                    "A diagonal's equation does not diverge as δt → 0, and probably vanishes like δt.",
                    [Math.Abs(diagonal) < 1, Zero(Math.Abs(diagonal))],
                    $"∂(8πS)/∂(d²) tends to {diagonal:F7} on a diagonal AE′, and to {Math.Abs(changed.Derivatives["diagonal_AB"]):F7} on AB′."),
                Claims.Row(
                    "With one mass changed, the constraints still imply the evolution equations.",
                    [Zero(changed.Edge)],
                    $"The struts' residual is {Small(changed.Strut)} and the edges' {Small(changed.Edge)}. ∂(8πS)/∂(l₁²) is {edge:F7} δt on an edge AB."),
            ]);

        report.Section("Corrections to the paper");
        report.Table("corrections", "Misprints and slips in the paper's text. Regge computes with the corrected forms.", ["Place", "Correction"], Corrections);
    }
}
