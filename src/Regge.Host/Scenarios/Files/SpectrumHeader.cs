using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Refuses a file whose name or header says that it is not today's linear P(k), with k in h/Mpc and P in (Mpc/h)³.</summary>
internal static partial class SpectrumHeader
{
    public const string RightFiles = "Give CAMB's *_matterpower.dat or CLASS's *_pk.dat";

    public const string FromLogarithms = "N-GenIC's tables hold x = log₁₀ k and y = log₁₀ Δ². From those, write k = 10^x in h/Mpc and P = 2π² 10^y / k³, "
        + "and give sigma_8, as N-GenIC scales its table to that";

    private const string Linear = "The start needs the linear one, as the box grows the rest itself. Give CLASS's *_pk.dat, or run CAMB with do_nonlinear = 0";

    private const string Unrelated = "If this line is not about the columns, delete it and leave the numbers as they are";

    /// <summary>CLASS gives a non-linear spectrum the same header as a linear one, so only its name tells them apart.</summary>
    /// <param name="namesLinear">Whether the header picks out the linear spectrum among others.</param>
    public static void CheckName(string source, bool namesLinear = false)
    {
        string name = Path.GetFileName(source);
        string? problem = TransferName().IsMatch(name) ? $"by its name this file holds transfer functions, and not a spectrum. {RightFiles}"
            : !namesLinear && NonLinearName().IsMatch(name) ? $"by its name this file holds a non-linear spectrum. {Linear}. If it is linear, rename it"
            : null;
        _ = problem is null ? 0 : throw new InputException(new Origin(source), null, problem);
    }

    /// <param name="lines">The comments, and whatever stands above the first row.</param>
    /// <param name="namesLinear">Whether the header picks out the linear spectrum among others.</param>
    public static void Check(IReadOnlyList<(int Line, string Text)> lines, string source, bool namesLinear)
    {
        bool Any(Func<string, bool> says) => lines.Any(line => says(line.Text));
        bool namesPower = namesLinear || Any(Power().IsMatch), statesUnits = Any(SpectrumUnits.AreStated), isTurnedOff = Any(TurnedOff().IsMatch);
        bool isToday = Any(line => Redshifts(line).Contains(0));
        foreach ((int number, string line) in lines)
        {
            var origin = new Origin(source, number);
            string claims = isTurnedOff ? Recipe().Replace(TurnedOff().Replace(line, " "), " ") : line;
            string? problem = !namesPower && Transfer().IsMatch(line) ? $"this file holds transfer functions, and not a spectrum. {RightFiles}"
                : !namesLinear && NonLinear().Match(claims) is { Success: true } word
                    ? $"{Text.Quote(word.Value)} shows a non-linear spectrum. {Linear}. If another column is the linear one, head it P_lin. {Unrelated}"
                : OtherQuantity().Match(line) is { Success: true } other
                    ? $"the header names {Text.Quote(other.Value)}, but the columns must be k and P themselves. {FromLogarithms}"
                : SpectrumUnits.AreOther(line, statesUnits)
                    ? $"{Text.Quote(line.Trim('#', ' ').Replace('\t', ' '))} names other units than k in h/Mpc and P in (Mpc/h)³. "
                        + $"If k is in 1/Mpc, divide it by the spectrum's own h; if P is in Mpc³, multiply it by h³; and mend the header. {Unrelated}"
                : null;
            _ = problem is null ? 0 : throw new InputException(origin, null, problem);
            foreach (double z in Redshifts(isToday ? OfAnotherTime().Replace(line, " ") : line))
            {
                CheckRedshift(z, origin);
            }
        }
    }

    public static void CheckRedshift(double z, Origin origin) => _ = z == 0 ? 0 : throw new InputException(
        origin, null, $"this spectrum is for z = {Numbers.Format(z)}. Give today's, at z = 0, which Regge scales back to start_redshift itself");

    private static IEnumerable<double> Redshifts(string line) =>
        Redshift().Matches(line).Select(redshift => Numbers.TryParse(redshift.Groups["z"].Value.Replace(',', '.'), out double z) ? z : 0);

    /// <summary>The words that give a redshift to something else, in a header that also gives z = 0.</summary>
    [GeneratedRegex(@"\b(start(s|ing)?|initial|reioni[sz]ation|equality|drag)( (at|from))? (redshift( z)?|z)\b", RegexOptions.IgnoreCase)]
    private static partial Regex OfAnotherTime();

    [GeneratedRegex(@"(\b(z|z_pk)\s*[=:]|\bredshift\s*[=:]?|\bp\w{0,12}_z)\s*(?<z>-?\d+([.,]\d+)?(e[-+]?\d+)?)", RegexOptions.IgnoreCase)]
    private static partial Regex Redshift();

    [GeneratedRegex(@"(^|_)(tk|transfer_out)[._]", RegexOptions.IgnoreCase)]
    private static partial Regex TransferName();

    [GeneratedRegex(@"transfer|\bT ?\(k\)|\b(T_?k|d_cdm|d_tot|no_nu)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Transfer();

    [GeneratedRegex(@"\b(P|P_?k|P_?lin|power)(\b|_)", RegexOptions.IgnoreCase)]
    private static partial Regex Power();

    /// <summary>A setting that leaves the spectrum linear. CAMB's do_nonlinear = 2 corrects only the lensing of the microwave background.</summary>
    [GeneratedRegex(
        @"do_nonlinear\s*=\s*2\b|(non[-_ ]?linear\s*[=:]\s*)?(model\.)?nonlinear_(none|lens)\b"
        + @"|(non[-_ ]?lin(ear)?|halofit|hmcode)( corrections?)?(\s*[=:]\s*(0|no|f)|(\s*[=:]\s*| (is |are |was |were )?(turned )?)(none|false|off|disabled))\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex TurnedOff();

    /// <summary>A setting that has no effect while the corrections are off.</summary>
    [GeneratedRegex(@"(halofit|hmcode)_\w+\s*[=:]\s*\S+", RegexOptions.IgnoreCase)]
    private static partial Regex Recipe();

    /// <summary>CLASS puts pk_nl straight after any root. The f_NL of non-Gaussian fields does not count, nor do letters inside a word, as in only.</summary>
    [GeneratedRegex(
        @"(?<!(^|[^a-z])(no|not|without)[-_ ]?)(?>((?<![a-z])|(?<=pk|power|spectrum)|(?-i:(?<=[a-z]{2})(?=[A-Z])))"
        + @"(non[-_ ]?lin(ear)?|(?<!(^|[^a-z])(f|g|tau)[-_])(p|pk_?cb)?nl(?=pk|z\d|[^a-z]|$))|halofit|hmcode|(?<![a-z])mead20\d\d)(?![-_=]?(off|none|false))",
        RegexOptions.IgnoreCase)]
    private static partial Regex NonLinearName();

    /// <summary>A linear spectrum may say that it is meant for a non-linear simulation.</summary>
    [GeneratedRegex(
        @"(?<![a-z])(?<!\b(no|not|without) )(?<!(?<!non[-_ ])\blinear .{0,80}\bfor (an? |the |my |our )?)"
        + @"(?>non[-_ ]?lin(ear)?|halofit|hmcode|pk?_?(cb_)?nl)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex NonLinear();

    [GeneratedRegex(
        @"\b(log|log10|ln|lg)[_ ]?[(\[]?(k|pk?)\b(?![- ]spac)\)?|(\bdelta|Δ)(\^?2|²|_?sq)|\bdimensionless (power|spectrum|P)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherQuantity();
}
