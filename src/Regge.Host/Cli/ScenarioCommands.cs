using System.CommandLine;
using Regge.Host.Models;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

/// <summary>The commands that help to write a scenario.</summary>
internal static class ScenarioCommands
{
    public static Command Validate()
    {
        Command command = CommandLine.Describe(
            "validate", "Checks a scenario and prints it with its defaults, without solving.", "regge validate universe.yaml");
        var scenario = new ScenarioOptions(command, needsSome: true);
        return CommandService.Host(command, call =>
        {
            Job job = scenario.Load(call).Validate();
            Console.Write(ScenarioWriter.Write(job.Settings));
            CosmosReport.Forecast(call, job);
            MemoryCheck.Require(job);
            call.Warn(MemoryCheck.Problem(job) is string problem ? [new Warning("memory", problem + ".")] : []);
            return ExitCode.Done;
        });
    }

    public static Command Init()
    {
        string[] models = KnownModels.ModelKey.Choices;
        Command command = CommandLine.Describe(
            "init", "Prints an annotated scenario to start from.", "regge init > universe.yaml", "regge init general", "regge init eight-balls");
        var example = new Argument<string?>("EXAMPLE")
        {
            Arity = ArgumentArity.ZeroOrOne,
            Description = $"A model ({string.Join(", ", models)}) or an example: {string.Join(", ", Examples.Names)}.",
        };
        command.Arguments.Add(example);
        return CommandService.Host(command, call =>
        {
            string written = call.Parsed.GetValue(example) ?? models[0];
            string[] names = [.. models, .. Examples.Names];
            string name = names.FirstOrDefault(known => Spelling.Same(written, known))
                ?? throw new InputException(new Origin("init"), null, $"there is no example {Text.Quote(written)}. {Spelling.Advice(written, names)}");
            string yaml = models.Contains(name) ? $"# A scenario for Regge, in units G = c = 1. Every key has a default.\nmodel: {name}" : Examples.Yaml(name);
            Console.WriteLine(string.Join('\n', yaml.Split('\n').TakeWhile(line => line.StartsWith('#'))));
            Console.Write(ScenarioWriter.Annotate(ScenarioSource.FromText(yaml, name).Load().Settings));
            return ExitCode.Done;
        });
    }

    public static Command Schema() => CommandService.Host(
        CommandLine.Describe("schema", "Prints the JSON Schema of a scenario, for completion in editors.", "regge schema > scenario.schema.json"),
        _ =>
        {
            Terminal.Json(JsonOutput.Write(json => ScenarioSchema.Create().WriteTo(json)));
            return ExitCode.Done;
        });
}
