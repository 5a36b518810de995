using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>A column of a sweep's table, or the duration of its histories.</summary>
internal sealed record Quantity(string Name, string Label, Dimension Dimension);

/// <summary>Draws a sweep's quantities against its keys.</summary>
/// <param name="first">The scenario of its first point.</param>
/// <param name="layouts">What the results of its points hold.</param>
internal sealed class SweepFigure(SweepRows rows, Job first, IReadOnlyList<Layout> layouts)
{
    private static readonly Quantity Duration = new("duration", "duration, end − start", Column.Time.Dimension);
    private static readonly Quantity Age = new("age", "age at time symmetry", Column.Time.Dimension);
    private static readonly (string Name, string Words)[] SummaryRows =
        [("time_symmetry", "at time symmetry"), ("start", "at the start"), ("end", "at the end")];

    /// <summary>What kind of history a point has. A curve is broken where it changes.</summary>
    private static readonly string[] KindColumns = ["history", "start.reason", "end.reason"];

    public string Title => first.Name is Keys.Untitled or "" ? "Sweep" : $"Sweep: {Lettering.Verbatim(first.Name, 70)}";

    /// <summary>What can be drawn.</summary>
    public IReadOnlyList<Quantity> Quantities { get; } =
    [
        Duration, Age, new("max_residual", "largest residual", default),
        .. from row in SummaryRows
           from column in layouts.SelectMany(layout => layout.Columns).DistinctBy(column => column.Name)
           select new Quantity($"{row.Name}.{column}", $"{column.Label} {row.Words}", column.Dimension),
        .. layouts.SelectMany(layout => layout.Diagnostics).DistinctBy(column => column.Name)
            .Select(column => new Quantity(column.Name, column.Label, column.Dimension)),
        .. rows.Header.Select(name => new Quantity(name, Lettering.Verbatim(name), default)),
    ];

    /// <summary>The unit of mass, unless it is swept itself.</summary>
    public double? SolarMasses => rows.Axes.Any(axis => axis.Key.Name == Keys.MassUnit.Name) ? null : (double?)first.Settings[Keys.MassUnit];

    public Units? Units => SolarMasses is double unit ? new Units(unit) : null;

    /// <summary>What is drawn unless other columns are asked for. A family of curves shows only the duration.</summary>
    public IReadOnlyList<Quantity> Usual
    {
        get
        {
            Quantity[] Known(IEnumerable<string> names) => [.. names.Distinct().Select(name => Quantities.First(known => known.Name == name)).Where(HasValues)];
            IEnumerable<string> lengths = layouts.SelectMany(layout => layout.EdgeLengths).Select(length => $"time_symmetry.{length}");
            Quantity[] leading = Known(first.Model.SweepHeadlines(first)), all = Known([.. lengths, Duration.Name, Age.Name]);
            bool lasts = rows.Points.Any(point => Value(point, Duration) > 0);
            return leading.Length > 0 && rows.Up is null ? leading : rows.Family.Count > 1 && lasts ? [Duration] : all;
        }
    }

    public bool HasValues(Quantity quantity) => rows.Points.Any(point => double.IsFinite(Value(point, quantity)));

    public string Draw()
    {
        IReadOnlyList<Quantity> shown = Usual;
        return rows.Up is not null ? Svg.Draw(MapOf(shown.Count > 0 ? shown[0] : Duration))
            : Svg.Draw(Frame(null, shown) with { Curves = Styled(Curves(null, shown, "")) });
    }

    /// <summary>A figure without its curves.</summary>
    /// <param name="x">What runs across, if not the key.</param>
    public Figure Frame(Quantity? x, IReadOnlyList<Quantity> shown) =>
        new(shown.Count > 0 ? Title : "No point has a solution", x is null ? AxisOf(rows.Across) : AxisOf([x]), AxisOf(shown), [])
        {
            Notes = shown.Any(quantity => SkyWords.Fits.Any(fit => fit.Key == quantity.Name)) ? SkyWords.Caveat : [],
        };

    /// <summary>Gives each curve a colour and dashes of its own.</summary>
    public static Curve[] Styled(IEnumerable<Curve> curves) =>
        [.. curves.Select((curve, n) =>
            Curve.Nth(n, curve.Name, curve.X, curve.Y) is var own && curve.Stroke == Stroke.Markers ? own with { Stroke = Stroke.Markers } : own)];

    /// <param name="x">What runs across, if not the key.</param>
    /// <param name="prefix">What to put before each name.</param>
    public IEnumerable<Curve> Curves(Quantity? x, IReadOnlyList<Quantity> shown, string prefix) =>
        from line in rows.Family
        from quantity in shown
        let name = string.Join(", ", new[] { prefix, line.Name, shown.Count > 1 || prefix + line.Name == "" ? quantity.Label : "" }.Where(part => part != ""))
        select CurveOf(name, line.Offset, x, quantity);

    public Map MapOf(Quantity quantity)
    {
        (SweepRows.Stop[] across, SweepRows.Stop[] up) = (rows.Across.Stops, rows.Up!.Stops);
        int Point(int i, int j) => rows.Family[0].Offset + across[i].Offset + up[j].Offset;
        string? unit = Units is null ? null : UnitNames.Of(quantity.Dimension);
        double[,] values = Map.Grid(across.Length, up.Length, (i, j) => Value(Point(i, j), quantity) * (Units?.Factor(quantity.Dimension) ?? 1));
        bool IsSolved(int i, int j) => rows.Text(Point(i, j), "status") == "ok";
        return new Map(
            Title + (rows.Family[0].Name == "" ? "" : $", at {rows.Family[0].Name}"), AxisOf(rows.Across), AxisOf(rows.Up),
                quantity.Label + (unit is null ? "" : $" ({unit})"),
            [.. across.Select(stop => stop.Place)], [.. up.Select(stop => stop.Place)], values)
        {
            Gaps =
            [
                new("no solution", (i, j) => !IsSolved(i, j)),
                new(quantity.Name.StartsWith("time_symmetry.", StringComparison.Ordinal) ? "never rests" : "solved, but has no such value",
                    (i, j) => IsSolved(i, j) && !double.IsFinite(values[i, j])),
            ],
        };
    }

    public Axis AxisOf(SweepRows.Direction direction) => Captions.AxisOf(direction.Axis.Key, SolarMasses) with
    {
        Categories = direction.Axis.IsNumeric ? null : [.. direction.Stops.Select(stop => Captions.Value(direction.Axis.Key.Name, stop.Label))],
        Logarithmic = direction.Axis.IsLogarithmic && direction.Stops[0].Place > 0,
    };

    public Axis AxisOf(IReadOnlyList<Quantity> shown) => UnitNames.AxisOf(
        shown is [Quantity only] ? only.Label
        : shown.All(each => each.Dimension.Power == 1) ? "length or time (G = c = 1)"
        : shown.Select(each => each.Label.Split(" of ")[0]).Distinct().ToArray() is [string common] ? common
        : "value",
        Units,
        shown.Select(each => each.Dimension));

    private Curve CurveOf(string name, int offset, Quantity? x, Quantity y)
    {
        List<double> xs = [], ys = [];
        string? last = null;
        foreach (SweepRows.Stop stop in rows.Across.Stops)
        {
            int point = offset + stop.Offset;
            string kind = string.Join(' ', KindColumns.Select(column => rows.Text(point, column)));
            double place = x is null ? stop.Place : Value(point, x);
            xs.AddRange(last is null || kind == last ? [place] : [place, place]);
            ys.AddRange(last is null || kind == last ? [Value(point, y)] : [double.NaN, Value(point, y)]);
            last = kind;
        }

        bool isFew = rows.Across.Stops.Length <= 12 || !rows.Across.Axis.IsNumeric;
        return new Curve(name, xs, ys, 0, isFew ? Stroke.Markers : Stroke.Solid);
    }

    private double Value(int point, Quantity quantity) =>
        quantity == Duration ? rows.Number(point, $"end.{Column.Time}") - rows.Number(point, $"start.{Column.Time}") : rows.Number(point, quantity.Name);
}
