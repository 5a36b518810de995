using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Quartz;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>Keeps Quartz supplied with the head of the queue. An offer that a crash or an outage loses is made again.</summary>
internal sealed class Dispatcher(TaskStore tasks, Database database, ISchedulerFactory schedulers, ServiceOptions options, ILogger log) : BackgroundService
{
    private static readonly TimeSpan OfferAgain = TimeSpan.FromSeconds(10);

    private readonly Channel<bool> wakes = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    /// <summary>Says that the queue has changed.</summary>
    public void Wake() => wakes.Writer.TryWrite(true);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        IScheduler scheduler = await schedulers.GetScheduler(stoppingToken);
        using var tick = new Timer(_ => Wake(), null, TimeSpan.Zero, TimeSpan.FromSeconds(1));
        var outage = new Outage("Queued work cannot be handed out", log);

        // Alone, the host starts with no triggers, so what an earlier process offered does not count.
        TimeSpan lately = database.Postgres is null ? TimeSpan.Zero : OfferAgain;
        await foreach (bool _ in wakes.Reader.ReadAllAsync(stoppingToken))
        {
            try
            {
                foreach ((string id, int part, long queued) in tasks.Offer(Math.Max(64, 2 * options.Workers), lately).OrderBy(task => (task.Queued, task.Part)))
                {
                    await scheduler.Offer(new TaskKey(id, part), queued, stoppingToken);
                }

                lately = OfferAgain;
                outage.End();
            }
            catch (Exception e) when (!stoppingToken.IsCancellationRequested)
            {
                outage.Note(e);
            }

            // Changes that come close together are handled together.
            await Task.Delay(20, stoppingToken);
        }
    }
}
