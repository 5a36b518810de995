using System.Diagnostics;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Writes a model's slices as they come, and checkpoints now and then.</summary>
/// <param name="kept">Null to keep no checkpoints.</param>
/// <param name="isShared">Whether other processes share the solve.</param>
internal sealed class SliceRecorder(Job job, string folder, RunCheckpoint? kept, bool isShared) : IFieldObserver, IStorage, IDisposable
{
    private readonly Stopwatch sinceSave = Stopwatch.StartNew();
    private readonly ScratchFiles scratch = new(folder);

    private TimeSpan interval = LeastInterval;
    private (Action<Stream> Save, byte[] Header)? unsaved;
    private LoadedMesh? mesh;
    private int expectedRows;
    private Task<SliceFile>? opening;
    private SliceFile? file;
    private RunCheckpoint? spool;

    /// <summary>Between checkpoints. The tests shorten it.</summary>
    public static TimeSpan LeastInterval { get; set; } = TimeSpan.FromSeconds(3);

    public Stream? Checkpoint => kept?.OfModel;

    /// <summary>The mesh is written while the first slice is solved, unless it has to come from other processes.</summary>
    public void OnMesh(LoadedMesh mesh, int rowCount)
    {
        (this.mesh, expectedRows) = (mesh, rowCount);
        FreeMemory(Heap.Trim);
        opening = Task.Factory.StartNew(() => new SliceFile(job, folder, mesh, rowCount), TaskCreationOptions.LongRunning);
        if (isShared)
        {
            opening.GetAwaiter().GetResult();
        }
    }

    public void OnSlice(int row, int rowCount, IReadOnlyList<FieldValues> fields)
    {
        for (int field = 0; field < fields.Count; field++)
        {
            Open(rowCount).Write(fields[field].Field, row, fields[field].Pieces.Select(piece =>
            {
                spool?.Append(piece.Span);
                return piece;
            }));
        }

        Disk.StartWriting(Path.Combine(folder, SliceFile.FileName));
        spool?.EndRow(row);
    }

    public Stream NewScratch(long bytes) => scratch.Create(bytes);

    /// <summary>Checkpoints are taken through the other method, which needs no copy in memory.</summary>
    public void OnCheckpoint(Func<byte[]> save)
    {
    }

    public void OnCheckpoint(Action<Stream> save)
    {
        FreeMemory(Heap.Collect);

        // A run of one slice is over when that has come.
        unsaved = kept is null || (file is not null && spool is null) ? null : (save, kept.Header());
        if (sinceSave.Elapsed > interval)
        {
            Save();
        }
    }

    public void OnCancelled() => Save();

    /// <summary>Stores the latest checkpoint. Doing so is kept to a twentieth of the run's time.</summary>
    private void Save()
    {
        if (unsaved is not var (save, header))
        {
            return;
        }

        sinceSave.Restart();
        kept!.Save(header, save);
        FreeMemory(Heap.Trim);
        interval = TimeSpan.FromSeconds(Math.Max(LeastInterval.TotalSeconds, 20 * sinceSave.Elapsed.TotalSeconds));
        unsaved = null;
    }

    /// <summary>Completes the file. If the history has ended early, its rows are first moved to a file of the right size.</summary>
    public void Finish(History history)
    {
        // What follows must not come on top of the model's memory.
        unsaved = null;
        Open(expectedRows);
        FreeMemory(Heap.Trim);
        if (history.Rows.Count != expectedRows)
        {
            string path = Path.Combine(folder, SliceFile.FileName), longer = path + ".longer";
            file!.Dispose();
            File.Move(path, longer);
            using (var old = new SliceReader(longer))
            {
                file = new SliceFile(job, folder, mesh!, history.Rows.Count, constant => old.Read(constant.Field.Name).Pieces);
                foreach (Field field in history.Layout.Fields)
                {
                    for (int row = 0; row < history.Rows.Count; row++)
                    {
                        file.Write(field, row, old.Read(field.Name, history.SkippedRows + row).Pieces);
                    }
                }
            }

            File.Delete(longer);
        }

        file!.Finish(history);
    }

    public void Dispose()
    {
        scratch.Dispose();

        // If the solve stopped early the mesh may still be being written, and any fault in that no longer matters.
        ((Task?)opening)?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        (file ?? (opening is { IsCompletedSuccessfully: true } ? opening.Result : null))?.Dispose();
    }

    /// <summary>A collection stops every thread of the host, so only a large history is worth one.</summary>
    private void FreeMemory(Action collect)
    {
        if (expectedRows > 1 && mesh!.Count(Support.Cells) > 200_000)
        {
            collect();
        }
    }

    private SliceFile Open(int rows)
    {
        if (file is not null)
        {
            return file;
        }

        file = opening!.GetAwaiter().GetResult();
        if (rows != expectedRows)
        {
            file.Dispose();
            (file, expectedRows) = (new SliceFile(job, folder, mesh!, rows), rows);
        }

        if (kept is not null && rows > 1)
        {
            spool = kept;
            foreach (int row in kept.Rows)
            {
                foreach (Field field in job.Layout.Fields)
                {
                    file.Write(field, row, kept.Read((long)mesh!.Count(field.Support) * field.Components).Pieces);
                }
            }
        }

        return file;
    }
}
