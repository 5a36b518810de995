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
    public static void Start() => InBackground(() =>
    {
        Job job = ScenarioSource.FromText("samples: 2", "").Load();
        _ = new StoredScenario(job);
        Summary.Json(job, job.Solve());
        Svg.Draw(new Figure("", "x", "y", [new Curve("", [0, 1], [0, 1], 0)]));
    });

    /// <summary>Vector code cannot be compiled ahead of time. This has it compiled while a large mesh is being built.</summary>
    public static void Start(Job job)
    {
        if (job.Layout.Cells > 10_000 && job.Model.Miniature(job) is string scenario)
        {
            InBackground(() => ScenarioSource.FromText(scenario, "").Load().Solve());
        }
    }

    private static void InBackground(Action work)
    {
        void Try()
        {
            try
            {
                work();
            }
            catch (Exception e) when (e is IOException || Heap.IsExhausted(e))
            {
                // The command itself will meet this, and report it.
            }
        }

        if (Environment.ProcessorCount > 1)
        {
            new Thread(Try) { IsBackground = true }.Start();
        }
    }
}
