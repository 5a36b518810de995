using System.CommandLine;
using System.Net;
using Regge.Host.Service;

namespace Regge.Host.Cli;

internal static class ServeCommand
{
    private const string TokenVariable = "REGGE_TOKEN";

    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "serve",
            "Runs the long-lived host: a queue of runs and sweeps, with a web page.",
            "regge serve",
            $"{TokenVariable}=secret regge serve --listen 0.0.0.0 --database 'Host=db;Database=regge;Username=regge'");
        var port = new Option<int?>("--port") { HelpName = "N", Description = "The port: 8080 by default, and 0 for any that is free." };
        var listen = new Option<string?>("--listen")
        {
            HelpName = "ADDRESS",
            Description = $"The IP address, 127.0.0.1 by default. Any but loopback needs a token in {TokenVariable}.",
        };
        var data = new Option<string?>("--data") { HelpName = "DIR", Description = "The folder for SQLite, checkpoints and logs; regge-data by default." };
        var database = new Option<string?>("--database")
        {
            HelpName = "CONNECTION",
            Description = "A PostgreSQL database, in which several workers share one queue.",
        };
        var hosts = new Option<string[]>("--allow-host")
        {
            HelpName = "NAME",
            Description = "A further name by which clients reach the host. Needs a token. May be repeated.",
        };
        var workers = new Option<int?>("--workers")
        {
            HelpName = "N",
            Description = "How many runs this process solves at once; by default, one for each core.",
        };
        var queue = new Option<int?>("--max-queue") { HelpName = "N", Description = "How many runs and sweeps may be queued or running; 10000 by default." };
        var verbose = new Option<bool>("--verbose") { Description = "Also logs each request, and the scheduler." };
        foreach (Option option in (Option[])[port, listen, data, database, hosts, workers, queue, verbose])
        {
            command.Options.Add(option);
        }

        command.SetAction(async (parsed, _) =>
        {
            int Whole(Option<int?> option, int usual, int least, int most) => (parsed.GetValue(option) ?? usual) is int value && value >= least && value <= most
                ? value
                : throw new StartException($"{option.Name} must be from {least} to {most}");

            try
            {
                var options = new ServiceOptions(
                    Address(parsed.GetValue(listen)),
                    Whole(port, 8080, 0, IPEndPoint.MaxPort),
                    parsed.GetValue(data) is "" ? throw new StartException("--data must name a folder") : parsed.GetValue(data) ?? "regge-data",
                    parsed.GetValue(database),
                    Environment.GetEnvironmentVariable(TokenVariable)?.Trim() is { Length: > 0 } token ? token : null,
                    parsed.GetValue(hosts) ?? [],
                    Whole(workers, Environment.ProcessorCount, 1, 4096),
                    Whole(queue, ServiceLimits.Queue, 1, 1_000_000));
                CheckToken(options);
                await WebHost.Run(options, parsed.GetValue(verbose));
                return ExitCode.Done;
            }
            catch (Exception e) when ((e is StartException ? e.Message : Service.Storage.Database.Trouble(e)) is string problem)
            {
                await Console.Error.WriteLineAsync("error: " + Text.Printable(problem));
                return ExitCode.BadInput;
            }
        });
        return command;
    }

    private static IPAddress Address(string? given) =>
        given is null or "localhost" ? IPAddress.Loopback
        : IPAddress.TryParse(given, out IPAddress? address) ? address
        : throw new StartException($"--listen must be an IP address, such as 127.0.0.1 or 0.0.0.0, not {Text.Quote(given)}");

    private static void CheckToken(ServiceOptions options)
    {
        if (options.Token is null && (!IPAddress.IsLoopback(options.Address) || options.Hosts.Length > 0))
        {
            throw new StartException(
                $"{(options.Hosts.Length > 0 ? "--allow-host" : $"--listen {options.Address}")} lets other machines in, so it needs a token. "
                + $"Set {TokenVariable} to a long random secret");
        }

        if (options.Token?.Any(c => c is < ' ' or > '~') == true)
        {
            throw new StartException($"{TokenVariable} travels in a header, so it must be printable ASCII");
        }
    }
}
