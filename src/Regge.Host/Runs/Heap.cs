using System.Runtime.InteropServices;

namespace Regge.Host.Runs;

/// <summary>The memory of a process that solves large meshes. Nothing here changes a result.</summary>
internal static class Heap
{
    public const string Advice = "there is not enough memory. Use fewer cells or samples or rays";

    /// <summary>Less than this is not worth a collection.</summary>
    private const long Small = 64 << 20;

    private const int AdviseHuge = 14;
    private const nint PageMask = (2 << 20) - 1;

    /// <summary>The bytes that the heap may grow to, and the 100 MB that the runtime has outside it.</summary>
    public static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes + 1e8;

    /// <summary>Whether an exception, or any that it wraps, is a lack of memory.</summary>
    public static bool IsExhausted(Exception? error) =>
        error is OutOfMemoryException
            || (error is AggregateException all ? all.InnerExceptions.Any(IsExhausted) : error is not null && IsExhausted(error.InnerException));

    /// <summary>Gives back the arrays that one stage of a run has finished with, which the collector would leave until it had twice as many.</summary>
    public static void Trim()
    {
        if (Math.Max(GC.GetTotalMemory(forceFullCollection: false), GC.GetGCMemoryInfo().TotalCommittedBytes) > Small)
        {
            // A solver's scratch space for each thread lets go of that solver only when it is finalised.
            GC.Collect();
            GC.WaitForPendingFinalizers();
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <summary>Frees a large run's garbage once there is a little of it. Unlike <see cref="Trim"/>, this takes only milliseconds.</summary>
    public static void Collect()
    {
        long used = GC.GetTotalMemory(forceFullCollection: false);
        if (used > Small && used > GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes + (Small / 8))
        {
            GC.Collect();
        }
    }

    /// <summary>
    /// Asks Linux for huge pages. A large mesh touches most of a gigabyte once, and in 4 KiB pages the faults are a large
    /// part of its time. This is advice only.
    /// </summary>
    public static void RequestHugePages()
    {
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess)
        {
            // The collector reserves one range, and hands out large arrays from it upwards.
            byte[] probe = GC.AllocateUninitializedArray<byte>(1, pinned: true);
            _ = Advise(Marshal.UnsafeAddrOfPinnedArrayElement(probe, 0) & ~PageMask, (nuint)16 << 30, AdviseHuge);
        }
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint address, nuint length, int advice);
}
