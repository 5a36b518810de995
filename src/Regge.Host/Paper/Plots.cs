using Regge.Checks;
using Regge.Host.Figures;

namespace Regge.Host.Paper;

/// <summary>What the report's figures have in common.</summary>
internal static class Plots
{
    /// <summary>Dashes that tell apart the curves of one family, where colour tells the families apart.</summary>
    public static IReadOnlyList<Stroke> Strokes { get; } = [Stroke.Dashed, Stroke.DashDot, Stroke.Solid];

    public static Curve Expansion(this Counterpart other, string name, int colour, Stroke stroke) =>
        new(name, other.Column("volume"), other.Column("volume_dot"), colour, stroke) { Width = 1.2 };

    public static Curve FlrwExpansion(this Universe universe) => universe.Flrw.Expansion("FLRW", 0, Stroke.Dotted) with { Width = 2 };

    public static void Expansion(this Report report, string name, string title, IEnumerable<Curve> curves, string caption, string? inPaper = null) =>
        report.Figure(name, new Figure(title, "volume U", "rate of expansion dU/dt", [.. curves]), ("volume", "volume_dot"), caption, inPaper);

    /// <summary>Three lattices as Regge models (thick) and as Lindquist–Wheeler models (thin), and FLRW.</summary>
    public static IEnumerable<Curve> Families(IReadOnlyList<Lattice> lattices, Func<Lattice, Universe> solve) =>
    [
        .. lattices.Select((lattice, i) => solve(lattice).Expansion($"Regge, {lattice}", 1, Strokes[i]) with { Width = 2.4 }),
        .. lattices.Select((lattice, i) => solve(lattice).LindquistWheeler.Expansion($"LW, {lattice}", 2, Strokes[i])),
        solve(lattices[0]).FlrwExpansion(),
    ];

    /// <summary>Some numbers for a caption.</summary>
    public static string List(IEnumerable<double> values) => string.Join(", ", values.Select(value => value.ToString("F4")));

    public static Curve Curve(this Convergence convergence, int colour) =>
        new(convergence.Name, convergence.Steps, convergence.Errors, colour, Stroke.Markers);

    /// <summary>Against the reciprocals of the steps, which count something.</summary>
    public static Curve AgainstCount(this Convergence convergence, int colour) =>
        convergence.Curve(colour) with { X = [.. convergence.Steps.Select(step => 1 / step)] };

    /// <summary>Errors against a count, and beneath them a line that falls as the count's square, as a method of second order does.</summary>
    public static Curve[] WithSecondOrder(params Curve[] errors)
    {
        double factor = errors.SelectMany(curve => curve.X.Zip(curve.Y, (x, y) => y * x * x)).Where(each => each > 0).Min() / 2;
        double[] ends = [errors.Min(curve => curve.X.Min()), errors.Max(curve => curve.X.Max())];
        return [.. errors, new Curve("second order (slope −2)", ends, [.. ends.Select(x => factor / (x * x))], 0, Stroke.Dashed) { Width = 1.2 }];
    }

    /// <summary>A table of errors on boxes, and perhaps a last row of errors whose steps are named in another way.</summary>
    public static void Orders(
        this Report report, string name, string caption, IEnumerable<Convergence> boxes, Convergence? last = null, Func<double, string>? nameOf = null) =>
        report.Table(name, caption, ["Against", "Steps", "Errors", "Order"], (last is null ? boxes : boxes.Append(last)).Select(each => (string[])
        [
            each.Name,
            string.Join(", ", each.Steps.Select(step => each == last && nameOf is not null ? nameOf(step) : $"1/{1 / step:F0}")),
            string.Join(", ", each.Errors.Select(error => Small(error))),
            $"{each.Order:F2}",
        ]));

    public static Axis Logarithmic(string label) => new(label) { Logarithmic = true };

    /// <summary>A small number, to two digits.</summary>
    public static string Small(double? value) => value == 0 ? "0" : value?.ToString("0.0e0") ?? "";
}
