using System.CommandLine;
using System.Text;
using Regge.Host.Converging;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class ConvergeCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "converge", "Solves a scenario on three meshes, or with three steps, and estimates the error of each column.", "regge converge universe.yaml",
            "regge converge universe.yaml --meshes 8,16,20 --out my-study", "regge converge halos.yaml --particles 32,48,64");
        var scenario = new ScenarioOptions(command, needsSome: true);
        var meshes = new Option<string?>("--meshes")
        {
            HelpName = "A,B,C",
            Description = "The box's cubes along x, or the subdivisions. By default the scenario's own, about 1.5 times that, and twice it. "
                + "For a regular lattice with a step, three odd numbers that divide the step; by default 1,3,9.",
        };
        var particles = new Option<string?>("--particles")
        {
            HelpName = "A,B,C",
            Arity = ArgumentArity.ZeroOrOne,
            Description = "Keeps the mesh, and takes these numbers of particles along a side. By default three that fit it, up to the scenario's own.",
        };
        var asJson = new Option<bool>("--json") { Description = $"Prints {StudyFiles.JsonFile} instead of a table." };
        command.Options.Add(meshes);
        command.Options.Add(particles);
        command.Options.Add(asJson);
        var output = new OutputOptions(command, "convergence/ and the scenario's file name", resumable: false);
        return CommandService.Host(command, call =>
        {
            Job job = scenario.Load(call);
            bool ofParticles = call.Parsed.GetResult(particles) is not null;
            Option<string?> refined = ofParticles ? particles : meshes;
            int[] sizes = ofParticles && call.Parsed.GetResult(meshes) is not null
                ? throw new InputException(new Origin(particles.Name), null, "a study refines either the mesh or the particles, so leave out --meshes")
                : Sizes(refined.Name, call.Parsed.GetValue(refined));
            MemoryCheck.Require(ofParticles && sizes.Length > 0 ? WithParticles(job, sizes.Max()) : job);
            var stored = new StoredScenario(job);
            string study = $"{stored.Fingerprint} {string.Join(',', sizes)}{(ofParticles ? " particles" : "")}";
            string fingerprint = StoredScenario.Digest([Encoding.UTF8.GetBytes(study)]);
            StudyFiles Solve(ResultFolder folder)
            {
                using var progress = new ProgressBar(ofParticles ? "Solving three boxes" : "Solving three meshes", call.Log);
                var options = new SolveOptions { Progress = progress, Cancellation = call.Cancellation };
                var solved = ofParticles ? Model.ConvergeInParticles(job.Scenario, sizes, options) : Model.Converge(job.Scenario, sizes, options);
                var files = solved is { IsError: true, ErrorValue: SolveError.BadInput { key: "meshes" or "particles" } bad }
                    ? throw new InputException(new Origin(refined.Name), null, bad.problem)
                    : new StudyFiles(job, job.Unwrap(solved));
                stored.WriteTo(folder.Files);
                files.Write(folder.Files);
                Manifest.Write(folder.Files, "convergence", fingerprint);
                return files;
            }

            (string path, StudyFiles? written) = output.Write(call, Path.Combine("convergence", scenario.Stem(call)), fingerprint, Solve);
            call.Warn(written!.Warnings);
            if (call.Parsed.GetValue(asJson))
            {
                call.Log.Information("Files are in {Path:l}", path);
                Terminal.Json(written.Json());
            }
            else
            {
                Print(job, written);
                Console.WriteLine($"\nFiles are in {Text.Printable(path)}: {StudyFiles.TableFile}, which has every shared row, and figures.");
            }

            return ExitCode.Done;
        });
    }

    private static int[] Sizes(string option, string? given) =>
    [
        .. (given?.Split(',') ?? []).Select(part => Numbers.TryWhole(part.Trim(), out int size)
            ? size
            : throw new InputException(new Origin(option), null, $"{Text.Quote(part)} is not a whole number. Give three, as in 8,12,16")),
    ];

    private static Job WithParticles(Job job, int along)
    {
        var other = new Job(job.Settings, job.Files);
        other.Cosmology?.Particles = Math.Min(along, Limits.ParticlesAlong);
        return Model.ValidateQuickly(other.Scenario) is null ? other : job;
    }

    private static void Print(Job job, StudyFiles files)
    {
        static string[] Line(Extrapolated each) =>
        [
            each.Column.Name,
            .. each.Values.Select(value => Numbers.Round(value)),
            .. each is { Limit: double limit, Error: double error }
                ? [each.Order?.ToString("F2") ?? "settled", Numbers.Round(limit), Numbers.Round(error, 2)]
                : (string[])[StudyFiles.Verdict(each)],
        ];

        Console.WriteLine(
            $"The {job.Model.Name} model at t = {Numbers.Round(files.LastTime)}, which is the last row that all three {files.Refined.Plural} share.\n");
        Terminal.Table([["", .. files.MeshNames, "order", "limit", "error"], .. files.Last.Select(Line)], "  ");
        Console.WriteLine(string.Concat(files.Refined.Limit.Select(line => "\n  " + line)));
        if (job.Layout.Particles > 0)
        {
            Console.WriteLine("  " + Models.GeometryKeys.OfSlices);
        }

        CosmosReport.Print(files.Study);
    }
}
