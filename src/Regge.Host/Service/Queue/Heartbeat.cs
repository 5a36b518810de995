using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>Renews this process's leases, takes back those of dead workers, and gives its own back when the host stops.</summary>
internal sealed class Heartbeat(TaskStore tasks, Leases leases, Database database, DataFolder folder, ILogger log) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.4);

    /// <summary>A worker that is silent for this long is dead.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(10);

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
        var inTouch = Stopwatch.StartNew();
        for (long beat = 0; !stopping.WaitHandle.WaitOne(Interval); beat++)
        {
            long start = Stopwatch.GetTimestamp();
            try
            {
                if (!leases.IsEmpty)
                {
                    tasks.Renew(leases.Values).ForEach(lost => lost.Lose());
                }

                // While the database was away or stalled, no worker could be heard.
                if (Stopwatch.GetElapsedTime(start) > Silence / 2)
                {
                    inTouch.Restart();
                }

                if (database.Postgres is not null)
                {
                    Reap(inTouch.Elapsed > Silence / 2 ? Silence : TimeSpan.FromHours(1));
                }

                if (beat % 150 == 0)
                {
                    Tidy();
                }

                outage.End();
            }
            catch (Exception e)
            {
                outage.Note(e);
                inTouch.Restart();
            }
        }
    }

    private void Reap(TimeSpan? silence)
    {
        foreach ((string id, int deaths) in tasks.Reap(silence))
        {
            log.Warning("{RunId:l} lost its worker, {Deaths} of {Limit} times, and {Fate:l}", id, deaths, ServiceLimits.Deaths, deaths < ServiceLimits.Deaths ? "is queued again" : "has failed");
        }
    }

    /// <summary>Removes the checkpoints of runs that ended elsewhere, or while this process was dead.</summary>
    private void Tidy()
    {
        foreach (DirectoryInfo work in new DirectoryInfo(folder.Work).GetDirectories())
        {
            if (!tasks.Exists(work.Name) && leases.Values.All(lease => lease.Id != work.Name))
            {
                DataFolder.Remove(work.FullName);
            }
        }
    }
}
