using System.Text;

namespace Regge.Host.Scenarios;

/// <summary>A scenario as it was written, and the files that it may name. It has not been checked yet.</summary>
internal sealed record ScenarioSource(MapNode Root, InputFiles Files)
{
    /// <summary>Whether the text was not Unicode, so that its code page is a guess.</summary>
    public bool IsGuessed { get; private init; }

    /// <summary>The scenario with every key at its default.</summary>
    public static ScenarioSource Default => new(new MapNode(new Origin("the scenario"), []), InputFiles.In(""));

    public static ScenarioSource FromFile(string path) =>
        FromBytes(Decoding.ReadFile(path, InputLimits.ScenarioBytes, new Origin(path)), path, InputFiles.In(Path.GetDirectoryName(path) ?? ""));

    /// <summary>The scenario that a result's folder keeps.</summary>
    public static ScenarioSource FromStored(string path) => FromFile(path) with { Files = InputFiles.In(Path.GetDirectoryName(path) ?? "", areStored: true) };

    /// <summary>A scenario that can name no file.</summary>
    public static ScenarioSource FromText(string text, string source) =>
        FromBytes(Encoding.UTF8.GetBytes(text), source, InputFiles.Of(new Dictionary<string, byte[]>()));

    public static ScenarioSource FromBytes(byte[] bytes, string source, InputFiles files)
    {
        Node root = bytes.Length <= InputLimits.ScenarioBytes
            ? YamlReader.Read(Decoding.Decode(bytes, source), source)
            : throw new InputException(new Origin(source), null, $"the scenario is larger than the limit of {InputLimits.ScenarioBytes >> 20} MiB");
        return root switch
        {
            MapNode map => new ScenarioSource(map, files) { IsGuessed = Decoding.Detect(bytes) is null },
            ScalarNode { IsNull: true } => new ScenarioSource(new MapNode(root.Origin, []), files),
            _ => throw new InputException(
                root.Origin, null, "a scenario is a set of keys, one a line, with a space after each colon, as in 'lattice: 600-cell'"),
        };
    }

    /// <summary>With each <c>KEY=VALUE</c> set in turn.</summary>
    public ScenarioSource With(params IEnumerable<string> assignments) =>
        assignments.Select(assignment => KeyPath.Split(assignment, "--set")).Aggregate(this, (source, set) => source.With(set.Path, set.Path.Parse(set.Value)));

    public ScenarioSource With(KeyPath key, Node value) => this with { Root = key.Set(Root, value) };

    /// <summary>Reads the keys and the files, and makes every check that does not need the mesh to be built.</summary>
    public Job Load() => new(Binder.Bind(Root), Files);
}
