using System.Runtime.InteropServices;
using Regge.Host.Cli;

namespace Regge.Host.Mpi;

/// <summary>
/// The few functions of MPI that Regge calls. One thread at a time may use it. Any error inside the library ends all the processes, which is MPI's default.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    /// <summary>Enough for the status of any interface.</summary>
    private const int StatusInts = 8;

    private readonly delegate* unmanaged<byte*, int, nint, int, int, nint, nint*, int> send, receive;
    private readonly delegate* unmanaged<int, int, nint, int*, int*, int> probe;
    private readonly delegate* unmanaged<nint*, int*, int*, int> test;
    private readonly delegate* unmanaged<int*, nint, int*, int> getCount;
    private readonly nint library;
    private readonly Abi abi;

    /// <exception cref="NotSupportedException">The launcher has no library.</exception>
    public MpiLibrary(Launcher launcher)
    {
        // UCX and Open MPI would take over the signals by which .NET finds a null reference.
        Restart.SetDefault("UCX_ERROR_SIGNALS", "");
        Restart.SetDefault("OMPI_MCA_opal_signal", "");
        (Name, library, abi) = LibrarySearch.Load(launcher);
        send = (delegate* unmanaged<byte*, int, nint, int, int, nint, nint*, int>)Find("MPI_Isend");
        receive = (delegate* unmanaged<byte*, int, nint, int, int, nint, nint*, int>)Find("MPI_Irecv");
        probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Find("MPI_Iprobe");
        test = (delegate* unmanaged<nint*, int*, int*, int>)Find("MPI_Test");
        getCount = (delegate* unmanaged<int*, nint, int*, int>)Find("MPI_Get_count");
    }

    /// <summary>Its path, or its name if the system has found it.</summary>
    public string Name { get; }

    public int AnySource => abi.AnySource;

    /// <summary>Joins the other processes. Returns this one's rank, and how many they are.</summary>
    public (int Rank, int Count) Start()
    {
        int provided, rank, count;
        _ = ((delegate* unmanaged<nint, nint, int, int*, int>)Find("MPI_Init_thread"))(0, 0, abi.ThreadSerialized, &provided);
        _ = ((delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_rank"))(abi.World, &rank);
        _ = ((delegate* unmanaged<nint, int*, int>)Find("MPI_Comm_size"))(abi.World, &count);
        return provided >= abi.ThreadSerialized ? (rank, count) : throw new NotSupportedException($"{Name} was built without threads, which Regge needs");
    }

    public void Finish() => _ = ((delegate* unmanaged<int>)Find("MPI_Finalize"))();

    /// <summary>Returns a request. The bytes must stay where they are until it is done.</summary>
    public nint Send(byte* bytes, int length, int target, int tag)
    {
        nint request = 0;
        _ = send(bytes, length, abi.Byte, target, tag, abi.World, &request);
        return request;
    }

    /// <inheritdoc cref="Send"/>
    public nint Receive(byte* bytes, int length, int source, int tag)
    {
        nint request = 0;
        _ = receive(bytes, length, abi.Byte, source, tag, abi.World, &request);
        return request;
    }

    /// <summary>Whether a message has come, which is then the next to be received from its source.</summary>
    public bool Probe(int source, out int from, out int tag, out int length)
    {
        int found, count = 0;
        int* status = stackalloc int[StatusInts];
        _ = probe(source, abi.AnyTag, abi.World, &found, status);
        _ = found == 0 ? 0 : getCount(status, abi.Byte, &count);
        (from, tag, length) = (status[abi.SourceAt], status[abi.SourceAt + 1], count);
        return found != 0;
    }

    /// <summary>A request is gone once this has said so.</summary>
    public bool IsDone(nint request)
    {
        int done;
        int* status = stackalloc int[StatusInts];
        _ = test(&request, &done, status);
        return done != 0;
    }

    private nint Find(string name) => NativeLibrary.GetExport(library, name);
}
