using System.CommandLine;
using PureHDF;
using Regge.Host.Plotting;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class ExportCommand
{
    private const string SeriesFile = "slices.pvd", ParticleSeriesFile = "particles.pvd";

    public static Command Create()
    {
        Command command = CommandLine.Describe("export", "Writes the slices of a run that has a mesh for ParaView.", "regge export my-run --out my-run-vtk");
        var folder = new Argument<string>("RUN") { Description = "A run folder with a slices.h5." };
        command.Arguments.Add(folder);
        var output = new OutputOptions(command, "the run's folder with -vtk after it", resumable: false, hasFigures: false);
        return CommandService.Host(command, call =>
        {
            string path = Path.TrimEndingDirectorySeparator(call.Parsed.GetRequiredValue(folder));
            StoredRun run = Directory.Exists(path) ? new StoredRun(path) : throw new InputException(new Origin(path), null, "there is no such folder");
            if (!run.HasSlices)
            {
                throw new InputException(
                    new Origin(path), null, $"this run has no {SliceFile.FileName}. Only a model with a mesh has slices, such as general or evolved");
            }

            string fingerprint = StoredScenario.Digest([]);
            if (output.Given(call) is string target && Manifest.Read(target) is { Kind: not "export" })
            {
                throw new InputException(new Origin(target), null, "this folder holds a result, which an export never replaces. Choose another --out");
            }

            // A path such as . or .. does not end in the folder's name.
            string named = Path.GetFileName(path) is "." or ".." ? Path.GetFullPath(path) : path;
            (string written, string? outcome) = output.Write(call, named + "-vtk", fingerprint, result =>
            {
                string words = Write(call, run, result.Files);
                Manifest.Write(result.Files, "export", fingerprint);
                return words;
            });
            Console.WriteLine($"{outcome}\nOpen {Text.Printable(Path.Combine(written, SeriesFile))} in ParaView.");
            return ExitCode.Done;
        });
    }

    private static string Write(Invocation call, StoredRun run, string folder)
    {
        using var progress = new ProgressBar("Writing", call.Log);
        var densities = run.ReadSlices(run.Job.Model.Densities);
        (double[] times, double[] masses) = run.ReadSlices(file => (file.Dataset("t").Read<double[]>(), file.Dataset("vertex_mass").Read<double[]>()));
        Unfolding mesh = run.ReadSlices(file => Unfolding.Of(file, run.Job, densities(file, times.Length - 1)))
            ?? throw new InputException(
                new Origin(run.Folder), null, "this mesh has no coordinates, so it cannot be drawn. Of the files of meshes, only 4OFF gives them");
        string[] others = [.. run.Job.Layout.Fields.Where(field => field.Support.IsVertices && field.Name != "density").Select(field => field.Name)];
        var particles = run.ReadSlices(file => ParticlePlaces.AreIn(file) ? ParticlePlaces.Of(file, run.Job, densities(file, times.Length - 1)) : null);
        string NameOf(int row, string kind = "slice") => $"{kind}-{row.ToString().PadLeft(Math.Max(4, times.Length.ToString().Length), '0')}.vtu";
        for (int row = 0; row < times.Length; row++)
        {
            call.Cancellation.ThrowIfCancellationRequested();
            (string, double[])[] fields = run.ReadSlices<(string, double[])[]>(file =>
                [("density", densities(file, row)), .. others.Select(name => (name, SliceFile.ReadRow(file.Dataset(name), row)))]);

            // The masses of particles leave the vertices that had them.
            VtkFiles.WriteGrid(Path.Combine(folder, NameOf(row)), mesh, times[row], particles is null ? [.. fields, ("vertex_mass", masses)] : fields);
            if (particles is not null)
            {
                VtkFiles.WritePoints(
                    Path.Combine(folder, NameOf(row, "particles")), run.ReadSlices(file => particles(file, row)), times[row], OfParticles(run, row));
            }

            progress.Report((row + 1.0) / times.Length);
        }

        VtkFiles.WriteSeries(Path.Combine(folder, SeriesFile), times.Select((time, row) => (time, NameOf(row))));
        if (particles is not null)
        {
            VtkFiles.WriteSeries(Path.Combine(folder, ParticleSeriesFile), times.Select((time, row) => (time, NameOf(row, "particles"))));
        }

        double left = run.Job.Layout.Cells - mesh.Kept.Count;
        return $"Wrote {times.Length:N0} {(times.Length == 1 ? "slice" : "slices")} of {mesh.Kept.Count:N0} cells."
            + (left > 0 ? $" The 3-sphere is opened into a ball, and {left:N0} of its cells became the outside." : "")
            + (particles is null ? "" : $" The particles are beside them, in {ParticleSeriesFile}.");
    }

    /// <summary>Each particle's mass, and its fields on a row but for those that place it.</summary>
    private static (string, double[])[] OfParticles(StoredRun run, int row) => run.ReadSlices<(string, double[])[]>(file =>
    [
        ("mass", file.Dataset("particle_mass").Read<double[]>()),
        .. from field in run.Job.Layout.Fields
           where field.Support.IsParticles && field.Label is not ("position" or "weights")
           select (field.Label, SliceFile.ReadRow(file.Dataset(field.Name), row)),
    ]);
}
