namespace Regge.Host.Scenarios;

/// <summary>Turns nodes into settings. No key is ever ignored: an unknown, repeated or misplaced one is an error.</summary>
internal static class Binder
{
    public static Settings Bind(MapNode root)
    {
        Settings settings = Collect(root, Keys.OfScenario, "");
        Fill(settings, Keys.Model, Models.All, "");
        Models model = Keys.ModelNamed(settings.Get<string>(Keys.Model));
        foreach (Key key in Keys.OfScenario)
        {
            Fill(settings, key, model, "");
        }

        return settings;
    }

    private static Settings Collect(MapNode map, Key[] keys, string prefix)
    {
        var settings = new Settings(keys, map.Origin);
        foreach ((ScalarNode name, Node value) in map.Entries)
        {
            Key key = Keys.Find(keys, name.Text) ?? throw new InputException(
                name.Origin, prefix + Text.Brief(name.Text), "unknown key. " + Spelling.Advice(name.Text, [.. keys.Select(k => k.Name)]));
            if (settings.Written(key) is Node first)
            {
                throw new InputException(name.Origin, prefix + key, $"repeated key: it was given before ({first.Origin}). Give it once");
            }

            // A value is found at its key, also if it starts on the next line or is an alias.
            settings.Written(key) = value.Origin == name.Origin ? value : value with { Origin = name.Origin };
        }

        return settings;
    }

    private static void Fill(Settings settings, Key key, Models model, string prefix)
    {
        Node? node = settings.Written(key);
        if ((key.Models & model) == 0)
        {
            if (node is not null)
            {
                string allowed = string.Join(", ", settings.Declared.Where(k => (k.Models & model) != 0));
                throw new InputException(
                    node.Origin, prefix + key, $"this key needs model: {Keys.NamesOf(key.Models)}. Allowed with model: {Keys.NamesOf(model)}: {allowed}");
            }
        }
        else if (node is null || (node is ScalarNode { IsNull: true } && (key.Example is not null || key.Kind == Kind.Text)))
        {
            settings[key] = key.Default(model);
        }
        else
        {
            settings[key] = key.Kind == Kind.Sets ? Sets(node, model) : new ValueReader(key, model, prefix).Read(node);
        }
    }

    private static Settings[] Sets(Node node, Models model)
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

    private static Settings Set(MapNode map, Models model, string prefix)
    {
        Settings set = Collect(map, Keys.OfSet, prefix);
        foreach (Key key in Keys.OfSet)
        {
            Fill(set, key, model, prefix);
            if (set[key] is not null && key.Places.Count > 0 && !key.Places.Contains(set.Get<string>(Keys.At)))
            {
                string places = string.Join(" or ", key.Places.Intersect(Keys.At.ChoicesIn(model)));
                throw new InputException(set.OriginOf(key), prefix + key, $"goes with at: {places}, not with at: {set[Keys.At]}");
            }
        }

        void OneOf(params ReadOnlySpan<Key> keys)
        {
            Key? given = null;
            foreach (Key key in keys)
            {
                if (set[key] is not null)
                {
                    given = given is null ? key : throw new InputException(set.OriginOf(key), prefix + key, $"give either {given} or {key}, not both");
                }
            }

            if (given is null)
            {
                string names = string.Join(" or ", keys.ToArray().Where(key => (key.Models & model) != 0));
                throw new InputException(set.Origin, prefix + keys[0], $"this set needs {names}. {keys[0].Help}");
            }
        }

        OneOf(Keys.Total, Keys.Each, Keys.Table);
        if (set[Keys.Only] is not null)
        {
            OneOf(Keys.Only, Keys.Table);
        }

        if (set[Keys.At] is "point")
        {
            OneOf(Keys.Distance, Keys.Barycentric);
        }

        if (set[Keys.At] is "balls")
        {
            OneOf(Keys.Radius);
            OneOf(Keys.Centres);
        }

        return set;
    }
}
