using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Regge.Host.Cli;

/// <summary>
/// .NET takes the width of its vectors from a variable of the environment, and only when it starts. So on Linux,
/// a command that would gain by another sets that and starts again in the same process. No result changes.
/// </summary>
internal static class Restart
{
    public const string VectorBits = "DOTNET_MaxVectorTBitWidth";

    public static void For(string[] args)
    {
        if (args is ["run" or "converge" or "verify" or "audit" or "serve", ..] && Vector512.IsHardwareAccelerated && Vector<byte>.Count < 64)
        {
            With(VectorBits, 512);
        }
    }

    /// <summary>Sets a variable for native code and later programs, unless it has a value.</summary>
    public static void SetDefault(string name, string value) => _ = OperatingSystem.IsWindows() ? 0 : SetVariable(Terminated(name), Terminated(value), 0);

    /// <summary>Returns only if the user has chosen that value, or the program cannot be started again. It then goes on as it is.</summary>
    public static void With(string name, int value)
    {
        const string OwnArguments = "/proc/self/cmdline";
        if (Environment.GetEnvironmentVariable(name) is not null || !File.Exists(OwnArguments) || Environment.ProcessPath is not string program)
        {
            return;
        }

        // The arguments are passed on as bytes, each ended by a zero.
        byte[] words = File.ReadAllBytes(OwnArguments);
        GCHandle pinned = GCHandle.Alloc(words, GCHandleType.Pinned);
        nint[] starts = new nint[words.AsSpan().Count((byte)0) + 1];
        for (int i = 0, at = 0; i < starts.Length - 1; i++, at = Array.IndexOf(words, (byte)0, at) + 1)
        {
            starts[i] = pinned.AddrOfPinnedObject() + at;
        }

        RemoveDiagnosticSocket();
        _ = SetVariable(Terminated(name), Terminated(value.ToString()), 0) == 0 ? Execute(Terminated(program), starts) : -1;
        pinned.Free();
    }

    /// <summary>The runtime will make a socket of the same name again, and would otherwise leave this one behind.</summary>
    private static void RemoveDiagnosticSocket()
    {
        try
        {
            Array.ForEach(Directory.GetFiles(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-*-socket"), File.Delete);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Where there is no temporary folder to write in, there is no socket.
        }
    }

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Execute(byte[] program, nint[] arguments);
}
