using MathNet.Numerics.Interpolation;

namespace Regge.Host.Figures;

/// <summary>Draws a history of few rows as the smooth curves that it is.</summary>
internal static class Smoothing
{
    private const int Points = 400;

    /// <summary>
    /// A column at many times between the rows. The volume follows the exact slope that each row has, and any other column
    /// a spline. With very few rows, or many, it is left as it is.
    /// </summary>
    /// <param name="column">Gives a column by its name.</param>
    public static double[] Of(string name, Func<string, double[]> column)
    {
        double[] times = column(Column.Time.Name), values = column(name);
        if (times.Length is < 5 or > Points / 2 || times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            return values;
        }

        int parts = Points / (times.Length - 1);
        double[] finer = [.. times.Zip(times.Skip(1))
            .SelectMany(pair => Enumerable.Range(0, parts).Select(k => double.Lerp(pair.First, pair.Second, (double)k / parts))), times[^1]];
        IInterpolation curve = name == Column.Time.Name || !values.All(double.IsFinite) ? LinearSpline.InterpolateSorted(times, values)
            : name == Column.Volume.Name ? CubicSpline.InterpolateHermiteSorted(times, values, Bounded(column(Column.VolumeRate.Name), times, values))
            : Jumps(values) ? CubicSpline.InterpolatePchipSorted(times, values)
            : CubicSpline.InterpolateBoundariesSorted(
                times, values, SplineBoundaryCondition.ParabolicallyTerminated, 0, SplineBoundaryCondition.ParabolicallyTerminated, 0);
        return Array.ConvertAll(finer, curve.Interpolate);
    }

    /// <summary>Whether one change from row to row dwarfs the others, so that an ordinary spline would overshoot.</summary>
    private static bool Jumps(double[] values)
    {
        double[] changes = [.. values.Zip(values.Skip(1), (a, b) => Math.Abs(b - a)).Order()];
        return changes[^1] > 4 * changes[^3];
    }

    /// <summary>At a degenerate cell the slope diverges. One of more than three times the chord's would throw the cubic out.</summary>
    private static double[] Bounded(double[] slopes, double[] times, double[] values)
    {
        double Chord(int i) => Math.Abs((values[i + 1] - values[i]) / (times[i + 1] - times[i]));
        double Bound(double slope, double chord) => Math.Clamp(slope, -3 * chord, 3 * chord);
        return [Bound(slopes[0], Chord(0)), .. slopes[1..^1], Bound(slopes[^1], Chord(times.Length - 2))];
    }
}
