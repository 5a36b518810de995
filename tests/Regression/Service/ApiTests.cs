using System.Text.Json;
using PureHDF;

namespace Regge.Regression.Service;

public sealed class ApiTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private const string FiveCell = "facets:=[[1,2,3,4],[1,2,3,5],[1,2,4,5],[1,3,4,5],[2,3,4,5]]";

    private readonly Server host = shared.Server;
    private readonly Sandbox sandbox = shared.Sandbox;

    [Fact]
    public void ARunHasTheBytesOfTheCommandLine()
    {
        string run = host.Queue(Server.Body("""{"lattice": "600-cell", "lambda": 1}""", "application/json"));
        host.AssertSameAs(run, "run", "--set", "lattice=600-cell", "--set", "lambda=1");
        Answer done = host.Get(run);
        Assert.Equal("recollapsing", done.Json.GetProperty("summary").GetProperty("history").GetString());
        Assert.Equal("1", done["progress"]);
        Assert.Equal("t,l,", host.Get(run + "/files/trajectory.csv", "Range: bytes=0-3").Expect(206).Body);
    }

    [Theory]
    [InlineData("""{"scenario": {"lattice": "16-cell"}, "over": ["lambda=0:9:150", "masses.0.at=cells,edges"]}""")]
    [InlineData("""{"scenario": "lattice: 16-cell\n", "over": {"lambda": "0:9:150", "masses.0.at": ["cells", "edges"]}}""")]
    public void ASweepHasTheBytesOfTheCommandLine(string body)
    {
        string sweep = host.Queue(Server.Body(body, "application/json"), "/api/sweeps");
        host.AssertSameAs(sweep, "sweep", "--set", "lattice=16-cell", "--over", "lambda=0:9:150", "--over", "masses.0.at=cells,edges");
        Assert.Equal(300, host.Get(sweep).Json.GetProperty("summary").GetProperty("points").GetInt32());
        host.Get(sweep.Replace("sweeps", "runs")).Expect(404, "there is no run");
    }

    [Theory]
    [InlineData("scenario", "any.txt")]
    [InlineData("files", "universe.yaml")]
    [Trait("Category", "Slow")]
    public void InputFilesAreUploadedAndMatchedByName(string field, string file)
    {
        const string Scenario = "{model: general, lattice: {file: in/mesh.txt}, masses: [{at: cells, file: m.csv}], samples: 5}";
        const string Table = "0,0.2\n1,0.2\n2,0.2\n3,0.2\n4,0.25\n";
        MultipartFormDataContent Form() => new()
        {
            { new StringContent(FiveCell), "a", "mesh.txt" }, { new StringContent(Scenario), field, file }, { new StringContent(Table), "b", "m.csv" },
        };
        sandbox.Write("upload/in/mesh.txt", FiveCell);
        sandbox.Write("upload/m.csv", Table);
        string path = sandbox.Write("upload/s.yaml", Scenario), run = host.Queue(Form());
        host.AssertSameAs(run, "run", path);
        Assert.Empty(host.Get(run + "/mesh").Json.GetProperty("vertices").EnumerateArray());

        MultipartFormDataContent swept = Form();
        swept.Add(new StringContent("lambda=0,0.1"), "over");
        host.AssertSameAs(host.Queue(swept, "/api/sweeps"), "sweep", path, "--over", "lambda=0,0.1");
    }

    [Fact]
    public void AScenarioCannotNameAFileOnTheServer()
    {
        sandbox.Write("secret.txt", FiveCell);
        foreach (string path in (string[])["secret.txt", sandbox.Path("secret.txt"), "../secret.txt"])
        {
            string scenario = $$"""{"model": "general", "lattice": {"file": "{{path}}"} }""";
            host.Send("POST", "/api/runs", Server.Body(scenario)).Expect(400, "was not sent");
            host.Send("POST", "/api/preview", Server.Body(scenario)).Expect(400, "was not sent");
        }

        host.Send("POST", "/api/sweeps", Server.Body("{scenario: {model: general}, over: [lattice.file=secret.txt]}")).Expect(400, "was not sent");
    }

    [Fact]
    public void AFileNameStaysInsideItsRun()
    {
        string run = host.Queue("{}");
        host.Await(run);
        foreach (string name in (string[])["..%2F..%2Fregge.db", "..%5Cregge.db", "%2Fetc%2Fhostname", "x'%20OR%20'1'='1", "regge.db"])
        {
            host.Get($"{run}/files/{name}").Expect(404, "has no file");
        }

        Assert.Contains("sandbox", host.Get(run + "/files/volume.svg").Expect(200).Message.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Theory]
    [InlineData("/api/runs", "lamda: 1", "lamda", "Did you mean 'lambda'")]
    [InlineData("/api/runs", "masses: [{at: cells, total: -1}]", "masses.0.total", "negative")]
    [InlineData("/api/runs", "{model: general, lattice: 600-cell, masses: [{at: balls, centres: 8, radius: 0.001, total: 1}]}", "masses.0.radius", "radius")]
    [InlineData("/api/runs", "{\"a\": ", "", "not valid YAML or JSON")]
    [InlineData("/api/sweeps", "{scenario: {}}", "over", "give a list")]
    [InlineData("/api/sweeps", "{over: ['lambda=0:1']}", "lambda", "FROM:TO:COUNT")]
    [InlineData("/api/sweeps", "{over: ['lambda=0:1:2'], keep: 1}", "keep", "scenario and over")]
    [InlineData("/api/sweeps", "{over: ['lambda=0:1:1001', 'masses.0.total=1:2:1000']}", "over", "limit is 1000000")]
    public void BadInputIsRefusedWithItsKey(string route, string body, string key, string saying) =>
        Assert.Equal(key, host.Send("POST", route, Server.Body(body)).Expect(400, saying)["key"]);

    [Fact]
    public void BodiesAreRefusedByTypeAndSize()
    {
        host.Send("POST", "/api/runs", Server.Body("{}", "text/plain")).Expect(415, "application/yaml");
        host.Send("POST", "/api/runs", Server.Body(new string(' ', (1 << 20) + 1)), "Expect: 100-continue").Expect(413, "1 MiB");
        host.Send("POST", "/api/runs", Server.Body(new string(' ', (1 << 20) + 1)), "Transfer-Encoding: chunked", "Expect: 100-continue").Expect(413, "1 MiB");
        host.Send("POST", "/api/runs", new MultipartFormDataContent { { new ByteArrayContent(new byte[64 << 20]), "f", "f" } }, "Expect: 100-continue")
            .Expect(413, "64 MiB");
        host.Send("POST", "/api/runs", new MultipartFormDataContent { { new StringContent("1"), "f", "m.csv" } }).Expect(400, "named 'scenario'");
        host.Send("POST", "/api/runs", Server.Body("{}", "multipart/form-data")).Expect(400, "boundary");
    }

    [Fact]
    public void ARunWithNoSolutionFailsWithTheReason()
    {
        string run = host.Queue("masses: []");
        Assert.Contains("no solution", host.Await(run, "failed")["error"]);
        host.Get(run + "/files/trajectory.csv").Expect(404, "failed");
        host.Send("POST", run + "/cancel").Expect(409, "already failed");
    }

    [Fact]
    public void CancellingAndDeletingFreeTheWorkers()
    {
        string[] running = [host.Queue(Server.Endless), host.Queue(Server.Endless)];
        string waiting = host.Queue("{}"), last = host.Queue("{}");
        Array.ForEach(running, run => host.Await(run, "running"));
        Assert.Equal("queued", host.State(waiting));
        Assert.Equal("cancelled", host.Send("POST", waiting + "/cancel").Expect(200)["state"]);
        Assert.Equal("cancelled", host.Send("POST", running[0] + "/cancel").Expect(200)["state"]);
        host.Await(last);
        host.Send("DELETE", running[1]).Expect(204);
        host.Get(running[1]).Expect(404);
        host.WaitUntil(() => Directory.GetDirectories(sandbox.Path("regge-data/work/host")).Length == 0, "both solvers have stopped");
        Assert.Equal("", host.Get(waiting)["started"]);
        Assert.Equal("cancelled", host.State(running[0]));
    }

    [Fact]
    public void ListsArePagedNewestFirst()
    {
        string[] queued = [.. Enumerable.Range(0, 5).Select(_ => host.Queue("samples: 3").Split('/')[^1])];
        List<string> listed = [];
        for (string next = "/api/runs?limit=2"; next != "";)
        {
            Answer page = host.Get(next).Expect(200);
            Assert.InRange(page.Json.GetProperty("items").GetArrayLength(), 1, 2);
            listed.AddRange(page.Json.GetProperty("items").EnumerateArray().Select(run => run.GetProperty("id").ToString()));
            next = page["next"];
        }

        Assert.Equal(queued.Reverse(), listed.Take(5));
        Assert.Equal(listed.Distinct().Count().ToString(), host.Get("/api/runs")["total"]);
        host.Get("/api/runs?limit=1001").Expect(400, "from 1 to 1000");
    }

    [Theory]
    [InlineData("Host: foreign.example")]
    [InlineData("Host: localhost.foreign.example")]
    [InlineData("Origin: http://foreign.example")]
    [InlineData("Origin: http://127.0.0.1:1")]
    [InlineData("Origin: null")]
    [InlineData("Sec-Fetch-Site: cross-site")]
    public void AForeignPageIsRefused(string header)
    {
        string before = host.Get("/api/runs", $"Origin: http://{host.Address.Authority}").Expect(200)["total"];
        host.Send("POST", "/api/runs", Server.Body("{}"), header).Expect(403);
        host.Get("/api/runs", header).Expect(403);
        Assert.Equal(before, host.Get("/api/runs", "Host: localhost").Expect(200)["total"]);
    }

    [Fact]
    public void ANameStaysTextInTheAnswerAndTheLogs()
    {
        const string Name = "<script>'\"\n\u001B[31m\0😀{RunId}";
        Answer run = host.Await(host.Queue(Server.Body(JsonSerializer.Serialize(new { name = Name }), "application/json")));
        Assert.Equal(Name, run["name"]);
        host.WaitUntil(() => host.Log.Contains(run["id"] + " succeeded"), "the run is logged");
        Assert.Contains(host.Log.Split('\n'), line => line.Contains(run["id"]) && line.Contains("[31m") && !line.Any(char.IsControl));

        string[] Logged() =>
        [
            .. Directory.GetFiles(sandbox.Path("regge-data/logs")).SelectMany(File.ReadLines).Select(line => JsonElement.Parse(line))
                .Where(entry => entry.TryGetProperty("RunId", out JsonElement id) && id.GetString() == run["id"])
                .Select(entry => entry.GetProperty("@m").ToString()),
        ];
        host.WaitUntil(() => Logged().Length == 3, "the file has the run's three events");
    }

    [Fact]
    public void HealthMetricsAndOpenApiDescribeTheHost()
    {
        host.Await(host.Queue("{}"));
        Assert.Equal("healthy", host.Get("/healthz").Expect(200)["status"]);
        host.WaitUntil(
            () => host.Get("/metrics").Body.Contains($"regge_runs{{kind=\"run\",state=\"succeeded\"}} {host.Get("/api/runs?state=succeeded")["total"]}\n"),
            "the gauge agrees with the list");
        JsonElement paths = host.Get("/openapi/v1.json").Json.GetProperty("paths");
        Assert.Contains("max_hubble", paths.GetProperty("/api/runs").GetProperty("post").GetProperty("requestBody").ToString());
        Assert.True(paths.GetProperty("/api/sweeps/{id}/files/{name}").TryGetProperty("get", out _));
    }

    [Theory]
    [InlineData("/api/form")]
    [InlineData("/api/runs")]
    [InlineData("/healthz")]
    public void AnAnswerHasNullOnlyWhereItsSchemaAllowsIt(string route)
    {
        host.Await(host.Queue("{}"));
        JsonElement api = host.Get("/openapi/v1.json").Json;
        void Check(JsonElement value, JsonElement schema, string place)
        {
            if (schema.TryGetProperty("$ref", out JsonElement name))
            {
                schema = name.ToString().Split('/')[1..].Aggregate(api, (parent, key) => parent.GetProperty(key));
            }

            // A schema without a type allows anything.
            switch (schema.TryGetProperty("type", out JsonElement type) ? value.ValueKind : default)
            {
                case JsonValueKind.Null:
                    Assert.True(type.ToString().Contains("null"), $"{place} is null");
                    break;
                case JsonValueKind.Array:
                    value.EnumerateArray().ToList().ForEach(item => Check(item, schema.GetProperty("items"), place));
                    break;
                case JsonValueKind.Object:
                    bool isRecord = schema.TryGetProperty("properties", out JsonElement known);
                    value.EnumerateObject().ToList().ForEach(each =>
                        Check(each.Value, isRecord ? known.GetProperty(each.Name) : schema.GetProperty("additionalProperties"), $"{place}.{each.Name}"));
                    break;
            }
        }

        string[] path = ["paths", route, "get", "responses", "200", "content", "application/json", "schema"];
        Check(host.Get(route).Json, path.Aggregate(api, (parent, key) => parent.GetProperty(key)), route);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void EveryPresetIsPreviewedOrSaysWhyNot()
    {
        foreach (JsonElement preset in host.Get("/api/form").Json.GetProperty("presets").EnumerateArray())
        {
            Answer preview = host.Send("POST", "/api/preview", Server.Body(preset.GetProperty("yaml").ToString())).Expect(200);
            Assert.True(preview.Json.GetProperty("curves").GetArrayLength() > 0 || preview["note"].Contains("Queue a run"), preview.Body);
        }
    }

    [Fact]
    public void ALargeMeshIsThinnedAndKeepsItsValues()
    {
        string run =
            host.Queue("{model: general, lattice: 600-cell, subdivide: 4, masses: [{at: balls, centres: 8, radius: 0.6, total: 1}], until: time-symmetry}");
        host.Await(run);
        sandbox.Write("thinned.h5", host.Download(run + "/files/slices.h5"));
        using var file = H5File.OpenRead(sandbox.Path("thinned.h5"));
        var stored = file.Dataset("vertices").Read<double[]>().Chunk(4).Zip(file.Dataset("phi").Read<double[]>())
            .ToDictionary(vertex => string.Join(' ', vertex.First.Select(x => (float)x)), vertex => vertex.Second);
        float[][] drawn = host.Get(run + "/mesh").Json.GetProperty("vertices").Deserialize<float[][]>()!;
        Assert.True(drawn.Length == 4000 && stored.Count > 4000);
        Assert.Equal(drawn.Select(vertex => stored[string.Join(' ', vertex)]), host.Get(run + "/slices/0").Json.GetProperty("phi").Deserialize<double[]>());
        host.Get(run + "/slices/1").Expect(404, "0 to 0");
    }
}
