using System.Numerics;
using OxyPlot;
using OxyPlot.Series;
using Regge.Host.Plotting;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The particles themselves, on a run's last slice.</summary>
internal static class ParticleFigures
{
    /// <summary>More would make the file slow to open.</summary>
    private const int MostDots = 25_000;

    /// <param name="wave">The numbers of waves along a box's sides, if all its dust varies in that one direction.</param>
    public static IEnumerable<(string File, string Svg)> Draw(RunFigures run, int[]? wave)
    {
        using var file = new SliceReader(Path.Combine(run.Folder, SliceFile.FileName));
        if (!ParticlePlaces.AreIn(file.File))
        {
            yield break;
        }

        int last = run.History.Rows.Count - 1;
        Values masses = file.Read("particle_mass");
        string time = $"t = {Numbers.Round(run.History.End[Column.Time.Name], 4)}";
        if (run.Job.Settings[Keys.Lattice] is not Box box)
        {
            Vector3[] opened = ParticlePlaces.OnSphere(file.File, run.Job.Model.Densities(file.File)(file.File, last))(file.File, last);
            yield return ("particles.svg", Projection(run, time, i => (opened[i].X, opened[i].Y), masses));
            yield break;
        }

        Values places = file.Read("particle_position", last);
        yield return ("particles.svg", Projection(run, time, i => (places[3L * i], places[(3L * i) + 1] * box.Y / box.X), masses));
        if (wave is not null)
        {
            yield return ("phase-space.svg", PhaseSpace(run, time, box, wave, (places, file.Read("particle_velocity", last), masses)));
        }
    }

    private static string Projection(RunFigures run, string time, Func<int, (double X, double Y)> place, Values masses)
    {
        var box = run.Job.Settings[Keys.Lattice] as Box;
        (double height, int pixels) = box is null ? (Math.PI, 690) : ((double)box.Y / box.X, 70 + (int)Math.Clamp(620.0 * box.Y / box.X, 150, 800));
        Axis Side(string name, double size) => new(box is null ? name : $"comoving {name}") { Window = (box is null ? -size : 0, size) };
        var frame = new Figure("", Side("x", box is null ? Math.PI : 1), Side("y", height), []);
        string opened = box is null ? "The 3-sphere is opened into a ball, and seen along z." : "The box is seen along z.";
        return Scatter(run.Title($"The particles at {time}"), Panels.Of(frame, pixels), masses, place, opened);
    }

    /// <summary>Before shells cross, the dust lies on one curve with one velocity at each place. Afterwards that curve folds over.</summary>
    private static string PhaseSpace(RunFigures run, string time, Box box, int[] wave, (Values Places, Values Velocities, Values Masses) particles)
    {
        double[] normal = [(double)wave[0] / box.X, (double)wave[1] / box.Y, (double)wave[2] / box.Z];
        double length = Math.Sqrt(normal.Sum(part => part * part));
        (double X, double Y) Point(int i)
        {
            double phase = Enumerable.Range(0, 3).Sum(k => wave[k] * particles.Places[(3L * i) + k]);
            return (phase - Math.Floor(phase), Enumerable.Range(0, 3).Sum(k => normal[k] * particles.Velocities[(3L * i) + k]) / length);
        }

        double fastest = Enumerable.Range(0, (int)particles.Masses.Length).Max(i => Math.Abs(Point(i).Y));
        var frame = new Figure(
            "",
            new Axis("place along the wave, in wavelengths") { Window = (0, 1) },
            new Axis("peculiar velocity along the wave, over c") { Window = (-fastest, fastest) },
            []);
        return Scatter(
            run.Title($"Phase space at {time}"), Panels.Of(frame), particles.Masses, Point, "Where one place has several velocities, shells have crossed.");
    }

    /// <summary>A dot's area is in proportion to its mass. Too many are thinned by a seeded draw, as a stride would show the mesh.</summary>
    private static string Scatter(string title, Panel frame, Values masses, Func<int, (double X, double Y)> point, string note)
    {
        var random = new Random(1);
        int[] shown = [.. Enumerable.Range(0, (int)masses.Length).Where(_ => random.Next((int)masses.Length) < MostDots)];
        double radius = Math.Clamp(150 / Math.Sqrt(shown.Length), 0.8, 3), mean = masses.Aggregate(0, (sum, mass) => sum + mass) / masses.Length;
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerFill = OxyColor.FromArgb((byte)(shown.Length > 5000 ? 110 : 190), 0, 70, 130) };
        foreach (int i in shown)
        {
            (double x, double y) = point(i);
            dots.Points.Add(new ScatterPoint(x, y, radius * Math.Clamp(Math.Sqrt(masses[i] / mean), 0.4, 4)));
        }

        frame.Plot.Series.Add(dots);
        string count = shown.Length < masses.Length ? $"{shown.Length:N0} of the {masses.Length:N0}" : $"All {masses.Length:N0}";
        return Svg.Draw(title, [frame], 1, $"{note} {count} particles are drawn, and heavier ones are larger.");
    }
}
