using System.Numerics;

namespace Regge.Host.Figures;

/// <summary>A k-d tree of some points in a slab that repeats along x and y with a period of 1.</summary>
internal sealed class Neighbours
{
    private const int Leaf = 12;

    /// <summary>The middle point of a range divides it along one axis, and its halves are divided along the next.</summary>
    private readonly Vector3[] points;

    public Neighbours(IEnumerable<Vector3> given)
    {
        points = [.. given];
        Divide(points, new float[points.Length], 0);
    }

    /// <summary>Fills in the offsets to a place's nearest points, in order. W is the squared distance, and infinite if no point is left.</summary>
    public void Find(Vector3 place, Span<Vector4> nearest)
    {
        nearest.Fill(new Vector4(0, 0, 0, float.PositiveInfinity));
        for (int image = 0; image < 4; image++)
        {
            // The place is also taken across the nearer face in x, in y, and in both.
            static float Across(float x, int isTaken) => isTaken * (x < 0.5f ? 1 : -1);
            static float ToFace(float x, int isTaken) => isTaken * Math.Min(x, 1 - x);
            float least = Math.Max(ToFace(place.X, image & 1), ToFace(place.Y, image >> 1));
            if (least * least < nearest[^1].W)
            {
                Search(points, 0, place + new Vector3(Across(place.X, image & 1), Across(place.Y, image >> 1), 0), nearest);
            }
        }
    }

    private static void Divide(Span<Vector3> range, float[] keys, int axis)
    {
        if (range.Length > Leaf)
        {
            for (int i = 0; i < range.Length; i++)
            {
                keys[i] = range[i][axis];
            }

            keys.AsSpan(0, range.Length).Sort(range);
            Divide(range[..(range.Length / 2)], keys, (axis + 1) % 3);
            Divide(range[((range.Length / 2) + 1)..], keys, (axis + 1) % 3);
        }
    }

    private static void Search(ReadOnlySpan<Vector3> range, int axis, Vector3 place, Span<Vector4> nearest)
    {
        int middle = range.Length / 2;
        foreach (Vector3 point in range.Length > Leaf ? range.Slice(middle, 1) : range)
        {
            Vector3 gap = point - place;
            float squared = (gap.X * gap.X) + (gap.Y * gap.Y) + (gap.Z * gap.Z);
            for (int k = nearest.Length - 1; k >= 0 && squared < nearest[k].W; k--)
            {
                nearest[k] = k > 0 && squared < nearest[k - 1].W ? nearest[k - 1] : new Vector4(gap, squared);
            }
        }

        if (range.Length > Leaf)
        {
            float beyond = place[axis] - range[middle][axis];
            Search(beyond < 0 ? range[..middle] : range[(middle + 1)..], (axis + 1) % 3, place, nearest);
            if (beyond * beyond < nearest[^1].W)
            {
                Search(beyond < 0 ? range[(middle + 1)..] : range[..middle], (axis + 1) % 3, place, nearest);
            }
        }
    }
}
