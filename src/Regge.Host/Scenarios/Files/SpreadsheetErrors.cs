using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>What a spreadsheet writes in place of a value, such as #N/A. It looks like a comment, but its row must not be passed over.</summary>
internal static partial class SpreadsheetErrors
{
    private const string Common = @"#(N/[ABD]|NV|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|FIELD|ERROR|BUSY|BLOCKED|CONNECT|UNKNOWN)!|NAME\?|GETTING_DATA)";

    /// <summary>Other languages have other words, and a column that is too narrow has only the sign.</summary>
    private const string Others = @"(#[¡¿]?\p{Lu}[\p{Lu}/0_]{0,20}[!?]|#\p{Lu}/\p{Lu}|#YOK|#HIÁNYZIK|#NENÍ_K_DISPOZICI|#{5,255}|#{3,4}(?![ \t#]))";

    /// <summary>The C library of Windows writes 1.#INF.</summary>
    private const string OfWindows = @"(?<=\d\.)#(INF|IND|[QS]NAN)0*";

    public static bool Is(ReadOnlySpan<char> field) => field.ContainsAny('#', ':') && Whole().IsMatch(field);

    /// <summary>Where a line's comment begins, or −1.</summary>
    public static int CommentIn(ReadOnlySpan<char> line)
    {
        int at = line.IndexOf('#');
        if (at < 0)
        {
            return at;
        }

        foreach (ValueMatch error in InRow().EnumerateMatches(line))
        {
            if (error.Index != at)
            {
                break;
            }

            int end = at + error.Length;
            at = line[end..].IndexOf('#') is >= 0 and int next ? end + next : -1;
        }

        return at;
    }

    public static string AsComments(string text) => InRow().Replace(text, "# ");

    [GeneratedRegex($@"^({Common}|{Others}|[-+]?1\.{OfWindows}|Err:\d{{3}})$")]
    private static partial Regex Whole();

    /// <summary>Words after an error make it a comment. One that is not common counts only before another value, as #NOTE! is a comment too.</summary>
    [GeneratedRegex(
        $@"{Common}(?= *([,;|\t""]|$)| +[-+.\d#])|{OfWindows}"
        + $@"|(?<!#){Others}(?=""?[ \t]*[,;|\t][ \t""]*([-+.]?\d|#)|( +[-+.]?\d[-+.,\deE]*)+ *$(?<!### \d{{1,4}} *))",
        RegexOptions.Multiline)]
    private static partial Regex InRow();
}
