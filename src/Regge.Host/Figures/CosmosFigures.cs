using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The figures that only a cosmological run has.</summary>
internal static class CosmosFigures
{
    public static IEnumerable<(string File, string Svg)> Draw(RunFigures run)
    {
        if (run.History.Cosmos is not Cosmos cosmos || run.Job.Cosmology is not Cosmology cosmology)
        {
            yield break;
        }

        Shell[][] rows = [.. Shell.Of(cosmos).GroupBy(shell => shell.Redshift).Select(row => row.ToArray())];
        (string, Shell[])[] spectra =
            [.. Svg.Thin(rows.Length, PowerFigure.MostSpectra).Select(i => ($"z = {Numbers.Round(rows[i][0].Redshift, 4)}", rows[i]))];
        yield return ("power.svg", PowerFigure.Draw(run.Title("Power spectrum"), spectra));
        yield return ("departure.svg", Departures(run.Title("Departure from the smooth universe"), cosmos.Departures));
        if (cosmology.ParticlesAlong is not null)
        {
            yield return ("relativity.svg", OverNewton(run.Title("Power over Newton's linear theory"), cosmos));
        }

        if (run.History.Tables.FirstOrDefault(table => table.Name == MassBin.Table) is { Rows.Count: > 0 } halos)
        {
            IEnumerable<MassBin> bins = halos.Rows.Select(row => MassBin.Of(name => row[name], row["error"]));
            yield return ("halos.svg", HaloFigure.Draw(run.Title("The halos' mass function"), bins, isMean: false));
        }

        var web = new WebFigures(run.Folder, cosmology.Size, run.History.Column("z"), cosmology.ParticlesAlong is not null);
        yield return ("web.svg", web.Last(run.Title("The cosmic web")));
        yield return ("web-sheet.svg", web.Sheet(run.Title("The cosmic web grows")));
    }

    /// <summary>The first shells on a few rows. Shorter waves would bury the few percent that relativity adds.</summary>
    private static string OverNewton(string title, Cosmos cosmos)
    {
        PowerShell[][] rows = [.. cosmos.Power.Where(shell => shell.Comoving > 0).GroupBy(shell => shell.Redshift).Select(row => row.Take(8).ToArray())];
        IEnumerable<Curve> Curves(PowerShell[] shells, int colour)
        {
            Curve Of(string name, IEnumerable<PowerShell> part, Func<PowerShell, double> power, Stroke stroke) =>
                new(name, [.. part.Select(shell => shell.K)], [.. part.Select(shell => power(shell) / shell.Comoving!.Value)], colour, stroke);
            yield return Of("", shells, shell => shell.Linear, Stroke.Dashed) with { Width = 1.2 };
            yield return Of($"z = {Numbers.Round(shells[0].Redshift, 4)}", shells.Where(shell => shell.IsResolved), shell => shell.Power, Stroke.Markers);
            yield return Of("", shells.Where(shell => !shell.IsResolved), shell => shell.Power, Stroke.Markers) with { IsHollow = true };
        }

        Curve[] curves =
        [
            new("", [rows[0][0].K, rows[0][^1].K], [1, 1], 0) { Width = 1 },
            .. Svg.Thin(rows.Length, 4).SelectMany((row, n) => Curves(rows[row], n + 1)),
        ];
        return Svg.Draw(new Figure(title, new Axis("k (h/Mpc)") { Logarithmic = true }, "P over Newton's linear P", curves)
        {
            Notes =
            [
                "Dashed lines are relativity's linear theory on these slices, which rises near the horizon.",
                "Short waves leave it in any N-body code, as structure forms and a grid of particles lags.",
                "Open marks are shells that the run does not resolve.",
            ],
        });
    }

    private static string Departures(string title, IReadOnlyList<Departure> rows)
    {
        double[] scaleFactors = [.. rows.Select(row => 1 / (1 + row.Redshift))];
        Curve Nth(int n, string name, Func<Departure, double> value) => Curve.Nth(n, name, scaleFactors, [.. rows.Select(value)]).Marked(rows.Count);
        static Panel Of(string label, params Curve[] curves)
        {
            Panel panel = Panels.Of(new Figure("", new Axis("a = 1/(1 + z)") { Logarithmic = true }, label, curves), 240);
            panel.Plot.PlotMargins = new(100, double.NaN, double.NaN, double.NaN);
            return panel;
        }

        Panel[] panels =
        [
            Of("volume / smooth − 1", Nth(0, "", row => row.Volume), Nth(1, "", row => row.EvenVolume)),
            Of("H / smooth − 1", Nth(0, "this box", row => row.Hubble), Nth(1, "even dust", row => row.EvenHubble)),
            Of("this box − even dust", Nth(2, "volume", row => row.Volume - row.EvenVolume), Nth(3, "H", row => row.Hubble - row.EvenHubble)),
        ];
        return Svg.Draw(
            title, panels, 1, "Even dust on the same cells shows the lattice's own error.",
            "Only the difference can be backreaction, and regge converge should confirm it.");
    }
}
