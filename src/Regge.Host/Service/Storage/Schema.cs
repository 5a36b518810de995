using Dapper;

namespace Regge.Host.Service.Storage;

/// <summary>The host's tables. The schema's version is the number of migrations that have been applied.</summary>
internal static class Schema
{
    /// <summary>A released migration never changes: add another. <c>$serial</c> and <c>$bytes</c> stand for each database's types.</summary>
    public static IReadOnlyList<string> Migrations { get; } =
    [
        """
        -- Runs and sweeps. Times are milliseconds since 1970. The name is UTF-8, because it may hold a NUL.
        CREATE TABLE regge_runs (
            seq $serial, id TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, name $bytes NOT NULL, state TEXT NOT NULL,
            version TEXT NOT NULL, parts INTEGER NOT NULL, created BIGINT NOT NULL, started BIGINT, finished BIGINT,
            summary TEXT, error TEXT, result TEXT);
        CREATE INDEX regge_runs_by_kind ON regge_runs (kind, seq);
        CREATE INDEX regge_runs_by_state ON regge_runs (state, kind, seq);

        -- What is left to do. A task with a lease is being solved.
        CREATE TABLE regge_tasks (
            id TEXT NOT NULL REFERENCES regge_runs (id) ON DELETE CASCADE, part INTEGER NOT NULL, queued BIGINT NOT NULL,
            offered BIGINT NOT NULL DEFAULT 0, lease TEXT, worker TEXT, beat BIGINT, deaths INTEGER NOT NULL DEFAULT 0,
            progress DOUBLE PRECISION NOT NULL DEFAULT 0, trouble TEXT, PRIMARY KEY (id, part));
        CREATE INDEX regge_tasks_in_order ON regge_tasks (queued, part);
        CREATE INDEX regge_tasks_by_lease ON regge_tasks (lease) WHERE lease IS NOT NULL;

        -- Files in pieces. The folder is 'input', 'chunks', or the lease under which a result was written.
        CREATE TABLE regge_files (
            id TEXT NOT NULL REFERENCES regge_runs (id) ON DELETE CASCADE, folder TEXT NOT NULL, name TEXT NOT NULL,
            piece INTEGER NOT NULL, bytes $bytes NOT NULL, PRIMARY KEY (id, folder, name, piece));

        -- The health check writes here, to see that writing works.
        CREATE TABLE regge_probe (checked BIGINT NOT NULL);
        INSERT INTO regge_probe VALUES (0);
        """,
        """
        -- Digests of a request's Idempotency-Key and of what it asked for.
        ALTER TABLE regge_runs ADD COLUMN request_key TEXT;
        ALTER TABLE regge_runs ADD COLUMN request TEXT;
        CREATE UNIQUE INDEX regge_runs_by_request ON regge_runs (request_key) WHERE request_key IS NOT NULL;

        -- 1 while a run that has ended has files to be deleted. In the state 'removed' those are all its files.
        ALTER TABLE regge_runs ADD COLUMN littered INTEGER NOT NULL DEFAULT 0;
        CREATE INDEX regge_runs_littered ON regge_runs (littered) WHERE littered = 1;

        -- The most progress at any death; 1 if the task needs the process's memory to itself; and 1 while a part of a
        -- sweep has no place in the queue.
        ALTER TABLE regge_tasks ADD COLUMN furthest DOUBLE PRECISION NOT NULL DEFAULT 0;
        ALTER TABLE regge_tasks ADD COLUMN alone INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE regge_tasks ADD COLUMN parked INTEGER NOT NULL DEFAULT 0;
        UPDATE regge_tasks SET parked = 1
        WHERE lease IS NULL AND part > 1 + (SELECT MIN(part) FROM regge_tasks other WHERE other.id = regge_tasks.id AND other.lease IS NULL);
        CREATE INDEX regge_tasks_waiting ON regge_tasks (queued, part) WHERE parked = 0 AND lease IS NULL;
        """,
    ];

    /// <summary>Applies the missing migrations, all or none. Returns the version that was found.</summary>
    /// <exception cref="StartException">A newer Regge made the database.</exception>
    public static int Migrate(Database database, IReadOnlyList<string> migrations) => database.Write(db =>
    {
        db.Execute("CREATE TABLE IF NOT EXISTS regge_schema (version INTEGER NOT NULL)");
        int found = db.ExecuteScalar<int>("SELECT COALESCE(MAX(version), 0) FROM regge_schema");
        if (found > migrations.Count)
        {
            throw new StartException(
                $"the database has schema version {found}, and this Regge knows versions up to {migrations.Count}. Use a newer Regge; nothing was changed");
        }

        (string serial, string bytes) = database.Postgres is null
            ? ("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB")
            : ("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA");
        for (int version = found + 1; version <= migrations.Count; version++)
        {
            db.Execute(migrations[version - 1].Replace("$serial", serial).Replace("$bytes", bytes));
            db.Execute("INSERT INTO regge_schema VALUES (@version)", new { version });
        }

        return found;
    });
}
