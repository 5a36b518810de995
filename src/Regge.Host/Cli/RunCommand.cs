using System.CommandLine;
using System.Diagnostics;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class RunCommand
{
    private static readonly string[] Lengths = ["l", "l0", "l1", "l_min", "l_max"];

    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "run", "Solves one scenario and writes a run folder.", "regge run", "regge run --set lattice=600-cell --set lambda=1 --out my-run", "regge run universe.yaml");
        var scenario = new ScenarioOptions(command, required: false);
        var output = new OutputOptions(command, "runs/ and the scenario's file name", resumable: true);
        return CommandService.Host(command, call =>
        {
            Job job = scenario.Read(call).Load();
            if (job.Scenario.IsGeneral)
            {
                HugePages.Request();
            }

            var clock = Stopwatch.StartNew();
            (string path, History? history) = output.Write(call, Path.Combine("runs", scenario.Stem(call)), new StoredScenario(job).Fingerprint, folder =>
            {
                using var progress = new ProgressBar("Solving", call.Log);
                return Runner.Run(job, folder.Files, folder.Work, progress, call.Cancellation);
            });
            if (history is not null)
            {
                call.Log.Information("Solved and written in {Seconds:F2} s", clock.Elapsed.TotalSeconds);
                foreach (Warning warning in history.Warnings)
                {
                    call.Log.Warning("{Warning:l}", warning.Message);
                }

                Print(job, history);
                Console.WriteLine($"\nFiles are in {Text.Printable(path)}: trajectory.csv, summary.json, figures{(job.Scenario.IsGeneral ? ", slices.h5" : "")} and the scenario.");
            }

            return ExitCode.Done;
        });
    }

    private static void Print(Job job, History history)
    {
        Settings settings = job.Settings;
        Units? units = job.Units;
        string Time(double t) => Numbers.Round(t) + (units is null ? "" : $" ({Numbers.Round(t * units.Gigayears, 4)} Gyr)");
        string Length(double l) => Numbers.Round(l) + (units is null ? "" : $" ({Numbers.Round(l * units.Megaparsecs, 4)} Mpc)");
        string[] lengths = [.. Lengths.Where(history.Columns.Contains)];
        string[] Line(string label, Row row) => [label, Time(row["t"]), .. lengths.Select(name => Length(row[name])), Numbers.Round(row["volume"])];

        string subject = settings[Keys.Lattice] is object lattice
            ? $"{settings[Keys.Model]} model on {(lattice is FileName file ? Text.Brief(file.Path) : "the " + lattice)}"
            : $"5-cell with δM/M = {Numbers.Round(settings.Get<double>(Keys.Perturbation))} at {settings[Keys.Order]} order";
        string cells = history.Diagnostics.TryGetValue("cells", out double count) ? $", {count:N0} cells" : "";
        Console.WriteLine($"{(job.Name is Keys.Untitled or "" ? "" : Text.Printable(job.Name) + "\n")}The {subject}{cells}: {history.Kind}.\n");
        List<string[]> rows = [["", "t", .. lengths, "volume"]];
        if (history.Rows.Count > 1)
        {
            rows.AddRange(Line($"start: {history.StartReason}", history.Start), Line($"end: {history.EndReason}", history.End));
        }

        if (history.TimeSymmetry is Row rest)
        {
            rows.Insert(Math.Min(2, rows.Count), Line("time symmetry", rest));
        }

        Terminal.Table(rows, "  ");
        Console.WriteLine();
        if (history.StartReason.IsFold || history.EndReason.IsFold)
        {
            Console.WriteLine("  At a fold the solution turns back in time, so the history cannot go on.");
        }

        if (history.Age is double age)
        {
            Console.WriteLine($"  Age at time symmetry, from θ = 0: {Time(age)}");
        }

        Console.WriteLine($"  Largest residual of the equations: {Numbers.Round(history.MaxResidual, 2)}");
        if (history.Diagnostics.TryGetValue("initial_value_residual", out double residual))
        {
            Console.WriteLine($"  Residual of the initial-value equation: {Numbers.Round(residual, 2)}");
        }
    }
}
