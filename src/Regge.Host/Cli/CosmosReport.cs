using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

/// <summary>What the commands say of a cosmological box, in its field's units.</summary>
internal static class CosmosReport
{
    /// <summary>Logs what a box will cost, its σ₈, and what is doubtful about its start. Other scenarios have no such forecast.</summary>
    public static void Forecast(Invocation call, Job job)
    {
        if (job.Cost is not Cost cost)
        {
            return;
        }

        call.Log.Information(
            "The box has {Cells:l} cells and {Particles:l} particles. It needs about {Steps:l} steps, {Memory:l} of memory and {Disk:l} of disk.",
            $"{cost.Cells:N0}", $"{cost.Particles:N0}", $"{cost.Steps:N0}", MemoryCheck.Bytes(cost.Memory), MemoryCheck.Bytes(cost.Disk));
        string own = cost.TableSigma8 is not double table ? ""
            : job.Cosmology!.Sigma8 is null ? ", which is the file's own"
            : $", scaled from the file's own {Numbers.Round(table, 4)}";
        if (job.Cosmology!.InitialConditions is null)
        {
            call.Log.Information("Its linear spectrum has σ₈ = {Sigma8:l} today{Own:l}.", Numbers.Round(cost.Sigma8, 4), own);
        }

        call.Warn(cost.Warnings);
    }

    /// <summary>The table of a run, with a line for each redshift.</summary>
    public static void Print(Cosmology cosmology, History history, Cosmos cosmos)
    {
        string[] Line(Row row, Departure? departure) =>
        [
            Numbers.Round(row["z"], 4), Numbers.Round(row[Column.Time.Name] * cosmology.Units.Gigayears, 4),
            $"{row["density_min"]:F2} to {row["density_max"]:F2}", $"{row["speed"] * Cosmology.SpeedUnit:F0}",
            CosmosSummary.ResolvedK(cosmos, row["z"]) is double k ? Numbers.Round(k, 3) : "none",
            .. departure is null ? [] : ((double[])[departure.Volume, departure.EvenVolume, departure.Hubble, departure.EvenHubble]).Select(Small),
        ];

        string amplitude = cosmology.InitialConditions is null
            ? $"σ₈ is {Numbers.Round(cosmos.Sigma8, 4)}"
            : $"the built-in spectrum fits the first row with σ₈ ≈ {Numbers.Round(cosmos.Sigma8, 2)}";
        Console.WriteLine(
            $"  The side is {Numbers.Round(cosmology.Size)} Mpc/h, {amplitude}, "
            + $"and a particle has {Numbers.Round(CosmosSummary.ParticleMass(cosmology, history), 3)} M☉/h on average.\n");
        Terminal.Table(
            [
                ["", "Gyr since", "density over", "rms speed", "resolved to", "volume/smooth − 1", "", "H/smooth − 1"],
                ["z", "the start", "the mean", "in km/s", "k in h/Mpc", "this box", "even dust", "this box", "even dust"],
                .. history.Rows.Select((row, i) => Line(row, cosmos.Departures.ElementAtOrDefault(i))),
            ],
            "  ");
        Console.WriteLine();
        if (history.Rows.Count < cosmology.RowRedshifts.Count || !history.EndReason.IsMaxTime)
        {
            Console.WriteLine($"  The history ends early, at z = {Numbers.Round(history.End["z"], 4)}: {history.EndReason}.");
        }

        if (CosmosSummary.Halos(history, history.End["z"]) is Row[] halos)
        {
            PrintHalos(cosmology, history, halos);
            return;
        }

        foreach (Departure last in cosmos.Departures.Skip(1).TakeLast(1))
        {
            Console.WriteLine("  Even dust on the same cells departs from the smooth universe too, and that is the lattice's own error.");
            Console.WriteLine($"  Only the difference can be backreaction: at z = {Numbers.Round(last.Redshift, 4)}, {Difference(last)}.");
            Console.WriteLine("  Before you take it for that, regge converge should confirm that it stays on finer meshes.");
        }

        Console.WriteLine(cosmos.SettledRedshift is double settled
            ? $"  The particles start at rest. The rows from z = {Numbers.Round(settled, 4)} on have reached the growing mode, to 10%."
            : "  The particles start at rest, and no row has yet reached the growing mode.");
        Console.WriteLine(
            $"  On the last row their speed is {history.End["speed"] * Cosmology.SpeedUnit:F0} km/s. The whole spectrum would give "
            + $"{cosmos.LinearSpeed * Cosmology.SpeedUnit:F0} km/s, but the box lacks its longest and shortest waves.");
        if (history.BoxSky is not null)
        {
            Console.WriteLine("  Nearby sources scatter because of those speeds, so the sky below is too even by about their ratio.");
        }

        Console.WriteLine();
    }

    /// <summary>The lines under the table of <c>regge converge</c>.</summary>
    public static void Print(MeshStudy study)
    {
        if (study.Histories[0].Cosmos is null)
        {
            return;
        }

        Layout layout = study.Histories[0].Layout;
        double time = study.Times[^1], z = study.Histories[0].Rows.First(row => row[Column.Time.Name] == time)["z"];
        Console.WriteLine($"\n  That row is z = {Numbers.Round(z, 4)}. Lengths and times are in sides of the first slice, and speeds are over c.");
        foreach (Column shell in study.At(time).Select(each => each.Column).Except(layout.Columns).Except(layout.Diagnostics))
        {
            Console.WriteLine($"  {shell.Name} is {shell.Label}{(shell.Label.StartsWith("P at") ? " h/Mpc, in (Mpc/h)³" : "")}.");
        }

        foreach (Column fitted in study.At(time).Select(each => each.Column).Intersect(layout.Diagnostics))
        {
            Console.WriteLine($"  {fitted.Name} is the {fitted.Label}{(fitted.Name == "hubble_fit" ? ", in km/s/Mpc" : "")}.");
        }

        Console.WriteLine("\n  The departure from even dust on the same cells is backreaction only if it settles as the mesh is refined.");
    }

    private static void PrintHalos(Cosmology cosmology, History history, Row[] halos)
    {
        Console.WriteLine(halos.Length == 0
            ? "  The last row has no halo of 20 particles or more."
            : $"  Halos of 20 particles or more on the last row: {halos.Length:N0}. They hold "
                + $"{100 * CosmosSummary.Grouped(cosmology, history, halos):F1}% of the mass, "
                + $"and the largest has {Numbers.Round(halos[0]["mass"], 3)} M☉/h.");
        if (history.Layout is { Softening: double softening, Box: Box box })
        {
            Console.WriteLine(
                $"  Gravity is Einstein's above a cube of {Numbers.Round(cosmology.Size / box.X, 3)} Mpc/h, and Newton's below, "
                + $"softened at {Numbers.Round(softening * cosmology.Size / Math.Cbrt(history.Diagnostics["particles"]), 3)} Mpc/h.");
        }

        Console.WriteLine("  The table's densities are those of the mesh. Its departures from even dust bound backreaction, and do not measure it.\n");
    }

    private static string Difference(Departure row) => $"{Small(row.Volume - row.EvenVolume)} of the volume and {Small(row.Hubble - row.EvenHubble)} of H";

    private static string Small(double value) => value.ToString("+0.00e+00;-0.00e+00;0");
}
