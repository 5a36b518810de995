using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>
/// An HDF5 file that a user brings. Any damage is an <see cref="InputException"/>. PureHDF has no public way to learn a byte order, or to keep
/// a file from leading to others, so this reaches into it for those. Tests hold it to both.
/// </summary>
internal sealed class Hdf5Input : IDisposable
{
    private const string Elsewhere = "it refers to data in another file, which Regge does not follow. Copy the data into it, as h5repack --merge does";

    /// <summary>Deflate cannot shrink anything by more than about this.</summary>
    private const double BestCompression = 1100;

    /// <summary>Whether PureHDF has asked for another file. It would swallow an exception.</summary>
    [ThreadStatic]
    private static bool wantedAnother;

    private readonly Stream stream;
    private readonly string source;
    private readonly NativeFile file;

    /// <summary>An external link could otherwise make the host read any path.</summary>
    static Hdf5Input() => LooksForFile(null) = _ =>
    {
        wantedAnother = true;
        throw new NotSupportedException(Elsewhere);
    };

    /// <param name="stream">It stays the caller's.</param>
    public Hdf5Input(Stream stream, string source)
    {
        // PureHDF would read a FileStream by its handle, and leave its position alone.
        (this.stream, this.source) = (new BufferedStream(stream), source);
        stream.Position = 0;
        file = Guarded(() => H5File.Open(this.stream, leaveOpen: true));
        ulong claimed = Guarded(() => (ulong)Inner(file, "Context", "Superblock", "EndOfFileAddress")!);
        if (claimed > (ulong)stream.Length)
        {
            throw Fault($"this HDF5 file should have {claimed:N0} bytes, and has only {stream.Length:N0}; it has been cut short");
        }
    }

    /// <summary>The signature is at the start, or after a user block of 512 bytes times a power of two.</summary>
    public static bool Is(Stream stream)
    {
        Span<byte> head = stackalloc byte[8];
        for (long at = 0; at + head.Length <= stream.Length; at = Math.Max(512, 2 * at))
        {
            stream.Position = at;
            stream.ReadExactly(head);
            if (head is [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10])
            {
                return true;
            }
        }

        return false;
    }

    public bool Has(string path) => Guarded(() => file.LinkExists(path));

    public string[] TopNames() => Guarded(() => file.Children().Select(child => child.Name).ToArray());

    public bool HasAttribute(string group, string name) => Has(group) && Guarded(() => file.Get(group).AttributeExists(name));

    /// <summary>An attribute's numbers, of which a scalar has one; null if it is missing.</summary>
    public double[]? Attribute(string group, string name) => !HasAttribute(group, name) ? null : Guarded(() =>
    {
        IH5Attribute attribute = file.Get(group).Attribute(name);
        ElementType type = TypeOf(attribute.Type, Inner(attribute, "Message", "Datatype")!, $"{group}/{name}");
        var bytes = (Memory<byte>)Inner(attribute, "Message", "InputData")!;
        int count = (int)attribute.Space.Dimensions.Aggregate(1UL, (product, size) => product * size);
        return Enumerable.Range(0, count).Select(index => type.Number(bytes.Span, index)).ToArray();
    });

    /// <summary>A dataset; null if it is missing.</summary>
    public StoredArray? Array(string path) => !Has(path) ? null : Guarded(() =>
    {
        NativeDataset dataset = file.Get(path) as NativeDataset ?? throw Fault($"{Text.Quote(path)} must be a dataset");
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || Inner(dataset, "InternalExternalFileList") is not null)
        {
            throw Fault(Elsewhere);
        }

        ElementType type = TypeOf(dataset.Type, Inner(dataset, "InternalDataType")!, path);
        long[] shape = [.. dataset.Space.Dimensions.Select(size => checked((long)size))];
        double bytes = shape.Aggregate((double)type.Size, (product, size) => product * size);
        if (bytes > stream.Length * (Inner(dataset, "InternalFilterPipeline") is null ? 1 : BestCompression))
        {
            throw Fault($"{Text.Quote(path)} claims {bytes:N0} bytes, which is more than the file's {stream.Length:N0} can hold");
        }

        StoredArray array = (bytes > 0 && shape.Length > 0 ? InOnePlace(dataset, type, shape) : null) ?? InChunks(dataset, type, shape);
        return array with { Fill = (row, into) => Guarded(() => array.Fill(row, into)) };
    });

    public void Dispose() => file.Dispose();

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "_fileExists")]
    private static extern ref Func<string, bool> LooksForFile([UnsafeAccessorType("PureHDF.FilePathUtils, PureHDF")] object? type);

    private static object? Inner(object? owner, params string[] properties) => properties.Aggregate(
        owner, (found, name) => found!.GetType().GetProperty(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)!.GetValue(found));

    private static HyperslabSelection Block(long row, IEnumerable<long> sizes)
    {
        ulong[] block = [.. sizes.Select(size => (ulong)size)];
        return new(block.Length, [(ulong)row, .. new ulong[block.Length - 1]], block);
    }

    /// <summary>PureHDF 2.2 misplaces the chunks of a dataset that has room to grow across its rows, unless it may grow without limit.</summary>
    private StoredArray InChunks(NativeDataset dataset, ElementType type, long[] shape)
    {
        ulong[] room = dataset.Space.MaxDimensions;
        if (!room.Skip(1).SequenceEqual(dataset.Space.Dimensions.Skip(1)) && room.Any(most => most != ulong.MaxValue))
        {
            throw Fault($"{Text.Quote(dataset.Name)} has a maxshape that is wider than its rows, which cannot be read. Write it without one");
        }

        (H5DatasetAccess access, long rowBytes) = (RowChunks.For(dataset), StoredArray.RowBytes(type, shape));
        return new(type, shape, (row, into) => dataset.Read<byte[]>(access, Block(row, [into.Length / rowBytes, .. shape[1..]])).CopyTo(into));
    }

    /// <summary>PureHDF would read vectors three numbers at a time. So it is asked only for the first value, which leaves the stream after that.</summary>
    private StoredArray? InOnePlace(NativeDataset dataset, ElementType type, long[] shape)
    {
        if (dataset.Layout.Class != H5DataLayoutClass.Contiguous)
        {
            return null;
        }

        stream.Position = 0;
        dataset.Read<byte[]>(Block(0, shape.Select(_ => 1L)));
        return stream.Position > 0
            ? StoredArray.At(stream, stream.Position - type.Size, type, shape)
            : throw Fault($"{Text.Quote(dataset.Name)} was made, but never written");
    }

    private ElementType TypeOf(IH5DataType type, object message, string name)
    {
        char kind = type.Class == H5DataTypeClass.FloatingPoint ? 'f' : type.Class != H5DataTypeClass.FixedPoint ? '?' : type.FixedPoint.IsSigned ? 'i' : 'u';
        return kind != '?' && new ElementType(kind, type.Size, Inner(message, "BitField", "ByteOrder")!.ToString() == "BigEndian") is { IsKnown: true } known
            ? known
            : throw Fault($"{Text.Quote(name)} must hold integers or floats of at most 64 bits");
    }

    private InputException Fault(string problem) => new(new Origin(source), null, problem);

    private void Guarded(Action read) => Guarded(() =>
    {
        read();
        return 0;
    });

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            wantedAnother = false;
            T found = read();
            return wantedAnother ? throw Fault(Elsewhere) : found;
        }
        catch (Exception e) when (e is not (OperationCanceledException or InputException))
        {
            // The library reports a damaged file with exceptions of any type.
            string cause = e.GetBaseException().Message;
            throw Fault(cause.Contains("H5Filter.Register")
                ? "its data are packed with a filter other than gzip, shuffle and fletcher32. Write them with those, or without any"
                : $"this HDF5 file cannot be read: {Text.Brief(cause, 300)}");
        }
    }
}
