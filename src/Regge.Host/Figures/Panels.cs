using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Regge.Host.Figures;

internal sealed record Panel(PlotModel Plot, int Height);

/// <summary>Turns curves and maps into OxyPlot's models. A legend stands below its plot, so that it covers no curve.</summary>
internal static class Panels
{
    /// <summary>A longer curve is thinned.</summary>
    public const int MostPoints = 2000;

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart; grey replaces their faint yellow.</summary>
    private static readonly OxyColor[] Palette =
        [.. new uint[] { 0x000000, 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x777777 }.Select(Opaque)];

    /// <summary>Brewer's scale from blue to red, whose middle is white.</summary>
    private static readonly OxyPalette Diverging = OxyPalette.Interpolate(
        129, Array.ConvertAll<uint, OxyColor>([0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B], Opaque));

    private static readonly double[]?[] Dashes = [null, [8, 4], [2, 3], [11, 3, 2, 3], [18, 5], [11, 3, 2, 3, 2, 3], null, null];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    /// <param name="height">Without the legend.</param>
    public static Panel Of(Figure figure, int height = 430, bool hasLegend = true)
    {
        PlotModel plot = Frame();
        Scales.Add(plot, figure.X, AxisPosition.Bottom, figure.Curves.SelectMany(curve => curve.X), 0.03);
        Scales.Add(plot, figure.Y, AxisPosition.Left, figure.Curves.Where(curve => !curve.IsOnRight).SelectMany(curve => Heights(curve, figure.Y)), 0.04);
        if (figure.Right is Axis right)
        {
            Scales.Add(plot, right, AxisPosition.Right, figure.Curves.Where(curve => curve.IsOnRight).SelectMany(curve => curve.Y).Append(0), 0.04);
        }

        foreach (Curve curve in figure.Curves.Where(curve => curve.IsBand))
        {
            plot.Series.Add(Band(curve, figure.Y.Logarithmic));
        }

        foreach (Curve curve in figure.Curves)
        {
            plot.Series.Add(curve.Stroke == Stroke.Dots ? Dots(curve, 1, 1.4, curve.Name) : Line(curve));
            if (curve.Errors.Count > 0 && !curve.IsBand)
            {
                plot.Series.Add(Bars(curve));
            }

            if (curve.RowEvery > 0)
            {
                plot.Series.Add(Dots(curve, curve.RowEvery, curve.X.Count / curve.RowEvery > 60 ? 1.7 : 2.8, null));
            }
        }

        return new Panel(plot, height + (hasLegend ? AddLegend(plot) : 0));
    }

    /// <param name="height">Without the legend; by default as the map's shape asks.</param>
    public static Panel Of(Map map, int? height = null)
    {
        PlotModel plot = Frame();
        double[] across = Borders(map.Xs, map.X), up = Borders(map.Ys, map.Y);
        Scales.Add(plot, map.X, AxisPosition.Bottom, across, 0);
        Scales.Add(plot, map.Y, AxisPosition.Left, up, 0);
        bool isSigned = !map.IsLogarithmic && HasBothSigns(map.Values);
        LinearColorAxis colours = Colours(map.Label, map.Values, isSigned, map.IsLogarithmic);
        colours.PositionTier = map.Y.Others.Count;
        plot.Axes.Add(colours);
        (int I, int J)[] places = [.. from i in Enumerable.Range(0, map.Xs.Length) from j in Enumerable.Range(0, map.Ys.Length) select (i, j)];
        var cells = new RectangleSeries();
        cells.Items.AddRange(
            from at in places
            where double.IsFinite(map.Values[at.I, at.J])
            select new RectangleItem(across[at.I], across[at.I + 1], up[at.J], up[at.J + 1], map.Values[at.I, at.J]));
        plot.Series.Add(cells);
        foreach ((int kind, Gap gap) in map.Gaps.Index().Where(gap => places.Any(at => gap.Item.Covers(at.I, at.J))))
        {
            // A gap has a colour that is not on the scale.
            OxyColor fill = Opaque(kind == 0 ? 0x9A9A9Au : isSigned ? 0xC9DB74u : 0xF7DCCBu);
            var blank = new RectangleBarSeries { Title = gap.Name, FillColor = fill, StrokeThickness = 0 };
            foreach ((int i, int j) in places.Where(at => gap.Covers(at.I, at.J)))
            {
                blank.Items.Add(new RectangleBarItem(across[i], up[j], across[i + 1], up[j + 1]));
            }

            plot.Series.Add(blank);
        }

        // The plot is about 520 pixels wide, and the axis takes 75 of the height.
        double aspect = (up[^1] - up[0]) / (across[^1] - across[0]);
        return new Panel(plot, (height ?? (map.IsToScale ? 75 + (int)Math.Clamp(520 * aspect, 180, 700) : 490)) + AddLegend(plot));
    }

    /// <summary>A scale of colour at the right, over the range of some values.</summary>
    /// <param name="isSigned">Whether the scale diverges from white at zero, and reaches as far to either side.</param>
    public static LinearColorAxis Colours(string label, double[,] values, bool isSigned, bool isLogarithmic = false)
    {
        (double least, double most) = Scales.Range(values.Cast<double>(), 0);
        (least, most) = isSigned ? (Math.Min(least, -most), Math.Max(most, -least)) : (least, most);
        return new LinearColorAxis
        {
            Position = AxisPosition.Right,
            AxisDistance = 10,
            MajorTickSize = 13,
            MinorTickSize = 0,
            Title = label,
            Palette = isSigned ? Diverging : OxyPalettes.Viridis(128),
            Minimum = least,
            Maximum = most,
            MajorStep = isLogarithmic ? 1 : double.NaN,
            LabelFormatter = value => Scales.TickLabel(isLogarithmic ? Math.Pow(10, Math.Round(value)) : value),
            AxisTitleDistance = 10,
            IntervalLength = 40,
            ClipTitle = false,
        };
    }

    public static PlotModel Frame() => new() { DefaultFontSize = 14, Padding = new OxyThickness(14, 10, 22, 8), Culture = CultureInfo.InvariantCulture };

    private static OxyColor Opaque(uint rgb) => OxyColor.FromUInt32(0xFF000000 | rgb);

    /// <summary>A value that is zero but for rounding has no sign.</summary>
    private static bool HasBothSigns(double[,] values)
    {
        double[] finite = [0, .. values.Cast<double>().Where(double.IsFinite)];
        return Math.Min(-finite.Min(), finite.Max()) > 1e-9 * finite.Max(Math.Abs);
    }

    /// <summary>Returns its height. It has as many columns as fit.</summary>
    private static int AddLegend(PlotModel plot)
    {
        double[] widths = [.. plot.Series.Where(series => !string.IsNullOrEmpty(series.Title)).Select(series => Lettering.Width(series.Title, 13))];
        if (widths.Length == 0)
        {
            return 0;
        }

        int columns = Math.Clamp((int)(640 / (widths.Max() + 68)), 1, 3), rows = (widths.Length + columns - 1) / columns;
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Vertical,
            LegendMaxHeight = (rows * 18.3) + 21,
            LegendLineSpacing = 4,
            LegendColumnSpacing = 22,
            LegendSymbolLength = 42,
            LegendFontSize = Math.Min(13, 13 * 540 / widths.Max()),
        });
        return rows * 19;
    }

    private static LineSeries Line(Curve curve)
    {
        OxyColor colour = Palette[curve.Colour];
        bool marked = curve.Stroke == Stroke.Markers || curve.X.Count == 1;
        var line = new LineSeries
        {
            Title = curve.Name,
            YAxisKey = curve.IsOnRight ? nameof(AxisPosition.Right) : null,
            Color = colour,
            StrokeThickness = curve.IsHollow ? 0 : marked ? 1 : curve.Width,
            Dashes = Dashes[(int)curve.Stroke],
            MarkerType = marked ? Markers[curve.Colour % Markers.Length] : MarkerType.None,
            MarkerFill = curve.IsHollow ? OxyColors.White : colour,
            MarkerStroke = curve.IsHollow ? colour : OxyColors.Undefined,
            MarkerSize = 4,
            MinimumSegmentLength = 1,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(Kept(curve).Select(i => double.IsFinite(curve.X[i] + curve.Y[i]) ? new DataPoint(curve.X[i], curve.Y[i]) : DataPoint.Undefined));
        return line;
    }

    private static IEnumerable<double> Heights(Curve curve, Axis axis) =>
        curve.Y.Concat(curve.Errors.SelectMany((error, i) => new[] { Lowest(curve.Y[i], error, axis.Logarithmic), curve.Y[i] + error }));

    /// <summary>A logarithmic axis cannot show an error that reaches zero, so it is drawn to a tenth of its value.</summary>
    private static double Lowest(double value, double error, bool isLogarithmic) => isLogarithmic ? Math.Max(value - error, value / 10) : value - error;

    private static AreaSeries Band(Curve curve, bool isLogarithmic)
    {
        var band = new AreaSeries
        {
            Fill = OxyColor.Interpolate(Palette[curve.Colour], OxyColors.White, 0.72),
            Color = OxyColors.Transparent,
            StrokeThickness = 0,
            MinimumSegmentLength = 0,
        };
        int[] shown = [.. Kept(curve).Where(i => double.IsFinite(curve.X[i] + curve.Y[i] + curve.Errors[i])).OrderBy(i => curve.X[i])];
        band.Points.AddRange(shown.Select(i => new DataPoint(curve.X[i], curve.Y[i] + curve.Errors[i])));
        band.Points2.AddRange(shown.Select(i => new DataPoint(curve.X[i], Lowest(curve.Y[i], curve.Errors[i], isLogarithmic))));
        return band;
    }

    private static LineSeries Bars(Curve curve)
    {
        var bars = new LineSeries { Color = Palette[curve.Colour], StrokeThickness = 1.4, MinimumSegmentLength = 0 };
        bars.Points.AddRange(Kept(curve).Where(i => double.IsFinite(curve.Y[i] + curve.Errors[i])).SelectMany(i =>
            new[] { new DataPoint(curve.X[i], curve.Y[i] - curve.Errors[i]), new DataPoint(curve.X[i], curve.Y[i] + curve.Errors[i]), DataPoint.Undefined }));
        return bars;
    }

    /// <summary>A dot on every so many points of a curve.</summary>
    /// <param name="title">Null to keep them out of the legend.</param>
    private static ScatterSeries Dots(Curve curve, int every, double radius, string? title)
    {
        var dots = new ScatterSeries
        {
            Title = title,
            YAxisKey = curve.IsOnRight ? nameof(AxisPosition.Right) : null,
            MarkerType = MarkerType.Circle,
            MarkerFill = Palette[curve.Colour],
            MarkerSize = Math.Max(radius, title is null ? 0 : 4),
        };
        dots.Points.AddRange(
            Kept(curve).Where(i => i % every == 0 && double.IsFinite(curve.X[i] + curve.Y[i])).Select(i => new ScatterPoint(curve.X[i], curve.Y[i], radius)));
        return dots;
    }

    /// <summary>The points to draw: a long curve is thinned, but keeps its gaps.</summary>
    private static IEnumerable<int> Kept(Curve curve) => curve.X.Count <= MostPoints
        ? Enumerable.Range(0, curve.X.Count)
        : Svg.Thin(curve.X.Count, MostPoints).Union(Enumerable.Range(0, curve.X.Count).Where(i => double.IsNaN(curve.Y[i]))).Order();

    /// <summary>The edges of cells that are centred on some values.</summary>
    private static double[] Borders(double[] centres, Axis axis) => centres switch
    {
        _ when axis.Logarithmic => Array.ConvertAll(Borders(Array.ConvertAll(centres, Math.Log), ""), Math.Exp),
        [double only] => [only - 0.5, only + 0.5],
        _ => [(1.5 * centres[0]) - (0.5 * centres[1]), .. centres.Zip(centres.Skip(1), (a, b) => (a + b) / 2), (1.5 * centres[^1]) - (0.5 * centres[^2])],
    };
}
