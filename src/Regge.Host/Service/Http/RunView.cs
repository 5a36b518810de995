using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service.Http;

/// <summary>A run or a sweep, as clients see it.</summary>
/// <param name="Progress">From 0 to 1.</param>
/// <param name="Waiting">Why a running one is held up: a full disk, say.</param>
/// <param name="Files">Left out of lists.</param>
internal sealed record RunView(
    string Id,
    string Kind,
    string Name,
    string State,
    double Progress,
    DateTimeOffset Created,
    DateTimeOffset? Started,
    DateTimeOffset? Finished,
    JsonElement? Summary,
    string? Error,
    string? Waiting,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] List<StoredFile>? Files = null)
{
    public static RunView Of(RunRow row) => new(
        row.Id,
        row.Kind,
        Encoding.UTF8.GetString(row.Name),
        row.State,
        row.Remaining is double left ? Math.Clamp(1 - (left / row.Parts), 0, 0.99) : row.State == RunState.Succeeded ? 1 : 0,
        Time(row.Created)!.Value,
        Time(row.Started),
        Time(row.Finished),
        row.Summary is null ? null : JsonElement.Parse(row.Summary),
        row.Error,
        row.Trouble);

    private static DateTimeOffset? Time(long? milliseconds) => milliseconds is long known ? DateTimeOffset.FromUnixTimeMilliseconds(known) : null;
}

/// <param name="Next">The address of the next page; null on the last.</param>
internal sealed record RunPage(List<RunView> Items, long Total, string? Next);

internal sealed record Receipt(string Id, string State);
