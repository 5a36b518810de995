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

    /// <summary>The particles in the slab and just outside it, each with its depth as Z and its share of all the mass as W.</summary>
    public Vector4[] Gather(Values places, double centre)
    {
        List<Vector4> near = [];
        for (long i = 0; i < masses.Length; i++)
        {
            var place = new Vector3((float)places[3 * i], (float)places[(3 * i) + 1], (float)Math.IEEERemainder(places[(3 * i) + 2] - centre, 1));
            if (Math.Abs(place.Z) < Thickness + (2 * spacing))
            {
                near.Add(new Vector4(place, (float)(masses[i] / totalMass)));
            }
        }

        return [.. near];
    }

    /// <summary>Their density over the box's mean, row by row from the top. Each band of rows takes the particles in one order, whatever the threads.</summary>
    public float[] Density(Vector4[] gathered, int pixels)
    {
        const int Band = 64;
        var tree = new Neighbours(gathered.Select(point => point.AsVector3()));
        Vector4[] inside = Array.FindAll(gathered, point => Math.Abs(point.Z) < Thickness);
        var spots = new Spot[inside.Length];
        Concurrently.For(inside.Length, i =>
        {
            (Vector4 point, Vector4[] nearest) = (inside[i], new Vector4[NeighbourCount]);
            tree.Find(point.AsVector3(), nearest);
            var spot = new Spot((point.X * pixels) - 0.5, ((1 - point.Y) * pixels) - 0.5, Ellipse(nearest, pixels), 1);
            double share = point.W * (1 + Math.Cos(Math.PI * point.Z / Thickness)) / (2 * Thickness);
            spots[i] = spot with { Height = share * pixels * pixels / Spread(null, pixels, spot, 0, pixels) };
        });
        float[] picture = new float[pixels * pixels];
        Concurrently.For((pixels + Band - 1) / Band, band => Array.ForEach(spots, spot => Spread(picture, pixels, spot, band * Band, (band + 1) * Band)));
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

    /// <summary>Adds a spot to the rows of a picture from <paramref name="top"/> up to <paramref name="bottom"/>, and returns its sum there.</summary>
    private static double Spread(float[]? picture, int pixels, Spot spot, int top, int bottom)
    {
        (double xx, double xy, double yy) = spot.C;
        double slant = xy / yy, width = xx - (slant * xy), inverse = 1 / width, rise = Math.Sqrt(yy), sum = 0;
        int y = (int)Math.Ceiling(spot.Y - rise);
        for (int row = (y + (4 * pixels)) % pixels; y < spot.Y + rise; y++, row = row + 1 < pixels ? row + 1 : 0)
        {
            if (row < top || row >= bottom)
            {
                continue;
            }

            double left = Math.Max(0, 1 - ((y - spot.Y) * (y - spot.Y) / yy)), middle = spot.X + (slant * (y - spot.Y)), half = Math.Sqrt(left * width);
            int first = (int)Math.Ceiling(middle - half), column = (first + (4 * pixels)) % pixels;
            for (double gap = first - middle; gap < half; gap++, column = column + 1 < pixels ? column + 1 : 0)
            {
                double part = left - (gap * gap * inverse), weight = spot.Height * part * part * part;
                sum += weight;
                picture?[(row * pixels) + column] += (float)weight;
            }
        }

        return sum;
    }

    /// <summary>Height × (1 − d·C⁻¹d)³ round a place, in pixels.</summary>
    private readonly record struct Spot(double X, double Y, (double XX, double XY, double YY) C, double Height);
}
