using OxyPlot;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The cosmic web: the density in one slab of a box, on its last row and on a sheet of its rows, with one scale of colour.</summary>
internal sealed class WebFigures
{
    private const int MostRows = 16;

    /// <summary>The pictures fill a square of this side, from this margin.</summary>
    private const double Side = 610, Margin = 16;

    private static readonly IList<OxyColor> Palette = OxyPalettes.Inferno(256).Colors;

    private readonly double size, least, most;
    private readonly (double Redshift, byte[] Png)[] pictures;
    private readonly string slab;

    /// <param name="size">The box's side, in Mpc/h.</param>
    /// <param name="redshifts">Those of the rows of the folder's slices.</param>
    /// <param name="isFine">Whether there is structure below the mesh.</param>
    public WebFigures(string folder, double size, double[] redshifts, bool isFine)
    {
        using var file = new SliceReader(Path.Combine(folder, SliceFile.FileName));
        Values Places(int row) => file.Read("particle_position", row);
        Values masses = file.Read("particle_mass");
        (SlabProjection projection, NeighbourProjection? fine) = (new(masses), isFine ? new(masses) : null);
        (double centre, double thickness) = Slab(masses, Places(redshifts.Length - 1), isFine);
        int[] rows = Svg.Thin(redshifts.Length, MostRows);
        int PixelsOf(int row) => fine is null ? projection.Pixels : row == rows[^1] ? fine.Pixels : Math.Min(fine.Pixels, 360);
        float[][] densities = Array.ConvertAll(
            rows, row => fine?.Density(fine.Gather(Places(row), centre), PixelsOf(row)) ?? projection.Density(Places(row), centre));

        // The scale never narrows so far that the grain of an even box would look like structure.
        (this.size, least, most) = (size, Math.Clamp(densities.Min(row => row.Min()), 0.03, 0.8), Math.Max(1.25, densities.Max(row => row.Max())));
        if (isFine)
        {
            // The hearts of voids and the cores of a few halos would take half the scale.
            (least, most) = (Math.Max(least, 0.22), Math.Min(most, 10 + (2.5 * Math.Sqrt(most))));
        }

        byte Shade(float density) => (byte)Math.Round(255 * Height(Math.Clamp(density, least, most)));
        pictures = [.. rows.Zip(densities, (row, density) => (redshifts[row], Png.Encode(Array.ConvertAll(density, Shade), PixelsOf(row), Palette)))];
        slab = $"The box is {Numbers.Round(size, 4)} Mpc/h wide, comoving. "
            + $"The slab is {Numbers.Round(size * thickness, 3)} Mpc/h thick, "
            + "and holds the densest place of the last row.";
    }

    /// <summary>The z of the slab's middle, and its thickness at half its weight, from the particles on the last row.</summary>
    public static (double Centre, double Thickness) Slab(Values masses, Values places, bool isFine)
    {
        var projection = new SlabProjection(masses);
        return (projection.Densest(places), isFine ? new NeighbourProjection(masses).Thickness : projection.Thickness);
    }

    public string Last(string title) => Draw(title, pictures[^1..], 1);

    public string Sheet(string title) => Draw(title, pictures, (int)Math.Ceiling(Math.Sqrt(pictures.Length)));

    /// <summary>The greatest of 1, 2 and 5 times a power of ten that is at most a value.</summary>
    private static double RoundDown(double value) =>
        ((double[])[5, 2, 1, 0.5]).Select(factor => factor * Math.Pow(10, Math.Floor(Math.Log10(value)))).First(round => round <= value);

    /// <summary>A density's place on the scale of colour, from 0 to 1.</summary>
    private double Height(double density) => Math.Log(density / least) / Math.Log(most / least);

    private string Draw(string title, (double Redshift, byte[] Png)[] shown, int columns)
    {
        const double Gap = 4;
        var canvas = new SvgCanvas();
        void Write(double x, double y, string text, double points) => canvas.DrawText(
            new ScreenPoint(x, y), text, OxyColors.White, "", points, FontWeights.Normal, 0, HorizontalAlignment.Left, VerticalAlignment.Top, null);
        double pitch = (Side + Gap) / columns, side = pitch - Gap, font = columns == 1 ? 20 : 14, top = Svg.TitleHeight + 6;
        foreach ((int n, (double z, byte[] png)) in shown.Index())
        {
            var frame = new OxyRect(Margin + (n % columns * pitch), top + (n / columns * pitch), side, side);
            canvas.DrawPng(frame, png);
            Write(frame.Left + (0.7 * font), frame.Top + (0.6 * font), $"z = {Numbers.Round(z, 4)}", font);
            if (n == shown.Length - 1)
            {
                double length = RoundDown(size / 4), left = frame.Left + (0.7 * font), y = frame.Bottom - (0.8 * font);
                canvas.DrawLine([new(left, y), new(left + (side * length / size), y)], OxyColors.White, font / 6, default, null, default);
                Write(left, y - (1.4 * font), $"{Scales.TickLabel(length)} Mpc/h", 0.85 * font);
            }
        }

        double height = ((shown.Length + columns - 1) / columns * pitch) - Gap;
        DrawScale(canvas, new OxyRect(Margin + Side + 10, top, 14, height));
        return Svg.Page(title, canvas, (int)(top + height) + 8, slab);
    }

    private void DrawScale(SvgCanvas canvas, OxyRect bar)
    {
        void Write(double x, double y, string text, double turn, HorizontalAlignment along) =>
            canvas.DrawText(new ScreenPoint(x, y), text, OxyColors.Black, "", 14, FontWeights.Normal, turn, along, VerticalAlignment.Middle, null);
        canvas.DrawPng(bar, Png.Encode([.. Enumerable.Range(0, 256).Select(shade => (byte)(255 - shade))], 1, Palette));
        double[] factors = most / least < 4 ? [1, 1.2, 1.5, 2, 3, 4, 6, 8] : [1, 2, 5];
        foreach (double tick in from power in Enumerable.Range(-2, 9) from factor in factors select factor * Math.Pow(10, power))
        {
            if (tick >= least && tick <= most)
            {
                double y = bar.Bottom - (bar.Height * Height(tick));
                canvas.DrawLine([new(bar.Right, y), new(bar.Right + 4, y)], OxyColors.Black, 1, default, null, default);
                Write(bar.Right + 7, y, Scales.TickLabel(tick), 0, HorizontalAlignment.Left);
            }
        }

        Write(bar.Right + 50, bar.Center.Y, "projected density over the mean", -90, HorizontalAlignment.Center);
    }
}
