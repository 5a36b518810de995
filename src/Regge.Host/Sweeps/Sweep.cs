using System.Text;
using Microsoft.FSharp.Core;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>
/// Every combination of some keys' values, with the last key changing fastest. The points are solved in chunks, each of
/// which gives the same bytes wherever and whenever it is solved; so a sweep can be shared out and resumed.
/// </summary>
internal class Sweep
{
    public const string TableFile = "sweep.csv";
    public const string KeysFile = "sweep.txt";

    private static readonly KeyPath Samples = new("samples", new Origin("sweep"));
    private static readonly string[] SummaryRows = ["time_symmetry", "start", "end"];

    private readonly ScenarioSource source;
    private readonly StoredScenario stored;
    private readonly Job first;
    private readonly Layout[] layouts;
    private readonly string[] columns;
    private readonly string[] diagnostics;
    private readonly bool keepRuns;

    /// <summary>The first point's settings, if the others differ only by numbers at the top of the scenario. The rest need not be read again.</summary>
    private readonly Settings? common;

    /// <exception cref="InputException">The scenario is not valid with some value of some key.</exception>
    public Sweep(ScenarioSource source, IReadOnlyList<string> over, bool keepRuns)
    {
        InputException Fault(string problem) => new(new Origin("--over"), null, problem);
        Axes = over.Count is >= 1 and <= InputLimits.SweepKeys
            ? [.. over.Select(text => new SweepAxis(text))]
            : throw Fault($"a sweep needs from 1 to {InputLimits.SweepKeys} keys, as in --over lambda=0:2:21");
        double points = Axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        Count = points <= InputLimits.SweepPoints ? (int)points : throw Fault($"there are {points} points, and the limit is {InputLimits.SweepPoints}");
        if (Axes.CountBy(axis => axis.Key.Name).FirstOrDefault(uses => uses.Value > 1).Key is string repeated)
        {
            throw Fault($"{Text.Quote(repeated)} is swept twice; give each key once");
        }

        this.source = source;
        this.keepRuns = keepRuns;
        Job[] representatives = [.. Axes.SelectMany((axis, a) => axis.Representatives.Select(index => At(index * Stride(a)).Load()))];
        stored = new StoredScenario(representatives[0]);
        Name = representatives[0].Name;
        Warnings = [.. representatives.SelectMany(job => job.Warnings.Concat(job.Cost?.Warnings ?? [])).DistinctBy(warning => warning.Message)];
        columns = [.. representatives.SelectMany(job => job.Layout.Columns).Select(column => column.Name).Distinct()];
        first = representatives[0];
        layouts = [.. representatives.Select(job => job.Layout).DistinctBy(layout => string.Join(' ', layout.Columns.Concat(layout.Diagnostics)))];
        diagnostics = [.. layouts.SelectMany(layout => layout.Diagnostics).Select(column => column.Name).Distinct()];
        int largest = representatives.Any(job => job.Model.SweepChunk(job) == 1) ? 1 : first.Model.SweepChunk(first);
        ChunkSize = Math.Clamp(Count / 64, 1, keepRuns ? Math.Min(16, largest) : largest);

        // A row of the table needs only the ends of a history and its time symmetry.
        bool needsRows = keepRuns || representatives.Any(job => job.Model.RowsChangeResult || job.Settings[Keys.Samples] is null);
        this.source = needsRows ? source : source.With(Samples, Samples.Parse("2"));
        common = Axes.All(axis => axis.IsNumeric && Declared(axis)?.Kind == Kind.Number) ? Binder.Bind(At(0).Root) : null;
        IEnumerable<string> inputs =
            representatives.DistinctBy(job => string.Join('\n', job.Inputs.Select(file => file.Path))).Select(job => new StoredScenario(job).Fingerprint);
        Fingerprint = StoredScenario.Digest(
            Axes.Select(axis => axis.Definition).Append(keepRuns ? "runs" : "")
                .Concat(GetType() == typeof(Sweep) ? [] : [GetType().Name]).Concat(inputs).Select(Encoding.UTF8.GetBytes));
    }

    public string Name { get; }

    /// <summary>How the input was read, where it could also mean something else.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public int Count { get; }

    public int ChunkSize { get; }

    public int Chunks => (Count + ChunkSize - 1) / ChunkSize;

    /// <summary>Changes with anything that could change the result.</summary>
    public string Fingerprint { get; }

    public IEnumerable<string> Header =>
    [
        .. Axes.Select(axis => axis.Key.Name),
        "status", "history", "start.reason", "end.reason", "age", "max_residual", "warnings",
        .. SummaryRows.SelectMany(row => columns.Select(column => $"{row}.{column}")),
        .. diagnostics,
        .. keepRuns ? ["run"] : Array.Empty<string>(),
    ];

    /// <summary>The rows of one chunk. A point with no solution is a row with its reason.</summary>
    /// <param name="folder">The sweep's folder; it is used only to keep runs.</param>
    /// <param name="isAlone">Whether nothing else is being solved, so that a lack of memory is the point's own fault. If not, that is thrown.</param>
    public byte[] SolveChunk(int chunk, string folder, bool isAlone, CancellationToken cancellation)
    {
        new Milestones("sweep", null, cancellation).Pass((double)chunk / Chunks);
        var csv = new CsvWriter(ChunkSize * 2 * 16 * columns.Length);
        var options = new SolveOptions { Cancellation = cancellation };
        for (int point = chunk * ChunkSize; point < Math.Min(Count, (chunk + 1) * ChunkSize); point++)
        {
            cancellation.ThrowIfCancellationRequested();
            string run = keepRuns ? RunName(point) : "";
            History? history = null;
            IEnumerable<Warning> warnings = [];
            string status = "ok";
            try
            {
                Job job = Load(point);
                MemoryCheck.Require(job);
                var result = keepRuns ? Keep(job, Path.Combine(folder, run), cancellation) : Model.Solve(job.Scenario, options);
                (history, status) = result.IsOk ? (result.ResultValue, status) : (null, result.ErrorValue.ToString());
                warnings = history is null ? [] : job.Warnings.Concat(history.Warnings);
            }
            catch (InputException e)
            {
                // Values that are each allowed may not go together.
                status = $"{e.Key}: {e.Problem}";
            }
            catch (SolveException e)
            {
                status = e.Message;
            }
            catch (Exception e) when (isAlone && Heap.IsExhausted(e))
            {
                status = Heap.Advice;
                Heap.Trim();
            }

            WriteRow(csv, point, status, history, warnings, run);
            AfterRow(csv, status, history, warnings);
        }

        return csv.Written.ToArray();
    }

    /// <summary>Writes the sweep's folder from all its chunks, in order. Returns how many points have a solution.</summary>
    public virtual int Assemble(IEnumerable<byte[]> chunks, string folder)
    {
        var rows = new SweepRows(Axes, Header);
        using (FileStream table = File.Create(Path.Combine(folder, TableFile)))
        {
            var header = new CsvWriter();
            header.Row(Header);
            table.Write(header.Written);
            foreach (byte[] chunk in chunks)
            {
                table.Write(chunk);
                rows.Add(chunk);
            }

            // The figure is drawn while the disk takes the table.
            Task<string> figure = Task.Run(() => new SweepFigure(rows, first, layouts).Draw());
            table.Flush(flushToDisk: true);
            File.WriteAllText(Path.Combine(folder, "sweep.svg"), figure.GetAwaiter().GetResult());
        }

        File.WriteAllText(Path.Combine(folder, KeysFile), string.Concat(Axes.Select(axis => $"--over {Text.Printable(axis.Definition)}\n")));
        stored.WriteTo(folder);
        Manifest.Write(folder, "sweep", Fingerprint);
        return rows.Solved;
    }

    /// <summary>Where a point's run is kept, within the sweep's folder.</summary>
    protected virtual string RunName(int point) => "runs/" + (point + 1).ToString().PadLeft(Count.ToString().Length, '0');

    /// <summary>Adds to a chunk whatever else <see cref="Assemble"/> needs of a point.</summary>
    protected virtual void AfterRow(CsvWriter chunk, string status, History? history, IEnumerable<Warning> warnings)
    {
    }

    private static FSharpResult<History, SolveError> Keep(Job job, string run, CancellationToken cancellation)
    {
        Directory.CreateDirectory(run);
        try
        {
            return FSharpResult<History, SolveError>.NewOk(Runner.Run(job, new StoredScenario(job), run, null, null, cancellation));
        }
        catch
        {
            Directory.Delete(run, recursive: true);
            throw;
        }
    }

    /// <summary>How many points apart an axis's neighbouring values are.</summary>
    private int Stride(int axis)
    {
        int stride = 1;
        for (int later = axis + 1; later < Axes.Count; later++)
        {
            stride *= Axes[later].Count;
        }

        return stride;
    }

    private int IndexOn(int axis, int point) => point / Stride(axis) % Axes[axis].Count;

    private ScenarioSource At(int point)
    {
        ScenarioSource result = source;
        for (int a = 0; a < Axes.Count; a++)
        {
            result = result.With(Axes[a].Key, Axes[a].Value(IndexOn(a, point)));
        }

        return result;
    }

    private Key? Declared(SweepAxis axis) => Keys.Find(first.Settings.Declared, axis.Key.Name);

    private Job Load(int point)
    {
        if (common is not Settings settings)
        {
            return At(point).Load();
        }

        for (int a = 0; a < Axes.Count; a++)
        {
            (Key key, Node value) = (Declared(Axes[a])!, Axes[a].Value(IndexOn(a, point)));
            settings = settings.With(key, value, new ValueReader(key, first.Model, "").Read(value));
        }

        return new Job(settings, source.Files);
    }

    private void WriteRow(CsvWriter csv, int point, string status, History? history, IEnumerable<Warning> warnings, string run)
    {
        for (int a = 0; a < Axes.Count; a++)
        {
            if (Axes[a].IsNumeric)
            {
                csv.Add(Axes[a].Number(IndexOn(a, point)));
            }
            else
            {
                csv.Add(Axes[a].Label(IndexOn(a, point)));
            }
        }

        csv.Add(status);
        csv.Add(history?.Kind.ToString() ?? "");
        csv.Add(history?.StartReason.ToString() ?? "");
        csv.Add(history?.EndReason.ToString() ?? "");
        csv.Add(history?.Age);
        csv.Add(history?.MaxResidual);
        csv.Add(warnings.Any() ? string.Join(' ', warnings.Select(warning => warning.Code)) : "");
        bool same = history is not null && history.Columns.SequenceEqual(columns);
        foreach (Row? row in (ReadOnlySpan<Row?>)[history?.TimeSymmetry, history?.Start, history?.End])
        {
            IReadOnlyList<double>? values = row?.Values;
            for (int i = 0; i < columns.Length; i++)
            {
                csv.Add(values is null ? null : same ? values[i] : history!.Columns.Contains(columns[i]) ? row![columns[i]] : null);
            }
        }

        foreach (string name in diagnostics)
        {
            csv.Add(history is not null && history.Diagnostics.TryGetValue(name, out double value) ? value : null);
        }

        if (keepRuns)
        {
            csv.Add(history is null ? "" : run);
        }

        csv.EndRow();
    }
}
