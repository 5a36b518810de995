using Regge.Checks;

namespace Regge.Host.Paper;

/// <summary>The tables in which the paper is put to the test.</summary>
internal static class Verdicts
{
    public static void Claims(Report report, Refinement refinement)
    {
        report.Section("The paper's claims");
        report.Table(
            "claims", "Each verdict is computed from solved universes.", ["Claim", "Verdict", "What was computed"], Rows(PaperChecks.Claims(refinement)));
    }

    public static void Assumptions(Report report, CancellationToken cancellation)
    {
        report.Section("The paper's assumptions");
        report.Paragraph(
            "Two slabs of a solved history are cut into 4-simplices, and Regge's action is differentiated from their squared edge lengths alone. "
            + "A residual is an equation's sum over the sum of the sizes of its terms, as δt → 0.");
        report.Table(
            "assumptions",
            "The perturbed figures are at full order, for δM/M = 0.1; the derivatives are at dl₁/dt = 0.9.",
            ["Assumption", "Verdict", "What was measured"],
            Rows(PaperChecks.Assumptions(cancellation)));
    }

    public static void Corrections(Report report)
    {
        static string Number(double value) => Math.Abs(value) < 1e-3 ? Plots.Small(value + 0.0) : value.ToString("g7");
        report.Section("Corrections to the paper");
        report.Table(
            "corrections",
            "Misprints and slips in the paper's text. One quantity is worked out in both forms, and set beside what Regge's action requires. "
            + "Formulas of a block are evaluated at l₀ = 0.9, l₁ = 1, dl₀/dt = 0.5, dl₁/dt = 0.9 and δt = 0.1.",
            ["Place", "Correction", "Quantity", "Printed", "Corrected", "Required", "Verdict"],
            PaperChecks.Corrections().Select(each => (string[])
            [
                each.Place, each.Text, each.Quantity, Number(each.Printed), Number(each.Corrected), Number(each.Required),
                each.IsConfirmed ? "confirmed" : "not confirmed",
            ]));
    }

    private static IEnumerable<string[]> Rows(IEnumerable<Finding> findings) =>
        findings.Select(finding => new[] { finding.Statement, finding.Verdict.ToString(), finding.Evidence });
}
