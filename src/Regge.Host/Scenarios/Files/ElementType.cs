using System.Buffers.Binary;

namespace Regge.Host.Scenarios.Files;

/// <summary>How a binary file stores a number.</summary>
/// <param name="Kind">As in NumPy: f for a float, i for a signed integer, and u for an unsigned one.</param>
internal readonly record struct ElementType(char Kind, int Size, bool IsBigEndian)
{
    public bool IsKnown => Size is 2 or 4 or 8 || (Size == 1 && Kind != 'f');

    /// <summary>The bits of the number at an index, which for an integer that is not negative are its value.</summary>
    public ulong Bits(ReadOnlySpan<byte> bytes, int index = 0)
    {
        ReadOnlySpan<byte> item = bytes.Slice(index * Size, Size);
        ulong bits = Size switch
        {
            8 => BinaryPrimitives.ReadUInt64LittleEndian(item),
            4 => BinaryPrimitives.ReadUInt32LittleEndian(item),
            2 => BinaryPrimitives.ReadUInt16LittleEndian(item),
            _ => item[0],
        };
        return IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) >> (64 - (8 * Size)) : bits;
    }

    public double Number(ReadOnlySpan<byte> bytes, int index = 0)
    {
        ulong bits = Bits(bytes, index);
        return (Kind, Size) switch
        {
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('i', _) => (long)bits << (64 - (8 * Size)) >> (64 - (8 * Size)),
            _ => (double)bits,
        };
    }
}
