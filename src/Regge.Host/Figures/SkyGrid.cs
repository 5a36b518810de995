using OxyPlot;
using OxyPlot.Annotations;

namespace Regge.Host.Figures;

/// <summary>What is drawn over a map in Mollweide's projection: a white surround, meridians at every 60°, parallels at every 30°, and the rim.</summary>
/// <param name="font">The size of the longitudes and latitudes.</param>
internal sealed class SkyGrid(double font) : Annotation
{
    /// <summary>The surround reaches this far beyond the picture, whose edge would otherwise show as a line.</summary>
    private const double Overlap = 4;

    /// <summary>Each latitude has its sin θ, where 2θ + sin 2θ = π sin(latitude).</summary>
    private static readonly (string Name, double Y)[] Parallels = [("60°", 0.76239), ("30°", 0.40397), ("0°", 0), ("−30°", -0.40397), ("−60°", -0.76239)];

    private static readonly OxyColor Grey = OxyColor.FromRgb(110, 110, 110);

    public override OxyRect GetClippingRect() => PlotModel.PlotArea.Inflate(10 * Overlap, Overlap);

    public override void Render(IRenderContext rc)
    {
        OxyRect map = PlotModel.PlotArea, outer = map.Inflate(Overlap, Overlap);
        ScreenPoint At(double x, double y) => new(map.Center.X + (x * map.Width / 2), map.Center.Y - (y * map.Height / 2));
        ScreenPoint[] Meridian(double x) => [.. Enumerable.Range(-30, 61).Select(k => At(x * double.CosPi(k / 60.0), double.SinPi(k / 60.0)))];
        void Line(ScreenPoint[] points, OxyColor colour, double width) => rc.DrawLine(points, colour, width, default, null, default);
        void Fill(ScreenPoint[] corners, OxyColor colour) => rc.DrawPolygon(corners, colour, OxyColors.Undefined, 0, default, null, default);
        void Write(ScreenPoint place, string text, HorizontalAlignment along) =>
            rc.DrawText(place, text, OxyColors.Black, "", font, FontWeights.Normal, 0, along, VerticalAlignment.Middle, null);

        // The surround is one polygon, as two halves would leave a seam.
        ScreenPoint foot = new(map.Center.X, outer.Bottom);
        Fill([foot, .. Meridian(1), .. Meridian(-1).Reverse(), foot, outer.BottomLeft, outer.TopLeft, outer.TopRight, outer.BottomRight], OxyColors.White);
        foreach ((string name, double y) in Parallels)
        {
            double rim = Math.Sqrt(1 - (y * y));
            Line([At(-rim, y), At(rim, y)], Grey, 0.4);
            Write(At(-rim, y) + new ScreenVector(-4 - (6 * Math.Abs(y)), -0.6 * font * y), name, HorizontalAlignment.Right);
        }

        for (int k = -2; k <= 2; k++)
        {
            Line(Meridian(k / 3.0), Grey, 0.4);
            string name = $"{(360 - (60 * k)) % 360}°";
            ScreenPoint place = At(k / 3.0, 0);
            OxyRect label = new OxyRect(place, place).Inflate((Lettering.Width(name, font) / 2) + 2, 0.6 * font);
            Fill([label.TopLeft, label.TopRight, label.BottomRight, label.BottomLeft], OxyColor.FromAColor(170, OxyColors.White));
            Write(place, name, HorizontalAlignment.Center);
        }

        Line([.. Meridian(1), .. Meridian(-1).Reverse()], OxyColors.Black, 1);
    }
}
