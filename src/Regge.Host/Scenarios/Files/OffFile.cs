namespace Regge.Host.Scenarios.Files;

/// <summary>
/// 4OFF: the counts of vertices, faces, edges and cells; a line of coordinates for each vertex; a line of vertices for
/// each face; and a line of faces for each cell. Whatever follows on a face's or a cell's line is a colour.
/// </summary>
internal ref struct OffFile
{
    private readonly string source;
    private Lines lines;
    private ReadOnlySpan<char> rest;

    private OffFile(string text, string source)
    {
        this.source = source;
        lines = new Lines(text);
    }

    /// <summary>Adds four vertices and a line for each cell, and returns the coordinates.</summary>
    public static double[] Read(string text, string source, List<int> cells, List<int> rows)
    {
        var file = new OffFile(text, source);
        file.NextLine("header");
        if (!file.Word().Equals("4OFF", StringComparison.OrdinalIgnoreCase))
        {
            throw file.Fault("only 4OFF, with four coordinates a vertex, describes a 3-dimensional triangulation");
        }

        if (file.rest.IsEmpty)
        {
            file.NextLine("counts");
        }

        (int vertices, int faces, _, int count) = (file.Count("vertices"), file.Count("faces"), file.Count("edges"), file.Count("cells"));

        // Nothing is allocated from the counts, which may lie.
        List<double> coordinates = [];
        List<int> corners = [];
        for (int i = 0; i < vertices; i++)
        {
            file.ReadVertex(coordinates);
        }

        for (int i = 0; i < faces; i++)
        {
            file.ReadFace(vertices, corners);
        }

        for (int i = 0; i < count; i++)
        {
            cells.AddRange(file.ReadCell(corners));
            rows.Add(file.lines.Number);
        }

        return file.lines.MoveNext() ? throw file.Fault("there is more here than the counts in the header allow") : [.. coordinates];
    }

    private void ReadVertex(List<double> coordinates)
    {
        NextLine("vertices");
        for (int k = 0; k < 4; k++)
        {
            coordinates.Add(Numbers.TryParse(Word(), out double x) && (k < 3 || rest.IsEmpty) ? x : throw Fault("a vertex needs four finite coordinates"));
        }
    }

    private void ReadFace(int vertices, List<int> corners)
    {
        NextLine("faces");
        if (Index(int.MaxValue, "a face's number of vertices") is not 3 and int sides)
        {
            throw Fault($"this face has {sides} vertices, so the cells are not tetrahedra");
        }

        for (int k = 0; k < 3; k++)
        {
            corners.Add(Index(vertices, "a vertex"));
        }
    }

    private int[] ReadCell(List<int> corners)
    {
        NextLine("cells");
        if (Index(int.MaxValue, "a cell's number of faces") is not 4 and int sides)
        {
            throw Fault($"this cell has {sides} faces, so the cells are not tetrahedra");
        }

        int[] all = new int[12];
        for (int k = 0; k < 4; k++)
        {
            corners.CopyTo(3 * Index(corners.Count / 3, "a face"), all, 3 * k, 3);
        }

        // Each vertex of a tetrahedron is on three of its faces.
        Array.Sort(all);
        return all[0] == all[2] && all[3] == all[5] && all[6] == all[8] && all[9] == all[11]
            ? [all[0], all[3], all[6], all[9]]
            : throw Fault("these four faces do not enclose a tetrahedron");
    }

    private readonly InputException Fault(string problem) => new(new Origin(source, lines.Number), null, problem);

    private void NextLine(string part) =>
        rest = lines.MoveNext()
            ? lines.Current
            : throw Fault($"the file ends before all its {part}; the counts are in the order vertices, faces, edges, cells");

    private ReadOnlySpan<char> Word()
    {
        int end = rest.IndexOfAny(" \t\u00A0") is >= 0 and int space ? space : rest.Length;
        ReadOnlySpan<char> word = rest[..end];
        rest = rest[end..].TrimStart();
        return word;
    }

    private int Count(string what) => Index((2 * Limits.Cells) + 1, $"the number of {what}");

    private int Index(int limit, string what)
    {
        ReadOnlySpan<char> word = Word();
        return Numbers.TryWhole(word, out int index) && index >= 0 && index < limit
            ? index
            : throw Fault($"{what} must be a whole number from 0 to the limit of {limit - 1}, not {Text.Quote(word)}");
    }
}
