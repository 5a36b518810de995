using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Regge.Host.Models;

namespace Regge.Host.Scenarios;

/// <summary>Writes settings as YAML that reads back as the same settings.</summary>
internal static partial class ScenarioWriter
{
    /// <param name="rename">The name to write for an input file.</param>
    public static string Write(Settings settings, Func<FileName, string>? rename = null) =>
        string.Concat(settings.Declared.Where(key => settings[key] is not null).Select(key => Entry(settings, key, rename)));

    /// <summary>With every key of the model explained, and the unset ones as comments.</summary>
    public static string Annotate(Settings settings)
    {
        UniverseModel model = KnownModels.Named(settings.Get<string>(KnownModels.ModelKey));
        var text = new StringBuilder();
        foreach (Key key in settings.Declared)
        {
            text.Append($"\n# {key.Help}\n");
            if (key.Choices.Length > 0)
            {
                text.Append($"# One of: {string.Join(", ", key.Choices)}\n");
            }

            foreach (Key inner in key.Kind == Kind.Sets ? model.SetKeys : key.Kind == Kind.Group ? key.Inner : [])
            {
                string more = inner.Choices.Length > 0 ? $" One of: {string.Join(", ", inner.Choices)}"
                    : inner.Places.Length is > 0 and <= 2 ? $" With at: {string.Join(" or ", inner.Places)}."
                    : "";
                text.Append($"#   {inner + ": ",-14}{inner.Help}{more}\n");
            }

            text.Append(settings[key] is null ? $"# {key}: {key.Example ?? Inline(key.Default!)}\n" : Entry(settings, key, null));
        }

        return text.ToString();
    }

    /// <summary>A value on one line.</summary>
    public static string Inline(object value, Func<FileName, string>? rename = null) => value switch
    {
        string text => Quote(text),
        int whole => whole.ToString(CultureInfo.InvariantCulture),
        double number => Number(number),
        Lattice lattice => lattice.Name,
        Box box => box.X == box.Y && box.Y == box.Z ? $"{{box: {box.X}}}" : $"{{box: [{box.X}, {box.Y}, {box.Z}]}}",
        FileName file => Quote(rename?.Invoke(file) ?? file.Path),
        MeshSource mesh => $"{{file: {Inline(mesh.File, rename)}{(mesh.Entry is null ? "" : $", entry: {Quote(mesh.Entry)}")}"
            + (mesh.Lengths is null ? "}" : $", lengths: {Inline(mesh.Lengths, rename)}}}"),
        Settings set =>
            "{" + string.Join(", ", set.Declared.Where(key => set[key] is not null).Select(key => $"{key}: {Inline(set[key]!, rename)}")) + "}",
        _ => "[" + string.Join(", ", ((Array)value).Cast<object>().Select(item => Inline(item, rename))) + "]",
    };

    private static string Entry(Settings settings, Key key, Func<FileName, string>? rename) => settings[key]! switch
    {
        Settings[] { Length: > 0 } sets => $"{key}:\n" + string.Concat(sets.Select(set => $"  - {Inline(set, rename)}\n")),
        object value => $"{key}: {Inline(value, rename)}\n",
    };

    /// <summary>YAML 1.1, which PyYAML reads, needs a point in a number with an exponent.</summary>
    private static string Number(double number)
    {
        string text = Numbers.Format(number);
        return text.Contains('.') ? text : text.Replace("e", ".0e");
    }

    private static string Quote(string text) =>
        Plain().IsMatch(text) ? text : '"' + Text.Printable(text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\u00A0", "\\u00A0")) + '"';

    [GeneratedRegex(@"\A(?!(?i:null|true|false|yes|no|on|off|y|n)\z)[A-Za-z][A-Za-z0-9._/-]*\z")]
    private static partial Regex Plain();
}
