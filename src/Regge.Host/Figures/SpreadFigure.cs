namespace Regge.Host.Figures;

/// <summary>The spread of the H₀ that several observers fit, against the depth of their surveys.</summary>
internal static class SpreadFigure
{
    public static IEnumerable<(string File, string Svg)> Draw(RunFigures run)
    {
        if (run.History.Tables.FirstOrDefault(table => table.Name == "hubble_spread") is not { Rows.Count: > 0 } table)
        {
            yield break;
        }

        double[] depths = [.. table.Rows.Select(row => row["depth"])];
        double[] Percent(string column) => [.. table.Rows.Select(row => row[column] > 1e-12 ? 100 * row[column] : double.NaN)];
        (string Column, string Name, Stroke Stroke)[] others =
        [
            ("linear_box", "linear theory, for the mesh's waves", Stroke.Solid), ("linear", "linear theory, for the whole spectrum", Stroke.Dashed),
            ("even", "the mesh alone, in even dust", Stroke.Dotted),
        ];
        Curve[] curves =
        [
            new($"{run.History.BoxSkies.Count} observers", depths, Percent("spread"), 1, Stroke.Markers) { Errors = Percent("spread_error") },
            .. from other in others.Index()
               where table.Columns.Any(column => column.Name == other.Item.Column)
               select new Curve(other.Item.Name, depths, Percent(other.Item.Column), 2 + other.Index, other.Item.Stroke),
        ];
        var spread = new Axis("standard deviation of the fitted H₀ (%)") { Logarithmic = true };
        yield return ("hubble-spread.svg", Svg.Draw(new Figure(run.Title("The spread of H₀"), "depth of the survey, as a redshift", spread, curves)
        {
            Notes =
            [
                "Each fit takes all of the observer's redshifts up to that depth, and knows the true Ω_Λ.",
                "The bars take the observers as independent. They share one box, so the true errors are larger.",
            ],
        }));
    }
}
