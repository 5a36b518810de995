using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios;

/// <summary>A table of index and mass.</summary>
internal sealed partial record MassTable(List<int> Indices, List<double> Masses)
{
    public static TableForm Form { get; } = new("an index and a mass", [new("index", IndexName(), IsIndex: true), new("mass", MassName())]);

    public static MassTable Of(NumberTable table) => new(table.Indices(0), table.Columns[1]);

    [GeneratedRegex(@"^(mass|masses|masse|m|weight)\s*([(\[_].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex MassName();

    [GeneratedRegex(@"^(index|cell|vertex|id|i)$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexName();
}
