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
        var scenario = new ScenarioOptions(command);
        var over = new Option<string[]>("--over")
        {
            HelpName = "KEY=VALUES",
            Description = "A key and its values: FROM:TO:COUNT, evenly spaced with both ends; FROM:TO:COUNT:log; or A,B,C. May be repeated.",
        };
        var keepRuns = new Option<bool>("--keep-runs") { Description = "Also writes each point's run folder." };
        command.Options.Add(over);
        command.Options.Add(keepRuns);
        var output = new OutputOptions(command, "sweeps/ and the scenario's file name", resumable: true);
        return CommandService.Host(command, call =>
        {
            var sweep = new Sweep(scenario.Read(call), call.Parsed.GetValue(over) ?? [], call.Parsed.GetValue(keepRuns));
            call.Warn(sweep.Warnings);
            (string path, string? outcome) =
                output.Write(call, Path.Combine("sweeps", scenario.Stem(call)), sweep.Fingerprint, folder => Solve(call, sweep, folder));
            if (outcome is not null)
            {
                Console.WriteLine($"{outcome}\nFiles are in {Text.Printable(path)}: sweep.csv and sweep.svg.");
            }

            return ExitCode.Done;
        });
    }

    /// <summary>Solves the chunks that are left on all cores, and assembles the folder. Returns how that went, in words.</summary>
    public static string Solve(Invocation call, Sweep sweep, ResultFolder folder)
    {
        using var journal = new ChunkJournal(folder.Work);
        int[] left = [.. Enumerable.Range(0, sweep.Chunks).Where(chunk => !journal.Has(chunk))];
        if (left.Length < sweep.Chunks)
        {
            call.Log.Information("Resuming with {Percent}% done", 100L * (sweep.Chunks - left.Length) / sweep.Chunks);
        }

        using (var progress = new ProgressBar($"Solving {sweep.Count:N0} points", call.Log))
        {
            void SolveChunk(int chunk, bool isAlone) =>
                progress.Report((double)journal.Add(chunk, sweep.SolveChunk(chunk, folder.Files, isAlone, call.Cancellation)) / sweep.Chunks);

            // A chunk that runs out of memory beside others is tried again by itself.
            ConcurrentBag<int> crowded = [];
            Parallel.ForEach(
                Partitioner.Create(left.AsEnumerable(), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = call.Cancellation },
                chunk =>
                {
                    try
                    {
                        SolveChunk(chunk, isAlone: false);
                    }
                    catch (Exception e) when (Heap.IsExhausted(e))
                    {
                        crowded.Add(chunk);
                    }
                });
            foreach (int chunk in crowded)
            {
                SolveChunk(chunk, isAlone: true);
            }
        }

        int solved = sweep.Assemble(journal.InOrder(), folder.Files);
        return solved == sweep.Count
            ? $"All {solved:N0} points have a solution."
            : $"{solved:N0} of {sweep.Count:N0} points have a solution. The status column says why the others have none.";
    }
}
