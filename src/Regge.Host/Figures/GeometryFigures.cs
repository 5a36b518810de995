using OxyPlot;
using OxyPlot.Annotations;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Figures;

/// <summary>The figures of a box's geometry: maps of Φ and of B, their spectra, and the spheres.</summary>
internal static class GeometryFigures
{
    /// <summary>Along a side of the map of B.</summary>
    private const int Arrows = 16;

    public static IEnumerable<(string File, string Svg)> Draw(RunFigures run)
    {
        Row[][]? RowsOf(string name) =>
            run.History.Tables.FirstOrDefault(table => table.Name == name)?.Rows.GroupBy(row => row["t"]).Select(rows => rows.ToArray()).ToArray();
        return RowsOf("potentials") is not Row[][] spectra ? [] :
        [
            .. Maps(run), ("potentials.svg", Spectra(run, spectra)),
            .. RowsOf("spheres") is [.., Row[] last] ? [("spheres.svg", Spheres(run, last))] : ((string, string)[])[],
        ];
    }

    private static string When(RunFigures run, Row row) =>
        run.History.Cosmos is null ? $"t = {Numbers.Round(row["t"], 4)}" : $"z = {Numbers.Round(row["z"], 4)}";

    private static IEnumerable<(string File, string Svg)> Maps(RunFigures run)
    {
        using var file = new SliceReader(Path.Combine(run.Folder, SliceFile.FileName));
        int last = run.History.Rows.Count - 1;
        (double centre, double thickness) =
            WebFigures.Slab(file.Read("particle_mass"), file.Read("particle_position", last), run.Job.Cosmology?.ParticlesAlong is not null);
        var slab = new SlabMean(run.History.Layout.Box!.X, file.Read("vertices"), centre, thickness);
        (double side, string unit) = run.Job.Cosmology is Cosmology cosmology ? (cosmology.Size, " Mpc/h") : (1, " of the side");
        double[] places = Array.ConvertAll(slab.Places, x => x * side);
        string inUnit = run.Job.Cosmology is null ? "" : " (Mpc/h)";
        string where = $"It is the mean through {(run.Job.Cosmology is null ? "a slab" : "the slab of web.svg")}, {Numbers.Round(thickness * side, 3)}{unit} "
            + $"thick, about the height {Numbers.Round(centre * side, 3)}.";
        Panel Of(string label, double[,] values) => Panels.Of(new Map("", $"x{inUnit}", $"y{inUnit}", label, places, places, values) { IsToScale = true });
        string Page(string subject, Panel panel, params string[] notes) => Svg.Draw(
            run.Title($"{subject} at {When(run, run.History.End)}"), [panel], 1,
            [where, .. notes, "No wave is shorter than two cubes. potentials.svg shows the error."]);

        double[][,] b = [.. Enumerable.Range(0, 3).Select(axis => slab.Of(file.Read("frame_dragging", last), axis))];
        double[,] size = Map.Grid(places.Length, places.Length, (i, j) => Math.Sqrt(b.Sum(part => part[i, j] * part[i, j])));
        Panel dragging = Of("|B|", size);
        double scale = 0.45 * side / (Arrows * size.Cast<double>().Max());
        int[] marked = [.. Enumerable.Range(0, Arrows).Select(arrow => (int)((arrow + 0.5) * places.Length / Arrows))];
        foreach ((int i, int j) in from i in marked from j in marked where scale * double.Hypot(b[0][i, j], b[1][i, j]) > 0.004 * side select (i, j))
        {
            DataPoint Along(double part) => new(places[i] + (part * scale * b[0][i, j]), places[j] + (part * scale * b[1][i, j]));
            dragging.Plot.Annotations.Add(
                new ArrowAnnotation { StartPoint = Along(-1), EndPoint = Along(1), Color = OxyColors.White, HeadLength = 4, HeadWidth = 1.5 });
        }

        return
        [
            ("potential.svg", Page("The potential", Of("Φ", slab.Of(file.Read("potential", last))))),
            ("frame-dragging.svg", Page("Frame dragging", dragging, "The arrows are the part of B that lies in the slab.")),
        ];
    }

    /// <summary>A shell in which the particles have next to no power has no ratio.</summary>
    private static string Spectra(RunFigures run, Row[][] all)
    {
        Row[][] rows = [.. Svg.Thin(all.Length, 4).Select(i => all[i])];
        var k = new Axis(run.History.Cosmos is null ? "k, for a side of 1" : "k (h/Mpc)") { Logarithmic = true };
        Curve Of(string name, int n, Func<Row, double> value, Stroke stroke) =>
            new(name, [.. rows[n].Select(row => row["k"])], [.. rows[n].Select(row => value(row) is > 0 and double y ? y : double.NaN)], n + 1, stroke);
        Panel Power(string column, string symbol) => Panels.Of(
            new Figure("", k, new Axis($"P of {symbol}{(run.History.Cosmos is null ? "" : ", in (Mpc/h)³")}") { Logarithmic = true },
            [
                .. rows.Select((_, n) => Of("", n, row => row[column + "_matter"], Stroke.Dashed)),
                .. rows.Select((_, n) => Of("", n, row => row[column], Stroke.Markers)),
            ]),
            300);
        Panel Ratio(string column, string symbol)
        {
            double least = 1e-4 * rows.SelectMany(row => row).Max(row => row[column + "_matter"]);
            double RatioOf(Row row) => row[column + "_matter"] > (run.History.Cosmos is null ? least : 0) ? row[column] / row[column + "_matter"] : 0;
            Curve unity = Of("", 0, _ => 1, Stroke.Dotted) with { Colour = 0 };
            var ratio = new Axis($"{symbol}: lattice over particles") { Logarithmic = rows.SelectMany(row => row).Max(RatioOf) > 2 };
            return Panels.Of(new Figure("", k, ratio, [unity, .. rows.Select((own, n) => Of(When(run, own[0]), n, RatioOf, Stroke.Markers))]), 260);
        }

        Panel[] panels = [Power("phi", "Φ"), Power("b", "B"), Ratio("phi", "Φ"), Ratio("b", "B")];
        Array.ForEach(panels, panel => panel.Plot.PlotMargins = new(74, double.NaN, double.NaN, double.NaN));
        Array.ForEach(panels[2..], panel => panel.Plot.Legends.ToList().ForEach(legend => (legend.LegendSymbolLength, legend.LegendColumnSpacing) = (24, 10)));
        return Svg.Draw(
            run.Title("The potential and the frame dragging"), panels, 2,
            "Marks are from the lattice's lengths and momenta, and dashed lines from the particles.",
            "Their ratio is the error of Einstein's constraints. It leaves out the evolution's, which both share.");
    }

    private static string Spheres(RunFigures run, Row[] rows)
    {
        (string Column, string Name)[] shown =
            [("density", "density's contrast"), ("hubble", "local H"), ("curvature", "curvature Ω_R"), ("backreaction", "backreaction Ω_Q")];
        double[] radii = [.. rows.Select(row => row["radius"])];
        double[] Sizes(string column) => [.. rows.Select(row => row[column] > 0 ? row[column] : double.NaN)];
        Curve[] curves = [.. shown.Select((each, n) => new Curve(each.Name, radii, Sizes(each.Column), n + 1, Stroke.Markers))];
        var size = new Axis("root mean square") { Logarithmic = true };
        var radius = new Axis(run.History.Cosmos is null ? "radius over the side" : "comoving radius (Mpc/h)") { Logarithmic = true };
        return Svg.Draw(new Figure(run.Title($"Averages over spheres at {When(run, rows[0])}"), radius, size, curves)
        {
            Notes =
            [
                "There is a sphere about each vertex. Each value is a part of the whole box's density, H or H².",
                "One run gives no error, as the mesh smooths small spheres and the box lacks long waves.",
            ],
        });
    }
}
