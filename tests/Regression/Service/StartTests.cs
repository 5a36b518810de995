using System.Net;
using Dapper;
using Npgsql;
using Regge.Host.Service;
using Regge.Host.Service.Storage;

namespace Regge.Regression.Service;

public sealed class StartTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("--listen", "0.0.0.0", "REGGE_TOKEN")]
    [InlineData("--allow-host", "regge.example", "REGGE_TOKEN")]
    [InlineData("--listen", "everywhere", "must be an IP address")]
    [InlineData("--port", "70000", "from 0 to 65535")]
    [InlineData("--database", "Pasword=hunter2", "must be a PostgreSQL connection")]
    public void BadOptionsAreRefused(string option, string value, string saying)
    {
        sandbox.Environment["REGGE_TOKEN"] = "";
        string error = sandbox.Run("serve", option, value).Expect(2).Error;
        Assert.Contains(saying, error);
        Assert.DoesNotContain("hunter2", error);
    }

    [Fact]
    public void AnAddressTakesTheParametersOfLibpq()
    {
        static NpgsqlConnectionStringBuilder Parsed(string query) => new(PostgresAddress.Parse($"postgresql://regge:hunter2@127.0.0.1/regge?{query}"));
        var all = Parsed("connect_timeout=20&application_name=cosmology-group&sslmode=require&sslrootcert=ca.pem&channel_binding=require&sslcert=c&sslkey=k");
        Assert.Equal(
            (20, SslMode.VerifyCA, "ca.pem", ChannelBinding.Require, "c", "k"),
            (all.Timeout, all.SslMode, all.RootCertificate, all.ChannelBinding, all.SslCertificate, all.SslKey));
        Assert.Matches("^cosmology-group regge-[0-9a-f]{8}$", all.ApplicationName);
        Assert.Equal((SslMode.VerifyFull, null), (Parsed("sslrootcert=system").SslMode, Parsed("sslrootcert=system").RootCertificate));
        var rest = Parsed("dbname=d&user=u&keepalives=1&keepalives_idle=30&keepalives_interval=5&gssencmode=disable&client_encoding=UTF8&krbsrvname=k");
        Assert.Equal(("d", "u", true, 30), (rest.Database, rest.Username, rest.TcpKeepAlive, rest.TcpKeepAliveTime));
        Assert.All(["conect_timeout", "connect_timeout"], key =>
            Assert.Contains($"the parameter {key},", Assert.Throws<StartException>(() => Parsed($"{key}=soon")).Message));
    }

    [Fact]
    public void ASecondHostIsRefusedTheFolderAndThePort()
    {
        sandbox.Environment["ASPNETCORE_URLS"] = "http://127.0.0.2:0";
        using var first = new Server(sandbox);
        Assert.Equal("127.0.0.1", first.Address.Host);
        Assert.Contains("another host is already using", sandbox.Run("serve", "--port", "0").Expect(2).Error);
        Assert.Contains("--port", sandbox.Run("serve", "--data", "other", "--port", first.Address.Port.ToString()).Expect(2).Error);
        first.Await(first.Queue("{}"));
    }

    [Fact]
    public void WithATokenOnlyThePageAndHealthAreOpen()
    {
        sandbox.Environment["REGGE_TOKEN"] = "open sesame";
        using var host = new Server(sandbox, "--allow-host", "regge.example");
        foreach (string path in (string[])["/api/runs", "/api/sweeps", "/api/form", "/metrics", "/openapi/v1.json"])
        {
            host.Get(path).Expect(401, "token");
            host.Get(path, "Authorization: Bearer open").Expect(401, "token");
            host.Get(path, "Authorization: Bearer open sesame", "Host: regge.example").Expect(200);
        }

        host.Send("POST", "/api/runs", Server.Body("{}")).Expect(401);
        host.Get("/").Expect(200);
        host.Get("/healthz").Expect(200);
        Assert.DoesNotContain("sesame", host.Log);
    }

    [Fact]
    public void AFullQueueRefusesUntilThereIsRoom()
    {
        using var host = new Server(sandbox, "--max-queue", "2", "--workers", "1");
        host.Queue(Server.Endless);
        string second = host.Queue("{}");
        Assert.NotNull(host.Send("POST", "/api/runs", Server.Body("{}")).Expect(429, "the limit is 2").Message.Headers.RetryAfter);
        host.Send("POST", second + "/cancel").Expect(200);
        host.Queue("{}");
    }

    [Fact]
    public void APreviewThatTakesTooLongSaysSo()
    {
        sandbox.Environment[StartupHook.PreviewSeconds] = "0";
        using var host = new Server(sandbox);
        Assert.Contains("takes too long", host.Send("POST", "/api/preview", Server.Body("model: general")).Expect(200)["note"]);
    }

    [Fact]
    public void MigrationsKeepTheRunsAndANewerSchemaIsRefused()
    {
        var options = new ServiceOptions(IPAddress.Loopback, 0, sandbox.Path("regge-data"), null, null, [], 1, 10);
        using (var folder = new DataFolder(options.Data, shared: false))
        using (var database = new Database(options, folder))
        {
            int current = Schema.Migrations.Count;
            Assert.Equal(0, Schema.Migrate(database, Schema.Migrations));
            new RunStore(database, options).Add(RunKind.Run, "kept", new Submission([], new Dictionary<string, byte[]>()), 1);

            const string Next = "ALTER TABLE regge_runs ADD COLUMN owner TEXT DEFAULT 'nobody'";
            Assert.ThrowsAny<System.Data.Common.DbException>(() => Schema.Migrate(database, [.. Schema.Migrations, Next, "not SQL"]));
            Assert.Equal(current, Schema.Migrate(database, [.. Schema.Migrations, Next]));
            Assert.Equal(current + 1, Schema.Migrate(database, [.. Schema.Migrations, Next]));
            Assert.Equal("nobody", database.Read(db => db.QuerySingle<string>("SELECT owner FROM regge_runs")));
        }

        Assert.Contains("Use a newer Regge", sandbox.Run("serve", "--port", "0").Expect(2).Error);
    }

    [Fact]
    public void AWorkerThatHasLostItsLeaseCanWriteNothing()
    {
        var options = new ServiceOptions(IPAddress.Loopback, 0, sandbox.Path("regge-data"), null, null, [], 1, 10);
        using var folder = new DataFolder(options.Data, shared: false);
        using var database = new Database(options, folder);
        Schema.Migrate(database, Schema.Migrations);
        var runs = new RunStore(database, options);
        var tasks = new TaskStore(database, runs);
        string id = runs.Add(RunKind.Run, "", new Submission([], new Dictionary<string, byte[]>()), 1)!;
        using Lease first = new(new TaskKey(id, 0), default), second = new(new TaskKey(id, 0), default);

        Assert.True(tasks.Claim(first));
        Assert.False(tasks.Claim(second));
        Assert.Empty(tasks.Reap(TimeSpan.FromHours(1)));
        Assert.Equal([(id, 1)], tasks.Reap(null));
        Assert.True(tasks.Claim(second));
        Assert.Equal([first], tasks.Renew([first, second]));
        Assert.Throws<OperationCanceledException>(() => tasks.Under(first, db => runs.End(db, id, RunState.Failed)));
        tasks.Under(second, db => runs.End(db, id, RunState.Succeeded));
        Assert.Equal(RunState.Succeeded, runs.Find(id)!.State);
    }
}
