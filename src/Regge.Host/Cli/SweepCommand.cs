using System.Collections.Concurrent;
using System.CommandLine;
using Regge.Host.Runs;
using Regge.Host.Sweeps;

namespace Regge.Host.Cli;

internal static class SweepCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "sweep",
            "Solves every combination of some keys' values, on all cores.",
            "regge sweep --set lattice=600-cell --over lambda=0:2:101",
            "regge sweep universe.yaml --over lattice=5-cell,16-cell --over masses.0.total=1:4:7 --out my-sweep");
        var scenario = new ScenarioOptions(command, required: false);
        var over = new Option<string[]>("--over")
        {
            HelpName = "KEY=VALUES",
            Description = "A key and its values: FROM:TO:COUNT, evenly spaced with both ends, or A,B,C. May be repeated.",
        };
        var keepRuns = new Option<bool>("--keep-runs") { Description = "Also writes each point's run folder." };
        command.Options.Add(over);
        command.Options.Add(keepRuns);
        var output = new OutputOptions(command, "sweeps/ and the scenario's file name", resumable: true);
        return CommandService.Host(command, call =>
        {
            var sweep = new Sweep(scenario.Read(call), call.Parsed.GetValue(over) ?? [], call.Parsed.GetValue(keepRuns));
            (string path, string? outcome) =
                output.Write(call, Path.Combine("sweeps", scenario.Stem(call)), sweep.Fingerprint, folder => Solve(call, sweep, folder));
            if (outcome is not null)
            {
                Console.WriteLine($"{outcome}\nFiles are in {Text.Printable(path)}: sweep.csv and sweep.svg.");
            }

            return ExitCode.Done;
        });
    }

    private static string Solve(Invocation call, Sweep sweep, ResultFolder folder)
    {
        using var journal = new ChunkJournal(folder.Work);
        int[] left = [.. Enumerable.Range(0, sweep.Chunks).Where(chunk => !journal.Has(chunk))];
        if (left.Length < sweep.Chunks)
        {
            call.Log.Information("Resuming with {Percent}% done", 100L * (sweep.Chunks - left.Length) / sweep.Chunks);
        }

        using (var progress = new ProgressBar($"Solving {sweep.Count:N0} points", call.Log))
        {
            Parallel.ForEach(
                Partitioner.Create(left.AsEnumerable(), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = call.Cancellation },
                chunk => progress.Report((double)journal.Add(chunk, sweep.SolveChunk(chunk, folder.Files, call.Cancellation)) / sweep.Chunks));
        }

        int solved = sweep.Assemble(journal.InOrder(), folder.Files);
        return solved == sweep.Count
            ? $"All {solved:N0} points have a solution."
            : $"{solved:N0} of {sweep.Count:N0} points have a solution. The status column says why the others have none.";
    }
}
