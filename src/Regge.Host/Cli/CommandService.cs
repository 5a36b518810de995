using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Regge.Host.Mpi;
using Regge.Host.Runs;
using Regge.Host.Scenarios;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Regge.Host.Cli;

/// <summary>What a command works with.</summary>
/// <param name="Cancellation">Cancelled by Ctrl+C or SIGTERM.</param>
/// <param name="Peers">The processes that share the command; null for one alone.</param>
internal sealed record Invocation(ParseResult Parsed, ILogger Log, MpiPeers? Peers, CancellationToken Cancellation)
{
    /// <summary>A history repeats the warnings of its forecast, and each is shown once.</summary>
    private readonly HashSet<string> warned = [];

    public void Warn(IEnumerable<Warning> warnings)
    {
        foreach (Warning warning in warnings.Where(warning => warned.Add(warning.Message)))
        {
            Log.Warning("{Warning:l}", warning.Message);
        }
    }
}

/// <summary>Runs one command as a hosted service, and turns whatever stops it into one message and an exit code.</summary>
internal sealed class CommandService(Func<Invocation, int> command, ParseResult parsed, ILogger log, MpiPeers? peers, IHostApplicationLifetime lifetime)
    : BackgroundService
{
    private int exitCode = ExitCode.Interrupted;

    /// <summary>Makes a command run on the generic host, with Serilog writing to standard error.</summary>
    public static Command Host(Command command, Func<Invocation, int> work, MpiPeers? peers = null)
    {
        var verbose = new Option<bool>("--verbose") { Description = "Log each step." };
        command.Options.Add(verbose);
        command.SetAction(async (parsed, _) =>
        {
            using Logger log = new LoggerConfiguration()
                .MinimumLevel.Is(parsed.GetValue(verbose) ? LogEventLevel.Debug : LogEventLevel.Information)
                .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
                .WriteTo.Console(new TerminalFormatter(), standardErrorFromLevel: LogEventLevel.Verbose)
                .CreateLogger();
            HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
            builder.Services.AddSerilog(log);

            // The last checkpoint of a large box takes longer than the usual 30 seconds.
            builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromHours(1));
            builder.Services.AddHostedService(
                services => new CommandService(work, parsed, log, peers, services.GetRequiredService<IHostApplicationLifetime>()));
            using IHost host = builder.Build();
            CommandService service = host.Services.GetServices<IHostedService>().OfType<CommandService>().Single();
            try
            {
                await host.RunAsync(CancellationToken.None);
            }
            catch (OperationCanceledException)
            {
                // The signal came while the host was starting.
            }

            return service.exitCode;
        });
        return command;
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            exitCode = command(new Invocation(parsed, log, peers, stoppingToken));
        }
        catch (Exception e)
        {
            // Stopping can fail too, as when a full disk refuses the last checkpoint.
            (exitCode, string message) = Explain(e);
            (exitCode, message) = stoppingToken.IsCancellationRequested && exitCode != ExitCode.Interrupted
                ? (ExitCode.Interrupted, $"interrupted, and {message}")
                : (exitCode, message);
            peers?.Fail(e, message);
            log.Error("{Message:l}", message);
            log.Debug(e, "The cause in full:");
        }

        lifetime.StopApplication();
        return Task.CompletedTask;
    }

    private static (int ExitCode, string Message) Explain(Exception error) => error switch
    {
        InputException => (ExitCode.BadInput, error.Message),
        PeerEndedException ended => (ended.Code, ended.Message),
        SolveException => (ExitCode.NoSolution, error.Message),
        OperationCanceledException => (ExitCode.Interrupted, "interrupted"),
        _ when Heap.IsExhausted(error) => (ExitCode.NoSolution, Heap.Advice),
        AggregateException or System.Reflection.TargetInvocationException when error.InnerException is { } cause => Explain(cause),
        IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" } =>
            (ExitCode.BadInput, $"the result could not be written, and nothing earlier was changed: {error.Message}"),
        _ => (ExitCode.NoSolution, $"an internal error, which --verbose shows in full: {error.Message}"),
    };
}
