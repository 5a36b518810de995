using Dapper;

namespace Regge.Host.Service.Storage;

/// <summary>
/// Deletes the files that ended runs no longer need, and all of a removed one. It works in small transactions, which need
/// little space and hold up no other writer. What it is stopped from finishing stays marked for the next time.
/// </summary>
internal sealed class Cleaner(Database database)
{
    private const int Batch = 16;

    public void Clean(string id)
    {
        // The newest go first, as they lie at the end of SQLite's file and so nothing need be moved into their place.
        var pieces = database.Read(db => db.Query<(string Folder, string Name, int Piece)>(
            $"""
            SELECT folder, f.name, piece FROM regge_runs r JOIN regge_files f ON f.id = r.id
            WHERE r.id = @id AND littered = 1 AND (state = '{RunState.Removed}' OR folder NOT IN (@Input, COALESCE(result, @Input)))
            {(database.Postgres is null ? "ORDER BY f.rowid DESC" : "")}
            """,
            new { id, FileStore.Input }).AsList());
        foreach (var batch in pieces.Chunk(Batch))
        {
            database.Insist(() => database.Write(db => db.Execute(
                "DELETE FROM regge_files WHERE id = @id AND folder = @Folder AND name = @Name AND piece = @Piece",
                batch.Select(piece => new { id, piece.Folder, piece.Name, piece.Piece }))));
            database.Shrink();
        }

        // A run that was removed meanwhile still has files, and stays marked.
        database.Insist(() => database.Write(db => db.Execute(
            $"""
            DELETE FROM regge_runs WHERE id = @id AND state = '{RunState.Removed}' AND NOT EXISTS (SELECT 1 FROM regge_files WHERE id = @id);
            UPDATE regge_runs SET littered = 0 WHERE id = @id AND state <> '{RunState.Removed}'
            """,
            new { id })));
        database.EmptyLog();
    }

    /// <summary>Cleans up after a run if that is needed and can be done now.</summary>
    public void TryClean(string id)
    {
        try
        {
            if (database.Read(db => db.ExecuteScalar<int>("SELECT littered FROM regge_runs WHERE id = @id", new { id })) == 1)
            {
                Clean(id);
            }
        }
        catch (Exception e) when (Database.Trouble(e) is not null)
        {
            // It stays marked.
        }
    }

    public void CleanAll()
    {
        database.Read(db => db.Query<string>("SELECT id FROM regge_runs WHERE littered = 1").AsList()).ForEach(Clean);
        database.Shrink();
    }
}
