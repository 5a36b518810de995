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

    /// <summary>SQLite's codes for a full disk, and for a failed write, which is how a quota or a full index of the log shows.</summary>
    private const int Full = 13, WriteFailed = 10;

    private readonly Lock writer = new();
    private readonly DbDataSource source;
    private readonly Reserve? reserve;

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
        reserve = new Reserve(folder.Root);
        Insist(() => Read(db => db.Execute(
            (db.ExecuteScalar<long>("PRAGMA page_count") == 0 ? "PRAGMA auto_vacuum = INCREMENTAL; " : "") + "PRAGMA journal_mode = WAL")));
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
        SqliteException { SqliteErrorCode: Full } or PostgresException { SqlState: PostgresErrorCodes.DiskFull } => "the database's disk is full",
        SqliteException { SqliteErrorCode: WriteFailed } => "the database's disk cannot be read or written, and may be full",
        DbException => $"the database is not available: {Text.Brief(error.Message, 300)}",
        IOException or UnauthorizedAccessException => $"the data folder cannot be written: {Text.Brief(error.Message, 300)}",

        // This is how .NET reports a write beyond the limit on a file's size.
        ArgumentOutOfRangeException { ParamName: "value" } when error.Message.Contains("file length", StringComparison.Ordinal) =>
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
            // The log is kept short, as what it holds needs room in the database too before anything can be deleted.
            db.Execute("PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF; PRAGMA wal_autocheckpoint = 256; PRAGMA journal_size_limit = 2097152");
            db.Execute("BEGIN IMMEDIATE");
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

    /// <summary>Refuses, as a full disk would, unless there is room for some bytes beside the whole reserve. Call it within a transaction.</summary>
    public void RequireRoom(long bytes)
    {
        // They are written twice: to the log, and then to the database.
        if (reserve is not null && (!reserve.Refill() || reserve.FreeBytes < (2 * bytes) + (64 << 10)))
        {
            throw new SqliteException("the disk is full", Full);
        }
    }

    /// <summary>Does something that must work on a full disk, because it frees space or starts the host. It may draw on the reserve.</summary>
    public T Insist<T>(Func<T> work)
    {
        if (reserve is null)
        {
            return work();
        }

        lock (writer)
        {
            try
            {
                for (bool emptied = false; ; emptied = !emptied)
                {
                    try
                    {
                        return work();
                    }
                    catch (SqliteException e) when (e.SqliteErrorCode is Full or WriteFailed)
                    {
                        if (!emptied)
                        {
                            EmptyLog();
                        }
                        else if (!reserve.Release())
                        {
                            throw;
                        }
                    }
                }
            }
            finally
            {
                reserve.Refill();
            }
        }
    }

    /// <summary>Gives the space of deleted rows back to the disk, in steps that need little. PostgreSQL sees to its own.</summary>
    public void Shrink()
    {
        if (reserve is null)
        {
            return;
        }

        long before = long.MaxValue;
        for (long free; (free = Read(db => db.ExecuteScalar<long>("PRAGMA freelist_count"))) > 0 && free < before; before = free)
        {
            // Each page that is freed may move another through the log.
            long pages = Math.Clamp(reserve.FreeBytes / (4 * 4096), 64, 2048);
            Insist(() => Write(db => db.Query($"PRAGMA incremental_vacuum({pages})").Count()));
        }
    }

    /// <summary>Moves SQLite's log into the database if there is room, which is when the file shrinks.</summary>
    public void EmptyLog()
    {
        try
        {
            lock (writer)
            {
                _ = reserve is null ? 0 : Read(db => db.Execute("PRAGMA wal_checkpoint(TRUNCATE)"));
            }
        }
        catch (SqliteException)
        {
            // The log stays, and loses nothing.
        }
    }

    public void Dispose()
    {
        source.Dispose();
        SqliteConnection.ClearAllPools();
    }
}
