using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Hosting;
using Regge.Host.Runs;
using Regge.Host.Scenarios;
using Regge.Host.Service.Storage;
using Regge.Host.Sweeps;
using Serilog;
using Serilog.Events;

namespace Regge.Host.Service.Queue;

/// <summary>Solves one task by the command line's own path, and stores what comes of it.</summary>
internal sealed class Solver(
    RunStore runs, TaskStore tasks, FileStore files, Cleaner cleaner, OpenSweeps sweeps, DataFolder data, Meters meters,
    IHostApplicationLifetime lifetime, ILogger log)
{
    /// <summary>A sweep is shared out in at most this many parts, each a range of its chunks.</summary>
    private const int SweepParts = 64;

    /// <summary>Pieces stored in one transaction, so that a large result holds up no other writer and needs little spare room.</summary>
    private const int Batch = 4;

    /// <summary>After this long, a part of a sweep gives way to other work that is waiting.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(1);

    public static int PartsOf(Sweep sweep) => Math.Min(sweep.Chunks, SweepParts);

    /// <exception cref="OperationCanceledException">The lease was lost, or the host is stopping.</exception>
    public void Solve(Lease lease)
    {
        RunRow run = Patiently(lease, () => runs.Find(lease.Id)) ?? throw new OperationCanceledException();
        bool isPart = run.Kind == RunKind.Sweep && lease.Part != TaskKey.Join;
        string work = Path.Combine(data.Work, lease.Id), result = Path.Combine(work, "result");
        var clock = Stopwatch.StartNew();
        bool comesBack = false;
        log.Write(
            lease.Part == 0 && (!isPart || lease.Progress == 0) ? LogEventLevel.Information : LogEventLevel.Debug,
            "{RunId:l} started{Part:l}",
            run.Id,
            isPart ? $" part {lease.Part + 1} of {run.Parts}" : "");
        try
        {
            if (run.Kind == RunKind.Sweep && Version.TryParse(run.Version, out Version? accepted) && accepted < Version.Parse(Summary.Version))
            {
                Sweep sweep = Open(lease, run);
                Patiently(lease, () => tasks.StartAgain(lease, PartsOf(sweep)));
                log.Information("{RunId:l} starts again, because Regge {Version:l} accepted it and rows of two versions are not mixed", run.Id, run.Version);
                return;
            }

            if (isPart)
            {
                SolvePart(lease, run, SweepOf(lease, run));
                return;
            }

            string summary = Patiently(lease, () => Afresh(result, () => run.Kind == RunKind.Sweep
                ? Join(lease, SweepOf(lease, run), result)
                : Run(lease, files.Submission(run.Id).Scenario().Load(), result, Path.Combine(work, Summary.Version))));
            Patiently(lease, () => Store(lease, result, summary));
            sweeps.Close(run.Id);
            meters.Finished(run.Kind, RunState.Succeeded);
            log.Information("{RunId:l} succeeded in {Seconds:F3} s", run.Id, clock.Elapsed.TotalSeconds);
        }
        catch (Exception e) when (Heap.IsExhausted(e) && !lease.IsAlone && !lease.Cancellation.IsCancellationRequested)
        {
            comesBack = true;
            Heap.Trim();
            Patiently(lease, () => tasks.Isolate(lease));
            log.Warning("{RunId:l} ran out of memory, and will be tried again alone", run.Id);
        }
        catch (Exception e) when (e.GetBaseException() is not OperationCanceledException && !lease.Cancellation.IsCancellationRequested)
        {
            bool expected = e is InputException or SolveException;
            string error = Text.Printable(expected ? e.Message
                : Heap.IsExhausted(e) ? Heap.Advice
                : $"an internal error, which the host's log shows in full: {e.Message}");
            Patiently(lease, () => tasks.Under(lease, db => runs.End(db, run.Id, RunState.Failed, error)));
            meters.Finished(run.Kind, RunState.Failed);
            log.Warning(expected ? null : e, "{RunId:l} failed: {Error:l}", run.Id, error);
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            throw new OperationCanceledException("the task was stopped", e);
        }
        finally
        {
            meters.Worked(run.Kind, clock.Elapsed);

            // A stopping host keeps its checkpoints.
            if (!isPart && !comesBack && !lifetime.ApplicationStopping.IsCancellationRequested)
            {
                DataFolder.Remove(work);
                cleaner.TryClean(run.Id);
            }
        }
    }

    private Sweep Open(Lease lease, RunRow run) => Patiently(lease, () => sweeps.Get(run.Id, () => files.Submission(run.Id).Sweep()));

    /// <summary>A newer version's sweep is refused, or two workers of different versions would start it again in turn for ever.</summary>
    private Sweep SweepOf(Lease lease, RunRow run) => run.Version == Summary.Version
        ? Open(lease, run)
        : throw new InputException(
            new Origin("sweep"), null, $"Regge {run.Version} accepted it, and its rows cannot be mixed with those of {Summary.Version}. Queue it again");

    /// <summary>Fills an empty folder. A failed attempt gives its space back.</summary>
    private static string Afresh(string folder, Func<string> fill)
    {
        DataFolder.Remove(folder);
        Directory.CreateDirectory(folder);
        try
        {
            return fill();
        }
        catch
        {
            DataFolder.Remove(folder);
            throw;
        }
    }

    private string Run(Lease lease, Job job, string result, string checkpoints)
    {
        bool resumed = Directory.CreateDirectory(checkpoints).EnumerateFiles("*.checkpoint").Any();
        if (resumed)
        {
            log.Information("{RunId:l} resumes from its checkpoint", lease.Id);
        }

        try
        {
            Runner.Run(job, new StoredScenario(job), result, checkpoints, lease, lease.Cancellation);
        }
        catch (Exception e) when (resumed && (e is EndOfStreamException || (e is InputException or ArgumentException && Database.Trouble(e) is null)))
        {
            log.Warning("{RunId:l} starts again, because its checkpoint cannot be used: {Error:l}", lease.Id, e.Message);
            DataFolder.Remove(checkpoints);
            return Afresh(result, () => Run(lease, job, result, checkpoints));
        }

        return File.ReadAllText(Path.Combine(result, Runner.SummaryFile), Encoding.UTF8);
    }

    private void SolvePart(Lease lease, RunRow run, Sweep sweep)
    {
        int first = (int)((long)sweep.Chunks * lease.Part / run.Parts), end = (int)((long)sweep.Chunks * (lease.Part + 1) / run.Parts);

        // The chunks are stored in order, so a search by halves finds where an earlier turn stopped.
        int next = first;
        for (int missing = end; next < missing;)
        {
            int middle = (next + missing) / 2;
            (next, missing) = Patiently(lease, () => files.Has(run.Id, FileStore.Chunks, middle.ToString())) ? (middle + 1, missing) : (next, middle);
        }

        var turn = Stopwatch.StartNew();
        for (int chunk = next; chunk < end; chunk++)
        {
            if (chunk > next && turn.Elapsed > Turn && Patiently(lease, () => tasks.OthersWait(run.Id)))
            {
                Patiently(lease, () => tasks.Yield(lease));
                return;
            }

            FileStore.Piece[] rows = [.. FileStore.Cut(chunk.ToString(), new MemoryStream(sweep.SolveChunk(chunk, "", lease.IsAlone, lease.Cancellation)))];
            Patiently(lease, () => tasks.Store(lease, FileStore.Chunks, rows));
            lease.Report((chunk + 1.0 - first) / (end - first));
        }

        Patiently(lease, () => tasks.FinishPart(lease));
    }

    private string Join(Lease lease, Sweep sweep, string result)
    {
        lease.Report(1);
        int solved = sweep.Assemble(
            Enumerable.Range(0, sweep.Chunks).Select(chunk =>
            {
                lease.Cancellation.ThrowIfCancellationRequested();
                return files.Read(lease.Id, FileStore.Chunks, chunk.ToString());
            }),
            result);
        return JsonSerializer.Serialize(new { points = sweep.Count, solved, over = sweep.Axes.Select(axis => axis.Definition) });
    }

    /// <summary>The files go in under the lease's token, and become the result only as the run is marked a success.</summary>
    private void Store(Lease lease, string result, string summary)
    {
        List<FileStore.Piece> batch = [];
        foreach (FileStore.Piece piece in Directory.GetFiles(result).SelectMany(path => FileStore.Cut(Path.GetFileName(path), File.OpenRead(path))))
        {
            batch.Add(piece);
            if (batch.Count == Batch)
            {
                Patiently(lease, () => tasks.Store(lease, lease.Token, batch));
                batch.Clear();
            }
        }

        Patiently(lease, () => tasks.Store(lease, lease.Token, batch, db => runs.End(db, lease.Id, RunState.Succeeded, summary: summary, result: lease.Token)));
    }

    private void Patiently(Lease lease, Action step) => Patiently(lease, () =>
    {
        step();
        return true;
    });

    /// <summary>Repeats a step for as long as the disk is full or the database away. Neither is the run's fault.</summary>
    private T Patiently<T>(Lease lease, Func<T> step)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                T result = step();
                lease.Trouble = null;
                return result;
            }
            catch (Exception e) when (Database.Trouble(e) is string trouble)
            {
                if (attempt == 1)
                {
                    log.Error("{RunId:l} is waiting, and will go on by itself: {Trouble:l}", lease.Id, trouble);
                }

                lease.Trouble = trouble;
                lease.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Min(attempt, 10)));
                lease.Cancellation.ThrowIfCancellationRequested();
                lease.Trouble = null;
            }
        }
    }
}
