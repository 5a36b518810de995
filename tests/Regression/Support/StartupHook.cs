using System.Globalization;
using Regge.Host.Cli;
using Regge.Host.Mpi;
using Regge.Host.Runs;
using Regge.Host.Service.Http;
using Regge.Host.Service.Queue;
using Regge.Regression;

/// <summary>
/// The runtime calls this inside each process that a <see cref="Sandbox"/> starts, before the program's own entry, and finds it by this
/// name outside any namespace. It is the program's side of a <see cref="Hold"/>, and lifts the limits that a slow machine would meet.
/// </summary>
internal static class StartupHook
{
    public const string PreviewSeconds = "REGGE_TEST_PREVIEW_SECONDS";
    public const string SilenceSeconds = "REGGE_TEST_SILENCE_SECONDS";
    public const string StartSeconds = "REGGE_TEST_START_SECONDS";
    public const string RestartBits = "REGGE_TEST_RESTART_BITS";

    public static void Initialize()
    {
        if (Environment.GetEnvironmentVariable(RestartBits) is string bits)
        {
            Restart.With(Restart.VectorBits, int.Parse(bits, CultureInfo.InvariantCulture));
            Console.Error.WriteLine($"vectors of {8 * System.Numerics.Vector<byte>.Count} bits");
        }

        static TimeSpan? Seconds(string name) =>
            Environment.GetEnvironmentVariable(name) is string given ? TimeSpan.FromSeconds(double.Parse(given, CultureInfo.InvariantCulture)) : null;
        Preview.Patience = Seconds(PreviewSeconds) ?? TimeSpan.FromHours(1);
        Heartbeat.Silence = Seconds(SilenceSeconds) ?? Heartbeat.Silence;
        SharedCommand.LongestStart = Seconds(StartSeconds) ?? SharedCommand.LongestStart;
        RunStorage.LeastInterval = TimeSpan.FromSeconds(0.5);
        var hold = new Hold(Environment.GetEnvironmentVariable(Hold.Variable)!);
        Milestones.Reached += hold.Obey;
        if (Launcher.Detect() is Launcher launcher)
        {
            File.WriteAllText(Path.Combine(hold.Folder, $"rank {launcher.Rank}"), $"{Environment.ProcessId}");
        }
    }
}
