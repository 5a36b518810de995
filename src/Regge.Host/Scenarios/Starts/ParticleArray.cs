using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>A table of particles as a <c>.npy</c> file: a plain array with a row or a column for each, or an array of records with names.</summary>
internal sealed class ParticleArray : ParticleTable
{
    private const int RowsAtOnce = 1 << 14;

    private readonly InputFiles files;
    private readonly NpyHeader header;
    private readonly ElementType[] types;

    /// <summary>Whether the file has all of x, then all of y, and so on.</summary>
    private readonly bool isByColumn;

    public ParticleArray(InputFiles files, FileName file)
        : base(file)
    {
        this.files = files;
        using Stream stream = files.Open(file, Key);
        header = NpyHeader.Read(stream, stream.Length, file.Path);
        (long rows, long width, isByColumn) = (header.IsPlain, header.Shape) switch
        {
            (true, [long count, (4 or 7) and long columns]) => (count, columns, header.IsByColumn),
            (true, [(4 or 7) and long columns, long count]) => (count, columns, !header.IsByColumn),
            (true, [(4 or 7) and long columns]) => (1, columns, false),
            (false, [long count]) => (count, header.Fields.Length, false),
            _ => throw Fault($"each row needs {Row}, and this array has the shape ({string.Join(", ", header.Shape)})"),
        };
        types = [.. Enumerable.Range(0, (int)width).Select(place => header.Fields[header.IsPlain ? 0 : place].Type)];
        FindColumns(header.IsPlain ? [] : [.. header.Fields.Select(field => field.Name)], (int)width, new Origin(file.Path));
        Count = Counted(rows);
    }

    public override IEnumerable<GivenParticle> Read(int first, int count)
    {
        using Stream stream = files.Open(Pieces[0], Key);
        int[] offsets = [.. Enumerable.Range(0, types.Length + 1).Select(place => types[..place].Sum(type => type.Size))];
        StoredArray[] arrays = isByColumn
            ? [.. types.Select((type, place) => StoredArray.At(stream, header.Length + ((long)Count * offsets[place]), type, Count))]
            : [StoredArray.At(stream, header.Length, new ElementType('u', 1, false), Count, offsets[^1])];
        (byte[][] bytes, int row) = ([], 0);
        Func<int, double> value = column => isByColumn
            ? types[Places[column]].Number(bytes[Places[column]], row)
            : types[Places[column]].Number(bytes[0].AsSpan((row * offsets[^1]) + offsets[Places[column]]));
        for (long done = 0; done < count; done += RowsAtOnce)
        {
            int rows = (int)Math.Min(RowsAtOnce, count - done);
            bytes = Array.ConvertAll(arrays, array => array.Rows(first + done, rows));
            for (row = 0; row < rows; row++)
            {
                yield return ParticleOf(value);
            }
        }
    }
}
