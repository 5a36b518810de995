using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using Regge.Host.Runs;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>Takes an offered task, if it is still to be had, and holds its lease while it is solved.</summary>
internal sealed class Worker(
    TaskStore tasks, Leases leases, Solver solver, Dispatcher dispatcher, ServiceOptions options, IHostApplicationLifetime lifetime, ILogger log)
{
    private readonly ConcurrentDictionary<TaskKey, bool> taken = [];
    private readonly SemaphoreSlim door = new(1);
    private readonly SemaphoreSlim seats = new(options.Workers);

    public async Task Take(TaskKey task)
    {
        // A solver that has lost its lease may still be using the task's folder.
        if (!taken.TryAdd(task, true))
        {
            return;
        }

        int held = 0;
        try
        {
            if (tasks.RunsAlone(task) is not bool alone)
            {
                return;
            }

            await door.WaitAsync(lifetime.ApplicationStopping);
            try
            {
                for (; held < (alone ? options.Workers : 1); held++)
                {
                    await seats.WaitAsync(lifetime.ApplicationStopping);
                }
            }
            finally
            {
                door.Release();
            }

            await Task.Factory.StartNew(
                () => Hold(task, held == options.Workers), lifetime.ApplicationStopping, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (OperationCanceledException)
        {
            // The run was cancelled or given to another worker, or the host is stopping.
        }
        catch (Exception e) when (Database.Trouble(e) is string trouble)
        {
            log.Warning("{RunId:l} cannot start yet: {Trouble:l}", task.Id, trouble);
        }
        finally
        {
            if (held > 0)
            {
                seats.Release(held);
            }

            taken.TryRemove(task, out _);
            dispatcher.Wake();
        }
    }

    private void Hold(TaskKey task, bool isAlone)
    {
        using var lease = new Lease(task, lifetime.ApplicationStopping) { IsAlone = isAlone };
        if (!tasks.Claim(lease))
        {
            return;
        }

        leases[lease.Token] = lease;
        dispatcher.Wake();
        try
        {
            solver.Solve(lease);
        }
        finally
        {
            leases.TryRemove(lease.Token, out _);

            // An idle process collects no garbage, and would keep a large mesh's memory for days.
            if (leases.IsEmpty)
            {
                Heap.Trim();
            }
        }
    }
}
