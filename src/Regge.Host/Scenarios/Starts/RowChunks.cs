using PureHDF;
using PureHDF.VOL.Native;

namespace Regge.Host.Scenarios.Starts;

/// <summary>
/// Holds all the chunks of an HDF5 dataset that a row lies in, so that each is unpacked once. It keeps copies, as PureHDF 2.2 reads a chunk
/// that has only a checksum into a buffer that it then uses again for the next.
/// </summary>
internal sealed class RowChunks(ulong bytes) : IReadingChunkCache
{
    private readonly SimpleReadingChunkCache cache = new(4096, bytes);

    /// <param name="axis">That along which the dataset is read.</param>
    public static H5DatasetAccess For(IH5Dataset dataset, int axis = 0)
    {
        IEnumerable<ulong> sizes = dataset.Layout.Class == H5DataLayoutClass.Chunked
            ? [.. dataset.Layout.Chunks[..(axis + 1)], .. dataset.Space.Dimensions[(axis + 1)..]]
            : [];
        return new(ChunkCache: new RowChunks((1 << 20) + sizes.Aggregate(2 * (ulong)dataset.Type.Size, (product, size) => product * size)));
    }

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader) => cache.GetChunk(chunkIndex, () => chunkReader().ToArray());
}
