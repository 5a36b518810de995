using PureHDF;
using Regge.Host.Runs;

namespace Regge.Host.Service.Http;

/// <param name="VertexCount">Of the whole mesh.</param>
/// <param name="Vertices">Four coordinates for each vertex that is drawn, or three in a box; none if the mesh has no coordinates.</param>
/// <param name="Edges">Pairs of vertices; none on a mesh too fine to see through, or in a box, round which they wrap.</param>
/// <param name="Field">The name of the field on the vertices, under which a slice has its values.</param>
/// <param name="Others">Further fields that a slice can be asked for.</param>
internal sealed record MeshView(int VertexCount, double[] T, float[][] Vertices, int[][] Edges, string Field, string Label, FieldView[] Others);

internal sealed record FieldView(string Field, string Label);

/// <summary>A stored <c>slices.h5</c>, thinned to what a browser can turn smoothly.</summary>
internal static class SliceView
{
    public const int MostVertices = 4000;

    private const int MostEdges = 1000;

    private static readonly FieldView[] OfGeometry =
        [new("potential", "potential Φ"), new("frame_dragging", "frame dragging |B|"), new("curvature", "curvature ³R")];

    public static MeshView Mesh(Stream stream, Field field)
    {
        using var file = H5File.Open(stream);
        int count = (int)file.Dataset(field.Name).Space.Dimensions[1];
        double[] times = file.Dataset("t").Read<double[]>();
        if (!file.LinkExists("vertices"))
        {
            return new MeshView(count, times, [], [], field.Name, field.Label, []);
        }

        double[] points = file.Dataset("vertices").Read<double[]>();
        int width = points.Length / count;
        IH5Dataset edges = file.Dataset("edges");
        return new MeshView(
            count,
            times,
            [.. Drawn(count).Select(vertex => Array.ConvertAll(points[(width * vertex)..(width * (vertex + 1))], x => (float)x))],
            width == 4 && edges.Space.Dimensions[0] <= MostEdges ? [.. edges.Read<int[]>().Chunk(2)] : [],
            field.Name,
            field.Label,
            Array.FindAll(OfGeometry, other => file.LinkExists(other.Field)));
    }

    /// <summary>One of <see cref="MeshView.Others"/> on any row. A vector gives its length.</summary>
    public static Func<IH5Group, int, double[]> Other(IH5Group slices, string name) => OfGeometry.Any(other => other.Field == name) && slices.LinkExists(name)
        ? (file, row) => SliceFile.ReadRow(file.Dataset(name), row) is var values && file.Dataset(name).Space.Rank == 2
            ? values
            : [.. values.Chunk(3).Select(vector => Math.Sqrt(vector.Sum(part => part * part)))]
        : throw new Refusal(404, $"the run has no field {Text.Quote(name)}. With geometry it has {string.Join(", ", OfGeometry.Select(other => other.Field))}");

    public static Dictionary<string, double[]> Slice(Stream stream, Field field, int row, string? other)
    {
        using var file = H5File.Open(stream);
        IH5Dataset dataset = file.Dataset(field.Name);
        int rows = (int)dataset.Space.Dimensions[0];
        double[] values = row >= 0 && row < rows
            ? other is null ? SliceFile.ReadRow(dataset, row) : Other(file, other)(file, row)
            : throw new Refusal(404, $"the run has the slices 0 to {rows - 1}");
        return new() { [other ?? field.Name] = [.. Drawn(values.Length).Select(vertex => values[vertex])] };
    }

    /// <summary>One vertex from each of equal ranges, at a seeded place in it: a fixed stride would show the subdivision's pattern.</summary>
    private static IEnumerable<int> Drawn(int count)
    {
        var random = new Random(1);
        long drawn = Math.Min(count, MostVertices);
        return Enumerable.Range(0, (int)drawn).Select(i => random.Next((int)(i * (long)count / drawn), (int)((i + 1L) * count / drawn)));
    }
}
