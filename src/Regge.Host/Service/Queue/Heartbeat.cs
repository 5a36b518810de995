using Microsoft.Extensions.Hosting;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>Renews this process's leases, takes back those of dead workers, and gives its own back when the host stops.</summary>
internal sealed class Heartbeat(TaskStore tasks, Leases leases, Database database, ILogger log) : BackgroundService
{
    /// <summary>
    /// A worker is dead if it is found silent on this many beats in a row. Beats are counted, and not seconds, because
    /// no worker can be heard while the database is away or stalled.
    /// </summary>
    private const int Misses = 10;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.4);

    /// <summary>A worker is silent if its last beat is older than this. A test in which no worker may die makes it longer.</summary>
    public static TimeSpan Silence { get; set; } = TimeSpan.FromSeconds(6);

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        if (database.Postgres is null)
        {
            // The folder is locked, so any lease is a dead process's.
            Reap(null);
        }

        return base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);

        // The solvers have been told to stop, and are saving their checkpoints.
        SpinWait.SpinUntil(() => leases.IsEmpty, TimeSpan.FromSeconds(5));
        try
        {
            tasks.Release();
        }
        catch (Exception e) when (Database.Trouble(e) is string trouble)
        {
            log.Warning("Unfinished work will be taken up as after a crash: {Trouble:l}", trouble);
        }
    }

    /// <summary>On a thread of its own, so that a busy pool cannot make this worker look dead.</summary>
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(() => Beat(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Beat(CancellationToken stopping)
    {
        var outage = new Outage("Progress cannot be stored", log);
        int misses = 0;
        while (!stopping.WaitHandle.WaitOne(Interval))
        {
            try
            {
                if (!leases.IsEmpty)
                {
                    tasks.Renew(leases.Values).ForEach(lost => lost.Lose());
                }

                misses = database.Postgres is not null && tasks.AnySilent(Silence) ? misses + 1 : 0;
                if (misses == Misses)
                {
                    misses = 0;
                    Reap(Silence);
                }

                outage.End();
            }
            catch (Exception e)
            {
                outage.Note(e);
                misses = 0;
            }
        }
    }

    private void Reap(TimeSpan? silence)
    {
        foreach ((string id, int deaths) in tasks.Reap(silence))
        {
            string fate = deaths < ServiceLimits.Deaths ? "is queued again" : "has failed";
            log.Warning("{RunId:l} lost its worker, {Deaths} of {Limit} times at one place, and {Fate:l}", id, deaths, ServiceLimits.Deaths, fate);
        }
    }
}
