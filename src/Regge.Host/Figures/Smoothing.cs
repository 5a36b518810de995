namespace Regge.Host.Figures;

/// <summary>Joins the rows of a short history by smooth curves. Between two rows, a curve stays between their values.</summary>
internal static class Smoothing
{
    private const int Points = 400;

    /// <summary>More rows than this are joined by straight lines, and are too close to mark.</summary>
    private const int MostRows = Points / 2;

    /// <summary>
    /// A column at many times between the rows. The volume follows the exact slope that each row has, and any other column the
    /// harmonic mean of the chords on each side. With very few rows, or many, it is left as it is.
    /// </summary>
    /// <param name="column">Gives a column by its name.</param>
    public static double[] Of(string name, Func<string, double[]> column)
    {
        double[] times = column(Column.Time.Name), values = column(name);
        if (times.Length is < 5 or > MostRows || times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            return values;
        }

        int last = times.Length - 1, parts = Points / last;
        double Chord(int from, int to) => (values[to] - values[from]) / (times[to] - times[from]);
        double Slope(int row) => row == 0 || row == last ? Chord(Math.Max(0, row - 1), Math.Min(last, row + 1))
            : Chord(row - 1, row) * Chord(row, row + 1) > 0 ? 2 / ((1 / Chord(row - 1, row)) + (1 / Chord(row, row + 1)))
            : 0;
        double[] slopes = name == Column.Volume.Name ? column(Column.VolumeRate.Name) : [.. times.Select((_, row) => Slope(row))];
        double At(int row, double s) => s == 0 ? values[row] : Cubic(values[row], values[row + 1], Steepness(row, row), Steepness(row, row + 1), s);

        // Fritsch and Carlson's condition: a cubic is monotone if the slope at each end is from 0 to 3 times the chord's.
        double Steepness(int row, int end) => slopes[end] / Chord(row, row + 1) is > 0 and double ratio ? Math.Min(ratio, 3) : 0;
        return [.. Enumerable.Range(0, (last * parts) + 1).Select(k => At(k / parts, (double)(k % parts) / parts))];
    }

    /// <summary>A curve through some rows, smoothed or not, with a mark on each of them unless they are many.</summary>
    public static Curve Marked(this Curve curve, int rows) => rows is > 1 and <= MostRows ? curve with { RowEvery = (curve.X.Count - 1) / (rows - 1) } : curve;

    /// <summary>Hermite's cubic at the fraction s of an interval, with its slopes a and b as multiples of the chord's.</summary>
    private static double Cubic(double from, double to, double a, double b, double s) => double.IsFinite(from + to)
        ? Math.Clamp(from + ((to - from) * s * ((s * (3 - (2 * s))) + ((1 - s) * (((1 - s) * a) - (s * b))))), Math.Min(from, to), Math.Max(from, to))
        : double.NaN;
}
