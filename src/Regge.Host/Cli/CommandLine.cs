using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text;
using Regge.Host.Mpi;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Different = 1;

    /// <summary>Also for an output that cannot be written.</summary>
    public const int BadInput = 2;

    public const int NoSolution = 3;
    public const int Interrupted = 130;
}

/// <summary>The commands of <c>regge</c>.</summary>
internal static class CommandLine
{
    public static async Task<int> RunAsync(string[] args, MpiPeers? peers = null)
    {
        if (args is ["run" or "sweep", ..])
        {
            WarmUp.Start();
        }

        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var root = new RootCommand("Lattice universes in Regge calculus. Start with: regge reproduce")
        {
            ReproduceCommand.Create(),
            RunCommand.Create(peers),
            SweepCommand.Create(),
            EnsembleCommand.Create(),
            ConvergeCommand.Create(),
            PlotCommand.Create(),
            ExportCommand.Create(),
            ScenarioCommands.Validate(),
            ScenarioCommands.Init(),
            ScenarioCommands.Schema(),
            LatticesCommand.Create(),
            AuditCommand.Create(),
            VerifyCommand.Create(),
            ServeCommand.Create(),
        };
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            Command command = parsed.CommandResult.Command;
            string problem = command == root && parsed.UnmatchedTokens is [string word, ..]
                ? $"{Text.Quote(word)} is not a command. {Spelling.Advice(word, [.. root.Subcommands.Select(known => known.Name)])}."
                : parsed.Errors[0].Message;
            await Console.Error.WriteLineAsync(Text.Printable($"error: {problem} See 'regge {(command == root ? "" : command.Name + " ")}--help'."));
            return ExitCode.BadInput;
        }

        // The generic host handles the signals.
        return await parsed.InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null });
    }

    /// <summary>A command whose help ends with examples.</summary>
    public static Command Describe(string name, string description, params string[] examples)
    {
        var command = new Command(name, description);
        command.Options.Add(new HelpOption { Action = new HelpWithExamples(examples) });
        return command;
    }

    private sealed class HelpWithExamples(string[] examples) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int result = new HelpAction().Invoke(parseResult);
            Console.WriteLine("Examples:\n" + string.Concat(examples.Select(example => $"  {example}\n")));
            return result;
        }
    }
}
