using System.Text;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>A sweep folder, read back.</summary>
internal sealed class StoredSweep(string folder)
{
    public Job First { get; } = ScenarioSource.FromStored(Path.Combine(folder, StoredScenario.FileName)).Load();

    public SweepAxis[] Axes { get; } =
        [.. Decoding.Decode(
            Decoding.ReadFile(Path.Combine(folder, Sweep.KeysFile), 8 * InputLimits.ScenarioBytes, new Origin(Path.Combine(folder, Sweep.KeysFile))), folder)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => new SweepAxis(line.Split("--over ", 2)[^1]))];

    public static bool IsAt(string folder) => File.Exists(Path.Combine(folder, Sweep.TableFile));

    public SweepRows Rows(string? across, bool mayMap)
    {
        string path = Path.Combine(folder, Sweep.TableFile);
        List<string> header = CsvWriter.Split(File.ReadLines(path).FirstOrDefault(""));
        SweepRows rows = Axes.Length > 0 && header.IndexOf("status") == Axes.Length
            ? new SweepRows(Axes, header, across, mayMap)
            : throw new InputException(new Origin(path, 1), null, $"the columns are not those of the keys in {Sweep.KeysFile}");
        foreach (string line in File.ReadLines(path).Skip(1))
        {
            rows.Add(Encoding.UTF8.GetBytes(line + '\n'));
        }

        return rows;
    }
}
