using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>What an observer sees. The three distances are always shown together.</summary>
internal static class SkyFigures
{
    private static readonly string[] Mapped = ["z", "shear", "d_affine", "d_thin", "d_wide"];

    private static readonly (string Name, Func<HubblePoint, double> Of)[] Distances =
        [("d_affine", point => point.Affine), ("d_thin", point => point.Thin), ("d_wide", point => point.Wide)];

    /// <summary>The mean distances, and then FLRW's and the empty beam's, each against the mean redshift.</summary>
    /// <param name="shown">What is drawn of a distance at a point.</param>
    public static Curve[] Curves(Sky sky, Func<HubblePoint, double, double> shown)
    {
        double[] z = [.. sky.Diagram.Select(point => point.Redshift)];
        double[] Values(Func<HubblePoint, double?> of) => [.. sky.Diagram.Select(point => shown(point, of(point) ?? double.NaN))];
        return
        [
            .. Distances.Select(
                (each, i) => new Curve(each.Name, z, Values(point => each.Of(point)), i + 1, z.Length < 10 ? Stroke.Markers : Stroke.Solid) { Width = 2.6 }),
            new Curve("FLRW", z, Values(point => point.Flrw), 0, Stroke.Dotted) { Width = 1.4 },
            new Curve("empty beam", z, Values(point => point.EmptyBeam), 0, Stroke.Dashed) { Width = 1.2 },
        ];
    }

    public static string HubbleDiagram(string title, Sky sky, Units? units)
    {
        Column distance = Sky.Columns.Single(column => column.Name == "d_thin");
        Panel Residuals(string name, Func<HubblePoint, double?> against, bool isLast) => Panels.Of(
            new Figure("", isLast ? "mean redshift z" : "", $"over {name}", Curves(sky, (point, own) => own / (against(point) ?? double.NaN))),
                isLast ? 225 : 190, isLast);
        var whole = new Figure("", "", UnitNames.AxisOf("angular-diameter distance", units, distance.Dimension), Curves(sky, (_, own) => own));
        Panel[] panels =
        [
            Panels.Of(whole, 330, hasLegend: false), Residuals("FLRW", point => point.Flrw, false),
            Residuals("the empty beam", point => point.EmptyBeam, true),
        ];
        Array.ForEach(panels, panel => panel.Plot.PlotMargins = new(80, double.NaN, units is null ? 0 : 75, double.NaN));
        return Svg.Draw(title, panels, 1, [.. SkyWords.Caveat]);
    }

    /// <summary>The sky at the last look-back time. It is blank where no ray has come so far.</summary>
    public static string Maps(RunFigures run, Sky sky)
    {
        int stop = sky.Diagram.Count - 1;
        double[][] rows = [.. Enumerable.Range(0, sky.RayCount).Select(ray => sky.Row(ray, stop)?.Values.ToArray()).OfType<double[]>()];
        List<string> names = [.. Sky.Columns.Select(column => column.Name)];
        int first = names.IndexOf("dx");
        var projection = new Mollweide(Array.ConvertAll(rows, row => row[first..(first + 3)]), sky.RayCount);
        Panel Of(string name)
        {
            // A distance is shown against its mean, so that its pattern can be read whatever its size.
            int place = names.IndexOf(name);
            double mean = name == "shear" ? 0 : rows.Average(row => row[place]), scale = Sky.Columns[place].Dimension.Power == 0 ? 1 : mean;
            string label = mean == 0 ? name : scale == 1 ? $"{name} − mean" : $"{name} / mean − 1";
            return projection.Draw(label, ray => (rows[ray][place] - mean) / scale, isSigned: mean != 0);
        }

        return Svg.Draw(
            run.Title($"The sky at z = {Numbers.Round(sky.Diagram[stop].Redshift, 4)}"),
            Array.ConvertAll(Mapped, Of),
            1,
            [Mollweide.Legend, "The patterns are the mesh's.", .. SkyWords.Caveat]);
    }
}
