using System.Text.RegularExpressions;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>Words for a scenario and its keys, in titles, legends and on axes.</summary>
internal static partial class Captions
{
    /// <summary>A run's name, or else its model, lattice and Λ.</summary>
    public static string Of(Job job) => job.Name is not (Keys.Untitled or "")
        ? Lettering.Verbatim(job.Name, 70)
        : Lettering.Verbatim(job.Model.Subject(job.Settings), 90)
            + (job.Settings[Keys.Lambda] is double lambda ? $", {Assignment(Keys.Lambda.Name, Numbers.Round(lambda))}" : "");

    /// <summary>A dotted key in words. Any item of a list but the first is named by its number, as in "amplitude of mode 1".</summary>
    public static string Label(string name)
    {
        string[] parts = name.Split('.');
        static bool IsItem(string part) => part.All(char.IsAsciiDigit);
        IEnumerable<string> items = parts.Zip(parts.Skip(1)).Where(pair => IsItem(pair.Second) && pair.Second != "0").Reverse()
            .Select(pair => $" of {(pair.First == Keys.Masses.Name ? "set" : pair.First.TrimEnd('s'))} {pair.Second}");
        string words = string.Join(' ', parts.Where(part => !IsItem(part))).Replace('_', ' ');
        string? label = name == $"{Keys.Lattice}.box" ? "cubes along the box" : new KeyPath(name, default).Key?.Label;
        return (label ?? Lettering.Verbatim(words)) + string.Concat(items);
    }

    public static string Assignment(string name, string value) =>
        (name == Keys.Lattice.Name ? "" : $"{Label(name)} = ") + Lettering.Verbatim(Value(name, value), 50);

    /// <summary>A key's value without the punctuation of YAML. A name, a path and a Schläfli symbol stay as they are.</summary>
    public static string Value(string name, string value)
    {
        if (new KeyPath(name, default).Key?.Kind is Kind.Text or Kind.File || value is not ['[' or '{' or '-', ..] || Schlafli().IsMatch(value))
        {
            return value;
        }

        if (BoxOf().Match(value) is { Success: true } box)
        {
            return $"box of {string.Join(" × ", box.Groups["side"].Captures)}{(box.Groups["side"].Captures.Count == 1 ? "³" : "")}";
        }

        string words = Between().Replace(value, "; ").Replace("[]", "none").Replace("{}", "defaults").Replace("[{", "").Replace("}]", "").Replace("file: ", "");
        return Minus().Replace(words.Replace("{", "").Replace("}", "").Replace("\"", "").Replace(": ", " ").Replace('[', '(').Replace(']', ')'), "−");
    }

    /// <summary>A key's axis, with a scale in solar masses, Mpc or Gyr if the scenario has units.</summary>
    public static Axis AxisOf(KeyPath path, double? solarMasses) => (solarMasses, path.Key) switch
    {
        (double unit, { IsMass: true }) => new(Label(path.Name)) { Others = [($"{Label(path.Name)} (solar masses)", unit)] },
        (double unit, Key key) => UnitNames.AxisOf(Label(path.Name), new Units(unit), key.Dimension),
        _ => Label(path.Name),
    };

    /// <summary>For each of some scenarios, the keys in which they differ.</summary>
    public static string[] Differences(IReadOnlyList<Job> jobs)
    {
        Dictionary<string, string>[] values = [.. jobs.Select(job => Flatten(job.Settings, "").ToDictionary())];
        bool Differs(string name) => values.Select(own => own.GetValueOrDefault(name)).Distinct().Count() > 1;
        string[] all = [.. values.SelectMany(own => own.Keys).Distinct().Where(Differs)];

        // A name says nothing that the other keys do not, and the number of rows changes no curve.
        string[] telling = [.. all.Except([Keys.Name.Name, Keys.Samples.Name])];
        string[] Words(IEnumerable<string> names) =>
            [.. values.Select(own => string.Join(", ", names.Where(own.ContainsKey).Select(name => Assignment(name, own[name]))))];

        // The keys that all of them have are the fewest, if they are enough.
        string[][] choices = [Words(telling.Where(name => values.All(own => own.ContainsKey(name)))), Words(telling), Words(all)];
        return choices.MaxBy(words => words.Distinct().Count())!;
    }

    private static IEnumerable<(string Name, string Value)> Flatten(object? value, string name) => value switch
    {
        null => [],
        Settings settings => settings.Declared.SelectMany(key => Flatten(settings[key], name == "" ? key.Name : $"{name}.{key}")),
        Settings[] { Length: > 0 } sets => sets.SelectMany((set, index) => Flatten(set, $"{name}.{index}")),
        double number => [(name, Numbers.Format(number))],
        string text => [(name, text)],
        FileName file => [(name, file.Path)],
        _ => [(name, ScenarioWriter.Inline(value))],
    };

    [GeneratedRegex(@"^\{[\d, ]+\}$")]
    private static partial Regex Schlafli();

    [GeneratedRegex(@"^\{\s*box:[\s[]*((?<side>\d+)\b[\s,\]]*){1,3}\}$")]
    private static partial Regex BoxOf();

    [GeneratedRegex(@"\}\s*,\s*\{")]
    private static partial Regex Between();

    [GeneratedRegex(@"(?<![\w./])-(?=[\d.])")]
    private static partial Regex Minus();
}
