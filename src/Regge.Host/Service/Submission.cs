using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Regge.Host.Ensembles;
using Regge.Host.Scenarios;
using Regge.Host.Service.Storage;
using Regge.Host.Sweeps;

namespace Regge.Host.Service;

/// <summary>What makes a sweep an ensemble.</summary>
internal sealed record Seeds(int Count, bool IsPaired, Origin Origin);

/// <summary>What a client sent, byte for byte. It is stored like this, and the worker reads it as the door did.</summary>
/// <param name="Document">A scenario, or a sweep's <c>{scenario, over}</c>, in YAML or JSON.</param>
/// <param name="Files">The uploaded input files by name: the only files that the scenario can reach.</param>
internal sealed record Submission(byte[] Document, IReadOnlyDictionary<string, byte[]> Files)
{
    private const string OverForms = """give a list such as ["lambda=0:2:21"], or keys such as {"lambda": "0:2:21", "lattice": ["5-cell", "16-cell"]}""";

    public ScenarioSource Scenario() => ScenarioSource.FromBytes(Document, "scenario", Inputs());

    public Sweep Sweep()
    {
        (ScenarioSource source, _, string[] over, Seeds? seeds) = SweepRequest();
        return seeds is null ? new Sweep(source, over, keepRuns: false) : Ensemble.Create(source, seeds.Count, seeds.IsPaired, false, seeds.Origin);
    }

    /// <summary>A sweep's scenario, the text of that if it was sent as text, and its keys or else its seeds.</summary>
    public (ScenarioSource Source, string? Yaml, string[] Over, Seeds? Seeds) SweepRequest()
    {
        ScenarioSource request = ScenarioSource.FromBytes(Document, "sweep", Inputs());
        Dictionary<string, Node> entries = [];
        foreach ((ScalarNode key, Node value) in request.Root.Entries)
        {
            if (key.Text is not ("scenario" or "over" or "seeds" or "paired") || !entries.TryAdd(key.Text, value))
            {
                throw new InputException(
                    key.Origin, Text.Brief(key.Text), "a sweep has the keys scenario and over, once each. An ensemble has seeds and paired in place of over");
            }
        }

        ScenarioSource source = entries.GetValueOrDefault("scenario") switch
        {
            null or ScalarNode { IsNull: true } => ScenarioSource.FromBytes([], "scenario", request.Files),
            MapNode map => request with { Root = map },
            ScalarNode yaml => ScenarioSource.FromBytes(Encoding.UTF8.GetBytes(yaml.Text), "scenario", request.Files),
            Node other => throw new InputException(other.Origin, "scenario", "must be a set of keys, or YAML text"),
        };
        Seeds? seeds = SeedsOf(entries, request.Root.Origin);
        string[] over = entries.GetValueOrDefault("over") switch
        {
            null when seeds is not null => [],
            ScalarNode { IsNull: false } one => [one.Text],
            ListNode { Items.Length: > 0 } list when list.Items.All(item => item is ScalarNode) => [.. list.Items.Select(Inline)],
            MapNode { Entries.Length: > 0 } map =>
                [.. map.Entries.Select(entry => $"{entry.Key.Text}={(entry.Value is ListNode list ? Items(list) : Inline(entry.Value))}")],
            _ => throw new InputException(request.Root.Origin, "over", OverForms),
        };
        return (source, entries.GetValueOrDefault("scenario") is ScalarNode { IsNull: false } text ? text.Text : null, over, seeds);
    }

    /// <summary>Digests that are the same however often this is sent with a key, and in whatever form.</summary>
    public RequestKey KeyOf(string kind, string key)
    {
        static string Digest(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));
        IEnumerable<string> files = Files.Select(file => $"{Digest(file.Value)} {file.Key}").Order(StringComparer.Ordinal);
        return new(Digest(Encoding.UTF8.GetBytes(key)), Digest(Encoding.UTF8.GetBytes(string.Join('\n', [kind, Digest(Document), .. files]))));
    }

    private static Seeds? SeedsOf(Dictionary<string, Node> entries, Origin origin) => (entries.GetValueOrDefault("seeds"),
        entries.GetValueOrDefault("paired")) switch
    {
        (null, null) => null,
        (ScalarNode count, (null or ScalarNode { Text: "true" or "false" }) and var paired)
            when Numbers.TryWhole(count.Text, out int seeds) && !entries.ContainsKey("over") => new(seeds, paired is ScalarNode { Text: "true" }, count.Origin),
        _ => throw new InputException(origin, "seeds", "an ensemble has a whole number of seeds, perhaps paired: true, and no over"),
    };

    private static string Items(ListNode list) => string.Join(',', list.Items.Select(Inline));

    private static string Inline(Node node) => node switch
    {
        ListNode list => $"[{Items(list)}]",
        MapNode map => "{" + string.Join(
            ',', map.Entries.Select(entry => entry.Key.Text + (entry.Value is ScalarNode { IsNull: true } ? "" : ": " + Inline(entry.Value)))) + "}",
        _ => ((ScalarNode)node).Text,
    };

    /// <summary>Browsers send a file's name without its folder, so a path also matches by its last part.</summary>
    private InputFiles Inputs()
    {
        InputFiles sent = InputFiles.Of(Files);
        ConcurrentDictionary<string, string> paths = [];
        return new InputFiles((file, key) =>
        {
            string last = file.Path[(file.Path.LastIndexOfAny(['/', '\\']) + 1)..];
            string name = !Files.ContainsKey(file.Path) && Files.ContainsKey(last) ? last : file.Path;
            return paths.GetOrAdd(name, file.Path) is string first && first != file.Path
                ? throw new InputException(
                    file.Origin, key, $"{Text.Quote(file.Path)} and {Text.Quote(first)} would be the same upload; give the files different names")
                : sent.Bytes(file with { Path = name }, key);
        });
    }
}
