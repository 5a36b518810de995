using Regge.Host.Scenarios;

namespace Regge.Host.Models;

/// <summary>The one list of models, and their keys taken together.</summary>
internal static class KnownModels
{
    /// <summary>The first is the default.</summary>
    public static IReadOnlyList<UniverseModel> All { get; } = [new RegularModel(), new PerturbedModel(), new GeneralModel(), new EvolvedModel()];

    public static Key ModelKey { get; } = new("model", Kind.Choice, string.Join(' ', All.Select(model => $"{model.Name}: {model.Help}.")))
    {
        Default = All[0].Name,
        Choices = [.. All.Select(model => model.Name)],
    };

    private static readonly Dictionary<UniverseModel, Key[]> TopKeys =
        All.ToDictionary(model => model, model => (Key[])[Keys.Name, ModelKey, .. model.OwnKeys]);

    /// <summary>Every key that some model takes at the top of a scenario, in an order that suits them all.</summary>
    public static Key[] ScenarioKeys { get; } = Merge(All.Select(KeysOf));

    /// <summary>Every key that some model takes in a set of masses.</summary>
    public static Key[] SetKeys { get; } = Merge(All.Select(model => model.SetKeys));

    public static UniverseModel Named(string name) => All.First(model => model.Name == name);

    /// <summary>The keys at the top of a model's scenario.</summary>
    public static Key[] KeysOf(UniverseModel model) => TopKeys[model];

    public static Key[] AllKeys(bool inSet) => inSet ? SetKeys : ScenarioKeys;

    /// <summary>Every choice that some model has for a key.</summary>
    public static IEnumerable<string> ChoicesOf(string name, bool inSet) => Taking(name, inSet).SelectMany(use => use.Key.Choices).Distinct();

    /// <summary>The models that take a key, each with its own form of it.</summary>
    public static IEnumerable<(UniverseModel Model, Key Key)> Taking(string name, bool inSet) =>
        from model in All from key in inSet ? model.SetKeys : KeysOf(model) where key.Name == name select (model, key);

    /// <summary>The names of the models whose form of a key passes a test, as in "regular or general".</summary>
    public static string NamesOf(string name, bool inSet, Func<Key, bool> test) =>
        string.Join(" or ", Taking(name, inSet).Where(use => test(use.Key)).Select(use => use.Model.Name));

    /// <summary>Puts each new key before the next one of its list that is already there. A group has the inner keys of all its forms.</summary>
    private static Key[] Merge(IEnumerable<Key[]> lists)
    {
        List<Key> merged = [];
        foreach (Key[] list in lists)
        {
            int place = merged.Count;
            foreach (Key key in Enumerable.Reverse(list))
            {
                int known = merged.FindIndex(other => other.Name == key.Name);
                place = known < 0 ? place : known;
                if (known < 0)
                {
                    merged.Insert(place, key);
                }
                else if (key.Kind == Kind.Group)
                {
                    merged[place] = merged[place] with { Inner = Merge([merged[place].Inner, key.Inner]) };
                }
            }
        }

        return [.. merged];
    }
}
