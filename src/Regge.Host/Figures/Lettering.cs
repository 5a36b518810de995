using System.Security;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;

namespace Regge.Host.Figures;

/// <summary>
/// Sets a figure's text as a paper would: symbols in italics, and indices as small ordinary characters, which every font
/// has. In a label, a subscript is a character such as ₀, or a word after an underscore, as in d_thin.
/// </summary>
internal static partial class Lettering
{
    /// <summary>How much wider a text may be where Helvetica's widths are missing, and DejaVu Sans stands in.</summary>
    public const double Widest = 1.18;

    private const char Open = '\uE000', Close = '\uE001', Brace = '\uE002';
    private const string Lowered = "₀₁₂₃₄₅₆₇₈₉", Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    private const double SymbolScale = 1.15, IndexScale = 0.72;

    /// <summary>Only its table of Helvetica's widths is used.</summary>
    private static readonly PdfRenderContext Metrics = new(1, 1, OxyColors.White);

    private enum Style
    {
        Plain,
        Symbol,
        Subscript,
        Superscript,
    }

    /// <summary>Marks a user's text, which is shown as it stands. OxyPlot would take a brace for markup.</summary>
    public static string Verbatim(string text, int length = 60) =>
        $"{Open}{Text.Brief(text, length).Replace(Open, ' ').Replace(Close, ' ').Replace('{', Brace)}{Close}";

    public static double Width(string text, double size)
    {
        static double Of(string text) =>
            1.36e-2 * Metrics.MeasureText(string.Concat(text.Select(c => c < 127 ? c : 'o')), "Helvetica", 100, FontWeights.Normal).Width;
        return size * Pieces(text).Sum(piece => Of(piece.Text) * (piece.Style >= Style.Subscript ? IndexScale : 1));
    }

    /// <summary>Breaks a text into lines of at most some width: between its sentences if that will do, and else evenly between words.</summary>
    public static IEnumerable<string> Wrap(string text, double size, double width)
    {
        if (Width(text, size) <= width)
        {
            return [text];
        }

        // A user's text is not broken.
        int[] spaces = [.. Enumerable.Range(1, text.Length - 2).Where(i => text[i] == ' ' && text.LastIndexOf(Open, i) <= text.LastIndexOf(Close, i))];
        double share = Width(text, size) / Math.Ceiling(Width(text, size) / width);
        int at = spaces.Where(i => text[i - 1] == '.' && Width(text[..i], size) <= width)
            .LastOrDefault(spaces.OrderBy(i => Math.Abs(Width(text[..i], size) - share)).FirstOrDefault());
        return at == 0 ? [text] : [.. Wrap(text[..at], size, width), .. Wrap(text[(at + 1)..], size, width)];
    }

    /// <summary>The contents of a text element, and whether they are one piece.</summary>
    public static (string Markup, bool IsPlain) Set(string text, double size)
    {
        var markup = new StringBuilder();
        double offset = 0;
        bool plain = true;
        foreach ((string piece, Style style) in Pieces(text))
        {
            double wanted = size * style switch { Style.Subscript => 0.22, Style.Superscript => -0.36, _ => 0 };
            string attributes = (wanted == offset ? "" : $" dy=\"{wanted - offset:0.##}\"") + style switch
            {
                Style.Plain => "",
                Style.Symbol =>
                    $" font-family=\"Times New Roman, Times, Liberation Serif, serif\" font-style=\"italic\" font-size=\"{SymbolScale * size:0.#}\"",
                _ => $" font-size=\"{IndexScale * size:0.#}\"",
            };
            markup.Append(attributes == "" ? SecurityElement.Escape(piece) : $"<tspan{attributes}>{SecurityElement.Escape(piece)}</tspan>");
            (offset, plain) = (wanted, plain && attributes == "");
        }

        return (markup.ToString(), plain);
    }

    private static IEnumerable<(string Text, Style Style)> Pieces(string text)
    {
        static string Digits(string index, string forms) => string.Concat(index.Select(c => c == '⁻' ? '−' : (char)('0' + forms.IndexOf(c))));
        int done = 0;
        foreach (Match match in Special().Matches(text))
        {
            if (match.Index > done)
            {
                yield return (text[done..match.Index], Style.Plain);
            }

            yield return match.Value[0] switch
            {
                Open => (match.Value.Trim(Open, Close).Replace(Brace, '{'), Style.Plain),
                '_' => (match.Value[1..], Style.Subscript),
                char c when Lowered.Contains(c) => (Digits(match.Value, Lowered), Style.Subscript),
                char c when c == '⁻' || Raised.Contains(c) => (Digits(match.Value, Raised), Style.Superscript),
                _ => (match.Value, Style.Symbol),
            };
            done = match.Index + match.Length;
        }

        if (done < text.Length)
        {
            yield return (text[done..], Style.Plain);
        }
    }

    /// <summary>Users' text; an index; a small Greek letter; a letter that stands alone but is no article; or one after the d of a derivative.</summary>
    [GeneratedRegex(
        @"\uE000[^\uE001]*\uE001?|[₀-₉]+|[⁻⁰¹²³⁴-⁹]+|(?<=\b\p{L})_\p{L}+|[α-ω]"
        + @"|(?<![A-Za-z0-9'’_])([B-HJ-Zb-z]|a(?! \w))(?![A-Za-z'’]|δ)|(?<=\bd)[A-Za-z](?=[₀-₉]*/d)|(?<=/d)[a-z]\b")]
    private static partial Regex Special();
}
