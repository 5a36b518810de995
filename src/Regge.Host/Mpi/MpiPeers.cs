using System.Diagnostics;
using System.Text;

namespace Regge.Host.Mpi;

/// <summary>Another process has ended, with an exit code and perhaps a message, while this one still needed it.</summary>
internal sealed class PeerEndedException(int code, string message) : Exception(message)
{
    public int Code => code;
}

/// <summary>
/// The processes of a launcher. However one ends, it sends each of the others a last message with its exit code and its reason.
/// Whoever was waiting for it gets that instead, and ends in the same way. So a failure reaches the first process, which alone
/// prints, and none is left waiting. That is why only messages between pairs are used: a collective call cannot be given up.
/// </summary>
internal sealed unsafe class MpiPeers : IPeers
{
    private const int DataTag = 0, LastTag = 1;

    /// <summary>A longer wait is for a file or a figure, and need not keep a core busy.</summary>
    private static readonly TimeSpan EagerWait = TimeSpan.FromMilliseconds(50);

    private readonly MpiLibrary mpi;
    private readonly Lock calling = new();

    /// <summary>The last message of each process that has ended.</summary>
    private readonly Dictionary<int, PeerEndedException> ended = [];

    private byte[] received = [];
    private string reason = "";

    /// <exception cref="NotSupportedException">The library is missing, or does not suit the launcher.</exception>
    public MpiPeers(Launcher launcher)
    {
        mpi = new MpiLibrary(launcher);
        (Rank, Count) = mpi.Start();
        if (Count < launcher.Least || Count > launcher.Count)
        {
            mpi.Finish();
            throw new NotSupportedException(
                $"the launcher has started {launcher.Least} processes, but "
                + (Count == 1 ? "each believes itself alone" : $"MPI finds {Count}")
                + $", so the library {mpi.Name} does not match the launcher. Use a launcher and a library that were built together, "
                + $"and give that library's path in {LibrarySearch.Variable}. Ubuntu 24.04's MPICH has this fault; use Open MPI there");
        }

        Threads = Cores.Divide(this);
    }

    public int Rank { get; }

    public int Count { get; }

    /// <summary>How many this process uses.</summary>
    public int Threads { get; }

    /// <summary>See <see cref="MpiLibrary.Name"/>.</summary>
    public string Library => mpi.Name;

    /// <summary>What this process has sent so far.</summary>
    public (long Messages, long Bytes) Sent { get; private set; }

    public ReadOnlyMemory<byte> Exchange(int target, ReadOnlySpan<byte> message, int source)
    {
        lock (calling)
        {
            Sent = (Sent.Messages + 1, Sent.Bytes + message.Length);
            fixed (byte* bytes = message)
            {
                // A process that has ended still takes what is sent to it, until all have.
                nint sending = mpi.Send(bytes, message.Length, target, DataTag);
                ReadOnlyMemory<byte> reply = ended.ContainsKey(source) ? default : Receive(source);
                Finish(sending);
                return ended.TryGetValue(source, out PeerEndedException? end) ? throw end : reply;
            }
        }
    }

    /// <summary>The bytes of the first process, which alone finds them.</summary>
    public byte[] OfFirst(Func<byte[]> find)
    {
        byte[] bytes = Rank == 0 ? find() : Exchange(0, [], 0).ToArray();
        for (int other = 1; Rank == 0 && other < Count; other++)
        {
            Exchange(other, bytes, other);
        }

        return bytes;
    }

    /// <summary>What each process has to say, in every process.</summary>
    public string[] Gather(string own)
    {
        byte[] told = Encoding.UTF8.GetBytes(own + '\0');
        if (Rank > 0)
        {
            Exchange(0, told, 0);
        }

        return Encoding.UTF8.GetString(OfFirst(() => [.. told, .. Enumerable.Range(1, Count - 1).SelectMany(other => Exchange(other, [], other).ToArray())]))
            .Split('\0')[..^1];
    }

    /// <summary>Notes why this process will end.</summary>
    public void Fail(Exception cause, string message) => reason = cause is PeerEndedException ? message : $"in process {Rank}: {message}";

    /// <summary>Waits until every process has ended, and returns the first one's exit code.</summary>
    public int End(int code)
    {
        lock (calling)
        {
            byte[] last = [(byte)code, .. Encoding.UTF8.GetBytes(reason)];
            fixed (byte* bytes = last)
            {
                List<nint> sending = [];
                foreach (int other in Enumerable.Range(0, Count).Except([Rank]))
                {
                    sending.Add(mpi.Send(bytes, last.Length, other, LastTag));
                }

                while (ended.Count < Count - 1)
                {
                    Receive(mpi.AnySource);
                }

                sending.ForEach(Finish);
            }

            mpi.Finish();
            return Rank == 0 ? code : ended[0].Code;
        }
    }

    /// <summary>MPI's own waits spin, which is ruinous where there are more processes than cores.</summary>
    private static void Pause(long since)
    {
        if (Stopwatch.GetElapsedTime(since) < EagerWait)
        {
            Thread.Yield();
        }
        else
        {
            Thread.Sleep(1);
        }
    }

    private void Finish(nint request)
    {
        for (long since = Stopwatch.GetTimestamp(); !mpi.IsDone(request);)
        {
            Pause(since);
        }
    }

    private ReadOnlyMemory<byte> Receive(int source)
    {
        int from, tag, length;
        for (long since = Stopwatch.GetTimestamp(); !mpi.Probe(source, out from, out tag, out length);)
        {
            Pause(since);
        }

        received = length > received.Length ? GC.AllocateUninitializedArray<byte>((int)Math.Min(1.25 * length, Array.MaxLength)) : received;
        fixed (byte* bytes = received)
        {
            Finish(mpi.Receive(bytes, length, from, tag));
        }

        if (tag == LastTag)
        {
            ended[from] = new PeerEndedException(received[0], Encoding.UTF8.GetString(received, 1, length - 1));
        }

        return received.AsMemory(0, length);
    }
}
