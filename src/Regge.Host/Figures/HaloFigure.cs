using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The halos' mass function on a few rows, above its ratio to a published fit on the last.</summary>
internal static class HaloFigure
{
    public static string Draw(string title, Table table)
    {
        Row[][] rows = [.. table.Rows.Where(bin => bin["halos"] > 0).GroupBy(bin => bin["z"]).Select(row => row.ToArray())];
        (Row[] Bins, int Colour)[] shown = [.. Svg.Thin(rows.Length, 4).Select((row, n) => (rows[row], n + 1))];

        // The bar of a bin with one halo reaches to zero, which a logarithmic axis cannot show.
        static IEnumerable<Curve> Curves(Row[] bins, int colour, Func<Row, double> unit) =>
        [
            bins is [Row only]
                ? new("", [only["mass"] / 1.1, only["mass"] * 1.1], [only["fit"] / unit(only), only["fit"] / unit(only)], colour, Stroke.Dashed)
                : new("", [.. bins.Select(bin => bin["mass"])], [.. bins.Select(bin => bin["fit"] / unit(bin))], colour, Stroke.Dashed),
            .. from bin in bins
               let low = Math.Max(bin["density"] - bin["error"], 0.2 * bin["density"])
               select new Curve("", [bin["mass"], bin["mass"]], [low / unit(bin), (bin["density"] + bin["error"]) / unit(bin)], colour) { Width = 1.2 },
            new(
                $"z = {Numbers.Round(bins[0]["z"], 4)}", [.. bins.Select(bin => bin["mass"])], [.. bins.Select(bin => bin["density"] / unit(bin))], colour,
                Stroke.Markers) { IsHollow = true },
        ];

        double[] masses = [.. rows.SelectMany(bins => bins).Select(bin => bin["mass"])];
        var mass = new Axis("mass (M☉/h)") { Logarithmic = true, Window = (masses.Min() / 1.2, masses.Max() * 1.2) };
        var density = new Axis("dn/d ln M in (h/Mpc)³") { Logarithmic = true };
        Panel[] panels =
        [
            Panels.Of(new Figure("", mass, density, [.. shown.SelectMany(row => Curves(row.Bins, row.Colour, _ => 1))]), 380),
            Panels.Of(new Figure("", mass, "last row over the fit", [.. Curves(shown[^1].Bins, shown[^1].Colour, bin => bin["fit"])]), 230, false),
        ];
        Array.ForEach(panels, panel => panel.Plot.PlotMargins = new(80, double.NaN, double.NaN, double.NaN));
        return Svg.Draw(
            title, panels, 1, "Dashed lines are the fit of Watson et al. (2013), and the bars are Poisson errors.",
            "Counts of halos with fewer than about 100 particles depend on the softening.");
    }
}
