using System.Text.Json;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;
using Regge.Host.Sweeps;

namespace Regge.Host.Ensembles;

/// <summary>A sweep over seeds, and perhaps phases, that also averages the runs' tables. A chunk is a run's row, and then its tables.</summary>
internal sealed class Ensemble : Sweep
{
    public const string JsonFile = "ensemble.json";
    public const string RunPrefix = "seed-";
    public const int MostSeeds = 10_000;

    private readonly Job job;
    private readonly int runsInSample;

    private Ensemble(ScenarioSource source, Job job, string[] over, bool keepRuns)
        : base(source, over, keepRuns) => (this.job, runsInSample) = (job, over.Length);

    /// <summary>How many seeds or pairs are in the means. It is known once the folder has been assembled.</summary>
    public int Samples { get; private set; }

    /// <summary>The runs that failed, each with its reason.</summary>
    private IReadOnlyList<(string Run, string Reason)> Failures { get; set; } = [];

    /// <summary>The first of each kind of warning that the runs gave.</summary>
    public IReadOnlyList<Warning> RunWarnings { get; private set; } = [];

    /// <exception cref="InputException">The scenario has no seed, or is not valid.</exception>
    public static Ensemble Create(ScenarioSource source, int seeds, bool isPaired, bool keepRuns, Origin origin)
    {
        Job job = source.Load();
        if (job.Cosmology is not { InitialConditions: null } cosmology)
        {
            throw new InputException(origin, null, "an ensemble varies the seed of a spectrum, so it needs a cosmology without initial_conditions");
        }

        int most = (int)Math.Min(MostSeeds, (long)int.MaxValue - cosmology.Seed + 1);
        string over = seeds >= 1 && seeds <= most
            ? "cosmology.seed=" + string.Join(',', Enumerable.Range(cosmology.Seed, seeds))
            : throw new InputException(origin, null, $"there must be from 1 to {most:N0} seeds, not {seeds}");
        return new Ensemble(source, job, isPaired ? [over, "cosmology.phases=normal,inverted"] : [over], keepRuns);
    }

    public static bool IsAt(string folder) => File.Exists(Path.Combine(folder, JsonFile));

    /// <summary>The folders of a stored ensemble's runs, less those of any seed that failed.</summary>
    public static string[] RunsAt(string folder)
    {
        static string SeedOf(string run) => Path.GetFileName(run).Replace("-inverted", "");
        string[] failed = [.. FailuresAt(folder).Select(failure => SeedOf(failure.Run))];
        string[] runs = [.. Directory.GetDirectories(folder, RunPrefix + "*").Where(run => !failed.Contains(SeedOf(run))).Order(StringComparer.Ordinal)];
        return runs.Length > 0 ? runs : throw new InputException(new Origin(folder), null, "this ensemble has no finished runs in its folder");
    }

    /// <summary>The runs of a stored ensemble that failed, each with its reason.</summary>
    public static (string Run, string Reason)[] FailuresAt(string folder)
    {
        string path = Path.Combine(folder, JsonFile);
        try
        {
            return [.. JsonElement.Parse(File.ReadAllBytes(path)).GetProperty("failed").EnumerateObject().Select(run => (run.Name, run.Value.ToString()))];
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw new InputException(new Origin(path), null, "this file is damaged, as it does not list the runs that failed");
        }
    }

    public override int Assemble(IEnumerable<byte[]> chunks, string folder)
    {
        (byte[] Row, Member Member)[] runs =
            [.. from chunk in chunks let end = Array.IndexOf(chunk, (byte)'\n') + 1 select (chunk[..end], Member.Read(chunk.AsSpan(end)))];
        Member[][] samples = [.. runs.Select(run => run.Member).Chunk(runsInSample).Where(sample => sample.All(run => run.Failure is null))];
        Samples = samples.Length;
        Failures = [.. from run in runs.Index() where run.Item.Member.Failure is not null select (RunName(run.Index), run.Item.Member.Failure)];
        RunWarnings =
        [
            .. runs.SelectMany((run, point) => run.Member.Warnings.Select(own => new Warning(own.Key, $"In {RunName(point)}: {own.Value}")))
                .DistinctBy(warning => warning.Code),
        ];
        string[] tables = samples.Length > 0 ? WriteMeans(samples, folder) : [];
        File.WriteAllBytes(Path.Combine(folder, JsonFile), Json(tables));
        base.Assemble(runs.Select(run => run.Row), folder);
        return Count - Failures.Count;
    }

    protected override string RunName(int point)
    {
        bool isInverted = runsInSample == 2 ? point % 2 == 1 : job.Cosmology!.Phases.IsInverted;
        return $"{RunPrefix}{job.Cosmology!.Seed + (point / runsInSample)}{(isInverted ? "-inverted" : "")}";
    }

    protected override void AfterRow(CsvWriter chunk, string status, History? history, IEnumerable<Warning> warnings)
    {
        chunk.Add(Member.Of(status, history, warnings).Line(), isNumber: true);
        chunk.EndRow();
    }

    /// <summary>Returns the names of the tables.</summary>
    private string[] WriteMeans(Member[][] samples, string folder)
    {
        string title = $"Mean of {samples.Length} {(runsInSample == 2 ? "pairs" : "seeds")}";
        string[] shared = [.. samples.SelectMany(sample => sample).Select(run => run.Tables.Select(table => table.Name)).Aggregate(Enumerable.Intersect)];
        foreach (string name in shared)
        {
            var table = new MeanTable([.. samples.Select(sample => Array.ConvertAll(sample, run => run.Tables.First(own => own.Name == name)))]);
            table.Write(folder);
            string? figure = TableFiles.FileOf(name) == CosmosSummary.PowerFile ? Spectra(samples, title) : table.Figure($"{title}: {name.Replace('_', ' ')}");
            if (figure is not null)
            {
                File.WriteAllText(Path.Combine(folder, name.Replace('_', '-') + ".svg"), figure);
            }
        }

        return shared;
    }

    private string Spectra(Member[][] samples, string title)
    {
        double[] redshifts = [.. samples[0][0].Shells.Select(shell => shell.Redshift).Distinct().TakeLast(3)];
        Shell[] At(double z) => Bands.Of([.. samples.Select(sample => Array.ConvertAll(sample, run => Array.FindAll(run.Shells, own => own.Redshift == z)))]);
        return PowerFigure.Draw($"{title}: {Captions.Of(job)}", [.. redshifts.Select(z => ($"z = {Numbers.Round(z, 4)}", At(z)))]);
    }

    private byte[] Json(string[] tables) => JsonOutput.Write(json =>
    {
        json.WriteStartObject();
        json.WriteNumber("format", Summary.Format);
        json.WriteString("version", Summary.Version);
        json.WriteNumber("seeds", Count / runsInSample);
        json.WriteBoolean("paired", runsInSample == 2);
        json.WriteNumber("samples", Samples);
        json.WriteStartArray("tables");
        Array.ForEach(tables, json.WriteStringValue);
        json.WriteEndArray();
        json.WriteStartObject("failed");
        Failures.ToList().ForEach(failure => json.WriteString(failure.Run, failure.Reason));
        json.WriteEndObject();
        Summary.WriteWarnings(json, RunWarnings);
        json.WriteEndObject();
    });
}
