using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>What <c>numpy.save</c> writes: a header in text, and then the bytes of an array. An array has no title and no header row.</summary>
internal sealed partial class NpyFile
{
    private readonly ReadOnlyMemory<byte> data;
    private readonly char kind;
    private readonly int size;
    private readonly bool isBigEndian;
    private readonly bool isByColumn;
    private bool isTransposed;

    public NpyFile(byte[] bytes, string source)
    {
        Source = source;

        // The header's length takes two bytes in version 1, and four in the later ones.
        (int start, long length) = bytes[6] == 1
            ? (10, BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8)))
            : (12, (long)BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(8)));
        string header = length <= Math.Min(bytes.Length - start, 1 << 16)
            ? Encoding.Latin1.GetString(bytes, start, (int)length)
            : throw Fault("this NumPy file ends inside its header; it may have been cut short");
        Match type = Type().Match(header), shape = Shape().Match(header);
        if (!type.Success)
        {
            throw Fault("this NumPy array must hold integers or floats of at most 64 bits. Save array.astype(float) instead");
        }

        if (!shape.Success)
        {
            throw Fault("this NumPy array must have one or two dimensions");
        }

        (kind, size) = (type.Groups["kind"].Value[0], int.Parse(type.Groups["size"].ValueSpan));
        (isBigEndian, isByColumn) = (type.Groups["order"].ValueSpan is ">", ByColumn().IsMatch(header));
        (Rows, Width) = (int.Parse(shape.Groups["rows"].ValueSpan), shape.Groups["width"].Success ? int.Parse(shape.Groups["width"].ValueSpan) : 1);
        data = bytes.AsMemory(start + (int)length);
        if ((long)Rows * Width * size != data.Length)
        {
            throw Fault($"this NumPy file must hold one whole array, of {(long)Rows * Width * size} bytes, and it has {data.Length}");
        }
    }

    public string Source { get; }

    public int Rows { get; private set; }

    /// <summary>It is 1 for an array of one dimension.</summary>
    public int Width { get; private set; }

    public double this[int row, int column]
    {
        get
        {
            Span<byte> item = stackalloc byte[size];
            data.Span.Slice(size * (isByColumn != isTransposed ? (column * Rows) + row : (row * Width) + column), size).CopyTo(item);
            item[..(isBigEndian ? size : 0)].Reverse();
            return (kind, size) switch
            {
                ('f', 8) => BinaryPrimitives.ReadDoubleLittleEndian(item),
                ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(item),
                ('f', _) => (double)BinaryPrimitives.ReadHalfLittleEndian(item),
                _ => (double)new BigInteger(item, isUnsigned: kind == 'u'),
            };
        }
    }

    public static bool Is(ReadOnlySpan<byte> bytes) => bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', _, _, _, _, _, _, ..];

    public NpyFile Transposed()
    {
        var other = (NpyFile)MemberwiseClone();
        (other.Rows, other.Width, other.isTransposed) = (Width, Rows, !isTransposed);
        return other;
    }

    /// <summary>A table with its columns in the order of their form. Each row counts as a line.</summary>
    public NumberTable ToTable(TableForm form)
    {
        int[] places = form.MayOmitIndex && Width == 1 ? [-1, 0] : [.. Enumerable.Range(0, form.Columns.Length)];
        RequireWidth(places[^1] + 1, form.Row);
        List<double> Values(TableColumn column, int place) => place < 0 ? [] : [.. Enumerable.Range(0, Rows).Select(row => Value(row, place, column))];
        return new NumberTable([.. form.Columns.Zip(places, Values)], [.. Enumerable.Range(1, Rows)], new TableHeader(0, ' ', Width, places, []));
    }

    public Facets ToFacets()
    {
        RequireWidth(4, "the four vertices of a cell");
        var facets = new Facets(Source);
        TableColumn vertex = TableForm.Lengths.Columns[0] with { Name = "vertex" };
        for (int row = 0; row < Rows; row++)
        {
            for (int corner = 0; corner < Width; corner++)
            {
                facets.Vertices.Add((int)Value(row, corner, vertex));
            }

            facets.EndCell(row + 1);
        }

        return facets;
    }

    private double Value(int row, int place, TableColumn column)
    {
        double value = this[row, place] + 0.0;
        return (column.IsIndex ? double.IsInteger(value) && value is >= 0 and <= int.MaxValue : double.IsFinite(value) && (value >= 0 || column.IsSigned))
            ? value
            : throw new InputException(
                new Origin(Source),
                column.Name,
                $"the array's element [{(Width == 1 ? $"{row}" : isTransposed ? $"{place}, {row}" : $"{row}, {place}")}] must be "
                + (column.IsIndex ? "a whole number from 0" : column.IsSigned ? "a finite number" : "a finite number that is not negative")
                + $", not {(double.IsNaN(value) ? "NaN" : Numbers.Format(value))}");
    }

    private void RequireWidth(int width, string row)
    {
        if (Width != width || Rows == 0)
        {
            string hint = Rows == 1 || Rows == width ? ". Save its transpose, array.T" : "";
            throw Fault($"each row needs {row}, and this array has {Rows} rows of {Width}{hint}");
        }
    }

    private InputException Fault(string problem) => new(new Origin(Source), null, problem);

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)((?<kind>[iu])(?<size>[1248])|(?<kind>f)(?<size>[248]))['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?<rows>[0-9]{1,9})L?\s*,\s*((?<width>[0-9]{1,9})L?\s*,?\s*)?\)""")]
    private static partial Regex Shape();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex ByColumn();
}
