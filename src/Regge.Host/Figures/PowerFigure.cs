using Regge.Host.Runs;

namespace Regge.Host.Figures;

/// <summary>Power spectra above their ratios to linear theory, whether of one run's rows or of several runs.</summary>
internal static class PowerFigure
{
    /// <summary>There are no more colours than this.</summary>
    public const int MostSpectra = 8;

    /// <param name="spectra">Each is the shells of one row.</param>
    public static string Draw(string title, IReadOnlyList<(string Name, Shell[] Shells)> spectra)
    {
        bool isMean = spectra.Any(spectrum => spectrum.Shells.Any(shell => shell.OverRuns is not null));

        // The unresolved part starts at the last resolved shell, so that the two parts join.
        IEnumerable<Curve> Measured(Func<Shell, double> value, Func<Shell, double> error) => spectra.SelectMany((spectrum, n) =>
        {
            int resolved = spectrum.Shells.Count(shell => shell.IsResolved), colour = (n + 1) % MostSpectra;
            return (Curve[])
            [
                Through("", spectrum.Shells, value, colour, Stroke.Dotted) with { Width = 0, Errors = [.. spectrum.Shells.Select(error)], IsBand = isMean },
                Through("", spectrum.Shells[Math.Max(0, resolved - 1)..], value, colour, Stroke.Dotted),
                Through(spectrum.Name, spectrum.Shells[..resolved], value, colour, Stroke.Markers),
                Through("", spectrum.Shells[resolved..], value, colour, Stroke.Markers) with { IsHollow = true },
            ];
        });

        // In a Gaussian field each mode's power is exponential, so the mean of N has an error of P/√N.
        IEnumerable<Curve> powers = Measured(shell => shell.Power, shell => shell.OverRuns?.Power ?? shell.Power / Math.Sqrt(shell.Modes));
        IEnumerable<Curve> ratios = Measured(shell => shell.Power / shell.Linear, shell => shell.OverRuns?.Ratio ?? double.NaN);
        static Curve Entry(string name, Stroke stroke) => new(name, [double.NaN, double.NaN], [double.NaN, double.NaN], 0, stroke) { Width = 1 };
        Curve[] marks =
        [
            Entry("not resolved", Stroke.Markers) with { IsHollow = true },
            isMean ? Entry("standard error", Stroke.Solid) with { Colour = 7, Width = 8 } : Entry("bars: P/√modes", Stroke.Solid),
        ];
        double[] ks = [.. spectra.SelectMany(spectrum => spectrum.Shells).Select(shell => shell.K).DefaultIfEmpty(1)];
        var k = new Axis("k (h/Mpc)") { Logarithmic = true };
        IEnumerable<Curve> linear = spectra.Select((spectrum, n) =>
            Through("", spectrum.Shells, shell => shell.Linear, (n + 1) % MostSpectra, Stroke.Dashed) with { Width = 1 });
        var unity = new Curve("linear theory", [ks.Min(), ks.Max()], [1, 1], 0, Stroke.Dashed) { Width = 1 };
        Panel[] panels =
        [
            Panels.Of(new Figure("", k, new Axis("P in (Mpc/h)³") { Logarithmic = true }, [.. linear, .. powers]), 400, false),
            Panels.Of(new Figure("", k, "P over linear theory", [.. ratios, unity, .. marks]), 270),
        ];
        Array.ForEach(panels, panel => panel.Plot.PlotMargins = new(70, double.NaN, double.NaN, double.NaN));
        return Svg.Draw(
            title, panels, 1, "Dashed lines are linear theory for the same modes, so the ratio has no cosmic variance.",
            isMean ? "The band is the standard error of the mean." : "The bars are the cosmic variance of Gaussian modes, and not the mesh's error.",
            $"Open marks are shells that the {(spectra.Any(each => each.Shells.Any(shell => shell.IsOfParticles)) ? "run" : "mesh")} does not resolve. "
            + "It loses their power, so do not trust them.");
    }

    private static Curve Through(string name, Shell[] shells, Func<Shell, double> value, int colour, Stroke stroke) =>
        new(name, [.. shells.Select(shell => shell.K)], [.. shells.Select(value).Select(y => y is > 0 and < double.MaxValue ? y : double.NaN)], colour, stroke);
}
