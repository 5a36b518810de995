using System.Data.Common;
using System.Text;
using Dapper;
using Regge.Host.Runs;

namespace Regge.Host.Service.Storage;

internal static class RunState
{
    public const string Queued = "queued";
    public const string Running = "running";
    public const string Succeeded = "succeeded";
    public const string Failed = "failed";
    public const string Cancelled = "cancelled";

    /// <summary>Gone as far as any client can tell, while its files are deleted.</summary>
    public const string Removed = "removed";

    public static IReadOnlyList<string> All { get; } = [Queued, Running, Succeeded, Failed, Cancelled];
}

internal static class RunKind
{
    public const string Run = "run";
    public const string Sweep = "sweep";
}

/// <summary>A run or a sweep, as it is stored.</summary>
internal sealed class RunRow
{
    public required string Id { get; init; }

    public required string Kind { get; init; }

    public required byte[] Name { get; init; }

    public required string State { get; init; }

    /// <summary>The version of Regge that accepted it, or that last started its sweep again.</summary>
    public required string Version { get; init; }

    public int Parts { get; init; }

    public long Created { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    public string? Summary { get; init; }

    public string? Error { get; init; }

    /// <summary>The folder of its files, once it has succeeded.</summary>
    public string? Result { get; init; }

    /// <summary>A digest of what was asked for, if the request had a key.</summary>
    public string? Request { get; init; }

    /// <summary>How many parts' worth of work is left; null once it has ended.</summary>
    public double? Remaining { get; init; }

    /// <summary>What its worker is waiting for.</summary>
    public string? Trouble { get; init; }
}

/// <summary>Digests of a request's <c>Idempotency-Key</c>, and of what it asks for.</summary>
internal sealed record RequestKey(string Key, string Request);

/// <summary>The table of runs and sweeps, which is the truth about each, as clients read and change it.</summary>
internal sealed class RunStore(Database database, ServiceOptions options)
{
    private const string Active = "state IN ('queued', 'running')";

    private const string Shown = $"state <> '{RunState.Removed}'";

    private const string Select = """
        SELECT r.*, (SELECT SUM(1 - progress) FROM regge_tasks t WHERE t.id = r.id) AS remaining,
            (SELECT MAX(trouble) FROM regge_tasks t WHERE t.id = r.id) AS trouble
        FROM regge_runs r
        """;

    /// <summary>Stores a submission with its tasks. Returns its id, or null if the queue is full or its key is taken.</summary>
    public string? Add(string kind, string name, Submission submission, int parts, RequestKey? key = null) => database.Write(db =>
    {
        if (db.ExecuteScalar<long>($"SELECT COUNT(*) FROM regge_runs WHERE {Active}") >= options.MaxQueue || (key is not null && Find(db, key) is not null))
        {
            return null;
        }

        database.RequireRoom(submission.Document.Length + submission.Files.Sum(file => (long)file.Value.Length));
        string id = Guid.CreateVersion7().ToString("N");
        db.Execute(
            $"""
            INSERT INTO regge_runs (id, kind, name, state, version, parts, created, request_key, request)
            VALUES (@id, @kind, @name, 'queued', @Version, @parts, {database.Now}, @Key, @Request)
            """,
            new { id, kind, name = Encoding.UTF8.GetBytes(name), Summary.Version, parts, key?.Key, key?.Request });
        AddTasks(db, id, parts);
        FileStore.Add(db, id, FileStore.Input,
            submission.Files.Append(new("", submission.Document)).SelectMany(file => FileStore.Cut(file.Key, new MemoryStream(file.Value))));
        return id;
    });

    public RunRow? Find(string id) => database.Read(db => db.QuerySingleOrDefault<RunRow>($"{Select} WHERE id = @id AND {Shown}", new { id }));

    /// <summary>What an earlier request with a key has stored.</summary>
    public RunRow? Find(RequestKey key) => database.Read(db => Find(db, key));

    /// <summary>One page, newest first, and how many there are on all pages.</summary>
    public (List<RunRow> Rows, long Total) List(string kind, string? state, string? name, int offset, int limit) => database.Read(db =>
    {
        string where = $"WHERE kind = @kind AND {Shown}" + (state is null ? "" : " AND state = @state") + (name is null ? "" : " AND name = @name");
        var values = new { kind, state, name = Encoding.UTF8.GetBytes(name ?? ""), limit, offset };
        return (
            db.Query<RunRow>($"{Select} {where} ORDER BY seq DESC LIMIT @limit OFFSET @offset", values).AsList(),
            db.ExecuteScalar<long>($"SELECT COUNT(*) FROM regge_runs {where}", values));
    });

    public Dictionary<(string Kind, string State), long> Counts() => database.Read(db => db
        .Query<(string Kind, string State, long Count)>($"SELECT kind, state, COUNT(*) FROM regge_runs WHERE {Shown} GROUP BY state, kind")
        .ToDictionary(row => (row.Kind, row.State), row => row.Count));

    /// <summary>False if it had ended.</summary>
    public bool Cancel(string id) => database.Insist(() => database.Write(db => End(db, id, RunState.Cancelled)));

    /// <summary>Hides a run and ends its work, in one small transaction. Its files are left to the <see cref="Cleaner"/>.</summary>
    public void Remove(string id) => database.Insist(() => database.Write(db => db.Execute(
        $"DELETE FROM regge_tasks WHERE id = @id; UPDATE regge_runs SET state = '{RunState.Removed}', littered = 1, request_key = NULL WHERE id = @id",
        new { id })));

    /// <summary>Within a transaction, queues every part of a run.</summary>
    public void AddTasks(DbConnection db, string id, int parts)
    {
        db.Execute("INSERT INTO regge_tasks (id, part, queued, parked) VALUES (@id, @part, 0, 1)", Enumerable.Range(0, parts).Select(part => new { id, part }));
        Admit(db, id);
    }

    /// <summary>
    /// Within a transaction, sends a run's next parked parts to the back of the queue until two are waiting. So a sweep takes
    /// turns with whatever comes after it, and always has a part ready for a free worker.
    /// </summary>
    public void Admit(DbConnection db, string id)
    {
        var waiting = db.Query<(int Part, int Parked)>(
            "SELECT part, parked FROM regge_tasks WHERE id = @id AND lease IS NULL ORDER BY parked, part LIMIT 2", new { id }).AsList();
        foreach ((int part, _) in waiting.Where(task => task.Parked == 1))
        {
            // No two tasks share a place in the queue, even if they come within a millisecond.
            long queued = Math.Max(db.ExecuteScalar<long>($"SELECT {database.Now}"), db.ExecuteScalar<long>("SELECT MAX(queued) + 1 FROM regge_tasks"));
            db.Execute("UPDATE regge_tasks SET parked = 0, queued = @queued WHERE id = @id AND part = @part", new { id, part, queued });
        }
    }

    /// <summary>
    /// Ends a run within a transaction, unless it has ended. Its tasks go, and with them every lease, so nothing can end
    /// it again. Any files but the input and the result are left to the <see cref="Cleaner"/>.
    /// </summary>
    public bool End(DbConnection db, string id, string state, string? error = null, string? summary = null, string? result = null)
    {
        var values = new { id, state, error, summary, result, kept = result ?? FileStore.Input, FileStore.Input };
        string outcome = $"state = @state, error = @error, summary = @summary, result = @result, finished = {database.Now}";
        if (db.Execute($"UPDATE regge_runs SET {outcome} WHERE id = @id AND {Active}", values) == 0)
        {
            return false;
        }

        db.Execute(
            """
            DELETE FROM regge_tasks WHERE id = @id;
            UPDATE regge_runs SET littered = 1 WHERE id = @id AND EXISTS (SELECT 1 FROM regge_files WHERE id = @id AND folder NOT IN (@Input, @kept))
            """,
            values);
        return true;
    }

    private static RunRow? Find(DbConnection db, RequestKey key) => db.QuerySingleOrDefault<RunRow>($"{Select} WHERE request_key = @Key", new { key.Key });
}
