using System.IO.Compression;
using System.Text.Json;

namespace Regge.Regression.Service;

/// <summary>The routes that give back what was sent or stored, and that read a scenario for the form.</summary>
public sealed class StoredWorkTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private readonly Server host = shared.Server;
    private readonly Sandbox sandbox = shared.Sandbox;

    [Fact]
    public void AnArchiveUnpacksToTheFolderOfTheCommandLine()
    {
        // Its trajectory is stored in several pieces.
        string run = host.Queue("{name: ../../elsewhere, samples: 5001}"), folder = $"run-{run[^6..]}";
        host.Await(run);
        Assert.Equal(folder + ".zip", host.Get(run + "/archive").Expect(200).Message.Content.Headers.ContentDisposition?.FileName);
        ZipFile.ExtractToDirectory(new MemoryStream(host.Download(run + "/archive")), sandbox.Path("unpacked"));
        sandbox.Run("run", "--set", "name=../../elsewhere", "--set", "samples=5001", "--out", "direct").Expect(0);
        Assert.Equal(sandbox.Digest("direct"), sandbox.Digest("unpacked/" + folder));
    }

    [Fact]
    public void AFailedRunKeepsWhatWasSentAndIsTriedAgainOnceForAKey()
    {
        const string Scenario = "# Vacuum\nname: a & b\nmasses: []\n", Name = "data/a&b.csv";
        string run = host.Queue(new MultipartFormDataContent { { new StringContent(Scenario), "scenario" }, { new StringContent("1,2"), "files", Name } });
        host.Await(run, "failed");
        host.Get(run + "/archive").Expect(404, "its state is failed");
        host.Get(run + "/input?name=other.csv").Expect(404, $"It has {Name}");
        host.Get(run + "/input?name=").Expect(400, "name");

        string again = "/api/runs/" + host.Send("POST", run + "/retry", null, "Idempotency-Key: once").Expect(202)["id"];
        Assert.EndsWith(host.Send("POST", run + "/retry", null, "Idempotency-Key: once").Expect(202)["id"], again);
        Assert.Equal(Scenario, host.Get(again + "/submission").Expect(200)["scenario"]);
        Assert.Equal("1,2", host.Get($"{again}/input?name={Uri.EscapeDataString(Name)}").Expect(200).Body);

        string other = host.Queue("{}");
        host.Await(other);
        host.Send("POST", other + "/retry").Expect(409, "succeeded");
        Answer named = host.Get("/api/runs?limit=1&name=a%20%26%20b");
        Assert.Equal("2", named["total"]);
        Assert.EndsWith(host.Get(named["next"]).Json.GetProperty("items")[0].GetProperty("id").ToString(), run);
    }

    [Fact]
    public void ASweepThatWasSentAsKeysComesBackAsYaml()
    {
        const string Sweep = """{"scenario": {"name": "a: b", "masses": [{"at": "cells", "total": 2}]}, "over": {"lambda": [0, 1]}}""";
        Answer sent = host.Get(host.Queue(Server.Body(Sweep, "application/json"), "/api/sweeps") + "/submission").Expect(200);
        Assert.Equal("name: \"a: b\"\nmasses: [{at: cells, total: 2}]\n", sent["scenario"]);
        Assert.Equal("""["lambda=0,1"]""", sent["over"]);
    }

    [Fact]
    public void FieldsHoldValuesThatAreAtFault()
    {
        JsonElement fields = host.Send("POST", "/api/fields", Server.Body("{Lattice: {3,3,5}, lambda: abc, masses: [{total: -1}]}")).Expect(200).Json;
        Assert.Equal("""{"keys":{"lattice":"600-cell","lambda":"abc"},"masses":[{"total":"-1","at":"cells"}]}""", fields.ToString());
    }

    [Theory]
    [InlineData("lamda: 1", "unknown key")]
    [InlineData("lambda: 1\nlambda: 2", "repeated key")]
    [InlineData("{model: evolved, cosmology: {}, lambda: 1}", "takes the place of lambda")]
    [InlineData("masses: [{at: cells, total: 1, distance: 0.1}]", "goes with at: point")]
    [InlineData("masses: 3", "must be a list")]
    public void FieldsAreRefusedIfTheyWouldLeaveSomethingOut(string scenario, string cause) =>
        host.Send("POST", "/api/fields", Server.Body(scenario)).Expect(400, cause);
}
