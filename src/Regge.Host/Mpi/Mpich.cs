using System.Runtime.InteropServices;
using Regge.Host.Cli;

namespace Regge.Host.Mpi;

/// <summary>
/// The few functions of MPI that Regge calls, with the constants of MPICH's binary interface. One thread at a time may use it. Any
/// error inside the library ends all the processes, which is MPI's default.
/// </summary>
internal sealed unsafe class Mpich
{
    public const string LibraryVariable = "REGGE_MPI_LIBRARY";
    public const int AnySource = -2;

    private const int World = 0x44000000, Byte = 0x4c00010d, AnyTag = -1, ThreadSerialized = 2;

    private readonly delegate* unmanaged<byte*, int, int, int, int, int, int*, int> send, receive;
    private readonly delegate* unmanaged<int, int, int, int*, Status*, int> probe;
    private readonly delegate* unmanaged<int*, int*, Status*, int> test;
    private readonly delegate* unmanaged<Status*, int, int*, int> getCount;
    private readonly nint library;

    /// <exception cref="NotSupportedException">There is no such library.</exception>
    public Mpich()
    {
        // UCX, which MPICH may load, would take over the signals by which .NET finds a null reference.
        Restart.SetDefault("UCX_ERROR_SIGNALS", "");
        string[] names = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } given ? [given] : ["libmpich.so.12", "libmpi.so.12"];
        library = names.Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0).FirstOrDefault(handle => handle != 0);
        if (library == 0 || !NativeLibrary.TryGetExport(library, "MPI_Isend", out _) || NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _))
        {
            throw new NotSupportedException(
                $"several processes need MPICH's library, and {string.Join(" or ", names)} is missing or of another kind. "
                + $"Install it, as with apt install mpich, or give its path in {LibraryVariable}");
        }

        send = (delegate* unmanaged<byte*, int, int, int, int, int, int*, int>)Find("MPI_Isend");
        receive = (delegate* unmanaged<byte*, int, int, int, int, int, int*, int>)Find("MPI_Irecv");
        probe = (delegate* unmanaged<int, int, int, int*, Status*, int>)Find("MPI_Iprobe");
        test = (delegate* unmanaged<int*, int*, Status*, int>)Find("MPI_Test");
        getCount = (delegate* unmanaged<Status*, int, int*, int>)Find("MPI_Get_count");
    }

    /// <summary>Joins the other processes. Returns this one's rank, and how many they are.</summary>
    public (int Rank, int Count) Start()
    {
        int provided, rank, count;
        _ = ((delegate* unmanaged<nint, nint, int, int*, int>)Find("MPI_Init_thread"))(0, 0, ThreadSerialized, &provided);
        _ = ((delegate* unmanaged<int, int*, int>)Find("MPI_Comm_rank"))(World, &rank);
        _ = ((delegate* unmanaged<int, int*, int>)Find("MPI_Comm_size"))(World, &count);
        return provided >= ThreadSerialized ? (rank, count) : throw new NotSupportedException("this MPI library was built without threads, which Regge needs");
    }

    public void Finish() => _ = ((delegate* unmanaged<int>)Find("MPI_Finalize"))();

    /// <summary>Returns a request. The bytes must stay where they are until it is done.</summary>
    public int Send(byte* bytes, int length, int target, int tag)
    {
        int request;
        _ = send(bytes, length, Byte, target, tag, World, &request);
        return request;
    }

    /// <inheritdoc cref="Send"/>
    public int Receive(byte* bytes, int length, int source, int tag)
    {
        int request;
        _ = receive(bytes, length, Byte, source, tag, World, &request);
        return request;
    }

    /// <summary>Whether a message has come, which is then the next to be received from its source.</summary>
    public bool Probe(int source, out int from, out int tag, out int length)
    {
        int found, count = 0;
        Status status = default;
        _ = probe(source, AnyTag, World, &found, &status);
        _ = found == 0 ? 0 : getCount(&status, Byte, &count);
        (from, tag, length) = (status.Source, status.Tag, count);
        return found != 0;
    }

    /// <summary>A request is gone once this has said so.</summary>
    public bool IsDone(int request)
    {
        int done;
        Status status;
        _ = test(&request, &done, &status);
        return done != 0;
    }

    private nint Find(string name) => NativeLibrary.GetExport(library, name);

    [StructLayout(LayoutKind.Explicit, Size = 20)]
    private readonly struct Status
    {
        [FieldOffset(8)]
        public readonly int Source;

        [FieldOffset(12)]
        public readonly int Tag;
    }
}
