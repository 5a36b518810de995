using System.Numerics;

namespace Regge.Host.Plotting;

/// <summary>The triangles on which a field that is linear in each cell has one value.</summary>
/// <param name="Points">Three coordinates for each point.</param>
/// <param name="Triangles">Three points for each triangle.</param>
internal sealed record Isosurface(double Level, List<float> Points, List<int> Triangles)
{
    /// <summary>By marching through the tetrahedra.</summary>
    public static Isosurface Of(OpenedSphere mesh, double[] values, double level)
    {
        var surface = new Isosurface(level, [], []);
        List<Vector3> points = [];
        Dictionary<(int, int), int> onEdge = [];
        double Height(int point) => values[point] - level;
        int Crossing(int inside, int outside)
        {
            if (onEdge.TryAdd((inside, outside), points.Count))
            {
                float share = (float)(Height(inside) / (Height(inside) - Height(outside)));
                points.Add(OpenedSphere.Place(Vector4.Lerp(mesh.Points[inside], mesh.Points[outside], share)));
            }

            return onEdge[(inside, outside)];
        }

        foreach (int[] cell in mesh.Cells.Chunk(4).Where(cell => cell.Count(point => Height(point) > 0) is > 0 and < 4))
        {
            // Three corners make a triangle. Four make a quadrilateral, whose diagonal joins the middle two.
            int[] corners = [.. from inside in cell where Height(inside) > 0 from outside in cell where Height(outside) <= 0 select Crossing(inside, outside)];
            for (int first = 0; first + 3 <= corners.Length; first++)
            {
                (int a, int b, int c) = (corners[first], corners[first + 1], corners[first + 2]);
                Vector3 outwards = points[a] - OpenedSphere.Place(mesh.Points[cell.MaxBy(Height)]);
                bool facesOut = Vector3.Dot(Vector3.Cross(points[b] - points[a], points[c] - points[a]), outwards) > 0;
                surface.Triangles.AddRange(facesOut ? [a, b, c] : (ReadOnlySpan<int>)[a, c, b]);
            }
        }

        surface.Points.AddRange(points.SelectMany(point => new[] { point.X, point.Y, point.Z }).Select(x => MathF.Round(x, 4)));
        return surface;
    }
}
