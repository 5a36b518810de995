using System.Text.RegularExpressions;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <summary>Writes values that have not been checked as YAML, which reads back as the same values.</summary>
internal static partial class NodeText
{
    /// <summary>With a key on each line.</summary>
    public static string Lines(MapNode map) => string.Concat(map.Entries.Select(entry => $"{Inline(entry.Key)}: {Inline(entry.Value)}\n"));

    public static string Inline(Node node) => node switch
    {
        ListNode list => $"[{string.Join(", ", list.Items.Select(Inline))}]",
        MapNode map => $"{{{string.Join(", ", map.Entries.Select(entry => $"{Inline(entry.Key)}: {Inline(entry.Value)}"))}}}",
        ScalarNode { IsNull: true } => "null",
        _ => Scalar(((ScalarNode)node).Text),
    };

    private static string Scalar(string text) => Number().IsMatch(text) ? text : ScenarioWriter.Inline(text);

    [GeneratedRegex(@"\A[-+]?[0-9.][0-9A-Za-z.+/-]*\z")]
    private static partial Regex Number();
}
