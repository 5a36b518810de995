using Regge.Host.Models;

namespace Regge.Host.Scenarios;

/// <summary>Turns nodes into settings. No key is ever ignored: an unknown, repeated or misplaced one is an error.</summary>
internal static class Binder
{
    public static Settings Bind(MapNode root)
    {
        UniverseModel model = ModelOf(root);
        return Read(root, model, KnownModels.KeysOf(model), "");
    }

    /// <summary>The model that a scenario names, or else the default one.</summary>
    public static UniverseModel ModelOf(MapNode root)
    {
        Key key = KnownModels.ModelKey;
        foreach ((ScalarNode name, Node value) in root.Entries)
        {
            if (Spelling.Same(name.Text, key.Name))
            {
                return KnownModels.Named((string)new ValueReader(key, KnownModels.All[0], "").Read(value with { Origin = name.Origin }));
            }
        }

        return KnownModels.Named((string)key.Default!);
    }

    /// <param name="prefix">Empty at the top of a scenario, and otherwise the dotted name of what holds these keys.</param>
    private static Settings Read(MapNode map, UniverseModel model, Key[] keys, string prefix)
    {
        var settings = new Settings(keys, map.Origin);
        foreach ((ScalarNode name, Node value) in map.Entries)
        {
            Key key = Keys.Find(keys, name.Text) ?? throw NotTaken(name, model, keys, prefix);
            if (settings.Written(key) is Node first)
            {
                throw new InputException(name.Origin, prefix + key, $"repeated key: it was given before ({first.Origin}). Give it once");
            }

            // A value is found at its key, also if it starts on the next line or is an alias.
            settings.Written(key) = value.Origin == name.Origin ? value : value with { Origin = name.Origin };
        }

        foreach (Key key in keys)
        {
            Node? node = settings.Written(key);
            settings[key] = node is null || (node is ScalarNode { IsNull: true } && (key.Example is not null || key.Kind == Kind.Text)) ? key.Default
                : key.Kind == Kind.Sets ? Sets(node, model)
                : key.Kind == Kind.OneOf ? OneOf(node, model, key, prefix + key)
                : key.Kind == Kind.Group ? Group(node, model, key, prefix + key)
                : key.Kind == Kind.Records ? Records(node, model, key, prefix + key)
                : new ValueReader(key, model, prefix).Read(node);
        }

        foreach (Key key in keys)
        {
            foreach (string name in settings[key] is null ? [] : key.Supersedes)
            {
                Key other = Keys.Find(keys, name)!;
                settings[other] = settings.Written(other) is null or ScalarNode { IsNull: true }
                    ? null
                    : throw new InputException(settings.OriginOf(name), prefix + name, $"{key} takes the place of {name}; give one of them");
            }
        }

        return settings;
    }

    private static InputException NotTaken(ScalarNode name, UniverseModel model, Key[] allowed, string prefix)
    {
        bool inSet = prefix.Length > 0;
        Key[] all = inSet && allowed != model.SetKeys ? allowed : KnownModels.AllKeys(inSet);
        if (Keys.Find(all, name.Text) is not Key key)
        {
            string? foreign = all.SelectMany(known => known.Foreign)
                .FirstOrDefault(other => other.Names.Any(each => Spelling.Same(name.Text, each))).Advice;
            string advice = foreign ?? Spelling.Advice(name.Text, [.. all.Select(known => known.Name)]);
            return new(name.Origin, prefix + Text.Brief(name.Text), "unknown key. " + advice);
        }

        string takers = KnownModels.NamesOf(key.Name, inSet, _ => true);
        return new(name.Origin, prefix + key, $"this key needs model: {takers}. Allowed with model: {model.Name}: {string.Join<Key>(", ", allowed)}");
    }

    private static Settings OneOf(Node node, UniverseModel model, Key key, string name) =>
        node is MapNode map && Read(map, model, key.Inner, name + ".") is Settings given && key.Inner.Count(inner => given[inner] is not null) == 1
            ? given
            : throw new InputException(node.Origin, name, $"needs exactly one of {string.Join<Key>(", ", key.Inner)}, as in {key.Example}");

    private static Settings Group(Node node, UniverseModel model, Key key, string name) => node is MapNode map
        ? Read(map, model, key.Inner, name + ".")
        : throw new InputException(node.Origin, name, $"has keys of its own, as in {key.Example}; or write {{}} for their defaults");

    private static Settings[] Records(Node node, UniverseModel model, Key key, string name)
    {
        Settings Record(Node item, int index)
        {
            Settings record = item is MapNode map
                ? Read(map, model, key.Inner, $"{name}.{index}.")
                : throw new InputException(item.Origin, $"{name}.{index}", $"each item has keys of its own, as in {key.Example}");
            return key.Inner.FirstOrDefault(inner => record[inner] is null) is Key missing
                ? throw new InputException(item.Origin, $"{name}.{index}.{missing}", $"is missing. {missing.Help}")
                : record;
        }

        return node is ListNode list ? [.. list.Items.Select(Record)] : throw new InputException(node.Origin, name, $"must be a list, as in {key.Example}");
    }

    private static Settings[] Sets(Node node, UniverseModel model)
    {
        const string Example = "such as [{at: cells, total: 1}], or [] for vacuum";
        if (node is not ListNode list)
        {
            throw new InputException(node.Origin, "masses", $"must be a list of sets, {Example}");
        }

        if (list.Items.Length > Limits.MassSets)
        {
            throw new InputException(node.Origin, "masses", $"there are more sets than the limit of {Limits.MassSets}");
        }

        var sets = new Settings[list.Items.Length];
        for (int i = 0; i < sets.Length; i++)
        {
            sets[i] = list.Items[i] is MapNode map
                ? Set(map, model, $"masses.{i}.")
                : throw new InputException(list.Items[i].Origin, $"masses.{i}", $"each set has keys of its own, in a list {Example}");
        }

        return sets;
    }

    private static Settings Set(MapNode map, UniverseModel model, string prefix)
    {
        Settings set = Read(map, model, model.SetKeys, prefix);
        string place = set.Get<string>(Keys.At);
        bool Fits(Key key) => key.Places.Length == 0 || key.Places.Contains(place);
        InputException Fault(Key key, string problem) => new(set.OriginOf(key.Name), prefix + key, problem);

        // The one of some keys that is given, if any is.
        Key? AtMostOne(Key first, ReadOnlySpan<string> others)
        {
            Key? given = set[first] is null ? null : first;
            foreach (string name in others)
            {
                if (Keys.Find(set.Declared, name) is Key key && set[key] is not null)
                {
                    given = given is null ? key : throw Fault(key, $"give either {given} or {key}, not both");
                }
            }

            return given;
        }

        foreach (Key key in set.Declared)
        {
            if (set[key] is not null && !Fits(key))
            {
                string places = string.Join(" or ", key.Places.Intersect(Keys.Find(set.Declared, Keys.At.Name)!.Choices));
                throw Fault(key, $"goes with at: {places}, not with at: {place}");
            }
        }

        foreach (Key key in set.Declared)
        {
            if (key.RequiredUnless is string[] others && Fits(key) && AtMostOne(key, others) is null)
            {
                string names = string.Join(" or ", others.Where(name => Keys.Find(set.Declared, name) is not null).Prepend(key.Name));
                throw new InputException(set.Origin, prefix + key, $"this set needs {names}. {key.Help}");
            }

            if (key.Excludes is string excluded)
            {
                AtMostOne(key, [excluded]);
            }
        }

        return set;
    }
}
