using Dapper;
using Microsoft.Data.Sqlite;

namespace Regge.Regression.Service;

public sealed class CrashTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private Server host;

    public CrashTests() => host = new Server(sandbox, "--workers", "2");

    public void Dispose()
    {
        host.Dispose();
        sandbox.Dispose();
    }

    [Fact]
    public void AfterAKillEveryAcceptedRunAndSweepFinishesOnce()
    {
        string early = host.Queue("name: early");
        string finished = host.Await(early)["finished"];
        string sweep = host.Queue(Server.Body("{over: ['lambda=0:3:40000']}"), "/api/sweeps");
        string[] runs = [.. Enumerable.Range(0, 12).Select(i => host.Queue($"lambda: {i}"))];
        host.WaitUntil(() => host.Progress(sweep) > 0.1, "the sweep is under way");
        string last = host.Queue("name: last");
        host.Kill();
        string before = host.Log;
        Restart();

        host.AssertSameAs(sweep, "sweep", "--over", "lambda=0:3:40000");
        host.AssertSameAs(last, "run", "--set", "name=last");
        Array.ForEach(runs, run => host.Await(run));
        Assert.Equal("14", host.Get("/api/runs")["total"]);
        Assert.Equal(finished, host.Get(early)["finished"]);
        Assert.All(runs, run => Assert.InRange((before + host.Log).Split(run.Split('/')[^1] + " succeeded").Length - 1, 0, 1));
    }

    [Fact]
    public void AGeneralRunResumesFromItsCheckpointToTheSameBytes()
    {
        string run = host.Queue(Server.Slow);
        host.WaitUntil(() => Checkpoints().Length > 0 && host.Progress(run) > 0.1, "there is a checkpoint");
        host.Kill();
        Restart();
        host.AssertSameAs(run, "run", sandbox.Write("slow.yaml", Server.Slow));
        Assert.Contains("resumes from its checkpoint", host.Log);
        Assert.DoesNotContain("starts again", host.Log);
    }

    [Needs(Needs.Shell)]
    public void SigtermIsNoDeathAndADamagedCheckpointIsDropped()
    {
        string run = host.Queue(Server.Endless);
        for (int stop = 1; stop <= 3; stop++)
        {
            host.Await(run, "running");
            host.WaitUntil(() => Checkpoints().Length > 0, "there is a checkpoint");
            host.Terminate();
            if (stop == 3)
            {
                File.WriteAllBytes(Checkpoints().Single(), new byte[100]);
            }

            Restart();
        }

        host.WaitUntil(() => host.Log.Contains("starts again") && host.Progress(run) > 0, "the run has started again");
        Assert.Equal("running", host.State(run));
    }

    [Fact]
    public void ARunWhoseWorkerDiesThreeTimesFailsAndItsNeighbourDoesNot()
    {
        string[] runs = [host.Queue(Server.Endless), host.Queue(Server.Endless)];
        for (int death = 1; death <= 2; death++)
        {
            Array.ForEach(runs, run => host.Await(run, "running"));
            host.Kill();

            // Whatever they reach from now on, they are to have reached before.
            using (var database = new SqliteConnection($"Data Source={sandbox.Path("regge-data/regge.db")};Pooling=false"))
            {
                database.Execute("UPDATE regge_tasks SET furthest = 1");
            }

            Restart();
        }

        host.WaitUntil(
            () => runs.Any(run => host.Progress(run) > 0 && host.State(run) == "running") && host.Log.Contains(" started"), "one has its last chance");
        Thread.Sleep(500);
        string guilty = runs.Single(run => host.State(run) == "running");
        host.Kill();
        Restart();
        Assert.Contains("died 3 times", host.Await(guilty, "failed")["error"]);
        host.Await(runs.Single(run => run != guilty), "running");
    }

    [Fact]
    public void ARunThatGetsFurtherEachTimeSurvivesAnyNumberOfKills()
    {
        string run = host.Queue(Server.Slow);
        foreach (double progress in (double[])[0.1, 0.3, 0.5])
        {
            double last = host.Progress(run);
            host.WaitUntil(() => host.Progress(run) > Math.Max(progress, last + 0.01), "it has got further");
            host.Kill();
            Restart();
        }

        host.Await(run);
    }

    [Needs(Needs.Prlimit)]
    public void ADiskThatTakesNoMoreGivesAClearErrorAndLosesNothing()
    {
        Needs.Require(Needs.Prlimit);
        void Limit(string bytes) => Sandbox.Finish(sandbox.StartCommand("prlimit", "--pid", host.Process.Id.ToString(), $"--fsize={bytes}:")).Expect(0);
        string run = host.Queue(Server.Slow);
        host.Await(run, "running");
        Limit("1");
        host.WaitUntil(() => host.Get(run) is { Status: 200 } answer && answer["waiting"] != "", "the run says that it waits");
        host.Send("POST", "/api/runs", Server.Body("{}")).Expect(503, "disk");
        host.Get("/healthz").Expect(503);

        Limit("unlimited");
        host.AssertSameAs(run, "run", sandbox.Write("slow.yaml", Server.Slow));
        host.Await(host.Queue("{}"));
        host.WaitUntil(() => host.Get("/healthz").Status == 200, "the host is healthy");
        Assert.Equal("2", host.Get("/api/runs")["total"]);
    }

    private string[] Checkpoints() =>
        [.. Directory.GetDirectories(sandbox.Path("regge-data/work/host"))
            .Select(run => Path.Combine(run, Host.Runs.Summary.Version, "slices.checkpoint")).Where(File.Exists)];

    private void Restart()
    {
        Server dead = host;
        host = new Server(sandbox, "--workers", "2");
        dead.Dispose();
    }
}
