using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Runs;

/// <summary>
/// An output folder that appears whole or not at all. Files are made in a hidden folder beside it, which is renamed
/// into place. If the work stops early, that folder stays only if it holds a checkpoint to resume from.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private readonly string target;
    private readonly string partial;
    private readonly Origin origin;
    private readonly FileStream guard;
    private readonly LargeInput[] inputs;

    /// <summary>The working folder or a mount point cannot be renamed, so there the files are moved one by one.</summary>
    private readonly bool inPlace;

    /// <exception cref="InputException">The folder holds something that the options do not allow replacing.</exception>
    public ResultFolder(string path, string fingerprint, bool force, bool resume, params LargeInput[] inputs)
    {
        this.inputs = inputs;
        origin = new Origin(path.Length > 0 ? path : throw new InputException(new Origin("--out"), null, "needs a folder's path"));
        target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Directory.Exists(target))
        {
            target = Directory.ResolveLinkTarget(target, returnFinalTarget: true)?.FullName ?? target;
            inPlace = target == Environment.CurrentDirectory || Environment.GetLogicalDrives().Contains(target) || !CanWriteBeside(target);
        }

        partial = inPlace ? Path.Combine(target, ".regge.partial") : PartialBeside(target);
        if (Directory.Exists(Earlier) && !Path.Exists(target))
        {
            Directory.Move(Earlier, target);
        }

        IsFinished = CheckTarget(fingerprint, force, resume);
        Directory.CreateDirectory(partial);
        guard = Lock();
        try
        {
            Prepare(fingerprint, force, resume);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Where to write the result.</summary>
    public string Files => Path.Combine(partial, "result");

    /// <summary>Where to keep checkpoints. It holds those of the interrupted work, if that is being resumed.</summary>
    public string Work => Path.Combine(partial, "work");

    /// <summary>Whether the work that was to be resumed had finished.</summary>
    public bool IsFinished { get; }

    private string Earlier => Path.Combine(partial, "earlier");

    public bool HasCheckpoint => Directory.Exists(Work) && Directory.EnumerateFiles(Work, "*.checkpoint").Any();

    /// <summary>Whether a result or interrupted work is at a path.</summary>
    public static bool IsTaken(string path) => Path.Exists(path) || Path.Exists(PartialBeside(Path.GetFullPath(path)));

    /// <summary>Puts the result in place. Files that the user added to an earlier result stay.</summary>
    public void Commit()
    {
        Disk.SyncAll(Files);
        IReadOnlySet<string> replaced = Manifest.Read(target)?.Entries ?? new HashSet<string>();
        if (inPlace)
        {
            Directory.CreateDirectory(Earlier);
            MoveEntries(target, Earlier, replaced.Contains);
            MoveEntries(Files, target, _ => true);
        }
        else if (Directory.Exists(target))
        {
            Directory.Move(target, Earlier);
            Directory.Move(Files, target);
            MoveEntries(Earlier, target, name => !replaced.Contains(name));
        }
        else
        {
            Directory.Move(Files, target);
        }

        // The new names must be on the disk before what they replace is gone.
        Disk.Sync(target);
        Disk.Sync(Path.GetDirectoryName(target) ?? target);
        Delete(Earlier);
        Discard();
    }

    /// <summary>Drops the checkpoints, when there is nothing to resume.</summary>
    public void Discard() => Delete(Work);

    public void Dispose()
    {
        guard.Dispose();
        if (!HasCheckpoint && !Directory.Exists(Earlier))
        {
            Delete(partial);
        }
    }

    private static string PartialBeside(string target) => Path.Combine(Path.GetDirectoryName(target) ?? "", $".{Path.GetFileName(target)}.partial");

    private static bool CanWriteBeside(string target)
    {
        try
        {
            File.Create($"{PartialBeside(target)}-{Environment.ProcessId}", 1, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void Delete(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    /// <summary>An entry that is in the way is kept, under another name.</summary>
    private static void MoveEntries(string from, string to, Func<string, bool> chosen)
    {
        foreach (string name in Directory.GetFileSystemEntries(from).Select(path => Path.GetFileName(path))
            .Where(chosen).OrderBy(name => name == Manifest.FileName))
        {
            string free = Path.Combine(to, name);
            while (Path.Exists(free))
            {
                free += ".kept";
            }

            Directory.Move(Path.Combine(from, name), free);
        }
    }

    private bool CheckTarget(string fingerprint, bool force, bool resume)
    {
        if (File.Exists(target))
        {
            throw new InputException(origin, null, "this is a file; --out needs a folder");
        }

        if (!Directory.Exists(target) || Directory.EnumerateFileSystemEntries(target).All(entry => entry == partial))
        {
            return false;
        }

        Manifest earlier = Manifest.Read(target) ?? throw new InputException(
            origin, null, "this folder holds files that are not an earlier result, so it is left alone even with --force. Choose another --out");
        bool interrupted = resume && HasCheckpoint;
        bool finished = resume && !interrupted && earlier.Fingerprint == fingerprint;
        return finished || force || interrupted
            ? finished
            : throw new InputException(origin, null,
                $"this folder holds an earlier result{(!resume ? "" : ChangeSince(target) is string change ? $", and {change}" : " of a different scenario")}. "
                + "Use --force to replace it, or choose another --out");
    }

    private string? ChangeSince(string folder) =>
        inputs.Length == 0 ? null : LargeInput.Change(LargeInput.Read(folder).SelectMany(input => input.Files), inputs.SelectMany(input => input.Files));

    private FileStream Lock()
    {
        string path = Path.Combine(partial, "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new InputException(origin, null, "another regge is writing to this folder. Wait for it, or choose another --out");
        }
    }

    private void Prepare(string fingerprint, bool force, bool resume)
    {
        string stamp = Path.Combine(partial, "fingerprint");
        if (Directory.Exists(Earlier))
        {
            throw new InputException(origin, null, $"replacing a result here was cut short. What was in the folder is in {Earlier}; move or delete that");
        }

        if (HasCheckpoint && resume && File.Exists(stamp) && File.ReadAllText(stamp) == fingerprint)
        {
            Directory.CreateDirectory(Files);
            return;
        }

        if (HasCheckpoint && !force)
        {
            throw new InputException(origin, null, resume
                ? (ChangeSince(Work) ?? "the scenario, its files or Regge's version have changed since this was interrupted")
                    + ", so it cannot be resumed. Use --force to start again"
                : "interrupted work is waiting here. Use --resume to go on with it, or --force to start again");
        }

        Delete(Work);
        Delete(Files);
        Directory.CreateDirectory(Work);
        Directory.CreateDirectory(Files);
        File.WriteAllText(stamp, fingerprint);
        LargeInput.Write(Work, inputs);
    }
}
