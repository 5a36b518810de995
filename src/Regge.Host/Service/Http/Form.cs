using Regge.Host.Models;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <param name="Defaults">By the name of each model that takes the key; null where it may be left unset.</param>
/// <param name="Choices">By the name of each model that takes the key.</param>
/// <param name="Places">The values of <c>at</c> that the key goes with; empty for all.</param>
/// <param name="Forms">By model, the keys with which a lattice may be given instead of by name.</param>
/// <param name="Examples">By model. <paramref name="Example"/> is the first of them.</param>
/// <param name="Parts">By model, the keys inside a group.</param>
/// <param name="FileParts">By model, the keys inside this one that name an input file.</param>
/// <param name="SupersedesIn">By model, the keys whose place this one takes. <paramref name="Supersedes"/> has those that all models agree on.</param>
internal sealed record FormKey(
    string Name,
    string Kind,
    string Help,
    string? Example,
    Dictionary<string, string?> Defaults,
    Dictionary<string, string[]> Choices,
    IReadOnlyList<string> Places,
    Dictionary<string, string[]> Forms,
    IReadOnlyList<string> Supersedes,
    Dictionary<string, string> Examples,
    Dictionary<string, FormPart[]> Parts,
    Dictionary<string, string[]> FileParts,
    Dictionary<string, string[]> SupersedesIn);

/// <summary>A key inside a group.</summary>
/// <param name="Hint">Its default, or else an example.</param>
internal sealed record FormPart(string Name, string Help, string Hint, string Kind, string? Default);

internal sealed record FormPreset(string Id, string Name, string Yaml, FormValues Fields);

/// <summary>A length and a time of 1, if a mass of 1 is the Sun's.</summary>
internal sealed record SolarUnits(double Mpc, double Gyr);

/// <param name="Distances">For each lattice, how far from a cell's centre its faces, edges and vertices are.</param>
/// <param name="Sliders">By the name of each model; the first is the default model.</param>
internal sealed record FormView(
    List<FormKey> Keys,
    List<FormKey> SetKeys,
    List<FormPreset> Presets,
    Dictionary<string, Dictionary<string, double>> Distances,
    Dictionary<string, IReadOnlyList<Slider>> Sliders,
    SolarUnits Solar);

/// <summary>A scenario as text for the form's fields: a name or a path as it stands, and anything else as YAML.</summary>
internal sealed record FormValues(Dictionary<string, string> Keys, List<Dictionary<string, string>> Masses);

/// <summary>What the page builds its form from: the declaration of the keys, and the examples.</summary>
internal static class Form
{
    private static readonly Lazy<FormView> View = new(() => new FormView(
        [.. KnownModels.ScenarioKeys.Select(key => Describe(key, inSet: false))],
        [.. KnownModels.SetKeys.Select(key => Describe(key, inSet: true))],
        [.. from id in Examples.Names let settings = Examples.Source(id).Load().Settings
            select new FormPreset(id, settings.Get<string>(Keys.Name), Examples.Yaml(id), Values(settings))],
        Lattice.All.ToDictionary(lattice => lattice.Name, lattice => new Dictionary<string, double>
        {
            ["cells"] = 0,
            ["faces"] = lattice.FaceDistance,
            ["edges"] = lattice.EdgeDistance,
            ["vertices"] = lattice.VertexDistance,
        }),
        KnownModels.All.ToDictionary(model => model.Name, model => model.Sliders),
        new SolarUnits(new Units(1).Megaparsecs, new Units(1).Gigayears)));

    public static FormView Declaration() => View.Value;

    /// <summary>The keys that were written, and any whose default another key has changed.</summary>
    public static FormValues Values(Settings settings) => new(
        Fields(settings, key => key.Kind != Kind.Sets && (settings.Written(key) is not null || !Equals(settings[key], key.Default))),
        Sets((Settings[])(settings[Keys.Masses] ?? Keys.Masses.Default)!));

    public static List<Dictionary<string, string>> Sets(Settings[] sets) => [.. sets.Select(set => Fields(set, _ => true))];

    /// <summary>A group shows only the keys that were written in it.</summary>
    public static string Field(object value, Kind? kind = null) => value switch
    {
        Settings set when kind == Kind.Group => "{" + string.Join(
            ", ",
            from key in set.Declared where set[key] is not null && set.Written(key) is not null select $"{key}: {ScenarioWriter.Inline(set[key]!)}") + "}",
        string text => text,
        FileName file => file.Path,
        _ => ScenarioWriter.Inline(value),
    };

    private static Dictionary<string, string> Fields(Settings settings, Func<Key, bool> shown) =>
        settings.Declared.Where(key => settings[key] is not null && shown(key)).ToDictionary(key => key.Name, key => Field(settings[key]!, key.Kind));

    private static FormKey Describe(Key key, bool inSet)
    {
        Dictionary<string, T> ByModel<T>(Func<Key, T> pick) => KnownModels.Taking(key.Name, inSet).ToDictionary(use => use.Model.Name, use => pick(use.Key));
        return new FormKey(
            key.Name,
            KindOf(key),
            key.Help,
            key.Example,
            ByModel(own => own.Default is object value ? Field(value) : null),
            ByModel(own => own.Choices),
            key.Places,
            ByModel(own => own.Forms),
            [.. ByModel(own => own.Supersedes.AsEnumerable()).Values.Aggregate(Enumerable.Intersect)],
            ByModel(own => own.Example ?? ""),
            ByModel(own => own.Kind == Kind.Group ? Array.ConvertAll(own.Inner, PartOf) : []),
            ByModel(own => own.Inner.Where(inner => inner.Kind == Kind.File).Select(inner => inner.Name).ToArray()),
            ByModel(own => own.Supersedes));
    }

    private static string KindOf(Key key) => key.Kind.ToString().ToLowerInvariant();

    private static FormPart PartOf(Key inner)
    {
        string? usual = inner.Default is null ? null : Field(inner.Default);
        return new(inner.Name, inner.Help, usual ?? $"e.g. {inner.Example}", KindOf(inner), usual);
    }
}
