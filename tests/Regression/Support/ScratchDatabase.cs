using Dapper;
using Npgsql;

namespace Regge.Regression.Service;

/// <summary>A database of one test's own, on a real PostgreSQL server.</summary>
public sealed class ScratchDatabase : IDisposable
{
    public ScratchDatabase()
    {
        Needs.Require(Needs.Postgres);
        Administer($"CREATE DATABASE {Name}");
    }

    /// <summary>The superuser's connection string.</summary>
    public static string Server => Environment.GetEnvironmentVariable(Needs.PostgresVariable) ?? "";

    public string Name { get; } = $"regge_test_{Guid.NewGuid():N}";

    public string Connection => new NpgsqlConnectionStringBuilder(Server) { Database = Name, Pooling = true, Timeout = 900 }.ToString();

    public static void Administer(string sql)
    {
        using var connection = new NpgsqlConnection(Server);
        connection.Execute(sql, commandTimeout: 900);
    }

    public void Dispose() => Administer($"DROP DATABASE {Name} WITH (FORCE)");
}
