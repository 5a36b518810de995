using System.Numerics;
using Regge.Host.Runs;

namespace Regge.Host.Figures;

/// <summary>
/// Projects the particles of a periodic box through a slab, along z. Each is spread over a kernel that narrows where particles
/// crowd, so that a void is smooth and a cluster sharp. Lengths are fractions of the side.
/// </summary>
internal sealed class SlabProjection(Values masses)
{
    /// <summary>A kernel's radius at the mean density, in blocks. A smaller one would show the grid on which the particles start.</summary>
    private const double Reach = 1.15;

    private readonly double totalMass = masses.Aggregate(0, (sum, mass) => sum + mass);

    /// <summary>The side of the grid on which neighbours are counted.</summary>
    private readonly int counted = Math.Min(2 * Blocks(masses), 256);

    private readonly int blocks = Blocks(masses);

    /// <summary>Along a side of the picture.</summary>
    public int Pixels { get; } = Math.Clamp(28 * Blocks(masses), 112, 640);

    /// <summary>The slab's thickness at half its weight. Its faces are soft, or whole layers of the first grid would cross them at once.</summary>
    public double Thickness { get; } = Math.Min(0.5, Math.Max(1.5 / Blocks(masses), 0.06));

    /// <summary>The z at which the particles are most crowded.</summary>
    /// <param name="places">Three coordinates for each particle.</param>
    public double Densest(Values places)
    {
        float[] crowding = Crowding(places);
        return (double)(Array.IndexOf(crowding, crowding.Max()) % counted) / counted;
    }

    /// <summary>The slab's density over the box's mean, row by row from the top.</summary>
    public float[] Density(Values places, double centre)
    {
        float[] crowding = Crowding(places), picture = new float[Pixels * Pixels], across = new float[Pixels], up = new float[Pixels];
        Span<(int Index, float Weight)> corners = stackalloc (int, float)[8];
        for (long i = 0; i < masses.Length; i++)
        {
            ReadOnlySpan<double> place = [places[3 * i], places[(3 * i) + 1], places[(3 * i) + 2]];
            double depth = Math.Abs(Math.IEEERemainder(place[2] - centre, 1)) / Thickness;
            if (depth >= 1)
            {
                continue;
            }

            double crowd = 0;
            foreach ((int index, float weight) in Corners(place, corners))
            {
                crowd += weight * crowding[index];
            }

            // Matter gathers into sheets and threads, whose spacing changes faster than the cube root of the density.
            double radius = Math.Clamp(Pixels * Reach / (blocks * Math.Sqrt(crowd)), 1.5, (Pixels / 2) - 1);
            double share = masses[i] / totalMass * (1 + Math.Cos(Math.PI * depth)) / (2 * Thickness);
            (int left, int width) = Kernel(place[0], radius, across);
            (int top, int height) = Kernel(-place[1], radius, up);
            int inside = Math.Min(width, Pixels - left);
            for (int y = 0; y < height; y++)
            {
                Span<float> row = picture.AsSpan((top + y) % Pixels * Pixels, Pixels);
                float factor = (float)(share * Pixels * Pixels * up[y]);
                Add(row[left..], across.AsSpan(0, inside), factor);
                Add(row, across.AsSpan(inside, width - inside), factor);
            }
        }

        return picture;
    }

    /// <summary>How many blocks of twelve particles lie along a side.</summary>
    private static int Blocks(Values masses) => Math.Max(1, (int)Math.Round(Math.Cbrt(masses.Length / 12.0)));

    /// <summary>Each product is rounded before it is added, so the width of a vector changes no bit.</summary>
    private static void Add(Span<float> sums, ReadOnlySpan<float> values, float factor)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            (new Vector<float>(sums[i..]) + (new Vector<float>(values[i..]) * factor)).CopyTo(sums[i..]);
        }

        for (; i < values.Length; i++)
        {
            sums[i] += values[i] * factor;
        }
    }

    /// <summary>Fills in weights that add up to 1 along one axis. Their product over two axes is close to a round Gaussian.</summary>
    private (int First, int Count) Kernel(double place, double radius, float[] weights)
    {
        double centre = ((place - Math.Floor(place)) * Pixels) - 0.5;
        int first = (int)Math.Ceiling(centre - radius), count = (int)Math.Floor(centre + radius) - first + 1;
        float sum = 0;
        for (int k = 0; k < count; k++)
        {
            double q = (first + k - centre) / radius, bell = (1 - (q * q)) * (1 - (q * q));
            sum += weights[k] = (float)(bell * bell);
        }

        for (int k = 0; k < count; k++)
        {
            weights[k] /= sum;
        }

        return ((first + Pixels) % Pixels, count);
    }

    /// <summary>The number of particles round each point of a grid, over its mean.</summary>
    private float[] Crowding(Values places)
    {
        float[] grid = new float[counted * counted * counted];
        float each = (float)grid.Length / masses.Length;
        Span<(int Index, float Weight)> corners = stackalloc (int, float)[8];
        for (long i = 0; i < masses.Length; i++)
        {
            foreach ((int index, float weight) in Corners([places[3 * i], places[(3 * i) + 1], places[(3 * i) + 2]], corners))
            {
                grid[index] += weight * each;
            }
        }

        // Smoothing along each axis takes out the pattern of the first grid, which repeats every two points.
        foreach (int stride in (int[])[1, counted, counted * counted])
        {
            float[] rough = [.. grid];
            for (int i = 0, period = stride * counted; i < grid.Length; i++)
            {
                int within = i % period, start = i - within;
                grid[i] = (rough[start + ((within + stride) % period)] + (2 * rough[i]) + rough[start + ((within + period - stride) % period)]) / 4;
            }
        }

        return grid;
    }

    /// <summary>The eight points of the counting grid round a place, with their weights as a cloud in a cell.</summary>
    private Span<(int Index, float Weight)> Corners(scoped ReadOnlySpan<double> place, Span<(int Index, float Weight)> corners)
    {
        corners[0] = (0, 1);
        for (int axis = 0, known = 1; axis < 3; axis++, known *= 2)
        {
            double x = (place[axis] - Math.Floor(place[axis])) * counted;
            (int below, int above, float beyond) = ((int)x % counted, ((int)x + 1) % counted, (float)(x - (int)x));
            for (int k = 0; k < known; k++)
            {
                (int index, float weight) = corners[k];
                corners[k] = ((index * counted) + below, weight * (1 - beyond));
                corners[known + k] = ((index * counted) + above, weight * beyond);
            }
        }

        return corners;
    }
}
