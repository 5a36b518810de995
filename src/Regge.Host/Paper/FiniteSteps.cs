using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>The paper's difference equation beside its limit.</summary>
internal static class FiniteSteps
{
    private const double Longest = 0.15;

    /// <summary>Thirds of a step keep its slices, so every history has one at this time.</summary>
    private const double Time = 2.5 * Longest;

    private const string Lattice = "lattice=600-cell";

    public static void Write(Report report, Catalogue universes)
    {
        double[] steps = [Longest, Longest / 3, Longest / 9, Longest / 27];
        Universe[] stepped = Array.ConvertAll(steps, step => universes.Of(Lattice, $"step={step}"));
        Universe limit = universes.Of(Lattice, "samples=2001");

        // The continuous rows are so close that a cubic through two of them, with their rates, is exact to rounding.
        double exact = MathNet.Numerics.Interpolation.CubicSpline.InterpolateHermiteSorted(limit["t"], limit["l"], limit["l_dot"]).Interpolate(Time);
        double[] errors = Array.ConvertAll(stepped, each => Math.Abs((each.History.Rows.MinBy(row => Math.Abs(row["t"] - Time))!["l"] / exact) - 1));
        double order = Math.Log(errors[^2] / errors[^1], 3);

        var histories = new Figure("Blocks of finite duration, on the 600-cell", "time t", "edge length l",
        [
            new("δt → 0", limit["t"], limit["l"], 0),
            .. stepped[..2].Select((each, i) => new Curve($"δt = {steps[i]:G3}", each["t"], each["l"], i + 1, Stroke.Markers)),
        ]);
        var convergence = new Figure("", Plots.Logarithmic("step δt"), Plots.Logarithmic("relative error of l"),
        [
            new($"error at t = {Time:G3}", steps, errors, 3, Stroke.Markers),
            new("second order (slope 2)", steps, [.. steps.Select(step => errors[^1] / 2 * Math.Pow(step / steps[^1], 2))], 0, Stroke.Dashed) { Width = 1.2 },
        ]);
        report.Section("The paper's equation at a finite step");
        report.Paragraph(
            "The paper derives an equation for blocks of duration δt, Eq. (24), and then takes δt to zero. Here the blocks themselves are solved, "
            + "with the mean of a block's two edge lengths where the paper prints the first. Time symmetry is a block at rest.");
        report.Figure(
            "finite-step",
            [histories, convergence],
            ("t_or_step", "l_or_error"),
            $"Above, the slices of two steps beside their limit. Below, the error against the step, whose measured order is {order:F2}.");
    }
}
