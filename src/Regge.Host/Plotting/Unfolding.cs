using System.Numerics;
using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>A closed mesh, opened so that it can be drawn in three dimensions.</summary>
/// <param name="Points">Where each point is drawn.</param>
/// <param name="Vertices">The mesh's vertex at each point. In a box, a vertex near a side has an image beyond the far side.</param>
/// <param name="Cells">Four points for each cell that is drawn, in the order that gives it a positive volume. A box's are read as they are wanted.</param>
/// <param name="Kept">The mesh's number of each of those cells.</param>
internal sealed record Unfolding(List<Vector3> Points, List<int> Vertices, IEnumerable<(int A, int B, int C, int D)> Cells, IEnumerable<int> Kept)
{
    /// <summary>Null if the mesh has no coordinates.</summary>
    /// <param name="density">A 3-sphere is opened as far from the mass as can be.</param>
    public static Unfolding? Of(StoredSlices slices, Job job, double[] density) => slices.Read(file =>
        !file.LinkExists("vertices") ? null
        : job.Settings[Keys.Lattice] is Box box ? OfBox(slices.Read("vertices"), slices.Read("cells"), new Vector3(box.X, box.Y, box.Z) / box.X)
        : OfSphere(OpenedSphere.Of(file.Dataset("vertices").Read<double[]>(), file.Dataset("cells").Read<int[]>(), density)));

    /// <summary>Each cell stays whole, on the side of the box on which its first corner is.</summary>
    private static Unfolding OfBox(Values places, Values corners, Vector3 sides)
    {
        var opened = Around([.. ParticlePlaces.Vectors(places)]);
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

        (int, int, int, int) Whole(int cell)
        {
            int first = (int)corners[4L * cell];
            int Corner(int k) => Near((int)corners[(4L * cell) + k], first);
            return opened.Oriented(first, Corner(1), Corner(2), Corner(3));
        }

        // The points are written before the cells, so a first pass finds all the images.
        IEnumerable<int> all = Enumerable.Range(0, checked((int)(corners.Length / 4)));
        foreach (int cell in all)
        {
            Whole(cell);
        }

        return opened with { Cells = all.Select(Whole), Kept = all };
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

        bool IsRightWayOut(int k) => Math.Sign(Handedness(k)) == Math.Sign(opened.Volume(cells[k], cells[k + 1], cells[k + 2], cells[k + 3]));
        int[] kept = [.. Enumerable.Range(0, cells.Length / 4).Where(cell => cell != outside && IsRightWayOut(4 * cell))];
        return opened with
        {
            Cells = kept.Select(cell => 4 * cell).Select(k => opened.Oriented(cells[k], cells[k + 1], cells[k + 2], cells[k + 3])),
            Kept = kept,
        };
    }

    private static Unfolding Around(List<Vector3> points) => new(points, [.. Enumerable.Range(0, points.Count)], [], []);

    private float Volume(int a, int b, int c, int d) => Vector3.Dot(Vector3.Cross(Points[b] - Points[a], Points[c] - Points[a]), Points[d] - Points[a]);

    private (int, int, int, int) Oriented(int a, int b, int c, int d) => Volume(a, b, c, d) > 0 ? (a, b, c, d) : (b, a, c, d);
}
