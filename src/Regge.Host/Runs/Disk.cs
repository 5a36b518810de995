using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Regge.Host.Runs;

/// <summary>Gets files onto the disk, so that a power cut cannot leave a name that leads to missing contents.</summary>
internal static class Disk
{
    /// <summary>Beyond this many files, one sync of their file system is quicker than one for each.</summary>
    private const int ManyFiles = 200;

    /// <summary>Syncs everything in a folder, and the folder.</summary>
    public static void SyncAll(string folder)
    {
        string[] entries = [.. Directory.EnumerateFileSystemEntries(folder, "*", SearchOption.AllDirectories), folder];
        if (OperatingSystem.IsLinux() && entries.Length > ManyFiles)
        {
            Call(folder, SyncFileSystem);
            return;
        }

        // Started together, they share the file system's journal commits.
        Array.ForEach(entries, StartWriting);
        Array.ForEach(entries, Sync);
    }

    /// <summary>Syncs a file's contents, or the names in a folder.</summary>
    public static void Sync(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            Call(path, SyncFile);
        }
        else if (File.Exists(path))
        {
            using SafeFileHandle file = File.OpenHandle(path, access: FileAccess.Write);
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>Has the system start on a file now, so that a later sync has little to wait for.</summary>
    public static void StartWriting(string path)
    {
        const int WithoutWaiting = 2;
        if (OperatingSystem.IsLinux())
        {
            Call(path, file => Math.Max(0, SyncRange(file, 0, 0, WithoutWaiting)));
        }
    }

    /// <summary>.NET can open neither a folder nor a file that it has locked. What cannot be opened or synced at all is left.</summary>
    private static void Call(string path, Func<int, int> action)
    {
        const int BadHandle = 9, Invalid = 22, NotSupported = 95;
        int descriptor = Open(Encoding.UTF8.GetBytes(path + '\0'), 0);
        using var handle = new SafeFileHandle(descriptor, ownsHandle: descriptor >= 0);
        if (descriptor >= 0 && action(descriptor) < 0 && Marshal.GetLastPInvokeError() is not (BadHandle or Invalid or NotSupported) and int error)
        {
            throw new IOException($"{Marshal.GetPInvokeErrorMessage(error)}: '{path}'");
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int SyncFile(int descriptor);

    [DllImport("libc", EntryPoint = "syncfs", SetLastError = true)]
    private static extern int SyncFileSystem(int descriptor);

    [DllImport("libc", EntryPoint = "sync_file_range")]
    private static extern int SyncRange(int descriptor, long offset, long count, int flags);
}
