using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace Regge.Host.Figures;

/// <summary>The range and the ticks of an axis.</summary>
internal static class Scales
{
    public static void Add(PlotModel plot, Axis axis, AxisPosition side, IEnumerable<double> values, double margin)
    {
        values = axis.Window is var (from, to) ? [from, to] : values;
        (double least, double most) = Range(axis.Logarithmic ? values.Select(Math.Log10) : values, margin);
        Add(axis.Label, 1, side, 0);
        foreach ((int tier, (string label, double factor)) in axis.Others.Index())
        {
            Add(label, factor, side == AxisPosition.Bottom ? AxisPosition.Top : AxisPosition.Right, tier);
        }

        void Add(string title, double scale, AxisPosition position, int tier)
        {
            OxyPlot.Axes.Axis drawn = axis.Logarithmic ? new LogarithmicAxis() : new LinearAxis();
            (drawn.Position, drawn.PositionTier, drawn.Key) = (position, tier, tier == 0 ? position.ToString() : null);
            drawn.AxislineStyle = tier == 0 ? LineStyle.None : LineStyle.Solid;
            drawn.Title = title;
            drawn.ClipTitle = false;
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
                drawn.LabelFormatter = x => Lettering.Verbatim(names.ElementAtOrDefault((int)Math.Round(x)) ?? "", 12);
            }

            plot.Axes.Add(drawn);
        }
    }

    /// <summary>The range of the finite values with a margin, widened if it is too narrow to label.</summary>
    public static (double Least, double Most) Range(IEnumerable<double> values, double margin)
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

    /// <summary>A number in decimals or, if it is very large or small, as in 2·10⁻⁵.</summary>
    public static string TickLabel(double value)
    {
        if (value == 0 || Math.Abs(value) is >= 0.99e-3 and < 1e6)
        {
            return value.ToString("0.#########", CultureInfo.InvariantCulture).Replace('-', '−');
        }

        string[] parts = value.ToString("0.######e0", CultureInfo.InvariantCulture).Split('e');
        string power = string.Concat(parts[1].Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));
        return (parts[0] switch { "1" => "", "-1" => "−", string factor => factor.Replace('-', '−') + "·" }) + "10" + power;
    }
}
