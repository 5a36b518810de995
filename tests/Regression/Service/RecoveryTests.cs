using System.Text.Json;

namespace Regge.Regression.Service;

/// <summary>A host that is short of disk, memory or workers, and a client that has to ask twice.</summary>
public sealed class RecoveryTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    /// <summary>It is here so that no two tests fill the small disk at once.</summary>
    [Needs(Needs.SmallDisk)]
    [Trait("Category", "Slow")]
    public void AFullDiskEndsEveryProcessOfASharedRun()
    {
        Needs.Require(Needs.Mpich);
        string folder = Path.Combine(Environment.GetEnvironmentVariable(Needs.SmallDisk)!, "shared");
        string scenario = sandbox.Write("in.yaml", "{model: evolved, lattice: {box: 24}, cosmology: {size: 1000}}");
        MpiTests.Refused(sandbox.StartCommand([Needs.Launcher!, "-n", "2", .. Sandbox.Program, "run", scenario, "--out", folder]), 2, "could not be written");
        Assert.False(Path.Exists(folder));
    }

    [Needs(Needs.SmallDisk)]
    [Trait("Category", "Slow")]
    public void OnAFullDiskTheHostStartsAndCancelsAndDeletes()
    {
        string disk = Environment.GetEnvironmentVariable(Needs.SmallDisk)!, data = Path.Combine(disk, "data"), filler = Path.Combine(disk, "filler");
        long Free() => new DriveInfo(disk).AvailableFreeSpace;
        void Fill() => Sandbox.Finish(sandbox.StartCommand("sh", "-c", $"cat /dev/zero >> {filler}"));
        try
        {
            string kept, small, sweep;
            using (var first = new Server(sandbox, "--data", data))
            {
                first.Await(kept = first.Queue("samples: 50000"));
                first.Await(small = first.Queue("{}"));
                sweep = first.Queue(Server.Body("{over: ['lambda=0:3:1000000']}"), "/api/sweeps");
                first.WaitUntil(() => first.Get(sweep)["waiting"].Contains("full"), "the sweep has filled the disk");
                Fill();
                first.Send("POST", "/api/runs", Server.Body("{}")).Expect(503, "disk");
                first.Kill();
            }

            Fill();
            using var host = new Server(sandbox, "--data", data);
            byte[] before = host.Download(small + "/files/trajectory.csv");
            Fill();
            host.Send("DELETE", kept).Expect(204);
            host.Get(kept).Expect(404);
            Fill();
            host.Send("POST", sweep + "/cancel").Expect(200);
            host.WaitUntil(() => Free() > 20 << 20, "the sweep's space is back");
            Assert.Equal(before, host.Download(small + "/files/trajectory.csv"));
            host.Await(host.Queue("{}"));
            host.Get("/healthz").Expect(200);
        }
        finally
        {
            File.Delete(filler);
            Directory.Delete(data, recursive: true);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void RunsThatFitAloneSucceedAndAPointThatDoesNotIsItsRowsStatus()
    {
        const string Slice = "model: general, lattice: 600-cell, until: time-symmetry, masses: [{at: dust, total: 1}]";
        sandbox.Environment["DOTNET_GCHeapHardLimit"] = "0x10000000";
        using var host = new Server(sandbox, "--workers", "2");
        sandbox.Hold.At(0);
        string[] runs = [host.Queue($"{{{Slice}, subdivide: 10}}"), host.Queue($"{{{Slice}, subdivide: 10}}")];
        host.AwaitHeld(2);
        sandbox.Hold.Release();
        Array.ForEach(runs, run => host.Await(run));
        Assert.Contains("tried again alone", host.Log);

        string sweep = host.Queue(Server.Body($"{{scenario: {{{Slice}}}, over: ['subdivide=1,30,2']}}"), "/api/sweeps");
        host.AssertSameAs(sweep, "sweep", sandbox.Write("s.yaml", $"{{{Slice}}}"), "--over", "subdivide=1,30,2");
        Assert.Matches("\n1,ok.*\n30,there is not enough memory.*\n2,ok", host.Get(sweep + "/files/sweep.csv").Body);
    }

    [Theory]
    [InlineData(64)]
    [InlineData(100_000)]
    [Trait("Category", "Slow")]
    public void ARunTakesItsTurnInTheMiddleOfASweep(int points)
    {
        using var host = new Server(sandbox, "--workers", "1");
        sandbox.Hold.At(0, "sweep");
        string sweep = host.Queue(
            Server.Body($"{{scenario: {{model: general, lattice: 600-cell, subdivide: 2}}, over: ['lambda=0:1:{points}']}}"), "/api/sweeps");
        host.AwaitHeld();
        string run = host.Queue("{}");

        // While the only worker is held in the run, the sweep stands still. The long one has not yet finished one part's worth.
        sandbox.Hold.At(0);
        host.AwaitHeld();
        double then = host.Progress(sweep);
        Assert.InRange(then, 0, points == 64 ? 0.5 : 1.0 / 64);
        sandbox.Hold.Release();
        host.Await(run);
        host.WaitUntil(() => host.Progress(sweep) > then, "the sweep goes on");
    }

    [Fact]
    public void ARequestThatIsSentAgainWithItsKeyMakesNoSecondRun()
    {
        using var host = new Server(sandbox, "--max-queue", "1");
        Answer Post(string yaml, string key) => host.Send("POST", "/api/runs", Server.Body(yaml), $"Idempotency-Key: {key}");
        string id = Enumerable.Range(0, 8).AsParallel().Select(_ => Post(Server.Endless, "a").Expect(202)["id"]).Distinct().Single();
        Post("lambda: 1", "a").Expect(422, "different request");
        Post(Server.Endless, "b").Expect(429);
        host.Send("DELETE", $"/api/runs/{id}").Expect(204);
        Assert.NotEqual(id, Post("lambda: 1", "a").Expect(202)["id"]);
        Assert.Equal("1", host.Get("/api/runs?state=&limit=&offset=0").Expect(200)["total"]);
    }

    [Fact]
    public void TheOpenApiDocumentSuitsAGeneratedClient()
    {
        using var host = new Server(sandbox);
        JsonElement api = host.Get("/openapi/v1.json").Json, schemas = api.GetProperty("components").GetProperty("schemas");
        string[] names =
            [.. api.GetProperty("paths").EnumerateObject().SelectMany(path => path.Value.EnumerateObject())
                .Select(use => use.Value.GetProperty("operationId").ToString())];
        Assert.Distinct(names);
        Assert.Equal("number", schemas.GetProperty("RunView").GetProperty("properties").GetProperty("progress").GetProperty("type").ToString());
        Assert.DoesNotContain("NaN", api.ToString());
        Assert.All(["line", "key"], name => schemas.GetProperty("ProblemDetails").GetProperty("properties").GetProperty(name));
        Assert.True(api.GetProperty("paths").GetProperty("/api/preview").GetProperty("post").GetProperty("responses").TryGetProperty("429", out _));
    }
}
