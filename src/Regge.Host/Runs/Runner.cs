using Regge.Host.Figures;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>The one path from a scenario to a run folder, for the command line, sweeps and the service alike.</summary>
internal static class Runner
{
    public const string TrajectoryFile = "trajectory.csv";
    public const string SummaryFile = "summary.json";

    /// <summary>Solves a scenario and writes every file of its run into an existing folder.</summary>
    /// <param name="stored">The job as the folder is to keep it.</param>
    /// <param name="work">An existing folder for checkpoints, or null for none. The run goes on from one that is there.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="peers">The processes that share the solve, of which this is the first.</param>
    /// <exception cref="SolveException">There is no history.</exception>
    /// <exception cref="InputException">A ball of mass holds no cell, or the checkpoint is damaged.</exception>
    public static History Run(
        Job job, StoredScenario stored, string folder, string? work, IProgress<double>? progress, CancellationToken cancellation, IPeers? peers = null)
    {
        var milestones = new Milestones("run", progress, cancellation);
        milestones.Pass(0);
        History history = Solve(job, folder, work, new SolveOptions { Progress = milestones, Cancellation = cancellation, Peers = peers });
        IReadOnlyList<Counterpart> counterparts = job.Counterparts(history);
        Concurrently.Do(() => new RunFigures(job, history, folder).Write(counterparts), () =>
        {
            stored.WriteTo(folder);
            File.WriteAllBytes(Path.Combine(folder, SummaryFile), Summary.Json(job, history));
            CsvWriter.Save(Path.Combine(folder, TrajectoryFile), history.Columns, history.Rows.Select(row =>
            {
                cancellation.ThrowIfCancellationRequested();
                return ((string?)null, row.Values.AsEnumerable());
            }));
            CsvWriter.Save(
                Path.Combine(folder, "counterparts.csv"),
                ["model", .. Counterpart.Layout.Columns.Select(column => column.Name)],
                counterparts.SelectMany(curve => curve.Rows.Select(row => ((string?)curve.Name, row.Values.AsEnumerable()))));
            TableFiles.Write(history, folder);
            if (history.Sky is Sky sky)
            {
                RayTable.Write(sky, folder, cancellation);
            }

            if (history.BoxSky is not null)
            {
                RayTable.Write(history.BoxSkies, folder);
                HealpixFile.WriteAll(job, history, folder);
            }
        });

        Manifest.Write(folder, "run", stored.Fingerprint);
        progress?.Report(1);
        return history;
    }

    /// <summary>Solves a scenario, and writes its slices into a folder if it has any.</summary>
    public static History Solve(Job job, string folder, string? work, SolveOptions options)
    {
        if (job.Layout.Fields.Count == 0)
        {
            return job.Solve(options);
        }

        MemoryCheck.Require(job, processes: options.Peers?.Count ?? 1);
        using RunCheckpoint? kept = work is null ? null : new RunCheckpoint(work);
        using var recorder = new SliceRecorder(job, folder, kept, options.Peers is not null);
        using var storage = new RunStorage(folder, kept, recorder);
        options.FieldObserver = recorder;
        options.Storage = storage;
        kept?.Restore();
        var solved = Model.Solve(job.Scenario, options);
        History history = solved is { IsError: true, ErrorValue: SolveError.BadInput { key: "resume" } } ? throw kept!.Refused() : job.Unwrap(solved);
        storage.Dispose();
        recorder.Finish(history);
        return history;
    }
}
