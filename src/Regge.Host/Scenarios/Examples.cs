namespace Regge.Host.Scenarios;

/// <summary>The scenarios of the <c>examples</c> folder, which are built into the program.</summary>
internal static class Examples
{
    private const string Prefix = "examples/";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(Examples).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The example that a file's name or path could mean.</summary>
    public static string? Find(string path) => Names.FirstOrDefault(name => Spelling.Same(Path.GetFileNameWithoutExtension(path), name));

    public static string Yaml(string name)
    {
        using var reader = new StreamReader(typeof(Examples).Assembly.GetManifestResourceStream(Prefix + name)
            ?? throw new InputException(new Origin("example"), null, $"there is no example {Text.Quote(name)}. {Spelling.Advice(name, Names)}"));
        return reader.ReadToEnd();
    }

    public static ScenarioSource Source(string name) => ScenarioSource.FromText(Yaml(name), name);
}
