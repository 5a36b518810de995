using Dapper;
using Npgsql;

namespace Regge.Regression.Service;

/// <summary>Each test has a database of its own on a real server.</summary>
[Trait("Category", "Slow")]
public sealed class PostgresTests : IDisposable
{
    private readonly ScratchDatabase database = new();
    private readonly Sandbox sandbox = new();

    public void Dispose()
    {
        database.Dispose();
        sandbox.Dispose();
    }

    [Needs(Needs.Postgres)]
    public void TwoWorkersShareASweepAndOneTakesOverWhenTheOtherIsKilled()
    {
        sandbox.Hold.At(0.1);
        using Server one = Worker("one"), two = Worker("two");
        string run = one.Queue(Server.Slow), started = run.Split('/')[^1] + " started";
        one.WaitUntil(() => (one.Log + two.Log).Contains(started), "a worker has the run");
        (Server first, Server second, string folder) = one.Log.Contains(started) ? (one, two, "two") : (two, one, "one");
        string[] small = [.. Enumerable.Range(0, 3).Select(i => first.Queue($"lambda: {i}"))];
        first.Kill();
        sandbox.Hold.Release();
        second.AssertSameAs(run, "run", sandbox.Write("slow.yaml", Server.Slow));
        Array.ForEach(small, queued => second.Await(queued));
        Assert.Contains("lost its worker", second.Log);

        // This worker shares a folder with the second, and has solved nothing of what it serves first.
        using Server third = Worker(folder);
        third.AssertSameAs(small[1], "run", "--set", "lambda=1");
        sandbox.Hold.At(0, "sweep");
        string sweep = second.Queue(Server.Body("{over: ['lambda=0:3:2000']}"), "/api/sweeps");
        second.AwaitHeld(2);
        sandbox.Hold.Release();
        third.AssertSameAs(sweep, "sweep", "--over", "lambda=0:3:2000");
        Assert.All([second, third], worker => worker.WaitUntil(
            () => worker.Get("/metrics").Body.Contains("regge_task_seconds_count{kind=\"sweep\"}"), "it has counted its share"));
        Assert.Equal("4", third.Get("/api/runs")["total"]);
    }

    [Needs(Needs.Postgres)]
    public void ARunIsHandedOverAtSigtermAndCancelledThroughAnotherWorker()
    {
        sandbox.Environment[StartupHook.SilenceSeconds] = "86400";
        using Server first = Worker("first");
        string run = first.Queue(Server.Endless);
        first.Await(run, "running");
        using Server second = Worker("second");
        first.Terminate();
        second.WaitUntil(() => second.Log.Contains(" started"), "the second worker has the run");
        Assert.DoesNotContain("lost its worker", second.Log);

        using Server third = Worker("third");
        third.Send("POST", run + "/cancel").Expect(200);
        second.WaitUntil(() => Directory.GetDirectories(sandbox.Path("second/work/worker-1")).Length == 0, "the solver has stopped");
        Assert.Equal("cancelled", second.State(run));
    }

    [Needs(Needs.Postgres)]
    public void ALostDatabaseGivesAClearErrorAndTheHostRecovers()
    {
        using Server host = Worker("only");
        sandbox.Hold.At(0.1);
        string run = host.Queue(Server.Slow), queued = host.Queue("name: \"a \\0 b\"");
        host.AwaitHeld();
        ScratchDatabase.Administer($"ALTER DATABASE {database.Name} ALLOW_CONNECTIONS false");
        ScratchDatabase.Administer($"SELECT pg_terminate_backend(pid, 900000) FROM pg_stat_activity WHERE datname = '{database.Name}'");
        host.Send("POST", "/api/runs", Server.Body("{}")).Expect(503, "the database is not available");
        host.Get("/healthz").Expect(503);
        Assert.Contains("regge_database_up 0", host.Get("/metrics").Expect(200).Body);
        Assert.Contains("the database is not available", sandbox.Run("serve", "--port", "0", "--database", database.Connection).Expect(2).Error);
        sandbox.Hold.Release();
        host.WaitUntil(() => host.Log.Contains("is waiting"), "the result waits to be stored");

        ScratchDatabase.Administer($"ALTER DATABASE {database.Name} ALLOW_CONNECTIONS true");
        host.Await(run);
        Assert.Equal("a \0 b", host.Await(queued)["name"]);
        host.Await(host.Queue("{}"));
        host.Get("/healthz").Expect(200);
        Assert.DoesNotContain("lost its worker", host.Log);
        Assert.DoesNotContain("   at ", host.Log);
    }

    [Needs(Needs.Postgres)]
    public void AWorkerCutOffInsideAnInsertHoldsUpNoOtherForLong()
    {
        var settings = new NpgsqlConnectionStringBuilder(database.Connection);
        using var link = new FailingLink(settings.Host!, settings.Port, silentAfter: 100_000);
        (settings.Host, settings.Port, settings.SslMode) = ("127.0.0.1", link.Port, SslMode.Disable);
        using Server cut = new(sandbox, "--database", settings.ToString(), "--data", "cut", "--workers", "1"), other = Worker("other");
        _ = cut.Client.PostAsync("/api/runs", Server.Body("lambda: 1 #" + new string('x', 500_000)));
        other.WaitUntil(() => link.IsSilent, "the link has failed");

        other.WaitUntil(
            () => other.Log.Contains("went silent") || other.Send("POST", "/api/runs", Server.Body("{}")).Status == 0, "the silent worker is noticed");
        other.Await(other.Queue("{}"));
    }

    [Needs(Needs.Postgres)]
    public void ADatabaseOfSchema1IsMigratedWhole() => Assert.Contains("migrated from version 1", TakeUp("schema-1"));

    [Needs(Needs.Postgres)]
    public void ADatabaseOfTheFirstReleaseIsTakenUpWhole() => Assert.DoesNotContain("failed:", TakeUp("release-1.0.0"));

    [Needs(Needs.Postgres)]
    public void AnAddressWithTheParametersOfLibpqConnects()
    {
        var to = new NpgsqlConnectionStringBuilder(database.Connection);
        string address = $"postgresql://{to.Username}:{Uri.EscapeDataString(to.Password ?? "")}@{to.Host}:{to.Port}/{database.Name}"
            + "?connect_timeout=900&application_name=cosmology-group&channel_binding=prefer&sslmode=prefer&target_session_attrs=read-write";
        using var host = new Server(sandbox, "--database", address);
        host.Await(host.Queue("{}"));
        using var connection = new NpgsqlConnection(ScratchDatabase.Server);
        Assert.NotEqual(0, connection.ExecuteScalar<long>("SELECT COUNT(*) FROM pg_stat_activity WHERE application_name LIKE 'cosmology-group regge-%'"));
    }

    /// <summary>Starts a host on an earlier build's database, checks what becomes of it, and returns the log.</summary>
    private string TakeUp(string folder)
    {
        using (var connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(database.Connection) { Pooling = false }.ToString()))
        {
            connection.Execute(System.Text.Encoding.UTF8.GetString(MigrationTests.Unpack($"{folder}/postgres.sql.gz")), commandTimeout: 900);
            connection.Execute($"SET search_path = public; {MigrationTests.SpoilRows}");
        }

        using Server host = Worker("only");
        MigrationTests.AssertWhole(host, sandbox);
        return host.Log;
    }

    private Server Worker(string folder) => new(sandbox, "--database", database.Connection, "--data", folder, "--workers", "1");
}
