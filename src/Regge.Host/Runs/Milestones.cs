namespace Regge.Host.Runs;

/// <summary>
/// Passes on how far a piece of work has come. The tests listen here, so that they can hold the real program at a known point,
/// and need not race it to its end.
/// </summary>
/// <param name="kind"><c>run</c> or <c>sweep</c>.</param>
internal sealed class Milestones(string kind, IProgress<double>? progress, CancellationToken cancellation) : IProgress<double>
{
    /// <summary>Raised on the working thread, with the kind of work, the fraction done, and what would stop the work.</summary>
    public static event Action<string, double, CancellationToken>? Reached;

    /// <summary>Tells the listeners alone.</summary>
    public void Pass(double fraction) => Reached?.Invoke(kind, fraction, cancellation);

    public void Report(double value)
    {
        progress?.Report(value);
        Pass(value);
    }
}
