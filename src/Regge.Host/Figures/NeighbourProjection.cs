using System.Numerics;
using Regge.Host.Runs;

namespace Regge.Host.Figures;

/// <summary>
/// Projects many particles through a slab with soft faces, along z. Each is spread over an ellipse that has the shape of its nearest neighbours,
/// so that a halo is a point, a filament a line and a void smooth. Lengths are fractions of the side.
/// </summary>
internal sealed class NeighbourProjection(Values masses)
{
    private const int NeighbourCount = 32;

    /// <summary>An ellipse's squared radii over the neighbours' second moments, and the part of their mean that keeps it from being a needle.</summary>
    private const double Reach = 5, Roundness = 0.35;

    private readonly double totalMass = masses.Aggregate(0, (sum, mass) => sum + mass), spacing = 1 / Math.Cbrt(masses.Length);

    /// <summary>Along a side of a picture that shows all the detail.</summary>
    public int Pixels => Math.Clamp((int)Math.Round(20 / spacing), 256, 1220);

    /// <summary>The slab's thickness at half its weight.</summary>
    public double Thickness => Math.Min(0.25, 7 * spacing);

    /// <summary>The slab's density over the box's mean, row by row from the top.</summary>
    public float[] Density(Values places, double centre, int pixels)
    {
        Vector3 At(int i) => new((float)places[3L * i], (float)places[(3L * i) + 1], (float)Math.IEEERemainder(places[(3L * i) + 2] - centre, 1));
        IEnumerable<int> Within(double depth) => Enumerable.Range(0, (int)masses.Length).Where(i => Math.Abs(At(i).Z) < depth);
        var tree = new Neighbours(Within(Thickness + (2 * spacing)).Select(At));
        float[] picture = new float[pixels * pixels];
        var nearest = new Vector4[NeighbourCount];
        foreach (int i in Within(Thickness))
        {
            Vector3 place = At(i);
            tree.Find(place, nearest);
            double share = masses[i] / totalMass * (1 + Math.Cos(Math.PI * place.Z / Thickness)) / (2 * Thickness);
            Spread(picture, pixels, ((place.X * pixels) - 0.5, ((1 - place.Y) * pixels) - 0.5), Ellipse(nearest, pixels), share * pixels * pixels);
        }

        return picture;
    }

    /// <summary>The matrix C of the ellipse d·C⁻¹d = 1, in squared pixels, with y downwards. It always covers a few pixels.</summary>
    private static (double XX, double XY, double YY) Ellipse(Vector4[] nearest, int pixels)
    {
        double xx = 0, xy = 0, yy = 0, total = 0;
        foreach (Vector4 gap in nearest.Where(gap => float.IsFinite(gap.W)))
        {
            double weight = 1 - (gap.W / (nearest[^1].W + 1e-20));
            (xx, xy, yy, total) = (xx + (weight * gap.X * gap.X), xy - (weight * gap.X * gap.Y), yy + (weight * gap.Y * gap.Y), total + weight);
        }

        double scale = pixels * pixels / total, round = 2 + (Roundness * scale * (xx + yy) / 2);
        return ((Reach * scale * xx) + round, Reach * scale * xy, (Reach * scale * yy) + round);
    }

    /// <summary>Adds an amount in the proportions (1 − d·C⁻¹d)³.</summary>
    private static void Spread(float[] picture, int pixels, (double X, double Y) at, (double XX, double XY, double YY) c, double amount)
    {
        double slant = c.XY / c.YY, width = c.XX - (slant * c.XY), sum = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            double factor = pass == 0 ? 0 : amount / sum;
            for (int y = (int)Math.Ceiling(at.Y - Math.Sqrt(c.YY)); y < at.Y + Math.Sqrt(c.YY); y++)
            {
                double left = Math.Max(0, 1 - ((y - at.Y) * (y - at.Y) / c.YY)), middle = at.X + (slant * (y - at.Y)), half = Math.Sqrt(left * width);
                for (int x = (int)Math.Ceiling(middle - half), row = (y + (4 * pixels)) % pixels * pixels; x < middle + half; x++)
                {
                    double height = left - ((x - middle) * (x - middle) / width), weight = height * height * height;
                    sum += weight;
                    picture[row + ((x + (4 * pixels)) % pixels)] += (float)(factor * weight);
                }
            }
        }
    }
}
