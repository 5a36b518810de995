using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>What an observer in a box sees, as residuals from the smooth universe.</summary>
internal static class BoxSkyFigures
{
    private const string Residual = "d_A over the smooth universe's, less 1";

    /// <summary>More than these are thinned: one observer's redshifts for maps of their own, and for the sheet of them all; and the observers.</summary>
    private const int MostMaps = 40, MostOnSheet = 8, MostObservers = 32;

    public static IEnumerable<(string File, string Svg)> Draw(RunFigures run)
    {
        if (run.History.BoxSky is not { Shells.Count: > 0 } first)
        {
            return [];
        }

        IReadOnlyList<BoxSky> skies = run.History.BoxSkies;
        string beam = $"The beams reach {Numbers.Round(run.History.Diagnostics["beam"], 3)} radians from their centres.";
        Mollweide? projection = first.Nside is null ? null : new Mollweide(first.Directions, first.Directions.Count);
        IEnumerable<BoxSky> mapped = projection is null ? [] : skies.Take(MostObservers).Where(sky => sky.Shells.Count > 0);
        return
        [
            ("hubble.svg", HubbleDiagram(run.Title($"Hubble diagram{Whose(first)}"), first, beam)),
            .. SpreadFigure.Draw(run),
            .. Maps(run, mapped, projection!, beam),
        ];
    }

    /// <summary>Apart from <see cref="Draw"/>, so that a run with no sky does not load parallel LINQ.</summary>
    private static IEnumerable<(string File, string Svg)> Maps(RunFigures run, IEnumerable<BoxSky> skies, Mollweide projection, string beam) =>
        skies.AsParallel().AsOrdered().SelectMany(sky => Maps(run, sky, projection, beam));

    private static string Whose(BoxSky sky) => sky.Observer is int observer ? $" of observer {observer}" : "";

    /// <summary>Each of several observers has only its sheet, unless it is the first.</summary>
    private static IEnumerable<(string File, string Svg)> Maps(RunFigures run, BoxSky sky, Mollweide projection, string beam)
    {
        IEnumerable<SkyShell> Some(int most) => Svg.Thin(sky.Shells.Count, most).Select(i => sky.Shells[i]);
        Panel Of(SkyShell shell, string label, int columns) => projection.Draw(label, ray => 100 * shell.Residual(ray) ?? double.NaN, isSigned: true, columns);
        string[] notes = sky.Observer is null ? [Mollweide.Legend] :
            [Mollweide.Legend, $"Observer {sky.Observer} stands at ({string.Join(", ", sky.Position.Select(x => $"{x:F3}"))}), in fractions of the sides."];
        foreach (SkyShell shell in sky.Observer > 0 ? [] : Some(MostMaps))
        {
            string title = run.Title($"The sky{Whose(sky)} at z = {Numbers.Format(shell.Redshift)}");
            yield return ($"{HealpixFile.Stem(sky, shell)}.svg", Svg.Draw(title, [Of(shell, $"{Residual} (%)", 1)], 1, [.. notes, beam]));
        }

        int columns = Math.Min(2, sky.Shells.Count);
        Panel[] sheet = [.. Some(MostOnSheet).Select(shell => Of(shell, $"residual of d_A at z = {Numbers.Format(shell.Redshift)} (%)", columns))];
        yield return (
            $"sky{HealpixFile.Suffix(sky)}.svg", Svg.Draw(run.Title($"The sky{Whose(sky)}"), sheet, columns, [.. notes, $"Each map is of {Residual}. {beam}"]));
    }

    private static string HubbleDiagram(string title, BoxSky sky, string beam)
    {
        IReadOnlyList<SkyShell> shells = sky.Shells;
        double[] z = [.. shells.Select(shell => shell.Redshift)];
        Curve Of(string name, Func<SkyShell, double> value, int colour, Stroke stroke) =>
            new(name, z, [.. shells.Select(each => 100 * value(each))], colour, stroke);
        (double Z, double Residual)[] rays =
        [
            .. from shell in shells
               from ray in Svg.Thin(sky.Directions.Count, Math.Max(2, Panels.MostPoints / shells.Count))
               select (shell.Redshift, 100 * shell.Residual(ray) ?? double.NaN),
        ];
        var redshift = new Axis("redshift z") { Logarithmic = z[^1] > 30 * z[0] };
        Curve[] curves =
        [
            new("single rays", [.. rays.Select(ray => ray.Z)], [.. rays.Select(ray => ray.Residual)], 6, Stroke.Dots),
            Of("mean over the sky", shell => shell.Mean, 1, Stroke.Markers),
            Of("mean ± scatter", shell => shell.Mean + shell.Scatter, 2, Stroke.Dashed),
            Of("", shell => shell.Mean - shell.Scatter, 2, Stroke.Dashed),
            Of("smooth universe", _ => 0, 0, Stroke.Dotted) with { Width = 1.2 },
        ];
        Curve scatter = Of("", shell => shell.Scatter > 1e-12 ? shell.Scatter : double.NaN, 2, Stroke.Markers);
        Panel[] panels =
        [
            Panels.Of(new Figure("", redshift, "residual of d_A (%)", curves), 380),
            .. scatter.Y.Any(double.IsFinite)
                ? [Panels.Of(new Figure("", redshift, new Axis("scatter (%)") { Logarithmic = true }, [scatter]), 230)]
                : (Panel[])[],
        ];
        Array.ForEach(panels, panel => panel.Plot.PlotMargins = new(80, double.NaN, 0, double.NaN));
        return Svg.Draw(title, panels, 1, $"The residual is {Residual}. {beam}", BoxSkyWords.Caveat);
    }
}
