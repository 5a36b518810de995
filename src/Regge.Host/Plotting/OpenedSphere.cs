using System.Numerics;

namespace Regge.Host.Plotting;

/// <summary>A 3-sphere opened into a ball of radius π. Each point keeps its direction from a pole, and its angle from the pole becomes its radius.</summary>
/// <param name="Points">The vertices on the unit sphere, turned so that the pole is at w = 1.</param>
/// <param name="Cells">Four vertices for each cell.</param>
/// <param name="Outside">The cell at the antipode, which becomes the outside of the ball.</param>
internal sealed record OpenedSphere(Vector4[] Points, int[] Cells, int Outside)
{
    /// <summary>Opens the sphere as far from the mass as can be.</summary>
    public static OpenedSphere Of(double[] places, int[] cells, double[] density)
    {
        Vector4[] given = [.. places.Chunk(4).Select(x => new Vector4((float)x[0], (float)x[1], (float)x[2], (float)x[3]))];
        Vector4 middle = given.Aggregate(Vector4.Add) / given.Length;
        float size = given.Max(point => Vector4.Abs(point - middle).Length() is float length && float.IsFinite(length) ? length : float.MaxValue);
        Vector4[] points = Array.ConvertAll(given, point => Vector4.Normalize((point - middle) / size));
        Vector4 Centre(int cell) => Vector4.Normalize(cells[(4 * cell)..(4 * (cell + 1))].Select(vertex => points[vertex]).Aggregate(Vector4.Add));
        int[] sample = Figures.Svg.Thin(points.Length, 2000);
        double Nearby(Vector4 place) => Math.Round(sample.Sum(vertex => density[vertex] * Math.Exp(4 * (Vector4.Dot(place, points[vertex]) - 1))), 4);
        int outside = Figures.Svg.Thin(cells.Length / 4, 1200).MinBy(cell => Nearby(Centre(cell)));

        // Multiplying as quaternions turns the sphere.
        Quaternion turn = Quaternion.Conjugate((-Centre(outside)).AsQuaternion());
        return new(Array.ConvertAll(points, point => (turn * point.AsQuaternion()).AsVector4()), cells, outside);
    }

    /// <summary>Where a point is drawn. It need not be a unit vector.</summary>
    public static Vector3 Place(Vector4 point) =>
        point.AsVector3() is var across && across.Length() > 0 ? across * (MathF.Atan2(across.Length(), point.W) / across.Length()) : across;
}
