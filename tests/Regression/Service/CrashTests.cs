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
    [Trait("Category", "Slow")]
    public void AfterAKillEveryAcceptedRunAndSweepFinishesOnce()
    {
        string early = host.Queue("name: early");
        string finished = host.Await(early)["finished"];
        sandbox.Hold.At(0.5, "sweep");
        string sweep = host.Queue(Server.Body("{over: ['lambda=0:3:2000']}"), "/api/sweeps");
        string[] runs = [.. Enumerable.Range(0, 12).Select(i => host.Queue($"lambda: {i}"))];
        host.AwaitHeld();
        string last = host.Queue("name: last");
        host.Kill();
        string before = host.Log;
        sandbox.Hold.Release();
        Restart();

        host.AssertSameAs(sweep, "sweep", "--over", "lambda=0:3:2000");
        host.AssertSameAs(last, "run", "--set", "name=last");
        Array.ForEach(runs, run => host.Await(run));
        Assert.Equal("14", host.Get("/api/runs")["total"]);
        Assert.Equal(finished, host.Get(early)["finished"]);
        Assert.All(runs, run => Assert.InRange((before + host.Log).Split(run.Split('/')[^1] + " succeeded").Length - 1, 0, 1));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void AGeneralRunResumesFromItsCheckpointToTheSameBytes()
    {
        sandbox.Hold.At(0.7);
        string run = host.Queue(Server.Slow);
        host.AwaitHeld();
        host.Kill();
        sandbox.Hold.Release();
        Restart();
        host.AssertSameAs(run, "run", sandbox.Write("slow.yaml", Server.Slow));
        Assert.Contains("resumes from its checkpoint", host.Log);
        Assert.DoesNotContain("starts again", host.Log);
    }

    [Needs(Needs.Shell)]
    [Trait("Category", "Slow")]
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
    [Trait("Category", "Slow")]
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
        string guilty = runs.Single(run => host.State(run) == "running");
        double then = host.Progress(guilty);
        host.WaitUntil(() => host.Progress(guilty) != then, "it has worked for a while");
        Assert.Equal("queued", host.State(runs.Single(run => run != guilty)));
        host.Kill();
        Restart();
        Assert.Contains("died 3 times", host.Await(guilty, "failed")["error"]);
        host.Await(runs.Single(run => run != guilty), "running");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void ARunThatGetsFurtherEachTimeSurvivesAnyNumberOfKills()
    {
        sandbox.Hold.At(0);
        string run = host.Queue(Server.Slow);
        foreach (double progress in (double[])[0.5, 0.7, 0.9])
        {
            sandbox.Hold.At(progress);
            host.AwaitHeld();
            host.WaitUntil(() => host.Progress(run) >= progress, "its progress is stored");
            host.Kill();
            Restart();
        }

        sandbox.Hold.Release();
        host.Await(run);
    }

    [Needs(Needs.Prlimit)]
    [Trait("Category", "Slow")]
    public void ADiskThatTakesNoMoreGivesAClearErrorAndLosesNothing()
    {
        Needs.Require(Needs.Prlimit);
        void Limit(string bytes) => Sandbox.Finish(sandbox.StartCommand("prlimit", "--pid", host.Process.Id.ToString(), $"--fsize={bytes}:")).Expect(0);
        sandbox.Hold.At(0.1);
        string run = host.Queue(Server.Slow);
        host.AwaitHeld();
        Limit("1");
        sandbox.Hold.Release();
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
