using Regge.Host.Models;

namespace Regge.Host.Scenarios;

/// <summary>Reads the value of one key, or says what is allowed there.</summary>
internal readonly struct ValueReader(Key key, UniverseModel model, string prefix)
{
    public object Read(Node node) => key.Kind switch
    {
        Kind.Text => FreeText(node),
        Kind.Choice => Choice(node),
        Kind.Number => InRange(Number(node), node),
        Kind.NumberOrNone => node is ScalarNode word && Spelling.Same(word.Text, Keys.None) ? Keys.None : Number(node),
        Kind.Whole => (int)InRange(Whole(node), node),
        Kind.Lattice => Lattice(node),
        Kind.Indices => node is ListNode list ? Array.ConvertAll(list.Items, Whole) : new[] { Whole(node) },
        Kind.Weights => Array.ConvertAll(Items(node, 4, "four numbers", "[1, 0, 0, 0]"), Number),
        Kind.Triple => Triple(node),
        Kind.WholeTriple => Array.ConvertAll(Items(node, 3, "three whole numbers", key.Example), Whole),
        Kind.Numbers => node is ListNode list ? Array.ConvertAll(list.Items, Number) : new[] { Number(node) },
        Kind.Triples => Array.ConvertAll(node is ListNode { Items: [] or [ListNode, ..] } list ? list.Items : [node], Triple),
        Kind.Centres => node is ListNode list ? Array.ConvertAll(list.Items, Point) : Whole(node),
        Kind.File => File(node),
        _ => throw new ArgumentOutOfRangeException(nameof(node), key.Kind, "keys inside keys are read by the binder"),
    };

    private static string Describe(Node node) => node switch
    {
        ScalarNode { IsNull: true } => "nothing",
        ScalarNode scalar => Text.Quote(scalar.Text),
        ListNode => "a list",
        _ => "a set of keys",
    };

    private InputException Fault(Node node, string problem) => new(node.Origin, prefix + key, problem);

    private string FreeText(Node node) =>
        node is ScalarNode { Text.Length: <= InputLimits.NameLength } scalar
            ? scalar.Text
            : throw Fault(node, $"must be text of at most {InputLimits.NameLength} characters; put it in quotes if it has brackets or colons");

    private FileName File(Node node) =>
        node is ScalarNode { IsNull: false, Text.Length: > 0 and <= 4096 } path
            ? new FileName(path.Text, node.Origin)
            : throw Fault(node, $"must be a file's path, not {Describe(node)}");

    private string Choice(Node node)
    {
        string written = (node as ScalarNode)?.Text ?? "";
        foreach (string choice in key.Choices)
        {
            if (Spelling.Same(written, choice))
            {
                return choice;
            }
        }

        throw OtherModel(node, Text.Brief(written), other => other.Choices.Any(choice => Spelling.Same(written, choice)))
            ?? Fault(node, $"cannot be {Describe(node)}. {Spelling.Advice(written, key.Choices)}");
    }

    /// <summary>The fault of a value that other models take; null if none does.</summary>
    private InputException? OtherModel(Node node, string value, Func<Key, bool> takes) =>
        KnownModels.NamesOf(key.Name, prefix.Length > 0, takes) is { Length: > 0 } others
            ? Fault(node, $"{value} needs model: {others}. Allowed with model: {model.Name}: {string.Join(", ", key.Choices)}")
            : null;

    private double Number(Node node)
    {
        if (node is ScalarNode scalar && Numbers.TryParse(scalar.Text, out double value))
        {
            return value;
        }

        string hint = node is ScalarNode text && text.Text.Contains(',') ? "; write a decimal point, and no commas" : "";
        throw Fault(node, $"must be a finite number, such as 0.2, 1/5 or 2e-1, not {Describe(node)}{hint}");
    }

    private int Whole(Node node)
    {
        if (node is ScalarNode scalar && Numbers.TryWhole(scalar.Text, out int value))
        {
            return value;
        }

        string range = key.Minimum > 0 ? " " + Range() : "";
        throw Fault(node, $"must be a whole number{range}, within the limit of {Math.Min(key.Maximum, int.MaxValue)}, not {Describe(node)}");
    }

    private string Range() =>
        key.Maximum < double.MaxValue ? $"from {Numbers.Format(key.Minimum)} to {Numbers.Format(key.Maximum)}" : $"from {Numbers.Format(key.Minimum)} up";

    private double InRange(double value, Node node) =>
        value >= key.Minimum && value <= key.Maximum
            ? value
            : throw Fault(node, $"{(value < 0 && key.Minimum == 0 ? "cannot be negative; it " : "")}must be {Range()}, not {Describe(node)}");

    private Node[] Items(Node node, int count, string what, string? example) =>
        node is ListNode list && list.Items.Length == count
            ? list.Items
            : throw Fault(node, $"needs a list of {what} here, such as {example}. {key.Help}");

    private double[] Triple(Node node) => Array.ConvertAll(Items(node, 3, "three numbers", key.Example), Number);

    private double[] Point(Node node) =>
        Array.ConvertAll(node is ListNode { Items.Length: 3 } inBox ? inBox.Items : Items(node, 4, "four numbers", "[1, 0, 0, 0]"), Number);

    private Box Box(Node node) =>
        node is not ListNode list ? new Box(Whole(node))
        : Array.ConvertAll(list.Items, Whole) is [int x, int y, int z] ? new Box(x, y, z)
        : throw Fault(node, "a box has one count of cubes or three, as in {box: 16} or {box: [32, 4, 4]}");

    /// <summary>A lattice that is given by keys.</summary>
    private object Described(MapNode map)
    {
        string[] names = ["file", "entry", "lengths", "box"];
        Node?[] values = Array.ConvertAll(names, name => Array.Find(map.Entries, entry => Spelling.Same(entry.Key.Text, name)).Value);
        if (values.Count(value => value is not null) != map.Entries.Length || values is not ([not null, _, _, null] or [null, null, null, not null]))
        {
            string given = Text.Quote(string.Join(", ", map.Entries.Select(entry => entry.Key.Text)));
            throw Fault(map, $"takes 'box', as in {{box: 16}}, or 'file' with any of 'entry' and 'lengths', as in {{file: mesh.off}}; and has {given}");
        }

        string form = values[0] is null ? "box" : "file";
        return !key.Forms.Contains(form) ? throw OtherModel(map, "a " + form, other => other.Forms.Contains(form))!
            : values[3] is Node cubes ? Box(cubes)
            : new MeshSource(
                File(values[0]!),
                values[1] is null or ScalarNode { IsNull: true } ? null : FreeText(values[1]!),
                values[2] is null or ScalarNode { IsNull: true } ? null : File(values[2]!));
    }

    private object Lattice(Node node)
    {
        if (node is MapNode map && map.Entries.Any(entry => entry.Value is not ScalarNode { IsNull: true }))
        {
            return Described(map);
        }

        // Without quotes, YAML reads {3,3,5} as three keys with no values.
        string written = node switch
        {
            MapNode symbol => "{" + string.Join(',', symbol.Entries.Select(entry => entry.Key.Text)) + "}",
            ListNode symbol => "{" + string.Join(',', symbol.Items.Select(item => (item as ScalarNode)?.Text)) + "}",
            _ => ((ScalarNode)node).Text.Trim().Replace('–', '-').Replace('−', '-'),
        };
        Lattice lattice = Regge.Lattice.TryFind(written)
            ?? throw Fault(node, $"{Text.Quote(written)} is not a lattice. {Spelling.Advice(written, key.Choices)}");
        return key.Choices.Contains(lattice.Name)
            ? lattice
            : throw OtherModel(node, $"the {lattice.Name}, whose cells are not tetrahedra,", other => other.Choices.Contains(lattice.Name))!;
    }
}
