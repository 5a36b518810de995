using System.CommandLine;
using System.Diagnostics;
using Regge.Host.Figures;
using Regge.Host.Mpi;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class RunCommand
{
    public static Command Create(MpiPeers? peers)
    {
        Command command = CommandLine.Describe(
            "run", "Solves one scenario and writes a run folder.", "regge run",
            "regge run --set lattice=600-cell --set lambda=1 --out my-run", "regge run universe.yaml", "mpiexec -n 8 regge run box.yaml --out box");
        var scenario = new ScenarioOptions(command);
        var output = new OutputOptions(command, "runs/ and the scenario's file name", resumable: true);
        var asJson = new Option<bool>("--json") { Description = "Prints summary.json instead of the readable summary." };
        command.Options.Add(asJson);
        int Run(Invocation call)
        {
            Job job = scenario.Load(call);
            WarmUp.Start(job);
            CosmosReport.Forecast(call, job);
            MemoryCheck.Require(job, mayBeShared: peers is not null, peers?.Count ?? 1);
            bool hasSlices = job.Layout.Fields.Count > 0;
            if (hasSlices)
            {
                Heap.RequestHugePages();
            }

            var clock = Stopwatch.StartNew();
            var stored = new StoredScenario(job);
            if (peers is { Rank: > 0 })
            {
                SharedRun.Follow(peers, job, stored, call.Cancellation);
                return ExitCode.Done;
            }

            bool json = call.Parsed.GetValue(asJson);
            History Solve(ResultFolder folder)
            {
                if (peers is not null)
                {
                    call.Log.Information("{Count} processes share the work. Threads in the first: {Threads}.", peers.Count, peers.Threads);
                    call.Log.Debug("MPI's library is {Library}.", peers.Library);
                    SharedRun.Lead(peers, stored, folder.Work);
                }

                using var progress = new ProgressBar("Solving", call.Log);
                return Runner.Run(job, stored, folder.Files, folder.Work, progress, call.Cancellation, peers);
            }

            (string path, History? history) =
                output.Write(call, Path.Combine("runs", scenario.Stem(call)), stored.Fingerprint, Solve, isQuiet: json, stored.LargeInputs);
            if (history is not null)
            {
                call.Log.Information("Solved and written in {Seconds:F2} s", clock.Elapsed.TotalSeconds);
                foreach (string use in peers is null ? [] : SharedRun.Use(peers))
                {
                    call.Log.Debug("{Use:l}", use);
                }

                call.Warn(history.Warnings);
            }

            if (json)
            {
                call.Log.Information("Files are in {Path:l}", path);
                Terminal.Json(File.ReadAllBytes(Path.Combine(path, Runner.SummaryFile)));
            }
            else if (history is not null)
            {
                Print(job, history);
                string more = (hasSlices ? $", {SliceFile.FileName}" : "") + (history is { Sky: null, BoxSky: null } ? "" : $", {RayTable.FileName}");
                more += history.BoxSky is { Nside: not null, Shells.Count: > 0 } ? ", sky-*.fits" : "";
                more += string.Concat(history.Tables.Select(table => $", {TableFiles.FileOf(table.Name)}"));
                Console.WriteLine($"\nFiles are in {Text.Printable(path)}: trajectory.csv, summary.json, figures{more} and the scenario.");
            }

            return ExitCode.Done;
        }

        return CommandService.Host(command, Run, peers);
    }

    private static void Print(Job job, History history)
    {
        double cells = history.Layout.Cells;
        string name = job.Name is Keys.Untitled or "" ? "" : Text.Printable(job.Name) + "\n";
        Console.WriteLine($"{name}The {job.Model.Subject(job.Settings)}{(cells > 0 ? $", {cells:N0} cells" : "")}: {history.Kind}.\n");
        if (job.Cosmology is Cosmology cosmology && history.Cosmos is Cosmos cosmos)
        {
            CosmosReport.Print(cosmology, history, cosmos);
        }
        else
        {
            PrintEnds(job, history);
        }

        foreach (string remark in job.Model.Remarks(job, history))
        {
            Console.WriteLine(("  " + remark).TrimEnd());
        }
    }

    private static void PrintEnds(Job job, History history)
    {
        string Shown(double value, Dimension dimension) =>
            Numbers.Round(value) + (job.Units is Units units ? $" ({Numbers.Round(value * units.Factor(dimension), 4)} {UnitNames.Of(dimension)})" : "");
        Layout layout = history.Layout;
        Column[] columns = [Column.Time, .. layout.Columns.Where(layout.EdgeLengths.Contains)];
        string[] Line(string label, Row row) =>
            [label, .. columns.Select(column => Shown(row[column.Name], column.Dimension)), Numbers.Round(row[Column.Volume.Name])];

        List<string[]> rows = [["", .. columns.Select(column => column.Name), Column.Volume.Name]];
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
            Console.WriteLine($"  Age at time symmetry, from θ = 0: {Shown(age, Column.Time.Dimension)}");
        }
    }
}
