using Microsoft.Extensions.DependencyInjection;
using Quartz;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service.Queue;

/// <summary>
/// Quartz hands each task to one free worker. On PostgreSQL its triggers are in the database and the workers are a
/// cluster; a host on SQLite is alone and keeps them in memory. Either way they can be made again from the table of tasks.
/// </summary>
internal static class Scheduling
{
    /// <summary>Misfire handling would reorder the queue, so no trigger may count as late.</summary>
    private static readonly TimeSpan NeverLate = TimeSpan.FromDays(3650);

    public static void AddQueue(this IServiceCollection services, ServiceOptions options, Database database)
    {
        services.AddSingleton<Leases>().AddSingleton<Solver>().AddSingleton<Worker>().AddSingleton<Dispatcher>().AddSingleton<OpenSweeps>();
        services.AddHostedService<Heartbeat>().AddHostedService<Janitor>();
        if (database.Postgres is not null)
        {
            services.AddHostedService<Watchdog>();
        }

        services.AddQuartz(quartz =>
        {
            quartz.ConfigureScheduler(scheduler =>
            {
                scheduler.InstanceName = "regge";
                scheduler.IdleWaitTime = TimeSpan.FromSeconds(1);
                scheduler.ShutdownJobInterruption = ShutdownJobInterruption.Never;
            });
            quartz.UseDefaultThreadPool(options.Workers);
            if (database.Postgres is null)
            {
                quartz.UseInMemoryStore(store => store.MisfireThreshold = NeverLate);
                return;
            }

            quartz.UsePersistentStore(store =>
            {
                store.UsePostgres(Npgsql.NpgsqlFactory.Instance, database.Postgres);
                store.ProvisionSchema();
                store.UseClustering(cluster => (cluster.CheckinInterval, cluster.CheckinMisfireThreshold) = (TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(5)));
                store.ConfigureStore(jobs =>
                {
                    jobs.MisfireThreshold = NeverLate;
                    jobs.MisfireHandlerFrequency = TimeSpan.FromHours(1);
                    jobs.DbRetryInterval = TimeSpan.FromSeconds(2);
                });
            });
        });
        services.AddQuartzHostedService(hosted => hosted.WaitForJobsToComplete = false);
        services.AddHostedService(provider => provider.GetRequiredService<Dispatcher>());
    }

    /// <summary>
    /// Offers a task to the workers, at its place in the queue; offering it twice does no harm. The trigger is dated a day
    /// back, so that it is due at once on a worker whose clock is slow.
    /// </summary>
    public static async Task Offer(this IScheduler scheduler, TaskKey task, long queued, CancellationToken cancellation)
    {
        string name = $"{task.Id}:{task.Part}";
        await scheduler.ScheduleJob(
            JobBuilder.Create<TaskJob>().WithIdentity(name).RequestRecovery().Build(),
            TriggerBuilder.Create().WithIdentity(name).StartAt(DateTimeOffset.FromUnixTimeMilliseconds(queued).AddDays(-1)).WithPriority(-task.Part).Build(),
            ScheduleJobOptions.Replacing,
            cancellation);
    }
}

/// <summary>What Quartz fires. The database holds this type's name, so it must keep it.</summary>
internal sealed class TaskJob(Worker worker) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        string[] name = context.JobDetail.Key.Name.Split(':');
        await worker.Take(new TaskKey(name[0], int.Parse(name[1])));
    }
}
