using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>One row of <c>mass_function.csv</c>, of a run or of an ensemble.</summary>
internal sealed record MassBin(double Redshift, double Mass, double Density, double Error, double Fit)
{
    public const string Table = "mass_function";

    public static MassBin Of(Func<string, double> row, double error) => new(row("z"), row("mass"), row("density"), error, row("fit"));
}

/// <summary>The halos' mass function on a few rows, above its ratio to a published fit on the last.</summary>
internal static class HaloFigure
{
    /// <param name="isMean">Whether the errors are those of a mean of runs, which are drawn as a band.</param>
    public static string Draw(string title, IEnumerable<MassBin> table, bool isMean)
    {
        MassBin[][] rows = [.. table.Where(bin => bin.Density > 0).GroupBy(bin => bin.Redshift).Select(row => row.ToArray())];
        (MassBin[] Bins, int Colour)[] shown = [.. Svg.Thin(rows.Length, 4).Select((row, n) => (rows[row], n + 1))];

        // The bar of a bin with one halo reaches to zero, which a logarithmic axis cannot show.
        IEnumerable<Curve> Curves(MassBin[] bins, int colour, Func<MassBin, double> unit) =>
        [
            bins is [MassBin only]
                ? new("", [only.Mass / 1.1, only.Mass * 1.1], [only.Fit / unit(only), only.Fit / unit(only)], colour, Stroke.Dashed)
                : new("", [.. bins.Select(bin => bin.Mass)], [.. bins.Select(bin => bin.Fit / unit(bin))], colour, Stroke.Dashed),
            .. from bin in isMean && bins.Length > 1 ? [] : bins
               let low = Math.Max(bin.Density - bin.Error, 0.2 * bin.Density)
               select new Curve("", [bin.Mass, bin.Mass], [low / unit(bin), (bin.Density + bin.Error) / unit(bin)], colour) { Width = 1.2 },
            new(
                $"z = {Numbers.Round(bins[0].Redshift, 4)}", [.. bins.Select(bin => bin.Mass)], [.. bins.Select(bin => bin.Density / unit(bin))], colour,
                Stroke.Markers) { IsHollow = true, IsBand = isMean, Errors = isMean ? [.. bins.Select(bin => bin.Error / unit(bin))] : [] },
        ];

        double[] masses = [.. rows.SelectMany(bins => bins).Select(bin => bin.Mass)];
        var mass = new Axis("mass (M☉/h)") { Logarithmic = true, Window = (masses.Min() / 1.2, masses.Max() * 1.2) };
        var density = new Axis("dn/d ln M in (h/Mpc)³") { Logarithmic = true };
        Panel[] panels =
        [
            Panels.Of(new Figure("", mass, density, [.. shown.SelectMany(row => Curves(row.Bins, row.Colour, _ => 1))]), 380),
            Panels.Of(new Figure("", mass, "last row over the fit", [.. Curves(shown[^1].Bins, shown[^1].Colour, bin => bin.Fit)]), 230, false),
        ];
        Array.ForEach(panels, panel => panel.Plot.PlotMargins = new(80, double.NaN, double.NaN, double.NaN));
        return Svg.Draw(
            title, panels, 1,
            $"Dashed lines are the fit of Watson et al. (2013), and {(isMean ? "a band is the mean's standard error" : "the bars are Poisson errors")}.",
            "Counts of halos with fewer than about 100 particles depend on the softening.");
    }
}
