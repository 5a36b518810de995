using System.CommandLine;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class VerifyCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "verify", "Solves every stored run under some folders again, and compares.", "regge verify runs", "regge verify my-run other-runs");
        var folders = new Argument<string[]>("DIR") { Arity = ArgumentArity.OneOrMore, Description = "A run folder, or a folder with runs anywhere under it." };
        command.Arguments.Add(folders);
        return CommandService.Host(command, call =>
        {
            string[] runs = [.. call.Parsed.GetRequiredValue(folders).SelectMany(RunsUnder)];
            int[] codes = [.. runs.Select(run => Verify(call, run))];
            int Count(int code) => codes.Count(each => each == code);
            Console.WriteLine($"{Count(ExitCode.Done)} reproduced, {Count(ExitCode.Different)} changed, {Count(ExitCode.BadInput)} unreadable");
            return codes.Max();
        });
    }

    private static string[] RunsUnder(string folder) =>
        !Directory.Exists(folder) ? throw new InputException(new Origin(folder), null, "there is no such folder")
        : StoredRun.FindAll(folder).ToArray() is { Length: > 0 } runs ? runs
        : throw new InputException(
            new Origin(folder), null, "no runs are here or below; a run is a folder with scenario.yaml, trajectory.csv and summary.json");

    private static int Verify(Invocation call, string run)
    {
        try
        {
            var verification = new Verification(new StoredRun(run));
            string? difference = verification.FirstDifference(call.Cancellation);
            string outcome = difference is null ? $"ok       {run}" : $"CHANGED  {run}: {difference}";
            Console.WriteLine(Text.Printable($"{outcome} (tolerance {Numbers.Format(verification.Tolerance)})"));
            return difference is null ? ExitCode.Done : ExitCode.Different;
        }
        catch (InputException e)
        {
            call.Log.Error("{Message:l}", e.Message);
            return ExitCode.BadInput;
        }
    }
}
