using System.Text;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>
/// A file in Gadget's format 1 or 2, which is Fortran records: each has its length before and after it (Springel, User guide for GADGET-2,
/// section 6). In format 1 a block is known by its place, and in format 2 by a name in a short record before it.
/// </summary>
internal sealed class GadgetBinary : GadgetPiece
{
    private const int HeaderBytes = 256, NameBytes = 8;

    private readonly bool isBigEndian, hasNames;
    private readonly long afterHeader;
    private Dictionary<string, (long Address, int Size)>? blocks;

    public GadgetBinary(Stream stream, string source)
        : base(stream, source)
    {
        ForeignFormats.RefusePacked(stream.Length < 4 ? [] : Bytes(0, 4), source);
        isBigEndian = stream.Length >= 4 && Bytes(0, 4) is [0, 0, _, _];
        hasNames = Marker(0) == NameBytes;
        long start = hasNames ? NameBytes + 8 : 0;
        if (Marker(start) is long length && length != HeaderBytes)
        {
            throw Fault(length is > 16 and < 1024 && Marker(start + 4 + length) == length
                ? $"this header has {length} bytes, and not {HeaderBytes}. Gadget-4's own binary format is like that, and has no cosmology. "
                    + "Write HDF5 instead, with SnapFormat 3"
                : "this is neither an HDF5 file nor one of Gadget's format 1 or 2");
        }

        afterHeader = start + HeaderBytes + 8;
        byte[] bytes = Marker(afterHeader - 4) == HeaderBytes ? Bytes(start + 4, HeaderBytes) : throw Fault("the file is cut short or damaged in its header");
        double[] Read(int at, char kind, int size, int count) =>
            [.. Enumerable.Range(0, count).Select(index => new ElementType(kind, size, isBigEndian).Number(bytes.AsSpan(at), index))];
        double Real(int at) => Read(at, 'f', 8, 1)[0];
        Header = new(Read(0, 'u', 4, 6), Read(96, 'u', 4, 6), Read(24, 'f', 8, 6), Read(124, 'i', 4, 1)[0], Real(128))
        {
            Time = Real(72),
            Redshift = Real(80),
            OmegaMatter = Real(136),
            OmegaLambda = Real(144),
            HubbleParam = Real(152),
        };
    }

    public override GadgetHeader Header { get; }

    public override string Format => hasNames ? "format 2" : "format 1";

    public override GadgetBlocks Blocks(int type)
    {
        blocks ??= FindBlocks();
        StoredArray Block(string name, char kind, long before, params long[] shape)
        {
            var element = new ElementType(kind, blocks[name].Size, isBigEndian);
            return StoredArray.At(Stream, blocks[name].Address + (before * StoredArray.RowBytes(element, shape)), element, shape);
        }

        long count = Header.Count(type), before = type == 0 ? 0 : Header.Count(0);
        return new(
            Block("POS", 'f', before, count, 3), Block("VEL", 'f', before, count, 3), Block("ID", 'u', before, count),
            Header.Mass(type) == 0 ? Block("MASS", 'f', Header.Mass(0) == 0 ? before : 0, count) : null);
    }

    /// <summary>Where each block that is needed starts, and the bytes of each of its numbers. A length over 4 GiB is stored as its remainder.</summary>
    private Dictionary<string, (long Address, int Size)> FindBlocks()
    {
        long count = (long)Header.Counts.Sum(), weighed = (long)Header.Counts.Where((_, type) => Header.Mass(type) == 0).Sum();
        List<(string Name, long Numbers)> missing = [("POS", 3 * count), ("VEL", 3 * count), ("ID", count), ("MASS", weighed)];
        missing.RemoveAll(block => block.Numbers == 0);
        Dictionary<string, (long, int)> found = [];
        for (long at = afterHeader; missing.Count > 0;)
        {
            string name = hasNames && Marker(at + NameBytes + 4) == NameBytes ? Encoding.Latin1.GetString(Bytes(at + 4, 4)).Trim(' ', '\0') : missing[0].Name;
            at += hasNames ? NameBytes + 8 : 0;
            long length = Marker(at) is >= 0 and long stored ? stored : throw Fault($"the file ends before its {missing[0].Name} block; it has been cut short");
            if (missing.Find(block => block.Name == name).Numbers is > 0 and long numbers)
            {
                int size = (uint)(4 * numbers) == length && ((uint)(8 * numbers) != length || Marker(at + 4 + (4 * numbers)) == length) ? 4 : 8;
                length = (uint)(size * numbers) == length
                    ? size * numbers
                    : throw Fault($"the header claims {count:N0} particles, but the {name} block has {length:N0} bytes, which does not fit them");
                found[name] = (at + 4, size);
                missing.RemoveAll(block => block.Name == name);
            }

            at += length + 8;
            if (Marker(at - 4) != (uint)length)
            {
                throw Fault(at > Stream.Length
                    ? $"the header claims {count:N0} particles, but the file ends inside its {Text.Brief(name)} block; it has been cut short"
                    : $"the {Text.Brief(name)} block does not end where it should, so the file is damaged");
            }
        }

        return found;
    }

    /// <summary>The length of a record; −1 beyond the file's end.</summary>
    private long Marker(long address) => address + 4 > Stream.Length ? -1 : (long)new ElementType('u', 4, isBigEndian).Bits(Bytes(address, 4));

    private byte[] Bytes(long address, int count) => StoredArray.At(Stream, address, new ElementType('u', 1, false), count).Rows(0, count);
}
