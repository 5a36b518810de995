using System.IO.Compression;
using OxyPlot;
using Regge.Host.Figures;

namespace Regge.Regression;

public sealed class WebPictureTests
{
    private const int Side = 18;

    /// <summary>Particles on an even grid.</summary>
    private static readonly double[] Grid =
        [.. Enumerable.Range(0, Side * Side * Side).SelectMany(i => (int[])[i / Side / Side, i / Side % Side, i % Side]).Select(k => (k + 0.5) / Side)];

    [Fact]
    public void EvenDustHasTheMeanDensityUpToTheEdges() =>
        Assert.All(new SlabProjection(Grid.Chunk(3).Select(_ => 2.0).ToArray()).Density(Grid, 0.97), density => Assert.InRange(density, 0.97, 1.03));

    [Fact]
    public void ALumpIsFoundAndDrawnInItsPlaceWithItsMass()
    {
        const int Lump = 512;
        double[] places = [.. Grid, .. Enumerable.Repeat<double[]>([0.002, 0.752, 0.25], Lump).SelectMany(place => place)];
        var projection = new SlabProjection(places.Chunk(3).Select(_ => 1.0).ToArray());
        Assert.Equal(0.25, projection.Densest(places));

        // The lump is on the left edge, a quarter of the way down, and wraps round to the right.
        float[] picture = projection.Density(places, 0.25);
        int pixels = projection.Pixels, peak = Array.IndexOf(picture, picture.Max());
        Assert.Equal((0, (int)(0.248 * pixels)), (peak % pixels, peak / pixels));
        Assert.InRange(picture[peak + pixels - 1] / picture[peak], 0.8, 1);
        Assert.Equal(((Side * Side * Side) + (Lump / projection.Thickness)) / (places.Length / 3), picture.Average(), 0.01);
        Assert.InRange(projection.Density(places, 0.75).Max(), 0.8, 1);
    }

    [Fact]
    public void APngHoldsItsPixelsAndItsChecksums()
    {
        byte[] png = Png.Encode([0, 1, 1, 0], 2, [OxyColors.Black, OxyColors.White]);
        using var rows = new MemoryStream();
        new ZLibStream(new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress).CopyTo(rows);
        Assert.Equal([2, 0, 1, 2, 1, 255], rows.ToArray());
        Assert.EndsWith("0000000049454E44AE426082", Convert.ToHexString(png));
    }
}
