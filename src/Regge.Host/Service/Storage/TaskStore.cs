using System.Data.Common;
using Dapper;

namespace Regge.Host.Service.Storage;

/// <summary>What one worker does at a time: a run, a part of a sweep, or the joining of a sweep's parts.</summary>
internal readonly record struct TaskKey(string Id, int Part)
{
    public const int Join = -1;
}

/// <summary>A worker's hold on a task. Whatever it writes is refused once the hold is lost.</summary>
internal sealed class Lease(TaskKey task, CancellationToken stopping) : IProgress<double>, IDisposable
{
    private readonly CancellationTokenSource cancellation = CancellationTokenSource.CreateLinkedTokenSource(stopping);
    private bool disposed;

    public string Id => task.Id;

    public int Part => task.Part;

    public string Token { get; } = Guid.NewGuid().ToString("N");

    public double Progress { get; private set; }

    /// <summary>What the worker is waiting for, if anything.</summary>
    public string? Trouble { get; set; }

    /// <summary>Cancelled when the hold is lost or the host stops.</summary>
    public CancellationToken Cancellation => cancellation.Token;

    public void Report(double value) => Progress = value > 0 ? Math.Min(value, 0.99) : 0;

    public void Lose()
    {
        lock (cancellation)
        {
            if (!disposed)
            {
                cancellation.Cancel();
            }
        }
    }

    public void Dispose()
    {
        lock (cancellation)
        {
            disposed = true;
            cancellation.Dispose();
        }
    }
}

/// <summary>The tasks that are left, as workers take, hold and finish them. A task may be started often, and is finished once.</summary>
internal sealed class TaskStore(Database database, RunStore runs)
{
    private const string Free = "lease = NULL, worker = NULL, beat = NULL, trouble = NULL, offered = 0";

    /// <summary>Tells this process's leases from other workers'.</summary>
    private readonly string worker = $"{Environment.MachineName}:{Environment.ProcessId}:{Guid.NewGuid():N}";

    /// <summary>Marks and returns those of the first waiting tasks that have not been offered to the workers lately.</summary>
    public List<(string Id, int Part, long Queued)> Offer(int first, TimeSpan lately)
    {
        string due = $"""
            offered < {database.Now} - @lately
            AND (id, part) IN (SELECT id, part FROM regge_tasks WHERE lease IS NULL ORDER BY queued, part LIMIT @first)
            """;
        var values = new { first, lately = (long)lately.TotalMilliseconds };
        return Any(due, values)
            ? database.Write(
                db => db.Query<(string, int, long)>($"UPDATE regge_tasks SET offered = {database.Now} WHERE {due} RETURNING id, part, queued", values).AsList())
            : [];
    }

    /// <summary>How often a waiting task's worker has died; null if it is not waiting.</summary>
    public int? Deaths(TaskKey task) =>
        database.Read(
            db => db.ExecuteScalar<int?>("SELECT deaths FROM regge_tasks WHERE id = @Id AND part = @Part AND lease IS NULL", new { task.Id, task.Part }));

    public bool Exists(string id) => Any("id = @id", new { id });

    /// <summary>False if the task is gone, or another worker has it.</summary>
    public bool Claim(Lease lease) => database.Write(db =>
        db.Execute(
            $"UPDATE regge_tasks SET lease = @Token, worker = @worker, beat = {database.Now} WHERE id = @Id AND part = @Part AND lease IS NULL",
            new { lease.Id, lease.Part, lease.Token, worker }) == 1
        && db.Execute($"UPDATE regge_runs SET state = 'running', started = COALESCE(started, {database.Now}) WHERE id = @Id", new { lease.Id }) == 1);

    /// <summary>Renews leases and stores their progress. Returns those that are lost.</summary>
    public List<Lease> Renew(IEnumerable<Lease> leases) => database.Write(db => leases.Where(lease => db.Execute(
        $"UPDATE regge_tasks SET beat = {database.Now}, progress = @Progress, trouble = @Trouble WHERE lease = @Token",
        new { lease.Progress, lease.Trouble, lease.Token }) == 0).ToList());

    /// <summary>A transaction that happens only while a lease is held.</summary>
    /// <exception cref="OperationCanceledException">The lease is lost.</exception>
    public void Under(Lease lease, Action<DbConnection> write) => database.Write(db =>
    {
        if (db.Execute($"UPDATE regge_tasks SET beat = {database.Now} WHERE lease = @Token", new { lease.Token }) == 0)
        {
            throw new OperationCanceledException("the lease is lost");
        }

        write(db);
        return true;
    });

    /// <summary>Finishes a part of a sweep. After the last, the task of joining them takes its place in the queue.</summary>
    public void FinishPart(Lease lease) => Under(lease, db => db.Execute(
        $"""
        INSERT INTO regge_tasks (id, part, queued)
        SELECT id, {TaskKey.Join}, MIN(queued) FROM regge_tasks WHERE id = @Id GROUP BY id HAVING COUNT(*) = 1;
        DELETE FROM regge_tasks WHERE lease = @Token
        """,
        new { lease.Id, lease.Token }));

    /// <summary>Puts this process's tasks back as it stops, with no death counted, and has every waiting task offered anew.</summary>
    public void Release() => database.Write(db =>
    {
        db.Execute($"UPDATE regge_tasks SET {Free} WHERE worker = @worker OR (lease IS NULL AND offered > 0)", new { worker });
        return Requeue(db);
    });

    public bool AnySilent(TimeSpan silence)
    {
        (string silent, object values) = Silent(silence);
        return Any(silent, values);
    }

    /// <summary>Puts back the tasks whose workers have been silent for some time, or all with null, and fails those with too many deaths.</summary>
    public List<(string Id, int Deaths)> Reap(TimeSpan? silence)
    {
        (string dead, object values) = Silent(silence);
        return !Any(dead, values) ? [] : database.Write(db =>
        {
            var reaped =
                db.Query<(string Id, int Deaths)>($"UPDATE regge_tasks SET {Free}, deaths = deaths + 1 WHERE {dead} RETURNING id, deaths", values).AsList();
            foreach ((string id, int deaths) in reaped.Where(task => task.Deaths >= ServiceLimits.Deaths))
            {
                runs.End(db, id, RunState.Failed,
                    $"its worker died {deaths} times while solving it. It may need more memory than the machine has: try fewer cells or samples");
            }

            Requeue(db);
            return reaped;
        });
    }

    private static int Requeue(DbConnection db) =>
        db.Execute("UPDATE regge_runs SET state = 'queued' WHERE state = 'running' AND id NOT IN (SELECT id FROM regge_tasks WHERE lease IS NOT NULL)");

    private (string Condition, object Values) Silent(TimeSpan? silence) =>
        ("lease IS NOT NULL" + (silence is null ? "" : $" AND beat < {database.Now} - @silence"), new { silence = (long)(silence?.TotalMilliseconds ?? 0) });

    private bool Any(string condition, object values) =>
        database.Read(db => db.ExecuteScalar<bool>($"SELECT EXISTS (SELECT 1 FROM regge_tasks WHERE {condition})", values));
}
