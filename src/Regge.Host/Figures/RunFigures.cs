using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The figures of a run folder.</summary>
internal static class RunFigures
{
    private static readonly (string Column, string Label)[] Lengths =
    [
        ("l1", "l₁, edges of the changed cell"), ("l0", "l₀, the other edges"), ("l", "l, every edge"), ("l_max", "longest edge"), ("l_min", "shortest edge"),
    ];

    public static void Write(Job job, History history, IReadOnlyList<Counterpart> counterparts, string folder)
    {
        Units? units = job.Units;
        Axis Scaled(string label, string unit, int lengths, int times) => new(label)
        {
            Second = units is null ? null : ($"{label} ({unit})", Math.Pow(units.Megaparsecs, lengths) * Math.Pow(units.Gigayears, times)),
        };

        void Save(string name, string subject, Axis x, Axis y, IEnumerable<Curve> curves)
        {
            string title = job.Name is Keys.Untitled or "" ? subject : $"{subject}: {job.Name}";
            File.WriteAllText(Path.Combine(folder, name), Svg.Draw(new Figure(title, x, y, [.. curves])));
        }

        IEnumerable<Curve> Beside(string x, string y) => counterparts
            .Select((other, i) => new Curve(other.Name.Replace('-', '–'), other.Column(x), other.Column(y), 2 * i, i == 0 ? Stroke.Dotted : Stroke.Dashed))
            .Prepend(new Curve("Regge", history.Column(x), history.Column(y), 1) { Width = 2.2 });

        Axis time = Scaled("time t", "Gyr", 0, 1), volume = Scaled("volume U", "Mpc³", 3, 0);
        Save("expansion.svg", "Rate of expansion", volume, Scaled("dU/dt", "Mpc³/Gyr", 3, -1), Beside("volume", "volume_dot"));
        Save("volume.svg", "Volume", time, volume, Beside("t", "volume"));
        Save("lengths.svg", "Edge lengths", time, Scaled("edge length", "Mpc", 1, 0), Lengths
            .Where(length => history.Columns.Contains(length.Column))
            .Select((length, i) => Curve.Nth(i, i == 2 ? "l, unperturbed" : length.Label, history.Column("t"), history.Column(length.Column))));
    }
}
