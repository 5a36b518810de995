namespace Regge.Host.Runs;

/// <summary>The streams in which a model keeps copies of a slice. The first few are in memory, and the rest are files that have no name.</summary>
/// <param name="folder">The run's own. The system's temporary folder may itself be in memory.</param>
/// <param name="rank">Tells apart the processes that share the folder.</param>
internal sealed class ScratchFiles(string folder, int rank = 0) : IDisposable
{
    private readonly List<Stream> files = [];
    private long memoryLeft = 16 << 20;

    public Stream Create(long bytes)
    {
        if (bytes <= memoryLeft)
        {
            memoryLeft -= bytes;
            return new MemoryStream((int)bytes);
        }

        // Unix keeps a deleted file for as long as it is open, so not even kill -9 leaves one behind.
        string path = Path.Combine(folder, $".scratch-{rank}-{files.Count}");
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        files.Add(new FileStream(path, FileMode.Create, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options));
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return files[^1];
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}
