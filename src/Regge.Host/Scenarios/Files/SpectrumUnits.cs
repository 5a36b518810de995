using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Tells the units of a spectrum's columns from those of other things that its header may mention, such as the side of a box.</summary>
internal static partial class SpectrumUnits
{
    private const string Number = @"(?<![a-z\d.+-])\d[\d.,]{0,20}(e[-+]?\d+)?", Parsec = "(h ?-1 ?|comoving |c)?[kmg]pc";

    /// <summary>Whether a line gives k or P in other units than h/Mpc and (Mpc/h)³.</summary>
    /// <param name="areStated">Whether the header also names the right unit of k, which settles what a limit such as k_max leaves in doubt.</param>
    public static bool AreOther(string line, bool areStated)
    {
        string rest = RightUnits().Replace(OfOtherThings().Replace(Plain(line), " "), " ");
        return Parsecs().IsMatch(areStated ? Limit().Replace(rest, " ") : rest);
    }

    public static bool AreStated(string line) => UnitOfK().IsMatch(Plain(line));

    /// <summary>A line without the brackets, powers and TeX in which a unit may be dressed.</summary>
    private static string Plain(string line) =>
        Dress().Replace(line.Replace('³', '3').Replace('¹', '1').Replace('⁻', '-').Replace('−', '-').ToLowerInvariant(), " ");

    [GeneratedRegex(@"(\\(mathrm|rm|text|,|;)|[\s()[\]{}$^*_·\\])+")]
    private static partial Regex Dress();

    /// <summary>The spellings of h/Mpc and of powers of Mpc/h. H₀ and the pivot scale have units of their own, which are not the columns'.</summary>
    [GeneratedRegex(
        @"\bk ?/ ?h 1 ?/ ?mpc|\bh( ?/ ?| per | over | )mpc(?! ?3)( ?-1)?|\bh ?-[13] ?mpc|mpc ?3? ?(/|per|over) ?h(?![a-z])|mpc ?(-1|3)? h(?![a-z]| ?=)"
        + @"|\bhmpc|km ?/? ?s(ec)? ?(-1)? ?/? ?mpc|pivot[^,;a-z]*mpc")]
    private static partial Regex RightUnits();

    [GeneratedRegex(@"\bh ?/ ?mpc|\bh mpc ?-1|\bk ?/ ?h\b")]
    private static partial Regex UnitOfK();

    /// <summary>
    /// A length with its number, unless it is called the unit; a box's volume; a length named with its unit; and a wave number with a name of its own.
    /// </summary>
    [GeneratedRegex(
        $@"(?<!unit(s| ?length)?( of| is| are| ?[=:])? ?){Number}[ -]?{Parsec}(?! ?(-1|3)(?![\d.]))"
        + $@"|\b(box|volume|v ?=)[^,;\d]{{0,12}}{Number}( 3)? ?(h ?-3 ?)?{Parsec}|{Number}( 3)? ?{Parsec} ?3 (box|volume)"
        + $@"|\b(l?box ?(size|side|length)?|side|radius|horizon|r ?(s|d|drag)) (in )?{Parsec}"
        + $@"|\bk ?(eq|piv|star|d|fs|0) ?[=:] ?{Number} ?1? ?/? ?mpc")]
    private static partial Regex OfOtherThings();

    [GeneratedRegex(@"\bk ?(min|max)[^,;a-z]{0,30}mpc")]
    private static partial Regex Limit();

    [GeneratedRegex("[kmg]pc")]
    private static partial Regex Parsecs();
}
