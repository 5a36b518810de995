using PureHDF;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>The particles of a cosmological box, as one Gadget snapshot for each row.</summary>
internal sealed class GadgetExport : IExport
{
    public string Name => "gadget";

    public string? Refusal(StoredRun run) =>
        CosmologyOf(run) is null
            ? "a Gadget snapshot needs a redshift and a side in Mpc/h, and this run's scenario has no cosmology. A run with a mesh can be exported as vtk"
            : run.HasSlices ? null : $"this run has no {SliceFile.FileName}, which holds its particles";

    public string Advice(StoredRun run, string folder) =>
        $"The last is {Text.Printable(Path.Combine(folder, NameOf(run.Rows.Count - 1)))}, which yt.load opens.";

    public string Write(StoredRun run, string folder, IProgress<double> progress, CancellationToken cancellation)
    {
        Cosmology cosmology = CosmologyOf(run)!;
        double[] redshifts = run.Column("z");
        using var slices = new StoredSlices(run.Folder);
        double[] times = slices.Read(file => file.Dataset("t").Read<double[]>());
        Values masses = slices.Read("particle_mass");
        if (times.Length == 0 || !times.SequenceEqual(run.Column(Column.Time.Name)))
        {
            throw new InputException(new Origin(run.Folder), null, $"{Runner.TrajectoryFile} and {SliceFile.FileName} do not hold the same rows");
        }

        for (int row = 0; row < redshifts.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            Values Read(string name) => slices.Read(name, row) is var vectors && vectors.Length == 3 * masses.Length
                ? vectors
                : throw new InputException(new Origin(Path.Combine(run.Folder, SliceFile.FileName)), name, "there must be three values for each particle");
            GadgetFile.Write(
                Path.Combine(folder, NameOf(row)), cosmology, redshifts[row], (Read("particle_position"), Read("particle_velocity"), masses), slices.Ids());
            progress.Report((row + 1.0) / redshifts.Length);
        }

        return $"Wrote {redshifts.Length:N0} {(redshifts.Length == 1 ? "snapshot" : "snapshots")} of {masses.Length:N0} particles, "
            + $"from z = {Numbers.Round(redshifts[0], 4)} to {Numbers.Round(redshifts[^1], 4)}."
            + (GadgetFile.CommonMass(masses) is null ? "\nTheir masses differ, so weight every sum by Masses." : "")
            + (cosmology.ParticlesAlong is null ? $"\n{ParticlePlaces.Caveat}" : "");
    }

    private static string NameOf(int row) => $"snapshot_{row:D3}.hdf5";

    private static Cosmology? CosmologyOf(StoredRun run) => run.Job.Cosmology;
}
