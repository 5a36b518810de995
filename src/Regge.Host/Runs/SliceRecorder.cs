using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Writes a model's slices to <c>slices.h5</c> as they come.</summary>
/// <param name="kept">Where the rows also go, for a resumed run; or null.</param>
/// <param name="isShared">Whether other processes share the solve.</param>
internal sealed class SliceRecorder(Job job, string folder, RunCheckpoint? kept, bool isShared) : IFieldObserver, IDisposable
{
    private LoadedMesh? mesh;
    private int expectedRows;
    private Task<SliceFile>? opening;
    private SliceFile? file;
    private RunCheckpoint? spool;

    /// <summary>Whether the one slice of a run that has no more has come.</summary>
    public bool IsComplete => file is not null && expectedRows == 1;

    private bool IsLarge => expectedRows > 1 && mesh!.Count(Support.Cells) > 200_000;

    /// <summary>The mesh is written while the first slice is solved, unless it has to come from other processes or is large.</summary>
    public void OnMesh(LoadedMesh mesh, int rowCount)
    {
        (this.mesh, expectedRows) = (mesh, rowCount);
        FreeMemory(Heap.Trim);
        opening = Task.Factory.StartNew(() => new SliceFile(job, folder, mesh, rowCount), TaskCreationOptions.LongRunning);
        if (isShared || IsLarge)
        {
            opening.GetAwaiter().GetResult();
            FreeMemory(Heap.Trim);
        }
    }

    public void OnSlice(int row, int rowCount, IReadOnlyList<FieldValues> fields)
    {
        // What measuring the slice has taken is given back before its particles are sorted.
        FreeMemory(Heap.Trim);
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

    /// <summary>Checkpoints go to <see cref="RunStorage"/>, which needs no copy in memory.</summary>
    public void OnCheckpoint(Func<byte[]> save)
    {
    }

    /// <summary>Completes the file. If the history has ended early, its rows are first moved to a file of the right size.</summary>
    public void Finish(History history)
    {
        // What follows must not come on top of the model's memory.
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

    /// <summary>A collection stops every thread of the host, so only a large history is worth one.</summary>
    public void FreeMemory(Action collect)
    {
        if (IsLarge)
        {
            collect();
        }
    }

    public void Dispose()
    {
        // If the solve stopped early the mesh may still be being written, and any fault in that no longer matters.
        ((Task?)opening)?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        (file ?? (opening is { IsCompletedSuccessfully: true } ? opening.Result : null))?.Dispose();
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
