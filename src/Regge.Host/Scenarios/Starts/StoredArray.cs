using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>An array of numbers in a binary file, of which only some rows are held at a time.</summary>
/// <param name="Fill">Fills a buffer with whole rows, from one on.</param>
internal sealed record StoredArray(ElementType Type, long[] Shape, Action<long, Memory<byte>> Fill)
{
    private byte[] buffer = [];

    /// <summary>An array whose rows follow one another from some place in a stream.</summary>
    public static StoredArray At(Stream stream, long address, ElementType type, params long[] shape) => new(type, shape, (row, into) =>
    {
        stream.Position = address + (row * RowBytes(type, shape));
        stream.ReadExactly(into.Span);
    });

    public static long RowBytes(ElementType type, long[] shape) => shape.Skip(1).Aggregate((long)type.Size, (product, size) => product * size);

    /// <summary>The result is valid until the next call.</summary>
    public byte[] Rows(long first, int count)
    {
        int length = checked((int)(count * RowBytes(Type, Shape)));
        buffer = buffer.Length < length ? new byte[length] : buffer;
        Fill(first, buffer.AsMemory(0, length));
        return buffer;
    }
}
