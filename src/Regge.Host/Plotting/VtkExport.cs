using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>A run's slices, and any particles, as series of grids for ParaView.</summary>
internal sealed class VtkExport : IExport
{
    private const string SeriesFile = "slices.pvd", ParticleSeriesFile = "particles.pvd";

    public string Name => "vtk";

    public string? Refusal(StoredRun run) =>
        run.HasSlices ? null : $"this run has no {SliceFile.FileName}. Only a model with a mesh has slices, such as general or evolved";

    public string Advice(StoredRun run, string folder) => $"Open {Text.Printable(Path.Combine(folder, SeriesFile))} in ParaView.";

    public string Write(StoredRun run, string folder, IProgress<double> progress, CancellationToken cancellation)
    {
        using var slices = new StoredSlices(run.Folder);
        var densities = slices.Read(run.Job.Model.Densities);
        (double[] times, double[] masses) = slices.Read(file => (file.Dataset("t").Read<double[]>(), file.Dataset("vertex_mass").Read<double[]>()));
        double[] last = slices.Read(file => densities(file, times.Length - 1));
        Unfolding mesh = Unfolding.Of(slices, run.Job, last)
            ?? throw new InputException(
                new Origin(run.Folder), null, "this mesh has no coordinates, so it cannot be drawn. Of the files of meshes, only 4OFF gives them");
        string[] others = [.. run.Job.Layout.Fields.Where(field => field.Support.IsVertices && field.Name != "density").Select(field => field.Name)];
        var particles = slices.Read(ParticlePlaces.AreIn) ? ParticlePlaces.Of(slices, run.Job, last) : null;
        string NameOf(int row, string kind = "slice") => $"{kind}-{row.ToString().PadLeft(Math.Max(4, times.Length.ToString().Length), '0')}.vtu";
        for (int row = 0; row < times.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            (string, double[])[] fields = slices.Read<(string, double[])[]>(file =>
                [("density", densities(file, row)), .. others.Select(name => (name, SliceFile.ReadRow(file.Dataset(name), row)))]);

            // The masses of particles leave the vertices that had them.
            VtkFiles.WriteGrid(Path.Combine(folder, NameOf(row)), mesh, times[row], particles is null ? [.. fields, ("vertex_mass", masses)] : fields);
            if (particles is not null)
            {
                (string, Values Values)[] carried = OfParticles(run, slices, row);
                string path = Path.Combine(folder, NameOf(row, "particles"));
                VtkFiles.WritePoints(path, particles(row), (int)carried[0].Values.Length, times[row], carried, slices.Ids());
            }

            progress.Report((row + 1.0) / times.Length);
        }

        VtkFiles.WriteSeries(Path.Combine(folder, SeriesFile), times.Select((time, row) => (time, NameOf(row))));
        if (particles is not null)
        {
            VtkFiles.WriteSeries(Path.Combine(folder, ParticleSeriesFile), times.Select((time, row) => (time, NameOf(row, "particles"))));
        }

        double kept = mesh.Kept.Count(), left = run.Job.Layout.Cells - kept;
        return $"Wrote {times.Length:N0} {(times.Length == 1 ? "slice" : "slices")} of {kept:N0} cells."
            + (left > 0 ? $" The 3-sphere is opened into a ball, and {left:N0} of its cells became the outside." : "")
            + (particles is null ? "" : $" The particles are beside them, in {ParticleSeriesFile}.")
            + (run.Job.Cosmology is { ParticlesAlong: null } ? $"\n{ParticlePlaces.Caveat}" : "");
    }

    /// <summary>Each particle's mass, and its fields on a row but for those that place it.</summary>
    private static (string, Values)[] OfParticles(StoredRun run, StoredSlices slices, int row) =>
    [
        ("mass", slices.Read("particle_mass")),
        .. from field in run.Job.Layout.Fields
           where field.Support.IsParticles && field.Label is not ("position" or "weights")
           select (field.Label, slices.Read(field.Name, row)),
    ];
}
