using Microsoft.Extensions.Hosting;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>Now and then removes what runs have left behind, if they ended elsewhere or while this process was dead.</summary>
internal sealed class Janitor(TaskStore tasks, Leases leases, Cleaner cleaner, OpenSweeps sweeps, DataFolder folder, ILogger log) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(() => Repeat(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Repeat(CancellationToken stopping)
    {
        var outage = new Outage("Space cannot be given back", log);
        do
        {
            try
            {
                Tidy();
                outage.End();
            }
            catch (Exception e)
            {
                outage.Note(e);
            }
        }
        while (!stopping.WaitHandle.WaitOne(Interval));
    }

    private void Tidy()
    {
        foreach (DirectoryInfo work in new DirectoryInfo(folder.Work).GetDirectories())
        {
            if (!tasks.Exists(work.Name) && leases.Values.All(lease => lease.Id != work.Name))
            {
                DataFolder.Remove(work.FullName);
            }
        }

        sweeps.KeepOnly(tasks.Exists);
        cleaner.CleanAll();
    }
}
