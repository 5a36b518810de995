using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The figures of a run folder: three that every run has, and any of its model's own.</summary>
internal sealed class RunFigures(Job job, History history, string folder)
{
    public Job Job => job;

    public History History => history;

    /// <summary>The run's folder, in which its slices are complete.</summary>
    public string Folder => folder;

    public void Write(IReadOnlyList<Counterpart> counterparts) => Concurrently.Do(() => Save(Common(counterparts)), () => Save(job.Model.Figures(this)));

    public Column ColumnNamed(string name) => history.Layout.Columns.Single(column => column.Name == name);

    /// <summary>Two columns against time: an error on a logarithmic axis at the left, and another at the right.</summary>
    public string OnTwoAxes(string subject, Column error, Column other)
    {
        double[] times = history.Column(Column.Time.Name), sizes = Array.ConvertAll(history.Column(error.Name), size => size > 0 ? size : double.NaN);
        Curve[] curves = [Curve.Nth(0, error.Label, times, sizes), Curve.Nth(1, other.Label, times, history.Column(other.Name)) with { IsOnRight = true }];
        curves = Array.ConvertAll(curves, curve => curve.Marked(times.Length));
        return Svg.Draw(new Figure(Title(subject), AxisOf(Column.Time), new Axis(error.Label) { Logarithmic = true }, curves) { Right = other.Label });
    }

    public string Title(string subject) => $"{subject}: {Captions.Of(job)}";

    public string Draw(string subject, Axis x, Axis y, IReadOnlyList<Curve> curves) => Svg.Draw(new Figure(Title(subject), x, y, curves));

    /// <summary>Columns of one dimension.</summary>
    public string AgainstTime(string subject, string label, IReadOnlyList<Column> columns, bool isLogarithmic = false) => Draw(
        subject,
        AxisOf(Column.Time),
        AxisOf(columns[0], label) with { Logarithmic = isLogarithmic },
        [.. columns.Select((column, i) => Curve.Nth(i, column.Label, Smooth(Column.Time), Shown(column, isLogarithmic)).Marked(history.Rows.Count))]);

    public Axis AxisOf(Column column, string? label = null) => UnitNames.AxisOf(label ?? column.Label, job.Units, column.Dimension);

    private void Save(IEnumerable<(string File, string Svg)> figures)
    {
        foreach ((string file, string svg) in figures)
        {
            File.WriteAllText(Path.Combine(folder, file), svg);
        }
    }

    private (string File, string Svg)[] Common(IReadOnlyList<Counterpart> counterparts)
    {
        // A lattice that grows without bound would leave counterparts that recollapse as a speck, so it runs off the figure.
        double[] volumes = Smooth(Column.Volume);
        double most = 3 * Math.Max(volumes.Min(), counterparts.Select(other => other.Column(Column.Volume.Name).Max()).DefaultIfEmpty(volumes.Max()).Max());
        bool isCut = volumes.Max() > 2 * most;

        string Beside(string subject, Column x, Column y)
        {
            Axis Shown(Column column)
            {
                double[] inView = [.. Smooth(column).Where((_, i) => volumes[i] <= most), .. counterparts.SelectMany(other => other.Column(column.Name))];
                return AxisOf(column) with { Window = isCut ? (inView.Min(), inView.Max()) : null };
            }

            // The rows of a cosmological box are so far apart that a line through them would seem to leave the smooth universe.
            string name = isCut ? $"Regge, which goes on to U = {Scales.TickLabel(double.Parse(Numbers.Round(volumes.Max(), 3)))}" : "Regge";
            Curve own = history.Cosmos is null
                ? new(name, Smooth(x), Smooth(y), 1) { Width = 2.2 }
                : new(name, history.Column(x.Name), history.Column(y.Name), 1, Stroke.Dots);
            return Draw(subject, Shown(x), Shown(y),
            [
                own.Marked(history.Rows.Count),
                .. counterparts.Select((other, i) =>
                    new Curve(other.Name.Replace('-', '–'), other.Column(x.Name), other.Column(y.Name), 2 * i, i == 0 ? Stroke.Dotted : Stroke.Dashed)),
            ]);
        }

        return
        [
            ("expansion.svg", Beside("Rate of expansion", Column.Volume, Column.VolumeRate)),
            ("volume.svg", Beside("Volume", Column.Time, Column.Volume)),
            ("lengths.svg", AgainstTime("Edge lengths", "edge length", history.Layout.EdgeLengths)),
        ];
    }

    /// <summary>A logarithmic axis cannot show a column from the row on which it is zero.</summary>
    private double[] Shown(Column column, bool isLogarithmic)
    {
        double least = history.Column(column.Name).Where(value => value > 0).DefaultIfEmpty().Min();
        return [.. Smooth(column).Select(value => isLogarithmic && (value < least || value <= 0) ? double.NaN : value)];
    }

    private double[] Smooth(Column column) => Smoothing.Of(column.Name, history.Column);
}
