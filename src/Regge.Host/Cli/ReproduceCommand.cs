using System.CommandLine;
using Regge.Host.Paper;
using Regge.Host.Runs;

namespace Regge.Host.Cli;

internal static class ReproduceCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "reproduce", "Recomputes the figures and tables of Liu and Williams's paper, and goes on from them.",
            "regge reproduce", "regge reproduce --out paper --force");
        var output = new OutputOptions(command, "report", resumable: false);
        return CommandService.Host(command, call =>
        {
            string fingerprint = StoredScenario.Digest([]);
            (string path, Report? report) = output.Write(call, "report", fingerprint, folder =>
            {
                using var progress = new ProgressBar("Computing", call.Log);
                Report written = Reproduction.Write(folder.Files, progress, call.Cancellation);
                Manifest.Write(folder.Files, "report", fingerprint);
                return written;
            });
            Console.WriteLine($"Computed {report!.Figures} figures and {report.Tables} tables, each with a CSV.");
            Console.WriteLine($"Open {Text.Printable(Path.Combine(path, Reproduction.ReportFile))} in a browser.");
            return ExitCode.Done;
        });
    }
}
