using System.Text.Json;
using Regge.Host.Runs;

namespace Regge.Host.Ensembles;

/// <summary>One of a run's tables, as it travels from the worker that solved it.</summary>
internal sealed record MemberTable(string Name, string[] Columns, string[] Labels, string[] Coordinates, bool IsHistogram, double[][] Rows);

/// <summary>What an ensemble needs of one run.</summary>
/// <param name="Failure">Why it is left out; null if it is not.</param>
internal sealed record Member(string? Failure, MemberTable[] Tables, Shell[] Shells, Dictionary<string, string> Warnings)
{
    public static Member Of(string status, History? history, IEnumerable<Warning> warnings) => history switch
    {
        null => new(status, [], [], []),
        { EndReason.IsMaxTime: false } => new($"it ends early, at z = {Scenarios.Numbers.Round(history.End["z"], 4)}: {history.EndReason}", [], [], []),

        // One seed's halos have no counterparts in another's.
        _ => new(
            null,
            [.. history.Tables.Where(table => table.Name != CosmosSummary.HaloTable).Select(Copy)],
            Shell.Of(history.Cosmos!),
            warnings.DistinctBy(warning => warning.Code).ToDictionary(warning => warning.Code, warning => warning.Message)),
    };

    public static Member Read(ReadOnlySpan<byte> line) => JsonSerializer.Deserialize<Member>(line)!;

    /// <summary>One line of JSON.</summary>
    public string Line() => JsonSerializer.Serialize(this);

    private static MemberTable Copy(Table table) => new(
        table.Name,
        [.. table.Columns.Select(column => column.Name)],
        [.. table.Columns.Select(column => column.Label)],
        [.. table.Coordinates],
        table.IsHistogram,
        [.. table.Rows.Select(row => row.Values.ToArray())]);
}
