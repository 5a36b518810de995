using System.Globalization;
using System.Text;

namespace Regge.Host;

/// <summary>Makes users' text safe to show.</summary>
internal static class Text
{
    /// <summary>
    /// The text on one line, with control characters, direction overrides and whatever XML forbids spelled out
    /// as <c>\n</c> or <c>\u001B</c>.
    /// </summary>
    public static string Printable(string text)
    {
        var result = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (char.IsSurrogatePair(text, i))
            {
                result.Append(c).Append(text[++i]);
            }
            else if (char.IsControl(c) || char.IsSurrogate(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or '\uFEFF' or >= '\uFFFE')
            {
                result.Append(c == '\n' ? "\\n" : "\\u" + ((int)c).ToString("X4", CultureInfo.InvariantCulture));
            }
            else
            {
                result.Append(c);
            }
        }

        return result.ToString();
    }

    /// <summary>Printable, and cut to a length.</summary>
    public static string Brief(ReadOnlySpan<char> text, int length = 60) =>
        Printable(text.Length <= length ? text.ToString() : string.Concat(text[..length], "…"));

    /// <summary>Brief, and in quotes, for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Brief(text)}'";
}
