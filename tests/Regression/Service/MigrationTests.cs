using System.IO.Compression;
using System.Text.Json;
using Dapper;
using Microsoft.Data.Sqlite;

namespace Regge.Regression.Service;

/// <summary>The databases in <c>schema-1</c> and <c>release-1.0.0</c> were made by earlier builds, and are never renewed.</summary>
public sealed class MigrationTests
{
    /// <summary>Spoils the rows that the earlier build had stored of its unfinished sweep, so that using any of them would show.</summary>
    public const string SpoilRows = "UPDATE regge_files SET bytes = substr(bytes, 3) WHERE folder = 'chunks'";

    public static byte[] Unpack(string name)
    {
        using var packed = new GZipStream(File.OpenRead(Path.Combine(Sandbox.Repository, "tests/Regression/Data", name)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        packed.CopyTo(bytes);
        return bytes.ToArray();
    }

    /// <summary>What had ended is as it was, and what was queued or half done finishes.</summary>
    internal static void AssertWhole(Server host, Sandbox sandbox)
    {
        IEnumerable<(string Name, string Path)> Listed(string route) => host.Get(route).Json.GetProperty("items").EnumerateArray()
            .Select(item => (item.GetProperty("name").ToString(), $"{route}/{item.GetProperty("id")}"));
        Dictionary<string, string> paths = Listed("/api/runs").Concat(Listed("/api/sweeps")).ToDictionary();

        // This run was being solved when its host was stopped, and would take minutes.
        if (paths.Remove("stopped", out string? stopped))
        {
            host.Await(stopped, "running");
            host.Send("POST", stopped + "/cancel").Expect(200);
        }

        Assert.Equal(6, paths.Count);
        Assert.Contains("nothing balances", host.Await(paths["failed"], "failed")["error"]);
        host.Await(paths["cancelled"], "cancelled");
        Assert.Equal(3, host.Await(paths["finished sweep"]).Json.GetProperty("summary").GetProperty("solved").GetInt32());
        foreach (JsonElement file in host.Await(paths["finished"]).Json.GetProperty("files").EnumerateArray())
        {
            sandbox.Write($"kept/{file.GetProperty("name")}", host.Download($"{paths["finished"]}/files/{file.GetProperty("name")}"));
        }

        sandbox.Run("verify", "kept").Expect(0);
        host.AssertSameAs(paths["queued"], "run", "--set", "name=queued", "--set", "lambda=1");
        host.Await(paths["begun sweep"]);
        sandbox.Write("sweep.csv", host.Download(paths["begun sweep"] + "/files/sweep.csv"));
        Assert.Equal(Enumerable.Range(0, 20), sandbox.Column("sweep.csv", "lambda").Select(lambda => (int)Math.Round(19 * lambda)));
        host.Send("DELETE", paths["finished"]).Expect(204);
        host.WaitUntil(() => host.Log.Contains("starts again, because Regge 1.0.0 accepted it"), "the log says why the sweep started again");
    }

    [Fact]
    public void ADatabaseOfSchema1IsMigratedWhole()
    {
        using var sandbox = new Sandbox();
        sandbox.Write("regge-data/regge.db", Unpack("schema-1/regge.db.gz"));
        using var host = new Server(sandbox);
        AssertWhole(host, sandbox);
        Assert.Contains("migrated from version 1", host.Log);
    }

    [Fact]
    public void ADatabaseOfTheFirstReleaseIsTakenUpWhole()
    {
        using var sandbox = new Sandbox();
        sandbox.Write("regge-data/regge.db", Unpack("release-1.0.0/regge.db.gz"));
        using (var database = new SqliteConnection($"Data Source={sandbox.Path("regge-data/regge.db")};Pooling=false"))
        {
            Assert.NotEqual(0, database.Execute(SpoilRows));
        }

        using var host = new Server(sandbox);
        AssertWhole(host, sandbox);
    }
}
