namespace Regge.Host.Scenarios;

/// <summary>A value of a YAML or JSON document, with where it was written. Nodes are never changed.</summary>
internal abstract record Node(Origin Origin);

/// <param name="IsNull">Whether it is an unquoted empty value, <c>~</c> or <c>null</c>.</param>
internal sealed record ScalarNode(Origin Origin, string Text, bool IsNull = false) : Node(Origin);

internal sealed record ListNode(Origin Origin, Node[] Items) : Node(Origin);

/// <summary>Entries in the order written, with any repeated keys.</summary>
internal sealed record MapNode(Origin Origin, (ScalarNode Key, Node Value)[] Entries) : Node(Origin);
