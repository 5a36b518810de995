namespace Regge.Host.Scenarios.Files;

/// <summary>The cells that a file lists: four vertex labels for each, and the line on which it stands.</summary>
internal sealed class Facets(string source)
{
    public List<int> Vertices { get; } = [];

    public List<int> Lines { get; } = [];

    public InputException Fault(int line, string problem) => new(new Origin(source, line), null, problem);

    /// <summary>Ends the cell whose vertices have been added since the last one. It may have none.</summary>
    public void EndCell(int line)
    {
        int count = Vertices.Count - (4 * Lines.Count);
        if (count > 0)
        {
            Lines.Add(count == 4 ? line : throw Fault(line, $"a facet needs four vertices, and this has {count}; the cells must be tetrahedra"));
        }
    }

    /// <summary>The mesh of some of the cells, or of all.</summary>
    public Mesh ToMesh(Range? cells = null, double[]? coordinates = null)
    {
        (int first, int count) = (cells ?? ..).GetOffsetAndLength(Lines.Count);
        var mesh = Mesh.Create([.. Vertices.GetRange(4 * first, 4 * count)], coordinates ?? []);
        return mesh.IsOk ? mesh.ResultValue : throw Fault(mesh.ErrorValue.Cell is int cell ? Lines[first + cell] : 0, mesh.ErrorValue.ToString());
    }
}
