using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Regge.Host.Runs;

/// <summary>Reads a <c>slices.h5</c> that Regge has just written, without ever holding a whole row. One thread at a time may use it.</summary>
internal sealed class SliceReader : IDisposable
{
    private readonly BufferedStream stream;

    public SliceReader(string path) => File = H5File.Open(stream = new BufferedStream(System.IO.File.OpenRead(path), 1 << 12));

    public NativeFile File { get; }

    /// <summary>
    /// One row of a field, or all of a constant. PureHDF would read vectors three numbers at a time. So it is asked only for the first
    /// value, which leaves the stream at that row's place in the file. A whole number of 64 bits comes as two, as in <see cref="Field.IsWide"/>.
    /// </summary>
    public Values Read(string name, int? row = null)
    {
        IH5Dataset dataset = File.Dataset(name);
        ulong[] shape = dataset.Space.Dimensions, first = new ulong[shape.Length];
        long length = shape.Skip(row is null ? 0 : 1).Aggregate(1L, (product, size) => product * (long)size);
        bool isIndex = dataset.Type.Class == H5DataTypeClass.FixedPoint;
        if (length > 0)
        {
            first[0] = (ulong)(row ?? 0);
            var one = new HyperslabSelection(shape.Length, first, Array.ConvertAll(shape, _ => 1UL));
            _ = dataset.Read<byte[]>(one);
        }

        long size = isIndex ? sizeof(int) : sizeof(double), address = stream.Position - dataset.Type.Size;
        return new Values(length * dataset.Type.Size / size, (index, into) =>
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(into.Span);
            stream.Position = address + (size * index);
            stream.ReadExactly(bytes[..(int)(size * into.Length)]);
            for (int i = into.Length - 1; isIndex && i >= 0; i--)
            {
                into.Span[i] = MemoryMarshal.Cast<byte, int>(bytes)[i];
            }
        });
    }

    public void Dispose()
    {
        File.Dispose();
        stream.Dispose();
    }
}
