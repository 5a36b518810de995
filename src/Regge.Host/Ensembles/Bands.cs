using MathNet.Numerics.Interpolation;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Ensembles;

/// <summary>The mean of several runs' curves or spectra, with its standard error. A sample is one run, or a pair.</summary>
internal static class Bands
{
    /// <summary>The places of some runs, grouped into samples. Two runs of one seed with opposite phases are a pair, if every run is in one.</summary>
    public static int[][] Samples(StoredRun[] runs)
    {
        int[][] pairs = [.. Enumerable.Range(0, runs.Length).GroupBy(i => runs[i].Job.Cosmology?.Seed).Select(same => same.ToArray())];
        bool IsPair(int[] same) => same is [int one, int other] && !Equals(runs[one].Job.Cosmology?.Phases, runs[other].Job.Cosmology?.Phases);
        return pairs.All(IsPair) ? pairs : [.. Enumerable.Range(0, runs.Length).Select(i => new[] { i })];
    }

    public static string Name(int[][] samples) => $"mean of {samples.Length} {(samples[0].Length == 2 ? "pairs" : "runs")}";

    /// <summary>The mean at the first curve's places, as far as all of them reach. Curves with other places are read along straight lines.</summary>
    public static Curve Of(Curve[][] samples, string name, int colour)
    {
        Curve[] all = [.. samples.SelectMany(sample => sample)];
        static bool IsOneWay(Curve curve) => curve.X.SequenceEqual(curve.X.Order()) || curve.X.SequenceEqual(curve.X.OrderDescending());
        double from = all.Max(curve => curve.X.Min()), until = all.Min(curve => curve.X.Max());
        double[] x = [.. all[0].X.Where(place => place >= from && place <= until)];
        if (!all.All(IsOneWay) || x.Length < 2)
        {
            throw new InputException(
                new Origin("--band"), null, "a mean needs a column across that only rises or only falls, as t does, over a range that all the runs share");
        }

        LinearSpline[][] lines = [.. samples.Select(sample => Array.ConvertAll(sample, curve => LinearSpline.Interpolate(curve.X, curve.Y)))];
        Mean[] means = Array.ConvertAll(x, place => Mean.Of(lines, line => line.Interpolate(place)));
        double[] errors = [.. means.Select(mean => mean.Error ?? double.NaN)];
        return new Curve(name, x, [.. means.Select(mean => mean.Value)], colour) { Errors = errors, IsBand = true };
    }

    /// <param name="samples">For each run, the shells of one row.</param>
    public static Shell[] Of(Shell[][][] samples)
    {
        Shell[][] all = [.. samples.SelectMany(sample => sample)];
        Shell[] first = all.MinBy(shells => shells.Length)!;
        int shared = first.Index().TakeWhile(at => all.All(own => Math.Abs((own[at.Index].K / at.Item.K) - 1) < 1e-9)).Count();
        Shell At(int j)
        {
            Mean power = Mean.Of(samples, own => own[j].Power), ratio = Mean.Of(samples, own => own[j].Power / own[j].Linear);
            return first[j] with
            {
                Power = power.Value,
                Linear = Mean.Of(samples, own => own[j].Linear).Value,
                IsResolved = all.All(own => own[j].IsResolved),
                OverRuns = (power.Error ?? double.NaN, ratio.Error ?? double.NaN),
            };
        }

        return shared > 0
            ? [.. Enumerable.Range(0, shared).Select(At)]
            : throw new InputException(new Origin("--band"), null, "a mean of spectra needs boxes of one size, and these have different shells");
    }
}
