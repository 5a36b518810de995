using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Regge.Host.Figures;

/// <summary>Draws figures for print. The legend stands below the plot, so that it covers no curve.</summary>
internal static class Svg
{
    private const int Width = 720;
    private const int MostPoints = 2000;

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart; grey replaces their faint yellow.</summary>
    private static readonly OxyColor[] Palette =
        [.. new uint[] { 0x000000, 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x777777 }.Select(rgb => OxyColor.FromUInt32(0xFF000000 | rgb))];

    private static readonly double[]?[] Dashes = [null, [8, 4], [2, 3], [11, 3, 2, 3], [18, 5], [11, 3, 2, 3, 2, 3], null];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static string Draw(Figure figure)
    {
        PlotModel plot = Frame(figure.Title);
        AddAxis(plot, figure.X, AxisPosition.Bottom, figure.Curves.SelectMany(curve => curve.X), 0.03);
        AddAxis(plot, figure.Y, AxisPosition.Left, figure.Curves.Where(curve => !curve.IsOnRight).SelectMany(curve => curve.Y), 0.04);
        if (figure.Right is Axis right)
        {
            AddAxis(plot, right, AxisPosition.Right, figure.Curves.Where(curve => curve.IsOnRight).SelectMany(curve => curve.Y).Append(0), 0.04);
        }

        foreach (Curve curve in figure.Curves)
        {
            plot.Series.Add(Line(curve));
        }

        int columns = figure.Curves.Any(curve => curve.Name.Length > 24) ? 2 : 3;
        int rows = (figure.Curves.Count + columns - 1) / columns;
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Vertical,
            LegendMaxHeight = (rows * 18.3) + 21,
            LegendLineSpacing = 4,
            LegendColumnSpacing = 22,
            LegendSymbolLength = 42,
            LegendFontSize = 13,
        });
        return Export(plot, 460 + (rows * 19));
    }

    public static string Draw(Map map)
    {
        PlotModel plot = Frame(map.Title);
        double[] across = Borders(map.Xs), up = Borders(map.Ys);
        AddAxis(plot, map.X, AxisPosition.Bottom, across, 0);
        AddAxis(plot, map.Y, AxisPosition.Left, up, 0);
        (double least, double most) = Range(map.Values.Cast<double>(), 0);
        plot.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = map.Label,
            Palette = OxyPalettes.Viridis(128),
            Minimum = least,
            Maximum = most,
            LabelFormatter = TickLabel,
            AxisTitleDistance = 10,
        });
        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        for (int i = 0; i < map.Xs.Length; i++)
        {
            for (int j = 0; j < map.Ys.Length; j++)
            {
                if (double.IsFinite(map.Values[i, j]))
                {
                    cells.Items.Add(new RectangleItem(across[i], across[i + 1], up[j], up[j + 1], map.Values[i, j]));
                }
            }
        }

        plot.Series.Add(cells);

        // The plot is about 520 pixels wide, and the title and the axis take 105 of the height.
        double aspect = (up[^1] - up[0]) / (across[^1] - across[0]);
        return Export(plot, map.IsToScale ? 105 + (int)Math.Clamp(520 * aspect, 180, 700) : 520);
    }

    private static PlotModel Frame(string title) => new()
    {
        Title = Text.Brief(title, 80),
        TitleFontSize = 15,
        TitleFontWeight = FontWeights.Normal,
        DefaultFont = "Helvetica, Arial, Liberation Sans, sans-serif",
        DefaultFontSize = 14,
        Background = OxyColors.White,
        Padding = new OxyThickness(14, 8, 22, 8),
        Culture = CultureInfo.InvariantCulture,
    };

    private static LineSeries Line(Curve curve)
    {
        OxyColor colour = Palette[curve.Colour];
        bool marked = curve.Stroke == Stroke.Markers || curve.X.Count == 1;
        var line = new LineSeries
        {
            Title = Text.Brief(curve.Name),
            YAxisKey = curve.IsOnRight ? nameof(AxisPosition.Right) : null,
            Color = colour,
            StrokeThickness = marked ? 1 : curve.Width,
            Dashes = Dashes[(int)curve.Stroke],
            MarkerType = marked ? Markers[curve.Colour % Markers.Length] : MarkerType.None,
            MarkerFill = colour,
            MarkerSize = 4,
            MinimumSegmentLength = 1,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(Thin(curve.X.Count, MostPoints).Select(i => new DataPoint(curve.X[i], curve.Y[i])));
        return line;
    }

    /// <summary>At most <paramref name="most"/> evenly spread indices, with the first and the last.</summary>
    public static int[] Thin(int count, int most) =>
        [.. Enumerable.Range(0, Math.Min(count, most)).Select(i => count <= most ? i : (int)((long)i * (count - 1) / (most - 1)))];

    private static void AddAxis(PlotModel plot, Axis axis, AxisPosition side, IEnumerable<double> values, double margin)
    {
        (double least, double most) = Range(axis.Logarithmic ? values.Select(Math.Log10) : values, margin);
        Add(axis.Label, 1, side);
        if (axis.Second is var (label, factor))
        {
            Add(label, factor, side == AxisPosition.Bottom ? AxisPosition.Top : AxisPosition.Right);
        }

        void Add(string title, double scale, AxisPosition position)
        {
            OxyPlot.Axes.Axis drawn = axis.Logarithmic ? new LogarithmicAxis() : new LinearAxis();
            drawn.Position = position;
            drawn.Key = position.ToString();
            drawn.Title = title;
            drawn.Minimum = scale * (axis.Logarithmic ? Math.Pow(10, least) : least);
            drawn.Maximum = scale * (axis.Logarithmic ? Math.Pow(10, most) : most);
            drawn.LabelFormatter = TickLabel;
            drawn.AxisTitleDistance = 10;
            drawn.IntervalLength = position is AxisPosition.Bottom or AxisPosition.Top ? 80 : 50;
            drawn.MajorGridlineStyle = position is AxisPosition.Bottom or AxisPosition.Left ? LineStyle.Solid : LineStyle.None;
            drawn.MajorGridlineColor = OxyColor.FromRgb(232, 232, 232);
            if (axis.Categories is { } names)
            {
                drawn.MajorStep = drawn.MinorStep = Math.Ceiling(names.Count / 11.0);
                drawn.LabelFormatter = x => Text.Brief(names.ElementAtOrDefault((int)Math.Round(x)), 12);
            }

            plot.Axes.Add(drawn);
        }
    }

    /// <summary>The range of the finite values with a margin, widened if it is too narrow to label.</summary>
    private static (double Least, double Most) Range(IEnumerable<double> values, double margin)
    {
        double least = double.MaxValue, most = double.MinValue;
        foreach (double value in values.Where(double.IsFinite))
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        double pad = most - least > 1e-6 * size ? margin * (most - least) : size > 0 ? 0.05 * size : 1;
        return least > most ? (0, 1) : (least - pad, most + pad);
    }

    /// <summary>The edges of cells that are centred on some values.</summary>
    private static double[] Borders(double[] centres) => centres switch
    {
        [double only] => [only - 0.5, only + 0.5],
        _ => [(1.5 * centres[0]) - (0.5 * centres[1]), .. centres.Zip(centres.Skip(1), (a, b) => (a + b) / 2), (1.5 * centres[^1]) - (0.5 * centres[^2])],
    };

    private static string TickLabel(double value) =>
        value.ToString(value == 0 || Math.Abs(value) is >= 0.99e-3 and < 1e6 ? "0.#########" : "0.######e0", CultureInfo.InvariantCulture).Replace('-', '−');

    private static string Export(PlotModel plot, int height)
    {
        using var bytes = new MemoryStream();
        SvgExporter.Export(plot, bytes, Width, height, isDocument: false, new TextMeasurer());
        string svg = Encoding.UTF8.GetString(bytes.ToArray()).TrimStart('\uFEFF').ReplaceLineEndings("\n");

        // With a view box, the figure scales to fit a page.
        return svg.Insert(svg.IndexOf("<svg", StringComparison.Ordinal) + 4, $" viewBox=\"0 0 {Width} {height}\"") + "\n";
    }

    /// <summary>Helvetica's widths, from points to pixels, with any letter that they lack taken as an ordinary one.</summary>
    private sealed class TextMeasurer() : PdfRenderContext(Width, Width, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(1.36 * base.MeasureText(string.Concat(text.Select(c => c < 127 ? c : 'o')), "Helvetica", fontSize, fontWeight).Width, 1.1 * fontSize);
    }
}
