using System.CommandLine;
using Regge.Host.Plotting;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class ExportCommand
{
    private static readonly IExport[] Formats = [new VtkExport(), new GadgetExport()];

    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "export", "Writes a run's slices for ParaView, or its particles for yt.", "regge export my-run --out my-run-vtk",
            "regge export my-box --format gadget --out snapshots");
        var folder = new Argument<string>("RUN") { Description = "A run folder with a slices.h5." };
        var format = new Option<string?>("--format")
        {
            HelpName = string.Join('|', Formats.Select(each => each.Name)),
            Description = "By default vtk, for any run with a mesh. gadget writes a cosmological box as Gadget's HDF5 snapshots.",
        };
        command.Arguments.Add(folder);
        command.Options.Add(format);
        var output = new OutputOptions(command, "the run's folder with -vtk or -gadget after it", resumable: false, hasFigures: false);
        return CommandService.Host(command, call =>
        {
            IExport export = Named(call.Parsed.GetValue(format) ?? Formats[0].Name);
            string path = Path.TrimEndingDirectorySeparator(call.Parsed.GetRequiredValue(folder));
            StoredRun run = Directory.Exists(path) ? new StoredRun(path) : throw new InputException(new Origin(path), null, "there is no such folder");
            if (export.Refusal(run) is string reason)
            {
                throw new InputException(new Origin(path), null, reason);
            }

            string fingerprint = StoredScenario.Digest([]);
            if (output.Given(call) is string target && Manifest.Read(target) is { Kind: not "export" })
            {
                throw new InputException(new Origin(target), null, "this folder holds a result, which an export never replaces. Choose another --out");
            }

            // A path such as . or .. does not end in the folder's name.
            string named = Path.GetFileName(path) is "." or ".." ? Path.GetFullPath(path) : path;
            (string written, string? outcome) = output.Write(call, $"{named}-{export.Name}", fingerprint, result =>
            {
                using var progress = new ProgressBar("Writing", call.Log);
                string words = export.Write(run, result.Files, progress, call.Cancellation);
                Manifest.Write(result.Files, "export", fingerprint);
                return words;
            });
            Console.WriteLine($"{outcome}\n{export.Advice(run, written)}");
            return ExitCode.Done;
        });
    }

    private static IExport Named(string name) => Formats.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            new Origin("--format"), null, $"there is no format {Text.Quote(name)}. {Spelling.Advice(name, [.. Formats.Select(each => each.Name)])}");
}
