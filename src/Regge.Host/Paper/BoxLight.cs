using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>Light in an evolved box against exact solutions. It is solved as it is made.</summary>
internal sealed class BoxLight(CancellationToken cancellation)
{
    private readonly IReadOnlyList<Convergence> orders = SkyChecks.Orders(cancellation);

    public void Write(Report report)
    {
        report.Paragraph(
            "An observer may also stand in a box that has evolved. Each ray is then a null geodesic of the lattice, followed backwards, and four more "
            + "rays about it measure its distance. The distances at z = 0.5 are set against three exact solutions, with beams of one fixed width.");
        report.Figure(
            "box-light-convergence",
            new Figure(
                "Light in a box against exact solutions",
                Plots.Logarithmic("cubes along the box"),
                Plots.Logarithmic("relative error"),
                Plots.WithSecondOrder([.. orders.Select((errors, i) => errors.AgainstCount(i + 1))])),
            ("cubes", "error"),
            "The error is the root mean square over 48 directions. Its order is 3/2, as the hinges that a ray passes bend it at random.");
        report.Orders("box-light-orders", "Fitted orders for the distances in a box.", orders);
    }
}
