using System.Numerics;
using PureHDF;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>A closed mesh, opened so that it can be drawn in three dimensions.</summary>
/// <param name="Points">Where each point is drawn.</param>
/// <param name="Vertices">The mesh's vertex at each point. In a box, a vertex near a side has an image beyond the far side.</param>
/// <param name="Cells">Four points for each cell that is drawn, in the order that gives it a positive volume.</param>
/// <param name="Kept">The mesh's number of each of those cells.</param>
internal sealed record Unfolding(List<Vector3> Points, List<int> Vertices, List<int> Cells, List<int> Kept)
{
    /// <summary>Null if the mesh has no coordinates.</summary>
    /// <param name="density">A 3-sphere is opened as far from the mass as can be.</param>
    public static Unfolding? Of(IH5Group slices, Job job, double[] density)
    {
        if (!slices.LinkExists("vertices"))
        {
            return null;
        }

        (double[] places, int[] cells) = (slices.Dataset("vertices").Read<double[]>(), slices.Dataset("cells").Read<int[]>());
        return job.Settings[Keys.Lattice] is Box box
            ? OfBox(places, cells, new Vector3(box.X, box.Y, box.Z) / box.X)
            : OfSphere(OpenedSphere.Of(places, cells, density));
    }

    /// <summary>Each cell stays whole, on the side of the box on which its first corner is.</summary>
    private static Unfolding OfBox(double[] places, int[] cells, Vector3 sides)
    {
        var opened = Around([.. places.Chunk(3).Select(x => new Vector3((float)x[0], (float)x[1], (float)x[2]))]);
        Dictionary<(int Vertex, Vector3 Shift), int> images = [];
        int Near(int vertex, int anchor)
        {
            // Adding zero makes −0 the same key as 0.
            Vector3 shift = Vector3.Round((opened.Points[anchor] - opened.Points[vertex]) / sides) + Vector3.Zero;
            if (shift != Vector3.Zero && images.TryAdd((vertex, shift), opened.Points.Count))
            {
                opened.Points.Add(opened.Points[vertex] + (shift * sides));
                opened.Vertices.Add(vertex);
            }

            return shift == Vector3.Zero ? vertex : images[(vertex, shift)];
        }

        for (int k = 0; k < cells.Length; k += 4)
        {
            opened.Add(k / 4, cells[k], Near(cells[k + 1], cells[k]), Near(cells[k + 2], cells[k]), Near(cells[k + 3], cells[k]));
        }

        return opened;
    }

    /// <summary>The cell at the antipode is left out, and so are any cells near it that are turned inside out when they are drawn straight.</summary>
    private static Unfolding OfSphere(OpenedSphere sphere)
    {
        (Vector4[] points, int[] cells, int outside) = sphere;
        var opened = Around([.. points.Select(OpenedSphere.Place)]);
        float Handedness(int k)
        {
            (Vector4 a, Vector4 b, Vector4 c, Vector4 d) = (points[cells[k]], points[cells[k + 1]], points[cells[k + 2]], points[cells[k + 3]]);
            return -Matrix4x4.Create(a, b - a, c - a, d - a).GetDeterminant();
        }

        for (int k = 0; k < cells.Length; k += 4)
        {
            if (k / 4 != outside && Math.Sign(Handedness(k)) == Math.Sign(opened.Volume(cells[k], cells[k + 1], cells[k + 2], cells[k + 3])))
            {
                opened.Add(k / 4, cells[k], cells[k + 1], cells[k + 2], cells[k + 3]);
            }
        }

        return opened;
    }

    private static Unfolding Around(List<Vector3> points) => new(points, [.. Enumerable.Range(0, points.Count)], [], []);

    private float Volume(int a, int b, int c, int d) => Vector3.Dot(Vector3.Cross(Points[b] - Points[a], Points[c] - Points[a]), Points[d] - Points[a]);

    private void Add(int cell, int a, int b, int c, int d)
    {
        Cells.AddRange(Volume(a, b, c, d) > 0 ? [a, b, c, d] : (ReadOnlySpan<int>)[b, a, c, d]);
        Kept.Add(cell);
    }
}
