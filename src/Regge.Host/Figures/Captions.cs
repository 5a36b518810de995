using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>Words for a scenario and its keys, in titles, legends and on axes.</summary>
internal static class Captions
{
    /// <summary>A run's name, or else its model, lattice and Λ.</summary>
    public static string Of(Job job) => job.Name is not (Keys.Untitled or "")
        ? Lettering.Verbatim(job.Name, 70)
        : Lettering.Verbatim(job.Model.Subject(job.Settings), 90)
            + (job.Settings[Keys.Lambda] is double lambda ? $", {Assignment(Keys.Lambda.Name, Numbers.Round(lambda))}" : "");

    /// <summary>A dotted key in words, or as it stands if it has none.</summary>
    public static string Label(string name)
    {
        string[] parts = name.Split('.');
        string set = parts is [_, not "0" and string index, _, ..] && index.All(char.IsAsciiDigit) ? $" of set {index}" : "";
        return new KeyPath(name, default).Key?.Label is string label ? label + set : Lettering.Verbatim(name);
    }

    public static string Assignment(string name, string value) =>
        (name == Keys.Lattice.Name ? "" : $"{Label(name)} = ") + Lettering.Verbatim(value is ['-', ..] ? '−' + value[1..] : value, 40);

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
        _ => [(name, ScenarioWriter.Inline(value))],
    };
}
