using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Regge.Host.Scenarios;

/// <summary>Reads YAML or JSON into nodes, within the limits on nesting, aliases and values.</summary>
internal sealed partial class YamlReader
{
    private readonly Dictionary<AnchorName, (Node Node, int Values)> anchors = [];
    private readonly Parser parser;
    private readonly string source;
    private readonly bool numbered;
    private int aliases;
    private int values;

    private YamlReader(string text, string source, bool numbered)
    {
        parser = new Parser(new StringReader(text));
        this.source = source;
        this.numbered = numbered;
    }

    /// <param name="numbered">Whether lines are worth naming, as they are not in an option's value.</param>
    public static Node Read(string text, string source, bool numbered = true)
    {
        // Text copied from a web page has no-break spaces.
        text = text.Replace('\u00A0', ' ');

        // JSON may be indented with tabs, which YAML forbids, and can hold no other raw tab.
        var reader = new YamlReader(text.AsSpan().TrimStart() is ['{', ..] ? text.Replace('\t', ' ') : text, source, numbered);
        try
        {
            return reader.Document();
        }
        catch (YamlException e) when (TabIndent().Match(text) is { Success: true } tab && text.AsSpan().TrimStart() is not ['{', ..])
        {
            // The parser blames a tab on some earlier line, and a later fault may be the tab's doing.
            var origin = new Origin(source, numbered ? text.AsSpan(0, tab.Index).Count('\n') + 1 : 0);
            throw new InputException(origin, null, $"this is not valid YAML or JSON. Indent with spaces, not tabs. {Text.Brief(e.Message, 200)}");
        }
        catch (YamlException e)
        {
            throw new InputException(reader.At(e.Start), null, $"this is not valid YAML or JSON. {Text.Brief(e.Message, 200)}");
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException or OverflowException or FormatException)
        {
            // The scanner reports a few malformed documents in these ways.
            throw new InputException(reader.At(reader.parser.Current?.End ?? Mark.Empty), null, "this is not valid YAML or JSON");
        }
    }

    [GeneratedRegex(@"^ *\t[ \t]*[^\s#]", RegexOptions.Multiline)]
    private static partial Regex TabIndent();

    private Origin At(Mark mark) => new(source, numbered ? (int)mark.Line : 0);

    private Node Document()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            return new ScalarNode(new Origin(source), "", IsNull: true);
        }

        Node root = Value(1);
        parser.Consume<DocumentEnd>();
        while (parser.TryConsume<DocumentStart>(out var second))
        {
            if (Value(1) is not ScalarNode { IsNull: true })
            {
                throw new InputException(At(second.Start), null, "a second document starts here; a file holds one scenario");
            }

            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private Node Value(int depth)
    {
        int before = values;
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            Require(++aliases <= InputLimits.Aliases, alias, $"there are more than {InputLimits.Aliases} aliases, which is the limit");
            Require(anchors.TryGetValue(alias.Value, out var target), alias, $"the alias {Text.Quote(alias.Value.Value)} has no anchor before it");
            Count(target.Values, alias);
            return target.Node;
        }

        NodeEvent start = parser.Consume<NodeEvent>();
        if (depth > InputLimits.Nesting)
        {
            throw new InputException(At(start.Start), null, $"values are nested deeper than the limit of {InputLimits.Nesting}");
        }

        Count(1, start);
        Node node = start switch
        {
            Scalar s => new ScalarNode(At(s.Start), s.Value, s.Style == ScalarStyle.Plain && s.Value is "" or "~" or "null" or "Null" or "NULL"),
            SequenceStart => List(At(start.Start), depth),
            _ => Map(At(start.Start), depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = (node, values - before);
        }

        return node;
    }

    private ListNode List(Origin origin, int depth)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Value(depth + 1));
        }

        return new ListNode(origin, [.. items]);
    }

    private MapNode Map(Origin origin, int depth)
    {
        List<(ScalarNode, Node)> entries = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            Node key = Value(depth + 1);
            entries.Add((key as ScalarNode ?? throw new InputException(key.Origin, null, "a key must be a plain name"), Value(depth + 1)));
        }

        return new MapNode(origin, [.. entries]);
    }

    private void Count(int more, ParsingEvent at)
    {
        values += more;
        if (values > InputLimits.Values)
        {
            throw new InputException(At(at.Start), null, $"with its aliases expanded, this has more values than the limit of {InputLimits.Values}");
        }
    }

    private void Require(bool holds, ParsingEvent at, string problem)
    {
        if (!holds)
        {
            throw new InputException(At(at.Start), null, problem);
        }
    }
}
