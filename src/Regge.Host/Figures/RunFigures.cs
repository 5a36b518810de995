using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The figures of a run folder: three that every run has, and any of its model's own.</summary>
internal sealed class RunFigures(Job job, History history, string folder)
{
    public Job Job => job;

    public History History => history;

    /// <summary>The run's folder, in which its slices are complete.</summary>
    public string Folder => folder;

    public void Write(IReadOnlyList<Counterpart> counterparts)
    {
        string Beside(string subject, Column x, Column y) => Draw(subject, AxisOf(x), AxisOf(y),
        [
            new Curve("Regge", history.Column(x.Name), history.Column(y.Name), 1) { Width = 2.2 },
            .. counterparts.Select((other, i) =>
                new Curve(other.Name.Replace('-', '–'), other.Column(x.Name), other.Column(y.Name), 2 * i, i == 0 ? Stroke.Dotted : Stroke.Dashed)),
        ]);

        (string File, string Svg)[] figures =
        [
            ("expansion.svg", Beside("Rate of expansion", Column.Volume, Column.VolumeRate)),
            ("volume.svg", Beside("Volume", Column.Time, Column.Volume)),
            ("lengths.svg", AgainstTime("Edge lengths", "edge length", history.Layout.EdgeLengths)),
            .. job.Model.Figures(this),
        ];
        Array.ForEach(figures, figure => File.WriteAllText(Path.Combine(folder, figure.File), figure.Svg));
    }

    public Column ColumnNamed(string name) => history.Layout.Columns.Single(column => column.Name == name);

    /// <summary>Two columns against time: an error on a logarithmic axis at the left, and another at the right.</summary>
    public string OnTwoAxes(string subject, Column error, Column other)
    {
        double[] times = history.Column(Column.Time.Name), sizes = Array.ConvertAll(history.Column(error.Name), size => size > 0 ? size : double.NaN);
        Curve[] curves = [Curve.Nth(0, error.Label, times, sizes), Curve.Nth(1, other.Label, times, history.Column(other.Name)) with { IsOnRight = true }];
        return Svg.Draw(new Figure(Title(subject), AxisOf(Column.Time), new Axis(error.Label) { Logarithmic = true }, curves) { Right = other.Label });
    }

    public string Title(string subject) => job.Name is Keys.Untitled or "" ? subject : $"{subject}: {job.Name}";

    public string Draw(string subject, Axis x, Axis y, IReadOnlyList<Curve> curves) => Svg.Draw(new Figure(Title(subject), x, y, curves));

    /// <summary>Columns of one dimension.</summary>
    public string AgainstTime(string subject, string label, IReadOnlyList<Column> columns) => Draw(
        subject,
        AxisOf(Column.Time),
        AxisOf(columns[0], label),
        [.. columns.Select((column, i) => Curve.Nth(i, column.Label, history.Column(Column.Time.Name), history.Column(column.Name)))]);

    /// <summary>A column's axis, with a second scale in Mpc and Gyr if the scenario has units.</summary>
    public Axis AxisOf(Column column, string? label = null) => new(label ??= column.Label)
    {
        Second = job.Units is Units units && UnitNames.Of(column.Dimension) is string unit ? ($"{label} ({unit})", units.Factor(column.Dimension)) : null,
    };
}
