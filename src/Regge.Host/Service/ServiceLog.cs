using Regge.Host.Cli;
using Regge.Host.Service.Storage;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;

namespace Regge.Host.Service;

/// <summary>The host's log: lines on standard error, and the same events as JSON in a rolling file.</summary>
internal static class ServiceLog
{
    public static Logger Create(DataFolder folder, bool verbose) => new LoggerConfiguration()
        .MinimumLevel.Is(verbose ? LogEventLevel.Debug : LogEventLevel.Information)
        .MinimumLevel.Override("Microsoft", verbose ? LogEventLevel.Information : LogEventLevel.Warning)
        .MinimumLevel.Override("Microsoft.Extensions.Hosting", verbose ? LogEventLevel.Information : LogEventLevel.Fatal)
        .MinimumLevel.Override("Quartz", verbose ? LogEventLevel.Information : LogEventLevel.Error)

        // The host reports a lost database once; Quartz would do so at every retry.
        .Filter.ByExcluding(
            entry => !verbose && entry.Properties.ContainsKey(Constants.SourceContextPropertyName) && Database.Trouble(entry.Exception) is not null)
        .WriteTo.Console(new Stamped(), standardErrorFromLevel: LogEventLevel.Verbose)
        .WriteTo.File(
            new RenderedCompactJsonFormatter(),
            folder.Log,
            fileSizeLimitBytes: 32 << 20,
            rollingInterval: RollingInterval.Day,
            rollOnFileSizeLimit: true,
            retainedFileCountLimit: 14)
        .CreateLogger();

    private sealed class Stamped : ITextFormatter
    {
        private readonly TerminalFormatter line = new();

        public void Format(LogEvent logEvent, TextWriter output)
        {
            output.Write($"{logEvent.Timestamp.UtcDateTime:s}Z ");
            line.Format(logEvent, output);
        }
    }
}
