using System.Text;
using OxyPlot;

namespace Regge.Host.Figures;

/// <summary>
/// What OxyPlot draws on. It writes only the plainest SVG, which browsers, librsvg and CairoSVG all draw alike: every text
/// stands on its own baseline, and one of several pieces is placed by its start.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    private readonly StringBuilder body = new();
    private int clips;

    public override string ToString() => body.ToString();

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        body.Append($"<polyline points=\"{Points(points)}\"{Paint(OxyColors.Undefined, stroke, thickness, dashArray)}/>\n");

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) =>
        body.Append($"<polygon points=\"{Points(points)}\"{Paint(fill, stroke, thickness, dashArray)}/>\n");

    /// <summary>A map's squares overlap a little, or a PDF would show seams between them.</summary>
    public override void DrawRectangle(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        body.Append($"<rect {Place(stroke.IsVisible() && thickness > 0 ? rect : rect.Inflate(0.35, 0.35))}{Paint(fill, stroke, thickness, null)}/>\n");

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        body.Append($"<circle cx=\"{rect.Center.X:0.##}\" cy=\"{rect.Center.Y:0.##}\" r=\"{rect.Width / 2:0.##}\"{Paint(fill, stroke, thickness, null)}/>\n");

    /// <summary>There may be thousands, so they share their paint, and are written without a slow format.</summary>
    public override void DrawEllipses(IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        void Add(string before, double x)
        {
            long hundredths = (long)Math.Round(100 * Math.Abs(x));
            body.Append(before).Append(x < 0 ? "-" : "").Append(hundredths / 100).Append(hundredths % 100 < 10 ? ".0" : ".").Append(hundredths % 100);
        }

        body.Append($"<g{Paint(fill, stroke, thickness, null)}>\n");
        foreach (OxyRect rect in rectangles)
        {
            Add("<circle cx=\"", rect.Center.X);
            Add("\" cy=\"", rect.Center.Y);
            Add("\" r=\"", rect.Width / 2);
            body.Append("\"/>\n");
        }

        body.Append("</g>\n");
    }

    /// <summary>The whole of a picture is stretched, which a viewer does smoothly.</summary>
    public override void DrawImage(
        OxyImage source, double srcX, double srcY, double srcWidth, double srcHeight, double destX, double destY, double destWidth, double destHeight,
        double opacity, bool interpolate) => body.Append(
            $"<image {Place(new OxyRect(destX, destY, destWidth, destHeight))} preserveAspectRatio=\"none\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
            + $"xlink:href=\"data:image/png;base64,{Convert.ToBase64String(source.GetData())}\"/>\n");

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate, HorizontalAlignment halign,
        VerticalAlignment valign, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        (string markup, bool isPlain) = Lettering.Set(text, fontSize);
        double before = halign switch { HorizontalAlignment.Left => 0, HorizontalAlignment.Center => 0.5, _ => 1 };
        double x = isPlain ? 0 : -before * Lettering.Width(text, fontSize);
        double y = fontSize * valign switch { VerticalAlignment.Top => 0.88, VerticalAlignment.Middle => 0.35, _ => -0.22 };
        string anchor = !isPlain || before == 0 ? "" : $" text-anchor=\"{(before == 1 ? "end" : "middle")}\"";
        string ink = fill == OxyColors.White ? " fill=\"#ffffff\"" : "";
        string place = rotate == 0
            ? $"x=\"{p.X + x:0.##}\" y=\"{p.Y + y:0.##}\""
            : $"x=\"{x:0.##}\" y=\"{y:0.##}\" transform=\"translate({p.X:0.##},{p.Y:0.##}) rotate({rotate:0.##})\"";
        body.Append($"<text {place} font-size=\"{fontSize:0.#}\"{anchor}{ink} xml:space=\"preserve\">{markup}</text>\n");
    }

    /// <summary>Embeds a picture, stretched to fill a rectangle.</summary>
    public void DrawPng(OxyRect rect, byte[] png) => body.Append(
        $"<image {Place(rect)} preserveAspectRatio=\"none\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        + $"xlink:href=\"data:image/png;base64,{Convert.ToBase64String(png)}\"/>\n");

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? default : new(Lettering.Width(text, fontSize), 1.1 * fontSize);

    protected override void SetClip(OxyRect clippingRectangle) =>
        body.Append($"<clipPath id=\"clip{++clips}\"><rect {Place(clippingRectangle)}/></clipPath>\n<g clip-path=\"url(#clip{clips})\">\n");

    protected override void ResetClip() => body.Append("</g>\n");

    private static string Place(OxyRect rect) => $"x=\"{rect.Left:0.##}\" y=\"{rect.Top:0.##}\" width=\"{rect.Width:0.##}\" height=\"{rect.Height:0.##}\"";

    private static string Points(IList<ScreenPoint> points) => string.Join(' ', points.Select(point => $"{point.X:0.##},{point.Y:0.##}"));

    private static string Paint(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        static string Colour(OxyColor colour) => colour.IsVisible() ? $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}" : "none";
        string pattern = dashes is { Length: > 0 } ? $" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => $"{dash:0.##}"))}\"" : "";
        return $" fill=\"{Colour(fill)}\""
            + (fill.IsVisible() && fill.A < 255 ? $" fill-opacity=\"{fill.A / 255.0:0.##}\"" : "")
            + (stroke.IsVisible() && thickness > 0 ? $" stroke=\"{Colour(stroke)}\" stroke-width=\"{thickness:0.##}\"{pattern}" : "");
    }
}
