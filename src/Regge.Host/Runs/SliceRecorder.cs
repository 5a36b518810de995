using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Regge.Host.Runs;

/// <summary>
/// Writes the general model's slices as they come, and checkpoints now and then. An HDF5 file cannot be opened again
/// for writing, so the slices also go to a spool, from which a resumed run makes the file anew.
/// </summary>
/// <param name="work">The folder for checkpoints; null to keep none.</param>
/// <param name="expectedRows">The history's likely number of rows, for which the mesh is written while it is solved.</param>
internal sealed class SliceRecorder(string folder, string? work, int expectedRows) : ISliceObserver, IDisposable
{
    private readonly Stopwatch sinceSave = Stopwatch.StartNew();

    /// <summary>The rows in the spool, in order.</summary>
    private readonly List<int> spooled = [];

    private TimeSpan interval = TimeSpan.FromSeconds(0.5);
    private (Func<byte[]> Save, int Spooled)? unsaved;
    private LoadedMesh? mesh;
    private Task<SliceFile>? opening;
    private SliceFile? file;
    private FileStream? spool;

    private string CheckpointPath => Path.Combine(work!, "slices.checkpoint");

    /// <summary>The model's checkpoint from an earlier attempt, if there is a whole one.</summary>
    public byte[]? Restore()
    {
        if (work is null || !File.Exists(CheckpointPath))
        {
            return null;
        }

        using var reader = new BinaryReader(File.OpenRead(CheckpointPath));
        for (int count = reader.ReadInt32(); count > 0; count--)
        {
            spooled.Add(reader.ReadInt32());
        }

        return reader.ReadBytes((int)(reader.BaseStream.Length - reader.BaseStream.Position));
    }

    public void OnMesh(LoadedMesh mesh)
    {
        this.mesh = mesh;
        opening = Task.Factory.StartNew(() => new SliceFile(folder, mesh, expectedRows), TaskCreationOptions.LongRunning);
    }

    public void OnSlice(int row, int rowCount, ReadOnlyMemory<double> phi)
    {
        Open(rowCount).Write(row, phi);
        if (spool is not null)
        {
            spool.Write(MemoryMarshal.AsBytes(phi.Span));
            spooled.Add(row);
        }
    }

    public void OnCheckpoint(Func<byte[]> save)
    {
        // A run of one slice is over when that has come.
        unsaved = work is null || (file is not null && spool is null) ? null : (save, spooled.Count);
        if (sinceSave.Elapsed > interval)
        {
            Save();
        }
    }

    /// <summary>Stores the latest checkpoint. Doing so is kept to a twentieth of the run's time.</summary>
    public void Save()
    {
        if (unsaved is not var (save, count))
        {
            return;
        }

        sinceSave.Restart();
        spool?.Flush(flushToDisk: true);
        using (FileStream stream = File.Create(CheckpointPath + ".new"))
        {
            int[] header = [count, .. spooled.Take(count)];
            stream.Write(MemoryMarshal.AsBytes(header.AsSpan()));
            stream.Write(save());
            stream.Flush(flushToDisk: true);
        }

        File.Move(CheckpointPath + ".new", CheckpointPath, overwrite: true);
        interval = TimeSpan.FromSeconds(Math.Max(0.5, 20 * sinceSave.Elapsed.TotalSeconds));
        unsaved = null;
    }

    public void Finish(History history) => Open(history.Rows.Count).Finish(history);

    public void Dispose()
    {
        spool?.Dispose();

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
            file = new SliceFile(folder, mesh!, rows);
        }

        if (work is not null && rows > 1)
        {
            spool = new FileStream(Path.Combine(work, "slices.spool"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
            double[] phi = new double[mesh!.Mesh.VertexCount];
            foreach (int row in spooled)
            {
                spool.ReadExactly(MemoryMarshal.AsBytes(phi.AsSpan()));
                file.Write(row, phi);
            }
        }

        return file;
    }
}
