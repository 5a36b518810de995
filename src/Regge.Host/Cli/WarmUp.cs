using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

/// <summary>
/// Loading a library takes longer than solving a small scenario. So while one core reads the command line and starts the
/// host, another takes the default scenario through each library that the command will need, and drops the result.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Load) { IsBackground = true }.Start();
        }
    }

    private static void Load()
    {
        try
        {
            Job job = ScenarioSource.FromText("samples: 2", "").Load();
            _ = new StoredScenario(job);
            Summary.Json(job, job.Solve());
            Svg.Draw(new Figure("", "x", "y", [new Curve("", [0, 1], [0, 1], 0)]));
        }
        catch (Exception e) when (e is OutOfMemoryException or IOException)
        {
            // The command itself will meet this, and report it.
        }
    }
}
