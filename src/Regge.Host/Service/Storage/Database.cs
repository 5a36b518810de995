using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Regge.Host.Service.Storage;

/// <summary>SQLite or PostgreSQL. On both, writers take turns, so a transaction sees nothing change under it.</summary>
internal sealed class Database : IDisposable
{
    /// <summary>The advisory lock that writers hold on PostgreSQL: "Regge" in ASCII.</summary>
    private const long WriterLock = 0x5265676765;

    private readonly Lock writer = new();
    private readonly DbDataSource source;

    public Database(ServiceOptions options, DataFolder folder)
    {
        if (options.Database is string given)
        {
            Postgres = PostgresAddress.Parse(given);
            source = NpgsqlDataSource.Create(Postgres);
            return;
        }

        source = SqliteFactory.Instance.CreateDataSource(
            new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder.Root, "regge.db"), ForeignKeys = true }.ToString());
        Read(db => db.Execute("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL"));
    }

    /// <summary>The connection string; null on SQLite.</summary>
    public string? Postgres { get; }

    /// <summary>SQL for the time in milliseconds since 1970. It is the database's, so workers' clocks need not agree.</summary>
    public string Now => Postgres is null
        ? "CAST(unixepoch('subsec') * 1000 AS BIGINT)"
        : "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)";

    /// <summary>What is wrong with the disk or the database, if that is what an exception is about.</summary>
    public static string? Trouble(Exception? error) => error switch
    {
        null => null,
        SqliteException { SqliteErrorCode: 13 } or PostgresException { SqlState: PostgresErrorCodes.DiskFull } => "the database's disk is full",
        SqliteException { SqliteErrorCode: 10 } => "the database's disk cannot be read or written, and may be full",
        DbException => $"the database is not available: {Text.Brief(error.Message, 300)}",
        IOException or UnauthorizedAccessException => $"the data folder cannot be written: {Text.Brief(error.Message, 300)}",

        // This is how .NET reports a write beyond the limit on a file's size.
        ArgumentOutOfRangeException { ParamName: "value" } when error.StackTrace?.Contains(nameof(RandomAccess), StringComparison.Ordinal) == true =>
            "the data folder cannot be written: a file has reached the largest size allowed",
        _ => Trouble(error.InnerException),
    };

    public T Read<T>(Func<DbConnection, T> read)
    {
        using DbConnection db = source.OpenConnection();
        return read(db);
    }

    /// <summary>One transaction, which is on the disk when this returns.</summary>
    public T Write<T>(Func<DbConnection, T> write)
    {
        using DbConnection db = source.OpenConnection();
        if (Postgres is not null)
        {
            using DbTransaction transaction = db.BeginTransaction();
            db.Execute($"SELECT pg_advisory_xact_lock({WriterLock})");
            T result = write(db);
            transaction.Commit();
            return result;
        }

        lock (writer)
        {
            db.Execute("PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 16777216; BEGIN IMMEDIATE");
            try
            {
                T result = write(db);
                db.Execute("COMMIT");
                return result;
            }
            catch when (SQLitePCL.raw.sqlite3_get_autocommit(((SqliteConnection)db).Handle) == 0)
            {
                // After some errors, such as a full disk, SQLite has rolled back by itself.
                db.Execute("ROLLBACK");
                throw;
            }
        }
    }

    /// <summary>Gives the space of deleted rows back to the disk. PostgreSQL sees to its own.</summary>
    public void Shrink()
    {
        if (Postgres is null)
        {
            Write(db => db.Query("PRAGMA incremental_vacuum").Count());
        }
    }

    public void Dispose()
    {
        source.Dispose();
        SqliteConnection.ClearAllPools();
    }
}
