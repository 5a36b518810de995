using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Converging;

/// <summary>The figures of <c>regge converge</c>, which have a panel for each column that they show.</summary>
internal static class StudyFigures
{
    private const int PanelHeight = 200;

    /// <summary>The values on the last shared row against the mesh's size, with the limit and the finest mesh's error.</summary>
    public static string Limits(Job job, MeshStudy study, string sizeLabel)
    {
        double[] sizes = [.. study.Meshes.Select(size => (double)size)];
        Panel Of(Extrapolated each)
        {
            List<Curve> curves = [new("", sizes, each.Values, 1, Stroke.Markers)];
            if (each is { Limit: double limit, Error: double error })
            {
                curves.Add(new("", [sizes[0], sizes[2]], [limit, limit], 0, Stroke.Dashed) { Width = 1.2 });
                curves.Add(new("", [sizes[2], sizes[2]], [each.Values[2] - error, each.Values[2] + error], 2) { Width = 3 });
            }

            string verdict = each.Order is double order ? $"order {order:F2}" : StudyFiles.Verdict(each);
            return Small(new Figure("", $"{sizeLabel} ({verdict})", each.Column.Label, curves));
        }

        return Svg.Draw(
            $"Convergence at t = {Numbers.Round(study.Times[^1], 4)}: {Captions.Of(job)}",
            [.. Headlines(job, study.At(study.Times[^1])).Select(Of)],
            2,
            "The dashed line is the extrapolated limit, and the bar is the estimated error of the finest mesh.");
    }

    /// <summary>Each column against time, on all three meshes.</summary>
    public static string Histories(Job job, MeshStudy study, string[] names)
    {
        Curve[] Curves(Column column) =>
        [
            .. study.Histories.Select((history, i) => Curve.Nth(i, names[i], history.Column(Column.Time.Name), history.Column(column.Name))),
        ];
        Column[] columns = [.. study.Histories[0].Layout.Columns.Where(column => column != Column.Time && column.Name != "z")];
        return Svg.Draw(
            $"Three {Refined.Of(job, study).Plural}: {Captions.Of(job)}",
            [.. columns.Select(column => Small(new Figure("", Column.Time.Label, column.Label, Curves(column))))],
            2,
            $"Solid: {names[0]}. Dashed: {names[1]}. Dotted: {names[2]}. Straight lines join the rows.");
    }

    /// <summary>The three spectra of a cosmological box, on the last shared row.</summary>
    public static string Spectra(Job job, MeshStudy study, string[] names)
    {
        double z = study.Histories[0].Rows.First(row => row[Column.Time.Name] == study.Times[^1])["z"];
        return PowerFigure.Draw(
            $"Three {Refined.Of(job, study).Plural} at z = {Numbers.Round(z, 4)}: {Captions.Of(job)}",
            [.. names.Zip(study.Histories, (name, history) => (name, Array.FindAll(Shell.Of(history.Cosmos!), shell => shell.Redshift == z)))]);
    }

    /// <summary>Of a cosmology's many columns, those that are quoted: two shells, the sky's nearest redshift, and one of each other kind.</summary>
    private static IEnumerable<Extrapolated> Headlines(Job job, IEnumerable<Extrapolated> all) => job.Cosmology is null ? all :
        from name in (string[])["power_over_linear_1", "power_over_linear_2", "departure_volume", "omega_q", "scatter_1", "hubble_fit"]
        from each in all
        where each.Column.Name == name
        select each;

    private static Panel Small(Figure figure)
    {
        Panel panel = Panels.Of(figure, PanelHeight, hasLegend: false);
        panel.Plot.DefaultFontSize = 12;
        return panel;
    }
}
