using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Refuses a file whose name or header says that it is not today's linear P(k), with k in h/Mpc and P in (Mpc/h)³.</summary>
internal static partial class SpectrumHeader
{
    public const string RightFiles = "Give CAMB's *_matterpower.dat or CLASS's *_pk.dat";

    private const string Linear = "The start needs the linear one, as the box grows the rest itself. Give CLASS's *_pk.dat, or run CAMB with do_nonlinear = 0";

    /// <summary>CLASS gives a non-linear spectrum the same header as a linear one, so only its name tells them apart.</summary>
    public static void CheckName(string source)
    {
        string name = Path.GetFileName(source);
        string? problem = TransferName().IsMatch(name) ? $"by its name this file holds transfer functions, and not a spectrum. {RightFiles}"
            : NonLinear().IsMatch(name) ? $"by its name this file holds a non-linear spectrum. {Linear}"
            : null;
        _ = problem is null ? 0 : throw new InputException(new Origin(source), null, problem);
    }

    /// <param name="lines">The comments, and whatever stands above the first row.</param>
    public static void Check(IReadOnlyList<(int Line, string Text)> lines, string source)
    {
        bool namesPower = lines.Any(line => Power().IsMatch(line.Text));
        foreach ((int number, string line) in lines)
        {
            var origin = new Origin(source, number);
            string? problem = !namesPower && Transfer().IsMatch(line) ? $"this file holds transfer functions, and not a spectrum. {RightFiles}"
                : NonLinear().Match(line) is { Success: true } word ? $"{Text.Quote(word.Value)} shows a non-linear spectrum. {Linear}"
                : OtherQuantity().Match(line) is { Success: true } other
                    ? $"the header names {Text.Quote(other.Value)}, but the columns must be k and P themselves"
                : Parsecs().IsMatch(RightUnits().Replace(Plain(line), " "))
                    ? $"{Text.Quote(line.Trim('#', ' '))} names other units than k in h/Mpc and P in (Mpc/h)³. "
                        + "From 1/Mpc and Mpc³, divide k by the spectrum's own h, multiply P by h³, and mend the header"
                : null;
            _ = problem is null ? 0 : throw new InputException(origin, null, problem);
            foreach (Match redshift in Redshift().Matches(line))
            {
                CheckRedshift(Numbers.TryParse(redshift.Groups["z"].Value.Replace(',', '.'), out double z) ? z : 0, origin);
            }
        }
    }

    public static void CheckRedshift(double z, Origin origin) => _ = z == 0 ? 0 : throw new InputException(
        origin, null, $"this spectrum is for z = {Numbers.Format(z)}. Give today's, at z = 0, which Regge scales back to start_redshift itself");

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

    [GeneratedRegex("[kmg]pc")]
    private static partial Regex Parsecs();

    [GeneratedRegex(@"(\b(z|z_pk)\s*[=:]|\bredshift\s*[=:]?|\bp\w{0,12}_z)\s*(?<z>-?\d+([.,]\d+)?(e[-+]?\d+)?)", RegexOptions.IgnoreCase)]
    private static partial Regex Redshift();

    [GeneratedRegex(@"(^|_)(tk|transfer_out)[._]", RegexOptions.IgnoreCase)]
    private static partial Regex TransferName();

    [GeneratedRegex(@"transfer|\bT ?\(k\)|\b(T_?k|d_cdm|d_tot|no_nu)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Transfer();

    [GeneratedRegex(@"\b(P|P_?k|P_?lin|power)(\b|_)", RegexOptions.IgnoreCase)]
    private static partial Regex Power();

    /// <summary>A setting that turns the corrections off, such as do_nonlinear = 0, does not count.</summary>
    [GeneratedRegex(
        @"(?<![a-z])(?<!\b(no|not|without) )(?>non[-_ ]?lin(ear)?|halofit|hmcode|pk?_?(cb_)?nl)(?![a-z]|\s*[=:]\s*(0|no|none|false|f|off)\b)",
        RegexOptions.IgnoreCase)]
    private static partial Regex NonLinear();

    [GeneratedRegex(
        @"\b(log|log10|ln|lg)[_ ]?[(\[]?(k|pk?)\b(?![- ]spac)\)?|(\bdelta|Δ)(\^?2|²|_?sq)|\bdimensionless (power|spectrum|P)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherQuantity();
}
