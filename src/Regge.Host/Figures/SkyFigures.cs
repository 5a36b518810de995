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

    /// <summary>
    /// The sky at the last look-back time, in Lambert's cylindrical projection, which keeps areas. Each square has the mean
    /// of its rays, and is blank if none has come so far.
    /// </summary>
    public static string Maps(RunFigures run, Sky sky)
    {
        int stop = sky.Diagram.Count - 1, up = Math.Clamp((int)Math.Sqrt(sky.RayCount / 5.0), 6, 24), across = 2 * up;
        List<string> names = [.. Sky.Columns.Select(column => column.Name)];
        int[] places = Array.ConvertAll(Mapped, names.IndexOf);
        int first = names.IndexOf("dx");
        double[,,] sums = new double[across, up, Mapped.Length + 1];
        for (int ray = 0; ray < sky.RayCount; ray++)
        {
            if (sky.Row(ray, stop)?.Values is { } row)
            {
                int i = Math.Min(across - 1, (int)(across * (double.Atan2Pi(row[first + 1], row[first]) + 1) / 2));
                int j = Math.Min(up - 1, (int)(up * (row[first + 2] + 1) / 2));
                for (int k = 0; k <= places.Length; k++)
                {
                    sums[i, j, k] += k < places.Length ? row[places[k]] : 1;
                }
            }
        }

        double[] longitudes = [.. Enumerable.Range(0, across).Select(i => (360 * (i + 0.5) / across) - 180)];
        double[] heights = [.. Enumerable.Range(0, up).Select(j => (2 * (j + 0.5) / up) - 1)];
        Panel Of(int k)
        {
            // A distance is shown against its mean, so that its pattern can be read whatever its size.
            double[,] grid = Map.Grid(across, up, (i, j) => sums[i, j, k] / sums[i, j, places.Length]);
            double mean = Mapped[k] == "shear" ? 0 : grid.Cast<double>().Where(double.IsFinite).Average();
            double scale = Sky.Columns[places[k]].Dimension.Power == 0 ? 1 : mean;
            string label = mean == 0 ? Mapped[k] : scale == 1 ? $"{Mapped[k]} − mean" : $"{Mapped[k]} / mean − 1";
            return Panels.Of(new Map(
                "", "longitude (degrees)", "sin latitude", label, longitudes, heights, Map.Grid(across, up, (i, j) => (grid[i, j] - mean) / scale)), 195);
        }

        return Svg.Draw(
            run.Title($"The sky at z = {Numbers.Round(sky.Diagram[stop].Redshift, 4)}"),
            [.. Enumerable.Range(0, Mapped.Length).Select(Of)],
            2,
            ["The projection keeps areas. The patterns are the mesh's.", .. SkyWords.Caveat]);
    }
}
