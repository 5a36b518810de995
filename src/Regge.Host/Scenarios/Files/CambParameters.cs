using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>The <c>ROOT_params.ini</c> that CAMB leaves beside its spectra. Nothing else says whether they are linear, or gives their redshifts.</summary>
internal sealed partial class CambParameters
{
    private const string FileName = "params.ini", UsualName = "matterpower";

    private readonly Dictionary<string, (string Value, int Line)> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly string source, spectrum;

    private CambParameters(string text, string source, string spectrum)
    {
        (this.source, this.spectrum) = (source, spectrum);
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            if (lines.Current.ToString().Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
            {
                settings.TryAdd(key, (value, lines.Number));
            }
        }
    }

    /// <summary>Refuses a spectrum that CAMB's parameters show not to be today's linear one.</summary>
    /// <param name="textOf">A file's text, or null if there is no such file.</param>
    public static void Check(string spectrum, Func<string, string?> textOf)
    {
        // The root may have underscores of its own, and so may the rest of the name. The longest root is tried first.
        int start = spectrum.Length - Path.GetFileName(spectrum).Length;
        foreach (int end in Enumerable.Range(start + 1, Math.Min(255, spectrum.Length - start)).Where(end => spectrum[end - 1] == '_').Reverse())
        {
            string path = spectrum[..end] + FileName;
            if (textOf(path) is string text && new CambParameters(text, path, spectrum) is var found && found.Outputs(spectrum[end..]) is [_, ..] outputs)
            {
                found.Check(outputs);
                return;
            }
        }
    }

    /// <summary>The numbers of the outputs that a file may be, by its name after the root. Of two with one name, the later replaces the earlier.</summary>
    private int[] Outputs(string name)
    {
        int count = Numbers.TryWhole(ValueOf("transfer_num_redshifts"), out int given) ? given : int.MaxValue;
        int[] all =
        [
            .. settings.Keys.Select(key => Numbered().Match(key)).Where(match => match.Success).Select(match => int.Parse(match.Groups["i"].ValueSpan))
                .Append(1).Where(i => i <= count).Distinct().Order(),
        ];
        string NameOf(int i) => ValueOf($"transfer_matterpower({i})") is { Length: > 0 } own ? own : $"{UsualName}_{i}.dat";
        int[] named = [.. all.Where(i => NameOf(i) == name || NameOf(i) == Path.ChangeExtension(name, Path.GetExtension(NameOf(i))))];
        return named.Length > 0 ? named[^1..] : name.StartsWith(UsualName, StringComparison.Ordinal) ? all : [];
    }

    private void Check(int[] outputs)
    {
        // With 2, only the lensing of the microwave background is non-linear.
        Require(
            "do_nonlinear", value => value is "0" or "2" or "NonLinear_none" or "NonLinear_lens",
            "is a non-linear spectrum. The start needs the linear one, as the box grows the rest itself. Run CAMB again with do_nonlinear = 0");
        Require(
            "transfer_power_var", value => value is "2" or "3" or "7" or "8" or "9",
            "is not the spectrum of the matter's density. Run CAMB again with transfer_power_var = 7");
        foreach (int i in outputs)
        {
            Require(
                $"transfer_redshift({i})", value => Numbers.TryParse(value, out double z) && z == 0,
                $"{(outputs.Length == 1 ? "is not" : "may not be")} today's spectrum. Give the file for z = 0, which Regge scales back to start_redshift "
                + "itself, or run CAMB again with transfer_num_redshifts = 1 and transfer_redshift(1) = 0");
        }

        Require("transfer_redshift", value => Numbers.TryParse(value, out double z) && z == 0, "is not today's spectrum. Run CAMB again for z = 0");
    }

    private void Require(string key, Func<string, bool> isRight, string problem)
    {
        if (ValueOf(key) is { Length: > 0 } value && !isRight(value))
        {
            throw new InputException(
                new Origin(source, settings[key].Line),
                null,
                $"with {key} = {Text.Brief(value)}, {Text.Quote(Path.GetFileName(spectrum))} {problem}. "
                + "If these parameters are another run's, move them out of the folder");
        }
    }

    private string ValueOf(string key) => settings.GetValueOrDefault(key).Value ?? "";

    [GeneratedRegex(@"^transfer_(redshift|matterpower)\((?<i>[0-9]{1,6})\)$", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();
}
