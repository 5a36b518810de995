using System.Text.Json;
using PureHDF;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Runs;

/// <summary>A run folder, read back. Whatever cannot be read is an <see cref="InputException"/>.</summary>
internal sealed class StoredRun
{
    public StoredRun(string folder)
    {
        Folder = folder;
        Summary = ReadSummary(Path.Combine(folder, Runner.SummaryFile));
        Job = ScenarioSource.FromStored(Path.Combine(folder, StoredScenario.FileName)).Load();

        string path = Path.Combine(folder, Runner.TrajectoryFile);
        var lines = new Lines(Decoding.Decode(Decoding.ReadFile(path, 1 << 29, new Origin(path)), path));
        Columns = lines.MoveNext() ? lines.Current.ToString().Split(',') : throw new InputException(new Origin(path), null, "the file is empty");
        while (lines.MoveNext())
        {
            var origin = new Origin(path, lines.Number);
            string[] fields = lines.Current.ToString().Split(',');
            Rows.Add(fields.Length == Columns.Length
                ? [.. fields.Select((field, i) => Number(field, origin, Columns[i]))]
                : throw new InputException(origin, null, $"the row has {fields.Length} values, and the header {Columns.Length}"));
        }
    }

    public string Folder { get; }

    public Job Job { get; }

    public JsonElement Summary { get; }

    public string[] Columns { get; }

    public List<double[]> Rows { get; } = [];

    /// <summary>Whether there is, or should be, a <c>slices.h5</c>.</summary>
    public bool HasSlices => Has(SliceFile.FileName);

    /// <summary>Every folder at or under a path that holds any file of a run, even if it lacks the others.</summary>
    public static IEnumerable<string> FindAll(string folder)
    {
        bool Has(string name) => File.Exists(Path.Combine(folder, name));
        bool isRun = Has(Runner.TrajectoryFile) || Has(Runner.SummaryFile) || (Has(StoredScenario.FileName) && Has("counterparts.csv"));
        IEnumerable<string> below = Directory.GetDirectories(folder)
            .Where(child => !child.EndsWith(".partial", StringComparison.Ordinal) && new DirectoryInfo(child).LinkTarget is null)
            .Order(StringComparer.Ordinal)
            .SelectMany(FindAll);
        return isRun ? below.Prepend(folder) : below;
    }

    /// <summary>Whether there is, or should be, a file. A run kept without its manifest may leave the large ones out.</summary>
    public bool Has(string name) => File.Exists(Path.Combine(Folder, name)) || Manifest.Read(Folder)?.Entries.Contains(name) == true;

    public double[] Column(string name) => Array.IndexOf(Columns, name) is >= 0 and int at
        ? [.. Rows.Select(row => row[at])]
        : throw new InputException(new Origin(Path.Combine(Folder, Runner.TrajectoryFile), 1), null, $"there is no column {name}");

    /// <summary>Reads from the run's <c>slices.h5</c>.</summary>
    public T ReadSlices<T>(Func<IH5Group, T> read)
    {
        string path = Path.Combine(Folder, SliceFile.FileName);
        try
        {
            using var file = SliceFile.Open(path);
            return read(file);
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            // The library reports a damaged file with exceptions of any type.
            throw new InputException(new Origin(path), null, $"the file cannot be read: {e.Message}");
        }
    }

    private static double Number(string field, Origin origin, string column) => field switch
    {
        "inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        _ => Numbers.TryParse(field, out double value) ? value : throw new InputException(origin, Text.Brief(column), $"{Text.Quote(field)} is not a number"),
    };

    private static JsonElement ReadSummary(string path)
    {
        var origin = new Origin(path);
        try
        {
            JsonElement summary = JsonElement.Parse(Decoding.Decode(Decoding.ReadFile(path, InputLimits.ScenarioBytes, origin), path));
            int format = summary.GetProperty("format").GetInt32();
            return format == Runs.Summary.Format
                ? summary
                : throw new InputException(origin, "format", $"this Regge reads format {Runs.Summary.Format}, not {format}; a newer one may have written it");
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(origin, null, $"this is not a run's summary: {e.Message}");
        }
    }
}
