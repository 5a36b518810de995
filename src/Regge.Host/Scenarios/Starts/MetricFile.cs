using System.IO.Compression;
using System.Text.RegularExpressions;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>The arrays gxx … gzz and kxx … kzz, in an HDF5 file or in one of <c>numpy.savez</c>.</summary>
internal sealed partial class MetricFile : StartFile, IMetric
{
    public const string Key = "start.metric";

    private const string Known = "gxx, gxy, gxz, gyy, gyz, gzz and kxx … kzz";

    private readonly InputFiles files;

    /// <summary>What the file calls each part that it has.</summary>
    private readonly Dictionary<string, string> parts = [];

    public MetricFile(InputFiles files, FileName file)
        : base([file])
    {
        this.files = files;
        using var open = new Arrays(files.Open(file, Key), file.Path);
        List<string> unused = [];
        foreach (string name in open.Names)
        {
            if (Part().Match(name) is not { Success: true } match || !parts.TryAdd((match.Groups[1].Value + match.Groups[2].Value).ToLowerInvariant(), name))
            {
                unused.Add(name);
            }
        }

        (string Part, string Shape, long[] Sizes)[] shapes =
            [.. from part in parts let sizes = open.Array(part.Value).Shape select (part.Key, $"({string.Join(", ", sizes)})", sizes)];
        (string first, string shape, long[] size) = shapes.Length > 0 ? shapes[0] : throw Fault($"it has none of the arrays {Known}");
        if (Array.Find(shapes, other => other.Shape != shape) is ({ } odd, string oddShape, _))
        {
            throw Fault($"the arrays must all have one shape, but {first} has {shape} and {odd} has {oddShape}");
        }

        Shape = size.Length == 3 && size.All(points => points > 0 && points <= Limits.MetricPoints)
            ? [.. size.Select(points => (int)points)]
            : throw Fault($"the arrays need three axes [x, y, z] of 1 to {Limits.MetricPoints} points, and {first} has the shape {shape}");
        Count = Shape[0] * Shape[1] * Shape[2];
        NoteUnused("array", unused, Known);
        Remarks.Add(
            $"The metric is on a grid of {string.Join(" × ", Shape)} points"
            + (parts.Count == 12 ? "." : $". It has {string.Join(", ", parts.Keys.Order())}, and the rest is that of flat space at rest."));
    }

    public IReadOnlyList<int> Shape { get; }

    public IEnumerable<ReadOnlyMemory<double>>? Read(string part) => parts.TryGetValue(part, out string? name) ? Planes(name) : null;

    [GeneratedRegex(@"\A([gk])_?(xx|xy|xz|yy|yz|zz)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Part();

    private IEnumerable<ReadOnlyMemory<double>> Planes(string name)
    {
        using var open = new Arrays(files.Open(Pieces[0], Key), Pieces[0].Path);
        StoredArray array = open.Array(name);
        double[] plane = new double[Shape[1] * Shape[2]];
        for (int x = 0; x < Shape[0]; x++)
        {
            byte[] bytes = array.Rows(x, 1);
            for (int i = 0; i < plane.Length; i++)
            {
                plane[i] = array.Type.Number(bytes, i);
            }

            yield return plane;
        }
    }

    /// <summary>The open file, of either kind.</summary>
    private sealed class Arrays : IDisposable
    {
        private readonly Stream stream;
        private readonly string source;
        private readonly Hdf5Input? hdf5;
        private readonly ZipArchive? zip;

        public Arrays(Stream stream, string source)
        {
            (this.stream, this.source) = (stream, source);
            hdf5 = Hdf5Input.Is(stream) ? new Hdf5Input(stream, source) : null;
            zip = hdf5 is null ? Guarded(() => new ZipArchive(stream)) : null;
        }

        public IEnumerable<string> Names =>
            hdf5?.TopNames() ?? Guarded(() => zip!.Entries.Select(entry => entry.FullName.EndsWith(".npy") ? entry.FullName[..^4] : entry.FullName).ToArray());

        /// <summary>The planes of a packed array can be read only in order.</summary>
        public StoredArray Array(string name) => hdf5?.Array(name) ?? Guarded(() =>
        {
            ZipArchiveEntry entry = zip?.GetEntry(name + ".npy") ?? zip?.GetEntry(name)
                ?? throw new InputException(new Origin(source), name, "is a link that leads to no dataset");
            Stream packed = entry.Open();
            NpyHeader header = NpyHeader.Read(packed, entry.Length, $"{source}, {name}");
            ElementType type = header.IsPlain ? header.Fields[0].Type : throw new InputException(new Origin(source), name, NpyHeader.NotNumbers);
            void Next(Memory<byte> into) => Guarded(() => packed.ReadAtLeast(into.Span, into.Length));
            return header.IsByColumn && header.Shape.Length == 3 ? Transposed(header, type, Next, name) : new(type, header.Shape, (_, into) => Next(into));
        });

        public void Dispose()
        {
            hdf5?.Dispose();
            zip?.Dispose();
            stream.Dispose();
        }

        /// <summary>In Fortran's order x runs fastest, so the whole array must be held.</summary>
        private StoredArray Transposed(NpyHeader header, ElementType type, Action<Memory<byte>> next, string name)
        {
            long[] shape = header.Shape;
            var whole = new Lazy<byte[]>(() =>
            {
                byte[] bytes = shape[0] * StoredArray.RowBytes(type, shape) is <= InputLimits.DataFileBytes and long length
                    ? new byte[length]
                    : throw new InputException(new Origin(source), name, "so large an array must be in C's order. Save numpy.ascontiguousarray of it");
                next(bytes);
                return bytes;
            });
            return new(type, shape, (x, into) =>
            {
                for (int i = 0; i < into.Length / type.Size; i++)
                {
                    long at = x + (shape[0] * ((i / shape[2]) + (shape[1] * (i % shape[2]))));
                    whole.Value.AsSpan((int)at * type.Size, type.Size).CopyTo(into.Span[(i * type.Size)..]);
                }
            });
        }

        private T Guarded<T>(Func<T> read)
        {
            try
            {
                return read();
            }
            catch (Exception e) when (e is InvalidDataException or IOException or NotSupportedException)
            {
                throw new InputException(new Origin(source), null, $"a metric must be in an HDF5 file or a whole .npz, and this is neither: {e.Message}");
            }
        }
    }
}
