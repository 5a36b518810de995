using System.Data.Common;
using Dapper;
using Regge.Host.Runs;

namespace Regge.Host.Service.Storage;

/// <summary>The tasks that are left, as workers take, hold and finish them. A task may be started often, and is finished once.</summary>
internal sealed class TaskStore(Database database, RunStore runs)
{
    private const string Free = "lease = NULL, worker = NULL, beat = NULL, trouble = NULL, offered = 0";
    private const string Waiting = "parked = 0 AND lease IS NULL";

    /// <summary>A task has come further if its progress is this much greater. Less could be the jitter in when it is stored.</summary>
    private const string Further = "progress > furthest + 0.001";

    /// <summary>Tells this process's leases from other workers'.</summary>
    private readonly string worker = $"{Environment.MachineName}:{Environment.ProcessId}:{Guid.NewGuid():N}";

    /// <summary>Marks and returns those of the first waiting tasks that have not been offered to the workers lately.</summary>
    public List<(string Id, int Part, long Queued)> Offer(int first, TimeSpan lately)
    {
        string due = $"""
            offered < {database.Now} - @lately
            AND (id, part) IN (SELECT id, part FROM regge_tasks WHERE {Waiting} ORDER BY queued, part LIMIT @first)
            """;
        var values = new { first, lately = (long)lately.TotalMilliseconds };
        return Any(due, values)
            ? database.Write(
                db => db.Query<(string, int, long)>($"UPDATE regge_tasks SET offered = {database.Now} WHERE {due} RETURNING id, part, queued", values).AsList())
            : [];
    }

    /// <summary>
    /// Whether a waiting task is to run alone; null if it is not waiting. It does if it has run out of memory beside others,
    /// and on its last chance, so that no run fails for a neighbour's crashes.
    /// </summary>
    public bool? RunsAlone(TaskKey task) => database.Read(db => db.ExecuteScalar<bool?>(
        $"SELECT alone = 1 OR deaths >= {ServiceLimits.Deaths - 1} FROM regge_tasks WHERE id = @Id AND part = @Part AND {Waiting}",
            new { task.Id, task.Part }));

    /// <summary>Whether any other run or sweep is waiting for a worker.</summary>
    public bool OthersWait(string id) => Any($"{Waiting} AND id <> @id", new { id });

    public bool Exists(string id) => Any("id = @id", new { id });

    /// <summary>False if the task is gone, or another worker has it.</summary>
    public bool Claim(Lease lease) => database.Write(db =>
    {
        if (db.ExecuteScalar<double?>(
            $"UPDATE regge_tasks SET lease = @Token, worker = @worker, beat = {database.Now} WHERE id = @Id AND part = @Part AND {Waiting} RETURNING progress",
            new { lease.Id, lease.Part, lease.Token, worker }) is not double progress)
        {
            return false;
        }

        lease.Report(progress);
        db.Execute($"UPDATE regge_runs SET state = 'running', started = COALESCE(started, {database.Now}) WHERE id = @Id", new { lease.Id });
        runs.Admit(db, lease.Id);
        return true;
    });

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

    /// <summary>Adds pieces of files under a lease, if there is room for them.</summary>
    public void Store(Lease lease, string folder, IReadOnlyList<FileStore.Piece> pieces, Action<DbConnection>? then = null) => Under(lease, db =>
    {
        database.RequireRoom(pieces.Sum(piece => (long)piece.Bytes.Length));
        FileStore.Add(db, lease.Id, folder, pieces);
        then?.Invoke(db);
    });

    /// <summary>Gives up a part of a sweep for now, and sends it to the back of the queue.</summary>
    public void Yield(Lease lease) => Under(lease, db =>
    {
        db.Execute($"UPDATE regge_tasks SET {Free}, parked = 1, progress = @Progress WHERE lease = @Token", new { lease.Token, lease.Progress });
        runs.Admit(db, lease.Id);
    });

    /// <summary>Puts a task back at its place in the queue, to run alone.</summary>
    public void Isolate(Lease lease) => Under(lease, db =>
    {
        db.Execute($"UPDATE regge_tasks SET {Free}, alone = 1 WHERE lease = @Token", new { lease.Token });
        Requeue(db);
    });

    /// <summary>Drops a sweep's rows and tasks, and with them every lease, and queues it anew as this version's.</summary>
    public void StartAgain(Lease lease, int parts) => Under(lease, db =>
    {
        db.Execute(
            """
            DELETE FROM regge_tasks WHERE id = @Id;
            DELETE FROM regge_files WHERE id = @Id AND folder <> @Input;
            UPDATE regge_runs SET version = @Version, parts = @parts WHERE id = @Id
            """,
            new { lease.Id, FileStore.Input, Summary.Version, parts });
        runs.AddTasks(db, lease.Id, parts);
        Requeue(db);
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
    public void Release() => database.Insist(() => database.Write(db =>
    {
        db.Execute($"UPDATE regge_tasks SET {Free} WHERE worker = @worker OR (lease IS NULL AND offered > 0)", new { worker });
        return Requeue(db);
    }));

    public bool AnySilent(TimeSpan silence)
    {
        (string silent, object values) = Silent(silence);
        return Any(silent, values);
    }

    /// <summary>
    /// Puts back the tasks whose workers have been silent for some time, or all with null, and fails those with too many
    /// deaths. The count starts again whenever a task has come further than ever before.
    /// </summary>
    public List<(string Id, int Deaths)> Reap(TimeSpan? silence)
    {
        (string dead, object values) = Silent(silence);
        return !Any(dead, values) ? [] : database.Insist(() => database.Write(db =>
        {
            var reaped = db.Query<(string Id, int Deaths)>(
                $"""
                UPDATE regge_tasks SET {Free},
                    deaths = CASE WHEN {Further} THEN 1 ELSE deaths + 1 END, furthest = CASE WHEN {Further} THEN progress ELSE furthest END
                WHERE {dead} RETURNING id, deaths
                """,
                values).AsList();
            foreach ((string id, int deaths) in reaped.Where(task => task.Deaths >= ServiceLimits.Deaths))
            {
                runs.End(db, id, RunState.Failed,
                    $"its worker died {deaths} times while solving it, and got no further. "
                    + "It may need more memory than the machine has: try fewer cells or samples");
            }

            Requeue(db);
            return reaped;
        }));
    }

    private static int Requeue(DbConnection db) =>
        db.Execute("UPDATE regge_runs SET state = 'queued' WHERE state = 'running' AND id NOT IN (SELECT id FROM regge_tasks WHERE lease IS NOT NULL)");

    private (string Condition, object Values) Silent(TimeSpan? silence) =>
        ("lease IS NOT NULL" + (silence is null ? "" : $" AND beat < {database.Now} - @silence"), new { silence = (long)(silence?.TotalMilliseconds ?? 0) });

    private bool Any(string condition, object values) =>
        database.Read(db => db.ExecuteScalar<bool>($"SELECT EXISTS (SELECT 1 FROM regge_tasks WHERE {condition})", values));
}
