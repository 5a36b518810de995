using System.Text.RegularExpressions;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>A table of x, y, z, vx, vy, vz and mass, of which the velocities may be left out.</summary>
internal abstract class ParticleTable(FileName file) : StartFile([file]), IParticleSource
{
    public const string Key = "start.particles";

    protected const string Row = "x, y, z and mass, or x, y, z, vx, vy, vz and mass";

    protected static TableColumn[] Columns { get; } =
    [
        .. "xyz".Select(axis => Signed($"{axis}", $"((pos|position)[ _.]?)?{axis}")),
        .. "xyz".Select(axis => Signed($"v{axis}", $"(v|vel|velocity)[ _.]?{axis}")),
        TableForm.Masses.Columns[1],
    ];

    /// <summary>Where each of those is in a row; −1 for a velocity that is left out.</summary>
    protected int[] Places { get; private set; } = [];

    public static ParticleTable Open(InputFiles files, FileName file)
    {
        using Stream stream = files.Open(file, Key);
        byte[] head = new byte[Math.Min(stream.Length, 1 << 16)];
        stream.ReadExactly(head);
        ForeignFormats.RefusePacked(head, file.Path);
        ParticleTable table = NpyHeader.Is(head) ? new ParticleArray(files, file) : new ParticleText(files, file, head);
        string[] still = [.. Columns.Where((_, i) => table.Places[i] < 0).Select(column => column.Name)];
        table.Remarks.Add(
            $"The start has {table.Count:N0} {(table.Count == 1 ? "particle" : "particles")}"
            + (still.Length == 0 ? "." : still.Length == 3 ? " at rest." : $", with {string.Join(" and ", still)} left at 0."));
        return table.Count > 0 ? table : throw table.Fault($"the table has no rows of {Row}");
    }

    public abstract IEnumerable<GivenParticle> Read(int first, int count);

    /// <summary>A particle from a function that gives the value of each of the columns that are there.</summary>
    protected GivenParticle ParticleOf(Func<int, double> value)
    {
        double Speed(int column) => Places[column] < 0 ? 0 : value(column);
        return new(0, value(0), value(1), value(2), Speed(3), Speed(4), Speed(5), value(6));
    }

    /// <summary>Finds the columns by their names if they have any that are known, and otherwise by their order.</summary>
    protected void FindColumns(string[] names, int width, Origin origin)
    {
        int[] named = Array.ConvertAll(Columns, column => Array.FindIndex(names, column.Names.IsMatch));
        int[]? inOrder = width == 4 ? [0, 1, 2, -1, -1, -1, 3] : width == 7 ? [0, 1, 2, 3, 4, 5, 6] : null;
        string? missing = Columns.Where((column, i) => named[i] < 0 && column.Name[0] != 'v').FirstOrDefault()?.Name;
        bool isInOrder = inOrder is not null && named.Index().All(each => each.Item < 0 || each.Item == inOrder[each.Index]);
        Places = isInOrder ? inOrder! : missing is null ? named : throw new InputException(
            origin,
            null,
            named.Max() >= 0 ? $"the header has no column '{missing}', and each row needs {Row}" : $"each row needs {Row}, and these have {width} columns");
        IEnumerable<string> unused = names.Where((name, place) => !Places.Contains(place) && name is not ("" or "Unnamed: 0" or "index"));
        NoteUnused("column", unused, "x, y, z, vx, vy, vz and mass");
    }

    private static TableColumn Signed(string name, string pattern) =>
        new(name, new Regex($@"^{pattern}\s*([(\[/].*)?$", RegexOptions.IgnoreCase), IsSigned: true);
}
