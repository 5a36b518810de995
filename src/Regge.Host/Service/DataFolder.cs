namespace Regge.Host.Service;

/// <summary>
/// This process's share of the data folder, held by a lock file that the system frees when the process ends.
/// Workers on PostgreSQL may share a folder: each takes the first free slot, and so finds its checkpoints after a restart.
/// </summary>
internal sealed class DataFolder : IDisposable
{
    private const int Slots = 256;

    private readonly FileStream held;

    public DataFolder(string path, bool shared)
    {
        Root = Directory.CreateDirectory(path).FullName;
        for (int slot = 1; ; slot++)
        {
            string name = shared ? $"worker-{slot}" : "host", file = Path.Combine(Root, name + ".lock");
            try
            {
                held = new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (File.Exists(file) && slot < Slots && IsLocked(file))
            {
                if (shared)
                {
                    continue;
                }

                throw new StartException(
                    $"another host is already using the data folder {Root}. Stop it, choose another --data, or share a queue with --database");
            }

            Work = Directory.CreateDirectory(Path.Combine(Root, "work", name)).FullName;
            Log = Path.Combine(Root, "logs", name + "-.log");
            return;
        }
    }

    public string Root { get; }

    /// <summary>Holds a folder for each run being solved, with its checkpoints.</summary>
    public string Work { get; }

    /// <summary>The rolling log's name, before its date is added.</summary>
    public string Log { get; }

    public static void Remove(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (DirectoryNotFoundException)
        {
            // It is gone already.
        }
    }

    public void Dispose() => held.Dispose();

    /// <summary>Tells a lock from a read-only disk, on which the file can still be read.</summary>
    private static bool IsLocked(string file)
    {
        try
        {
            File.OpenRead(file).Dispose();
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }
}
