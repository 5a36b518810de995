using MathNet.Numerics.Statistics;

namespace Regge.Host.Ensembles;

/// <summary>The mean of some samples, and its standard error, which one sample cannot give.</summary>
internal readonly record struct Mean(double Value, double? Error)
{
    /// <param name="samples">Each is one run, or a pair of runs whose mean counts as one sample.</param>
    public static Mean Of<T>(IEnumerable<IEnumerable<T>> samples, Func<T, double> value)
    {
        double[] values = [.. samples.Select(sample => sample.Average(value))];
        return new(values.Mean(), values.Length > 1 ? values.StandardDeviation() / Math.Sqrt(values.Length) : null);
    }
}
