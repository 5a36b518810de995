using System.Text;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Paper;

/// <summary>A page that needs no network, with a file beside it for each figure and table. All its text is escaped.</summary>
internal sealed class Report(string folder)
{
    private readonly StringBuilder body = new();
    private readonly List<string> headings = [];
    private int ownFigures;
    private int ownTables;

    public int Figures { get; private set; }

    public int Tables { get; private set; }

    public void Section(string heading)
    {
        headings.Add(heading);
        body.Append($"<h2 id=\"part-{headings.Count}\">{Escape(heading)}</h2>\n");
    }

    public void Paragraph(string text) => body.Append($"<p>{Escape(text)}</p>\n");

    /// <param name="columns">The CSV's names for the two axes.</param>
    /// <param name="inPaper">Its number in the paper, if it is there.</param>
    public void Figure(string name, Figure figure, (string X, string Y) columns, string caption, string? inPaper = null) =>
        Figure(name, [figure], columns, caption, inPaper);

    /// <summary>A figure of panels above one another, with the first one's title and notes.</summary>
    public void Figure(string name, Figure[] panels, (string X, string Y) columns, string caption, string? inPaper = null)
    {
        Figures++;
        Figure figure = panels[0];
        Panel[] drawn = Array.ConvertAll(panels, panel => panels.Length == 1 ? Panels.Of(panel) : Panels.Of(panel, 320));
        File.WriteAllText(Path.Combine(folder, name + ".svg"), Svg.Draw(figure.Title, drawn, 1, [.. figure.Notes]));
        CsvWriter.Save(
            Path.Combine(folder, name + ".csv"),
            ["curve", columns.X, columns.Y],
            panels.SelectMany(panel => panel.Curves).SelectMany(curve => curve.X.Zip(curve.Y, (x, y) => ((string?)curve.Name, (IEnumerable<double>)[x, y]))));
        body.Append($"<figure><img src=\"{name}.svg\" alt=\"{Escape(figure.Title)}\">\n");
        body.Append($"<figcaption><b>Figure {Number(inPaper, ref ownFigures)}.</b> {Escape(caption)} ");
        body.Append($"<a href=\"{name}.svg\">SVG</a> · <a href=\"{name}.csv\">CSV</a></figcaption></figure>\n");
    }

    public void Table(string name, string caption, string[] header, IEnumerable<string[]> rows, string? inPaper = null)
    {
        Tables++;
        var csv = new CsvWriter();
        body.Append(
            $"<figure><figcaption><b>Table {Number(inPaper, ref ownTables)}.</b> {Escape(caption)} <a href=\"{name}.csv\">CSV</a></figcaption>\n<table>\n");
        foreach (string[] row in rows.Prepend(header))
        {
            string cell = row == header ? "th" : "td";
            body.Append($"<tr>{string.Concat(row.Select(text => $"<{cell}>{Escape(text)}</{cell}>"))}</tr>\n");
            foreach (string text in row)
            {
                csv.Add(text, isNumber: Numbers.TryParse(text, out _));
            }

            csv.EndRow();
        }

        body.Append("</table></figure>\n");
        File.WriteAllBytes(Path.Combine(folder, name + ".csv"), csv.Written);
    }

    public void Save(string name, string title, string introduction)
    {
        using var style = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!);
        string contents = string.Concat(headings.Select((heading, i) => $"<li><a href=\"#part-{i + 1}\">{Escape(heading)}</a></li>"));
        File.WriteAllText(Path.Combine(folder, name), $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Escape(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            <p>{Escape(introduction)}</p>
            <nav><ol>{contents}</ol></nav>
            {body}</body>
            </html>

            """);
    }

    private static string Number(string? inPaper, ref int own) => inPaper is null ? $"R{++own}" : $"{inPaper} of the paper";

    private static string Escape(string text) => System.Net.WebUtility.HtmlEncode(text);
}
