namespace Regge.Host.Scenarios.Files;

/// <summary>A small table as <c>numpy.save</c> writes it. An array has no title and no header row.</summary>
internal sealed class NpyFile
{
    private readonly ReadOnlyMemory<byte> data;
    private readonly ElementType type;
    private readonly bool isByColumn;
    private bool isTransposed;

    public NpyFile(byte[] bytes, string source)
    {
        Source = source;
        NpyHeader header = NpyHeader.Read(new MemoryStream(bytes), bytes.Length, source);
        type = header.IsPlain ? header.Fields[0].Type : throw Fault(NpyHeader.NotNumbers);
        (Rows, Width) = header.Shape switch
        {
            [<= int.MaxValue and long rows] => ((int)rows, 1),
            [<= int.MaxValue and long rows, <= int.MaxValue and long width] => ((int)rows, (int)width),
            _ => throw Fault("this NumPy array must have one or two dimensions"),
        };
        (data, isByColumn) = (bytes.AsMemory(header.Length), header.IsByColumn);
    }

    public string Source { get; }

    public int Rows { get; private set; }

    /// <summary>It is 1 for an array of one dimension.</summary>
    public int Width { get; private set; }

    public double this[int row, int column] => type.Number(data.Span, isByColumn != isTransposed ? (column * Rows) + row : (row * Width) + column);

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
}
