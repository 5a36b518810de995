using System.Runtime.InteropServices;

namespace Regge.Host.Mpi;

/// <summary>
/// The constants of one of MPI's binary interfaces: MPI 5's, Open MPI's or MPICH's. Its handles are pointers or, in the last, ints.
/// </summary>
/// <param name="SourceAt">Where a status has its source, counted in ints. Its tag is the next.</param>
internal sealed record Abi(nint World, nint Byte, int AnySource, int AnyTag, int ThreadSerialized, int SourceAt)
{
    /// <summary>The interface of a loaded library, or null if it is not MPI's.</summary>
    public static unsafe Abi? Of(nint library)
    {
        int major = 0, minor;
        if (NativeLibrary.TryGetExport(library, "MPI_Abi_get_version", out nint getVersion))
        {
            _ = ((delegate* unmanaged<int*, int*, int>)getVersion)(&major, &minor);
        }

        return !NativeLibrary.TryGetExport(library, "MPI_Isend", out _) ? null
            : major > 0 ? new(0x101, 0x247, -1, -2, 2048, 0)
            : NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
                ? new(world, NativeLibrary.GetExport(library, "ompi_mpi_byte"), -1, -1, 2, 0)
            : new(0x44000000, 0x4c00010d, -2, -1, 2, 2);
    }
}
