using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Ensembles;

/// <summary>A table's means. Rows are matched by their coordinates, and one that some run lacks is dropped, except in a histogram.</summary>
internal sealed class MeanTable
{
    private const string ErrorSuffix = "_error";

    private readonly MemberTable first;
    private readonly int[] columns;
    private readonly Mean[][] rows;

    public MeanTable(MemberTable[][] samples)
    {
        first = samples[0][0];

        // The error over the seeds takes the place of a run's own.
        columns = [.. Enumerable.Range(0, first.Columns.Length).Where(c => !first.Columns[c].EndsWith(ErrorSuffix, StringComparison.Ordinal))];
        int[] coordinates = [.. columns.Where(IsCoordinate)];
        string Place(double[] row) => string.Join(' ', coordinates.Select(c => row[c].ToString("G10")));
        Dictionary<string, double[]>[][] found =
            [.. samples.Select(sample => Array.ConvertAll(sample, table => table.Rows.DistinctBy(Place).ToDictionary(Place)))];
        IEnumerable<double[]> places = samples.SelectMany(sample => sample).SelectMany(table => table.Rows).DistinctBy(Place);
        places = first.IsHistogram
            ? places.OrderByDescending(row => row[coordinates[0]]).ThenBy(row => row[coordinates[1]])
            : places.Where(row => found.All(sample => sample.All(own => own.ContainsKey(Place(row)))));
        rows =
        [
            .. from row in places
               let place = Place(row)
               select row.Select((value, c) =>
                   IsCoordinate(c) ? new Mean(value, null) : Mean.Of(found, own => own.GetValueOrDefault(place)?[c] ?? 0)).ToArray(),
        ];
    }

    public string Name => first.Name;

    public void Write(string folder)
    {
        var csv = new CsvWriter();
        csv.Row(columns.SelectMany(c => IsMeasured(c) ? [first.Columns[c], first.Columns[c] + ErrorSuffix] : new[] { first.Columns[c] }));
        foreach (Mean[] row in rows)
        {
            foreach (int c in columns)
            {
                Array.ForEach<double?>(IsMeasured(c) ? [row[c].Value, row[c].Error] : [row[c].Value], csv.Add);
            }

            csv.EndRow();
        }

        File.WriteAllBytes(Path.Combine(folder, TableFiles.FileOf(Name)), csv.Written);
    }

    /// <summary>Null if there is nothing to draw.</summary>
    public string? Figure(string title)
    {
        MassBin BinOf(Mean[] row)
        {
            Mean At(string name) => row[Array.IndexOf(first.Columns, name)];
            return MassBin.Of(name => At(name).Value, At("density").Error ?? double.NaN);
        }

        return rows.Length == 0 ? null : Name == MassBin.Table ? HaloFigure.Draw(title, rows.Select(BinOf), isMean: true) : EveryColumn(title);
    }

    /// <summary>A panel for each measured column: on the last row against a scale, or else against the redshift. Null if it has neither.</summary>
    private string? EveryColumn(string title)
    {
        int Find(params string[] names) => Array.FindIndex(first.Columns, name => names.Contains(name) && first.Coordinates.Contains(name));
        int z = Find("z"), scale = Find("k", "mass", "radius", "depth"), across = scale >= 0 ? scale : z;
        if (across < 0)
        {
            return null;
        }

        bool isOfLastRow = scale >= 0 && z >= 0;
        Mean[][] shown = isOfLastRow ? Array.FindAll(rows, row => row[z].Value == rows[^1][z].Value) : rows;
        Panel Of(int c)
        {
            bool isWide = scale >= 0 && shown.All(row => row[c].Value >= 0) && shown.Max(row => row[c].Value) > 30 * shown.Min(row => row[c].Value);
            double[] means = [.. shown.Select(row => isWide && row[c].Value == 0 ? double.NaN : row[c].Value)];
            var mean = new Curve("", [.. shown.Select(row => row[across].Value)], means, 1, Stroke.Markers)
            {
                Errors = [.. shown.Select(row => row[c].Error ?? double.NaN)],
                IsBand = true,
            };
            var x = new Axis(first.Labels[across]) { Logarithmic = scale >= 0 };
            return Panels.Of(new Figure("", x, new Axis(first.Columns[c].Replace('_', ' ')) { Logarithmic = isWide }, [mean]), 240, hasLegend: false);
        }

        int[] measured = [.. columns.Where(IsMeasured)];
        return Svg.Draw(
            title + (isOfLastRow ? $", at z = {Numbers.Round(rows[^1][z].Value, 4)}" : ""),
            Array.ConvertAll(measured, Of),
            2,
            ["The band is the standard error of the mean.", .. measured.Select(c => $"{first.Columns[c].Replace('_', ' ')}: {first.Labels[c]}")]);
    }

    private bool IsCoordinate(int column) => first.Coordinates.Contains(first.Columns[column]);

    private bool IsMeasured(int column) => !IsCoordinate(column) && first.Columns[column] != "error";
}
