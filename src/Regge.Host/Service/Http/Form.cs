using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <param name="Defaults">By the name of each model that takes the key; null where it may be left unset.</param>
/// <param name="Choices">By the name of each model that takes the key.</param>
/// <param name="Places">The values of <c>at</c> that the key goes with; empty for all.</param>
internal sealed record FormKey(
    string Name, string Kind, string Help, string? Example, Dictionary<string, string?> Defaults, Dictionary<string, string[]> Choices, IReadOnlyList<string> Places);

internal sealed record FormPreset(string Id, string Name, string Yaml);

/// <param name="Distances">For each lattice, how far from a cell's centre its faces, edges and vertices are.</param>
internal sealed record FormView(List<FormKey> Keys, List<FormKey> SetKeys, List<FormPreset> Presets, Dictionary<string, Dictionary<string, double>> Distances);

/// <summary>A scenario as text for the form's fields: a name or a path as it stands, and anything else as YAML.</summary>
internal sealed record FormValues(Dictionary<string, string> Keys, List<Dictionary<string, string>> Masses);

/// <summary>What the page builds its form from: the declaration of the keys, and the examples.</summary>
internal static class Form
{
    private static readonly Lazy<FormView> View = new(() => new FormView(
        [.. Keys.OfScenario.Select(Describe)],
        [.. Keys.OfSet.Select(Describe)],
        [.. Examples.Names.Select(id => new FormPreset(id, Binder.Bind(Examples.Source(id).Root).Get<string>(Keys.Name), Examples.Yaml(id)))],
        Lattice.All.ToDictionary(lattice => lattice.Name, lattice => new Dictionary<string, double>
        {
            ["cells"] = 0,
            ["faces"] = lattice.FaceDistance,
            ["edges"] = lattice.EdgeDistance,
            ["vertices"] = lattice.VertexDistance,
        })));

    public static FormView Declaration() => View.Value;

    public static FormValues Values(Settings settings) => new(
        Fields(settings, key => key != Keys.Masses && settings.Written(key) is not null),
        [.. ((Settings[]?)(settings[Keys.Masses] ?? Keys.Masses.Default(Models.Regular)))!.Select(set => Fields(set, _ => true))]);

    private static Dictionary<string, string> Fields(Settings settings, Func<Key, bool> shown) =>
        settings.Declared.Where(key => settings[key] is not null && shown(key)).ToDictionary(key => key.Name, key => Field(key, settings[key]!));

    private static string Field(Key key, object value) => value switch
    {
        string text => text,
        FileName file => key == Keys.Lattice ? $"{{file: {ScenarioWriter.Inline(file)}}}" : file.Path,
        _ => ScenarioWriter.Inline(value),
    };

    private static FormKey Describe(Key key)
    {
        string[] models = [.. Keys.Model.Choices.Select(choice => choice.Name).Where(name => key.Models.HasFlag(Keys.ModelNamed(name)))];
        return new FormKey(
            key.Name,
            key.Kind.ToString().ToLowerInvariant(),
            key.Help,
            key.Example,
            models.ToDictionary(name => name, name => key.Default(Keys.ModelNamed(name)) is object value ? Field(key, value) : null),
            models.ToDictionary(name => name, name => key.ChoicesIn(Keys.ModelNamed(name))),
            key.Places);
    }
}
