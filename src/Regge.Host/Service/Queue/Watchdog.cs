using Dapper;
using Microsoft.Extensions.Hosting;
using Npgsql;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>
/// Ends the sessions of a worker that holds a lock on PostgreSQL and has gone silent. If its link fails in the middle of a
/// statement, none of the server's own timeouts applies, and every other worker would wait until TCP gave up.
/// </summary>
internal sealed class Watchdog(Database database, ILogger log) : BackgroundService
{
    /// <summary>All the worker's sessions go, as each of them that waits for the lock would otherwise hold it in its turn.</summary>
    private const string EndSilent = """
        WITH ours AS MATERIALIZED (
            SELECT * FROM pg_stat_activity WHERE datname = current_database() AND application_name ~ 'regge-[0-9a-f]{8}$'),
        silent AS MATERIALIZED (
            SELECT pid FROM ours WHERE application_name IN (
                SELECT application_name FROM ours
                WHERE wait_event_type = 'Client' AND xact_start IS NOT NULL AND state_change < clock_timestamp() - interval '8 seconds'
                    AND pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM ours WHERE wait_event_type = 'Lock')))
        SELECT COUNT(*) FILTER (WHERE pg_terminate_backend(pid)) FROM silent
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(() => Watch(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Watch(CancellationToken stopping)
    {
        // It has a connection of its own, as all the others may be waiting for the lock.
        using var source = NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder(database.Postgres) { CommandTimeout = 5 });
        var outage = new Outage("Silent workers cannot be looked for", log);
        while (!stopping.WaitHandle.WaitOne(Interval))
        {
            try
            {
                using NpgsqlConnection db = source.OpenConnection();
                if (db.ExecuteScalar<long>(EndSilent) > 0)
                {
                    log.Warning("A worker went silent while it held a lock, so its sessions were ended");
                }

                outage.End();
            }
            catch (Exception e)
            {
                outage.Note(e);
            }
        }
    }
}
