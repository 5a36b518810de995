using System.CommandLine;
using Regge.Host.Ensembles;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class EnsembleCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "ensemble", "Runs a cosmology with many seeds, and gives the mean and standard error of its tables.",
            "regge ensemble box.yaml --seeds 16", "regge ensemble box.yaml --set cosmology.amplitudes=fixed --seeds 4 --paired --out pairs");
        var scenario = new ScenarioOptions(command, needsSome: true);
        var seeds = new Option<int>("--seeds") { HelpName = "N", Description = "How many seeds, from the scenario's own.", Required = true };
        var paired = new Option<bool>("--paired") { Description = "Also runs each seed with its phases inverted. A pair counts as one sample." };
        command.Options.Add(seeds);
        command.Options.Add(paired);
        var output = new OutputOptions(command, "ensembles/ and the scenario's file name", resumable: true);
        return CommandService.Host(command, call =>
        {
            var ensemble = Ensemble.Create(scenario.Read(call), call.Parsed.GetValue(seeds), call.Parsed.GetValue(paired), true, new Origin(seeds.Name));
            call.Warn(ensemble.Warnings);
            (string path, string? outcome) =
                output.Write(call, Path.Combine("ensembles", scenario.Stem(call)), ensemble.Fingerprint, folder => SweepCommand.Solve(call, ensemble, folder));
            if (outcome is not null)
            {
                call.Warn(ensemble.RunWarnings.Where(own => ensemble.Warnings.All(said => said.Code != own.Code)));
                Console.WriteLine(
                    $"{(call.Parsed.GetValue(paired) ? "Pairs" : "Seeds")} in the means: {ensemble.Samples}. "
                    + (ensemble.Samples > 1 ? "Their errors are those of the seed alone; regge converge finds the mesh's." : "An error needs two or more.")
                    + $"\nFiles are in {Text.Printable(path)}: the mean of each table with its figure, and a folder for each run.");
            }

            // A finished ensemble that is resumed ends as it did before.
            (string Run, string Reason)[] failed = Ensemble.FailuresAt(path);
            foreach ((string run, string reason) in failed)
            {
                call.Log.Error("{Run:l} is left out{Pair:l}: {Reason:l}", run, call.Parsed.GetValue(paired) ? ", with its pair" : "", reason);
            }

            return failed.Length == 0 ? ExitCode.Done : ExitCode.NoSolution;
        });
    }
}
