using System.Diagnostics;
using System.Text;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Mpi;

/// <summary>A run that several processes solve together. The first writes its folder as a single process would, and the others only solve.</summary>
internal static class SharedRun
{
    /// <summary>Tells the other processes which scenario this is, and where they may keep scratch files.</summary>
    public static void Lead(MpiPeers peers, StoredScenario stored, string work) => peers.OfFirst(() => Encoding.UTF8.GetBytes(stored.QuickFingerprint + work));

    /// <summary>All the work of any process but the first.</summary>
    public static void Follow(MpiPeers peers, Job job, StoredScenario stored, CancellationToken cancellation)
    {
        string told = Encoding.UTF8.GetString(peers.OfFirst(() => []));
        if (!told.StartsWith(stored.QuickFingerprint, StringComparison.Ordinal))
        {
            throw new InputException(job.Settings.Origin, null, "the scenario, its files or Regge's version differ from those of the first process");
        }

        using var storage = new ScratchOnly(new ScratchFiles(told[stored.QuickFingerprint.Length..], peers.Rank));
        job.Solve(new SolveOptions { Peers = peers, Storage = storage, Progress = storage, Cancellation = cancellation });
        Use(peers);
    }

    /// <summary>A sentence on what each process has used. Every process calls this once its work is done.</summary>
    public static string[] Use(MpiPeers peers)
    {
        using var own = Process.GetCurrentProcess();
        (long messages, long bytes) = peers.Sent;
        return peers.Gather($"Process {peers.Rank} has used {own.PeakWorkingSet64 >> 20} MiB, and has sent {messages} messages, of {bytes} bytes in all.");
    }

    /// <summary>It keeps scratch files, and frees memory when the first process's <see cref="RunStorage"/> does.</summary>
    private sealed class ScratchOnly(ScratchFiles scratch) : IStorage, IProgress<double>, IDisposable
    {
        public Stream? Checkpoint => null;

        public Stream NewScratch(long bytes) => scratch.Create(bytes);

        /// <summary>Nothing is done yet when the first slice has been found, and its solver is then garbage.</summary>
        public void Report(double value)
        {
            if (value == 0)
            {
                Heap.Trim();
            }
        }

        public void OnCheckpoint(Action<Stream> save) => Heap.Collect();

        public void OnCancelled()
        {
        }

        public void Dispose() => scratch.Dispose();
    }
}
