using Regge.Host.Models;

namespace Regge.Host.Scenarios;

/// <summary>A dotted key such as <c>masses.0.at</c>, which can replace a value in a scenario's nodes.</summary>
internal sealed class KeyPath
{
    /// <summary>Keys of which a set has only one, so that setting either drops the other.</summary>
    private static readonly (string, string)[] Alternatives =
        [.. KnownModels.SetKeys.Where(key => key.Replaces is not null).Select(key => (key.Name, key.Replaces!))];

    private readonly string[] parts;
    private readonly Origin origin;

    public KeyPath(string dotted, Origin origin)
    {
        this.origin = origin;
        parts = [.. dotted.Split('.').Select((part, depth) => Keys.Find(KnownModels.AllKeys(inSet: depth > 0), part)?.Name ?? part)];
        Name = string.Join('.', parts);
        Key[] known = KnownModels.ScenarioKeys;
        foreach (string part in parts.Where(part => !part.All(char.IsAsciiDigit)))
        {
            // The keys of a lattice are not declared, but its file is like any other.
            Key = Keys.Find(known, part);
            known = Key is null ? [] : Key.Kind is Kind.Sets or Kind.Lattice ? KnownModels.SetKeys : Key.Inner;
        }

        if (parts.Length > InputLimits.Nesting || parts.Contains(""))
        {
            throw new InputException(origin, Text.Brief(dotted), "this is not a key; write one as in masses.0.at");
        }
    }

    /// <summary>The key as it is declared, whatever case it was written in.</summary>
    public string Name { get; }

    /// <summary>The declaration of the last part, if it has one.</summary>
    public Key? Key { get; }

    /// <summary>Splits <c>KEY=VALUE</c>.</summary>
    public static (KeyPath Path, string Value) Split(string assignment, string option)
    {
        int equals = assignment.IndexOf('=');
        return equals > 0
            ? (new KeyPath(assignment[..equals], new Origin(option)), assignment[(equals + 1)..])
            : throw new InputException(new Origin(option), null, $"{Text.Quote(assignment)} must have the form KEY=VALUE, as in lattice=600-cell");
    }

    /// <summary>A value from the command line: text as it stands for a name or a path, and otherwise YAML.</summary>
    public Node Parse(string value) =>
        Key?.Kind is Kind.Text or Kind.File ? new ScalarNode(origin, value) : YamlReader.Read(value, origin.Source, numbered: false);

    public MapNode Set(MapNode root, Node value) => (MapNode)Set(root, 0, value);

    private Node Set(Node? node, int depth, Node value)
    {
        if (depth == parts.Length)
        {
            return value;
        }

        return node is ListNode list ? SetItem(list, depth, value) : SetEntry(node as MapNode ?? new MapNode(origin, []), depth, value);
    }

    private ListNode SetItem(ListNode list, int depth, Node value)
    {
        int count = list.Items.Length;
        if (!int.TryParse(parts[depth], out int index) || index < 0 || index > count)
        {
            throw new InputException(
                origin, Text.Brief(Name), $"{parts[depth - 1]} is a list of {count}: count its items from 0, and use {count} to add one");
        }

        var items = new Node[Math.Max(count, index + 1)];
        list.Items.CopyTo(items, 0);
        items[index] = Set(items[index], depth + 1, value);
        return list with { Items = items };
    }

    private MapNode SetEntry(MapNode map, int depth, Node value)
    {
        string name = parts[depth];
        string? dropped = null;
        foreach ((string a, string b) in depth == 2 ? Alternatives : [])
        {
            dropped = name == a ? b : name == b ? a : dropped;
        }

        List<(ScalarNode, Node)> entries = new(map.Entries.Length + 1);
        Node? old = null;
        foreach ((ScalarNode Key, Node Value) entry in map.Entries)
        {
            if (old is null && Spelling.Same(entry.Key.Text, name))
            {
                old = entry.Value;
            }
            else if (dropped is null || !Spelling.Same(entry.Key.Text, dropped))
            {
                entries.Add(entry);
            }
        }

        if (old is null && depth == 0 && parts.Length > 1 && name == Keys.Masses.Name)
        {
            // A change to one set starts from the model's default sets.
            object sets = (Keys.Find(Binder.ModelOf(map).OwnKeys, name) ?? Keys.Masses).Default!;
            old = YamlReader.Read(ScenarioWriter.Inline(sets), origin.Source, numbered: false);
        }

        Node replaced = Set(old, depth + 1, value);
        entries.Add((new ScalarNode(replaced.Origin, name), replaced));
        return map with { Entries = [.. entries] };
    }
}
