using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>Free particles: their orders of convergence, and the paper's universe with no assumption. It is solved as it is made.</summary>
internal sealed class FreeParticles(CancellationToken cancellation)
{
    private const double Extra = 1.0 / 600;
    private const double Time = 0.4;

    private readonly IReadOnlyList<Convergence> orders = ParticleChecks.Orders(cancellation);
    private readonly Convergence limit = ParticleChecks.PaperLimit(cancellation);
    private readonly Infall coarse = ParticleChecks.HeavierMass(Extra, Time, 0.5, cancellation);
    private readonly Infall fine = ParticleChecks.HeavierMass(Extra, Time, 0.25, cancellation);

    public void Write(Report report)
    {
        report.Section("Masses that move freely");
        report.Paragraph(
            "The paper holds each mass at the centre of its cell. Here the masses are free particles, which cross the mesh on geodesics "
            + "while every edge obeys its own equation. They are first set against two exact solutions in a periodic box: dust that varies "
            + "along one axis, on slices of even expansion, and the growth of a small wave.");
        report.Figure(
            "particles-convergence",
            new Figure(
                "Free particles against exact solutions",
                Plots.Logarithmic("cubes along the box"),
                Plots.Logarithmic("relative error"),
                Plots.WithSecondOrder([.. orders.Select((errors, i) => errors.AgainstCount(i + 1))])),
            ("cubes", "error"),
            "The steps and the slabs shrink with the cubes. The error of the ages is the worst about their mean, over their range.");
        report.Orders(
            "particles-orders",
            "Fitted orders for particles. The last row is the paper's own universe, with a mass in each cell of the 600-cell, and refines δt alone.",
            orders,
            limit,
            step => $"{step} δt");

        Comparison apart = fine.Comparisons[^1];
        report.Paragraph(
            $"With equal masses the free particles stay at the centres, and tend to the paper's model. Now let one of the 600 be twice as heavy. By t = {Time} "
            + $"its four neighbours have fallen towards it, and are {1 - (apart.ByAll / apart.ByStruts):P1} nearer to it than the paper's method has them. "
            + $"No mass has moved further from its cell's centre than {fine.Displacement:F4} of an edge (with twice the step, {coarse.Displacement:F4}), "
            + $"and their root-mean-square speed is {Plots.Small(fine.Speed)} of light's.");
        report.Table(
            "heavier-particle-table",
            $"One mass twice as heavy, when the masses' mean age is {fine.Age:F4}. The last column is how much the one before changes with twice the step. "
            + "Away from time symmetry the two models also slice the universe differently, and that is part of their difference.",
            ["Quantity", "Masses held, strut equations alone", "Masses free, all the equations", "Relative error", "Uncertainty"],
            fine.Comparisons.Zip(coarse.Comparisons, (each, rough) => new[]
            {
                each.Column.Label, $"{each.ByStruts:F6}", $"{each.ByAll:F6}", Plots.Small(each.Error), Plots.Small(Math.Abs(each.Error - rough.Error)),
            }));
    }
}
