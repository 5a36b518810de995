using System.Diagnostics;

namespace Regge.Host.Runs;

/// <summary>What a solve keeps outside its own memory: scratch streams, and a checkpoint now and then.</summary>
/// <param name="kept">Null to keep no checkpoints.</param>
internal sealed class RunStorage(string folder, RunCheckpoint? kept, SliceRecorder recorder) : IStorage, IDisposable
{
    private readonly Stopwatch sinceSave = Stopwatch.StartNew();
    private readonly ScratchFiles scratch = new(folder);
    private TimeSpan interval = LeastInterval;
    private (Action<Stream> Save, byte[] Header)? unsaved;

    /// <summary>Between checkpoints. The tests shorten it.</summary>
    public static TimeSpan LeastInterval { get; set; } = TimeSpan.FromSeconds(3);

    public Stream? Checkpoint => kept?.OfModel;

    public Stream NewScratch(long bytes) => scratch.Create(bytes);

    public void OnCheckpoint(Action<Stream> save)
    {
        recorder.FreeMemory(Heap.Collect);
        unsaved = kept is null || recorder.IsComplete ? null : (save, kept.Header());
        if (sinceSave.Elapsed > interval)
        {
            Save();
        }
    }

    public void OnCancelled() => Save();

    /// <summary>This also lets go of the model's memory, which the last checkpoint holds.</summary>
    public void Dispose()
    {
        unsaved = null;
        scratch.Dispose();
    }

    /// <summary>Stores the latest checkpoint. Doing so is kept to a twentieth of the run's time.</summary>
    private void Save()
    {
        if (unsaved is not var (save, header))
        {
            return;
        }

        sinceSave.Restart();
        kept!.Save(header, save);
        recorder.FreeMemory(Heap.Trim);
        interval = TimeSpan.FromSeconds(Math.Max(LeastInterval.TotalSeconds, 20 * sinceSave.Elapsed.TotalSeconds));
        unsaved = null;
    }
}
