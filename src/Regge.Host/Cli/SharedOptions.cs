using System.CommandLine;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Cli;

/// <summary>The scenario argument and <c>--set</c>.</summary>
internal sealed class ScenarioOptions
{
    private readonly Argument<string?> scenario;

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Changes one key, as in masses.0.at=edges. May be repeated.",
    };

    /// <param name="needsSome">Whether there must be a file or a key, so that an unset variable in a script checks nothing by mistake.</param>
    public ScenarioOptions(Command command, bool needsSome = false)
    {
        scenario = new("SCENARIO")
        {
            Arity = ArgumentArity.ZeroOrOne,
            Description = "A YAML or JSON file, or - for standard input. Without one, every key has its default.",
        };
        command.Arguments.Add(scenario);
        command.Options.Add(set);
        command.Validators.Add(parsed =>
        {
            if (needsSome && parsed.GetValue(scenario) is null && parsed.GetResult(set) is null)
            {
                parsed.AddError("The scenario is missing: give a file, or --set KEY=VALUE.");
            }
        });
    }

    /// <summary>A name for the result's folder: the scenario file's.</summary>
    public string Stem(Invocation call) =>
        call.Parsed.GetValue(scenario) is { } path and not "-" && Path.GetFileNameWithoutExtension(path).Trim('.') is { Length: > 0 } stem ? stem : "default";

    public ScenarioSource Read(Invocation call)
    {
        const string Piped = "standard input";
        static byte[] ReadPipe() => Decoding.Read(Console.OpenStandardInput(), InputLimits.ScenarioBytes, new Origin(Piped));

        // A launcher passes its standard input to the first process only.
        ScenarioSource Load() => call.Parsed.GetValue(scenario) switch
        {
            null => ScenarioSource.Default,
            "-" => ScenarioSource.FromBytes(call.Peers?.OfFirst(ReadPipe) ?? ReadPipe(), Piped, InputFiles.In("")),
            ['-', ..] and string option when !File.Exists(option) => throw new InputException(new Origin(option), null, "unknown option. " + Spelling.Advice(
                option, [.. call.Parsed.CommandResult.Command.Options.Select(known => known.Name)])),
            string name when !File.Exists(name) && Examples.Find(name) is string example => throw new InputException(
                new Origin(name), null, $"there is no such file, but there is an example of that name. Save it with: regge init {example} > {example}.yaml"),
            string path => ScenarioSource.FromFile(path),
        };

        // Waiting on a pipe must not keep Ctrl+C from working.
        ScenarioSource source = Task.Run(Load).WaitAsync(call.Cancellation).GetAwaiter().GetResult();
        if (source.IsGuessed && source.Root.Entries.Any(entry => entry.Value is ScalarNode text && !System.Text.Ascii.IsValid(text.Text)))
        {
            call.Log.Warning(
                "{Source:l} is not Unicode, and was read as Windows-1252. If its name comes out wrong, save it as UTF-8.", source.Root.Origin.Source);
        }

        if (source.Root.Entries.Length == 0 && call.Parsed.GetValue(scenario) is not null)
        {
            call.Log.Warning("{Source:l} is empty, so every key has its default.", source.Root.Origin.Source);
        }

        return source.With(call.Parsed.GetValue(set) ?? []);
    }

    /// <summary>Reads and checks the scenario, and warns of anything doubtful in it.</summary>
    public Job Load(Invocation call)
    {
        Job job = Read(call).Load();
        foreach (string remark in job.Remarks)
        {
            call.Log.Information("{Remark:l}", remark);
        }

        call.Warn(job.Warnings);
        return job;
    }
}

/// <summary><c>--out</c>, <c>--force</c> and <c>--resume</c>.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string?> output = new("--out") { HelpName = "DIR" };
    private readonly Option<bool> force = new("--force") { Description = "Replaces an earlier result in that folder." };
    private readonly Option<bool>? resume;
    private readonly Option<bool>? noTitle;

    public OutputOptions(Command command, string usual, bool resumable, bool hasFigures = true)
    {
        output.Description = $"The folder to write. By default {usual}, with a number after it if that is taken.";
        command.Options.Add(output);
        command.Options.Add(force);
        if (hasFigures)
        {
            noTitle = new("--no-title") { Description = "Leaves the titles and notes out of the figures, for a paper in which they have captions." };
            command.Options.Add(noTitle);
        }

        if (resumable)
        {
            resume = new("--resume") { Description = "Goes on with interrupted work, to the same bytes as if it had not stopped." };
            command.Options.Add(resume);
        }
    }

    public string? Given(Invocation call) => call.Parsed.GetValue(output);

    /// <summary>Fills a result folder and puts it in place. Returns its path, and null for work that had been finished.</summary>
    /// <param name="isQuiet">Whether standard output is kept for JSON.</param>
    public (string Path, T? Result) Write<T>(
        Invocation call, string usual, string fingerprint, Func<ResultFolder, T> fill, bool isQuiet = false, params LargeInput[] inputs)
        where T : class
    {
        bool forced = call.Parsed.GetValue(force), resumed = resume is not null && call.Parsed.GetValue(resume);
        string path = call.Parsed.GetValue(output) ?? Choose(usual, reuse: forced || resumed, latest: resumed);
        using var folder = new ResultFolder(path, fingerprint, forced, resumed, inputs);
        if (folder.IsFinished)
        {
            (isQuiet ? Console.Error : Console.Out).WriteLine($"There is nothing to resume: {Text.Printable(path)} is complete.");
            return (path, null);
        }

        try
        {
            call.Log.Debug("Writing {Path:l}", path);
            T result = fill(folder);
            bool isUntitled = noTitle is not null && call.Parsed.GetValue(noTitle);
            foreach (string figure in isUntitled ? Directory.GetFiles(folder.Files, "*.svg", SearchOption.AllDirectories) : [])
            {
                File.WriteAllText(figure, Svg.WithoutTitle(File.ReadAllText(figure)));
            }

            call.Cancellation.ThrowIfCancellationRequested();
            folder.Commit();
            return (path, result);
        }
        catch (SolveException)
        {
            folder.Discard();
            throw;
        }
        catch (Exception e) when (folder.HasCheckpoint && e is not DamagedWorkException)
        {
            call.Log.Information("The work so far is kept. To go on, repeat the command with --resume --out {Path:l}", path);
            throw;
        }
    }

    private static string Choose(string usual, bool reuse, bool latest)
    {
        string Numbered(int n) => n <= 1 ? usual : $"{usual}-{n}";
        int free = Enumerable.Range(1, int.MaxValue - 1).First(n => !ResultFolder.IsTaken(Numbered(n)));
        return Numbered(latest ? free - 1 : reuse ? 1 : free);
    }
}
