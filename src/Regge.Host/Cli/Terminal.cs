using System.Diagnostics;
using Serilog;
using Serilog.Events;
using Serilog.Formatting;

namespace Regge.Host.Cli;

/// <summary>One line an event, in which users' text can do nothing to the terminal.</summary>
internal sealed class TerminalFormatter : ITextFormatter
{
    public void Format(LogEvent logEvent, TextWriter output)
    {
        string level = logEvent.Level switch { >= LogEventLevel.Error => "error: ", LogEventLevel.Warning => "warning: ", _ => "" };
        output.WriteLine(level + Text.Printable(logEvent.RenderMessage()));
        foreach (string line in logEvent.Exception?.ToString().Split(Environment.NewLine) ?? [])
        {
            output.WriteLine(Text.Printable(line));
        }
    }
}

/// <summary>A progress bar on a terminal, and otherwise a line in the log every two seconds. Short work shows neither.</summary>
internal sealed class ProgressBar(string label, ILogger log) : IProgress<double>, IDisposable
{
    private const int Cells = 20;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly TimeLeft timeLeft = new();
    private double due = Console.IsErrorRedirected ? 1 : 0.1;
    private bool hasBegun;
    private int drawn;

    public void Report(double value)
    {
        lock (clock)
        {
            double seconds = clock.Elapsed.TotalSeconds;

            // Resumed work leaps from 0 to where it was, which is no pace.
            if (!hasBegun && value > 0)
            {
                hasBegun = true;
                timeLeft.After(seconds, value);
            }

            if (seconds < due)
            {
                return;
            }

            due = seconds + (Console.IsErrorRedirected ? 2 : 0.1);
            string left = hasBegun && timeLeft.After(seconds, value) is string words ? $", {words}" : "";
            if (Console.IsErrorRedirected)
            {
                log.Information("{Label:l}: {Percent}%{Left:l}", label, (int)(100 * value), left);
                return;
            }

            int filled = (int)(Cells * Math.Clamp(value, 0, 1));
            string line = $"\r{label} [{new string('█', filled)}{new string('·', Cells - filled)}] {100 * value,3:F0}%  {seconds:F0} s{left}".PadRight(drawn);
            Console.Error.Write(line);
            drawn = line.Length;
        }
    }

    public void Dispose() => Console.Error.Write(drawn > 0 ? $"\r{new string(' ', drawn)}\r" : "");
}

internal static class Terminal
{
    /// <summary>Prints rows with their columns lined up.</summary>
    public static void Table(IReadOnlyList<string[]> rows, string indent = "")
    {
        int[] widths = [.. Enumerable.Range(0, rows.Max(row => row.Length)).Select(i => rows.Max(row => row.ElementAtOrDefault(i)?.Length ?? 0))];
        foreach (string[] row in rows)
        {
            Console.WriteLine(indent + string.Join("  ", row.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd());
        }
    }

    public static void Json(byte[] json) => Console.Write(System.Text.Encoding.UTF8.GetString(json));
}
