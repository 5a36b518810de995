using System.Runtime.InteropServices;

namespace Regge.Host.Runs;

/// <summary>
/// Asks Linux to back the managed heap with huge pages. A large mesh touches most of a gigabyte once, and in 4 KiB
/// pages the faults are a large part of its time. This is advice only: where it is not taken, nothing else changes.
/// </summary>
internal static class HugePages
{
    private const int AdviseHuge = 14;
    private const nint PageMask = (2 << 20) - 1;

    public static void Request()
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
