using System.Text.RegularExpressions;
using OxyPlot;

namespace Regge.Host.Figures;

/// <summary>Lays out a figure for print: a title, one or more panels, and perhaps a note below.</summary>
internal static partial class Svg
{
    public const int TitleHeight = 30;

    public const int Width = 720;
    private const int NoteHeight = 17;

    /// <summary>A text is placed by its start, so in a wider font it grows to the right. A centred line of this width then still ends on the page.</summary>
    private const double NoteWidth = ((Width / 2) - Margin) / (Lettering.Widest - 0.5), Margin = 6;

    public static string Draw(Figure figure) => Draw(figure.Title, [Panels.Of(figure)], 1, [.. figure.Notes]);

    public static string Draw(Map map) => Draw(map.Title, [Panels.Of(map)]);

    /// <param name="columns">How many panels stand side by side.</param>
    /// <param name="notes">Lines of small text below the panels.</param>
    public static string Draw(string title, IReadOnlyList<Panel> panels, int columns = 1, params string[] notes)
    {
        var canvas = new SvgCanvas();
        int top = TitleHeight;
        foreach (Panel[] row in panels.Chunk(columns))
        {
            foreach ((int column, Panel panel) in row.Index())
            {
                ((IPlotModel)panel.Plot).Update(updateData: true);
                ((IPlotModel)panel.Plot).Render(canvas, new OxyRect(column * Width / columns, top, Width / columns, panel.Height));
                _ = panel.Plot.GetLastPlotException() is Exception fault ? throw new InvalidOperationException("a figure could not be drawn", fault) : 0;
            }

            top += row.Max(panel => panel.Height);
        }

        return Page(title, canvas, top, notes);
    }

    /// <summary>Puts a title above a drawing, and notes below it.</summary>
    /// <param name="top">Where the drawing ends, and the notes begin.</param>
    public static string Page(string title, SvgCanvas canvas, int top, params string[] notes)
    {
        SvgCanvas heading = new(), footing = new();
        void Write(SvgCanvas on, string text, double size, double y)
        {
            // A long title is made smaller, and moves to the left as far as the widest font would need.
            size = Math.Min(size, (Width - (2 * Margin)) / Lettering.Widest / Lettering.Width(text, 1));
            double shift = Lettering.Set(text, size).IsPlain ? 0 : Math.Max(0, Lettering.Width(text, size) - NoteWidth) * (Lettering.Widest - 0.5);
            on.DrawText(
                new ScreenPoint((Width / 2) - shift, y), text, OxyColors.Black, "", size, FontWeights.Normal, 0, HorizontalAlignment.Center,
                VerticalAlignment.Top, null);
        }

        Write(heading, title, 15, 10);
        foreach (string note in notes.SelectMany(note => Lettering.Wrap(note, 12, NoteWidth)))
        {
            Write(footing, note, 12, top);
            top += NoteHeight;
        }

        return $"""
            {Opening(0, top + 4)} font-family="Arial, Helvetica, Liberation Sans, sans-serif" stroke-linejoin="round">
            <rect width="{Width}" height="{top + 4}" fill="#ffffff"/>
            <g id="title">{heading.ToString().TrimEnd()}</g>
            {canvas}{(notes.Length == 0 ? "" : $"<g id=\"notes\">\n{footing}</g>\n")}</svg>

            """;
    }

    /// <summary>A figure from this class, without its title and its notes, which belong in a caption, or the room for them.</summary>
    public static string WithoutTitle(string svg)
    {
        int room = NoteHeight * Notes().Match(svg).Groups["note"].Captures.Count;
        return Top().Replace(
            Notes().Replace(svg, ""), top => Opening(TitleHeight, int.Parse(top.Groups["height"].ValueSpan) - room) + top.Groups["rest"].Value, 1);
    }

    /// <summary>At most <paramref name="most"/> evenly spread indices, with the first and the last.</summary>
    public static int[] Thin(int count, int most) =>
        [.. Enumerable.Range(0, Math.Min(count, most)).Select(i => count <= most ? i : (int)((long)i * (count - 1) / (most - 1)))];

    /// <summary>With a view box, the figure scales to fit a page.</summary>
    private static string Opening(int top, int bottom) =>
        $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{bottom - top}\" viewBox=\"0 {top} {Width} {bottom - top}\"";

    [GeneratedRegex("""\A<svg [^>]*viewBox="0 0 \d+ (?<height>\d+)"(?<rest>.*\n.*\n)<g id="title">.*\n""")]
    private static partial Regex Top();

    [GeneratedRegex("""<g id="notes">\n(?<note><text .*\n)*</g>\n""")]
    private static partial Regex Notes();
}
