using PureHDF;
using Regge.Host.Runs;

namespace Regge.Host.Service.Http;

/// <param name="VertexCount">Of the whole mesh.</param>
/// <param name="Vertices">Four coordinates for each vertex that is drawn; none if the mesh has no coordinates.</param>
/// <param name="Edges">Pairs of vertices; none on a mesh too fine to see through.</param>
internal sealed record MeshView(int VertexCount, double[] T, float[][] Vertices, int[][] Edges);

internal sealed record SliceValues(double[] Phi);

/// <summary>A stored <c>slices.h5</c>, thinned to what a browser can turn smoothly.</summary>
internal static class SliceView
{
    public const int MostVertices = 4000;

    private const int MostEdges = 1000;

    public static MeshView Mesh(Stream stream)
    {
        using var file = H5File.Open(stream);
        int count = (int)file.Dataset("phi").Space.Dimensions[1];
        double[] times = file.Dataset("t").Read<double[]>();
        if (!file.LinkExists("vertices"))
        {
            return new MeshView(count, times, [], []);
        }

        double[] points = file.Dataset("vertices").Read<double[]>();
        IH5Dataset edges = file.Dataset("edges");
        return new MeshView(
            count,
            times,
            [.. Drawn(count).Select(vertex => Array.ConvertAll(points[(4 * vertex)..(4 * (vertex + 1))], x => (float)x))],
            edges.Space.Dimensions[0] <= MostEdges ? [.. edges.Read<int[]>().Chunk(2)] : []);
    }

    public static SliceValues Slice(Stream stream, int row)
    {
        using var file = H5File.Open(stream);
        IH5Dataset dataset = file.Dataset("phi");
        int rows = (int)dataset.Space.Dimensions[0];
        double[] phi = row >= 0 && row < rows ? SliceFile.ReadRow(dataset, row) : throw new Refusal(404, $"the run has the slices 0 to {rows - 1}");
        return new SliceValues([.. Drawn(phi.Length).Select(vertex => phi[vertex])]);
    }

    /// <summary>One vertex from each of equal ranges, at a seeded place in it: a fixed stride would show the subdivision's pattern.</summary>
    private static IEnumerable<int> Drawn(int count)
    {
        var random = new Random(1);
        long drawn = Math.Min(count, MostVertices);
        return Enumerable.Range(0, (int)drawn).Select(i => random.Next((int)(i * (long)count / drawn), (int)((i + 1L) * count / drawn)));
    }
}
