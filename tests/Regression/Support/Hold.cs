using System.Globalization;

namespace Regge.Regression;

/// <summary>
/// Holds the work of other processes at a given fraction, so that a test can kill or signal it there on a machine of any speed.
/// The test and the processes speak through empty files in a folder.
/// </summary>
public sealed class Hold(string folder)
{
    public const string Variable = "REGGE_TEST_HOLD";

    private bool hasPaused;

    public string Folder => folder;

    /// <summary>How many pieces of work have come to the fraction that was last set.</summary>
    public int Held => Order() is string order ? Directory.GetFiles(folder, $"held {order} *").Length : 0;

    /// <summary>From now on, work of a kind waits when it has come so far. A run that is held later than its start has a checkpoint.</summary>
    /// <param name="kind"><c>run</c> or <c>sweep</c>.</param>
    public void At(double fraction, string kind = "run")
    {
        File.WriteAllText(Path.Combine(folder, "next"), FormattableString.Invariant($"{kind} {fraction}"));
        File.Move(Path.Combine(folder, "next"), Path.Combine(folder, "order"), overwrite: true);
    }

    public void Release() => At(0, "nothing");

    /// <summary>Called by the work itself. It returns when the hold is moved or released, or the work is cancelled.</summary>
    public void Obey(string kind, double fraction, CancellationToken cancellation)
    {
        string? announced = null;
        while (!cancellation.IsCancellationRequested && Order() is string order && order.Split(' ') is [string held, string at] && held == kind)
        {
            double limit = double.Parse(at, CultureInfo.InvariantCulture);
            if (fraction < limit)
            {
                // A checkpoint is due half a second after the start, which a fast machine might not take to come to the hold.
                Thread.Sleep(fraction > 0 && !Interlocked.Exchange(ref hasPaused, true) ? 600 : 0);
                return;
            }

            if (order != announced)
            {
                File.Create(Path.Combine(folder, $"held {announced = order} {Guid.NewGuid():N}")).Dispose();
            }

            Thread.Sleep(20);
        }
    }

    private string? Order() => File.Exists(Path.Combine(folder, "order")) ? File.ReadAllText(Path.Combine(folder, "order")) : null;
}
