using System.Data.Common;
using Dapper;

namespace Regge.Host.Service.Storage;

internal sealed record StoredFile(string Name, long Size);

/// <summary>Files in the database, where every worker finds them. They are cut into pieces, so none need fit in memory.</summary>
internal sealed class FileStore(Database database)
{
    public const int PieceBytes = 256 << 10;

    /// <summary>The folder of a submission. Its document has the empty name, which no upload can have.</summary>
    public const string Input = "input";

    /// <summary>The folder of a sweep's finished chunks, named by their numbers.</summary>
    public const string Chunks = "chunks";

    /// <summary>Cuts a stream into pieces, and closes it. An empty file has one empty piece.</summary>
    public static IEnumerable<Piece> Cut(string name, Stream stream)
    {
        using (stream)
        {
            for (int number = 0; number == 0 || stream.Position < stream.Length; number++)
            {
                byte[] bytes = new byte[Math.Min(PieceBytes, stream.Length - stream.Position)];
                stream.ReadExactly(bytes);
                yield return new Piece(name, number, bytes);
            }
        }
    }

    /// <summary>Adds pieces within a transaction. Adding one again does no harm.</summary>
    public static void Add(DbConnection db, string id, string folder, IEnumerable<Piece> pieces) => db.Execute(
        "INSERT INTO regge_files VALUES (@id, @folder, @Name, @Number, @Bytes) ON CONFLICT DO NOTHING",
        pieces.Select(piece => new { id, folder, piece.Name, piece.Number, piece.Bytes }));

    public List<StoredFile> List(string id, string folder) => database.Read(db => db
        .Query<(string Name, long Size)>(
            "SELECT name, SUM(length(bytes)) FROM regge_files WHERE id = @id AND folder = @folder GROUP BY name", new { id, folder })
        .Select(file => new StoredFile(file.Name, file.Size))
        .OrderBy(file => file.Name, StringComparer.Ordinal)
        .ToList());

    public bool Has(string id, string folder, string name) => database.Read(db => db.ExecuteScalar<bool>(
        "SELECT EXISTS (SELECT 1 FROM regge_files WHERE id = @id AND folder = @folder AND name = @name)", new { id, folder, name }));

    /// <summary>Null if there is no such file.</summary>
    public Stream? Open(string id, string folder, string name)
    {
        const string Where = "FROM regge_files WHERE id = @id AND folder = @folder AND name = @name";
        return database.Read(db => db.ExecuteScalar<long?>($"SELECT SUM(length(bytes)) {Where}", new { id, folder, name })) is long length
            ? new PieceStream(
                length, piece => database.Read(db => db.ExecuteScalar<byte[]>($"SELECT bytes {Where} AND piece = @piece", new { id, folder, name, piece })))
            : null;
    }

    /// <exception cref="OperationCanceledException">The run has been cancelled or removed.</exception>
    public byte[] Read(string id, string folder, string name)
    {
        using Stream stream = Open(id, folder, name) ?? throw new OperationCanceledException("the run was removed");
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    public Submission Submission(string id) =>
        new(Read(id, Input, ""), List(id, Input).Where(file => file.Name != "").ToDictionary(file => file.Name, file => Read(id, Input, file.Name)));

    internal sealed record Piece(string Name, int Number, byte[] Bytes);

    private sealed class PieceStream(long length, Func<int, byte[]?> fetch) : Stream
    {
        private (int Number, byte[] Bytes) held = (-1, []);

        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => length;

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            int done = 0;
            while (done < buffer.Length && Position < length)
            {
                int number = (int)(Position / PieceBytes), start = (int)(Position % PieceBytes);
                if (held.Number != number)
                {
                    held = (number, fetch(number) ?? throw new OperationCanceledException("the run was removed"));
                }

                int count = Math.Min(buffer.Length - done, held.Bytes.Length - start);
                held.Bytes.AsSpan(start, count).CopyTo(buffer[done..]);
                done += count;
                Position += count;
            }

            return done;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => length };

        public override void Flush()
        {
        }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
