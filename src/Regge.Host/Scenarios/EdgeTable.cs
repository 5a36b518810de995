using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios;

/// <summary>A table with a row for each edge.</summary>
internal static partial class EdgeTable
{
    public static TableForm Form { get; } = new(
        "u, v, l and l_dot",
        [new("u", FirstName(), IsIndex: true), new("v", SecondName(), IsIndex: true), new("l", LengthName()), new("l_dot", RateName(), IsSigned: true)]);

    [GeneratedRegex("^(u|i|from|source)$", RegexOptions.IgnoreCase)]
    private static partial Regex FirstName();

    [GeneratedRegex("^(v|j|to|target)$", RegexOptions.IgnoreCase)]
    private static partial Regex SecondName();

    [GeneratedRegex(@"^(l|length)\s*([(\[].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex LengthName();

    [GeneratedRegex(@"^((l|length)[ _-]?dot|rate|dl/dt)\s*([(\[].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex RateName();
}
