using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Interrupted work that cannot be resumed, because one of its files has changed.</summary>
internal sealed class DamagedWorkException(string path, string problem)
    : InputException(new Origin(path), null, $"this file is damaged: {problem}. The work cannot be resumed, so use --force to start again");

/// <summary>
/// What an interrupted run leaves behind. An HDF5 file cannot be opened again for writing, so the rows also go to a spool, from which a resumed run
/// makes the file anew. The checkpoint's header lists them with the spool's length and SHA-256, and ends in its own. The model's checkpoint
/// follows, and ends in its own too.
/// </summary>
internal sealed class RunCheckpoint(string work) : IDisposable
{
    private const string Changed = "it is cut short, or its bytes have changed";

    private readonly string path = Path.Combine(work, "slices.checkpoint"), spoolPath = Path.Combine(work, "slices.spool");
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly List<int> rows = [];
    private FileStream? spool;

    /// <summary>The bytes of whole rows in the spool.</summary>
    private long length;

    /// <summary>The model's checkpoint from an earlier attempt, once that has been restored.</summary>
    public Stream? OfModel { get; private set; }

    /// <summary>The rows in the spool, in order.</summary>
    public IReadOnlyList<int> Rows => rows;

    private FileStream Spool => spool ??= new FileStream(spoolPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

    /// <summary>Takes up an earlier attempt, if it has left a checkpoint. The spool is then read from its start.</summary>
    /// <exception cref="DamagedWorkException">Some byte is not as it was written.</exception>
    public void Restore()
    {
        if (!File.Exists(path))
        {
            return;
        }

        var reader = new BinaryReader(OfModel = File.OpenRead(path));
        int size = OfModel.Length >= sizeof(int) ? reader.ReadInt32() : -1;
        byte[] header = size >= 0 && size <= OfModel.Length - OfModel.Position ? reader.ReadBytes(size) : [];
        if (!SHA256.HashData(header).SequenceEqual(reader.ReadBytes(SHA256.HashSizeInBytes)))
        {
            throw new DamagedWorkException(path, Changed);
        }

        var fields = new BinaryReader(new MemoryStream(header));
        (length, byte[] expected) = (fields.ReadInt64(), fields.ReadBytes(SHA256.HashSizeInBytes));
        rows.AddRange(MemoryMarshal.Cast<byte, int>(header.AsSpan((int)fields.BaseStream.Position)));
        string? problem = length == 0 ? null
            : !File.Exists(spoolPath) ? "it is missing"
            : Spool.Length < length ? $"it has {Spool.Length:N0} of its {length:N0} bytes"
            : !HashSpool().SequenceEqual(expected) ? "its bytes have changed"
            : null;
        Spool.Position = problem is null ? 0 : throw new DamagedWorkException(spoolPath, problem);
    }

    /// <summary>For a checkpoint that the model has refused.</summary>
    public DamagedWorkException Refused() => new(path, Changed);

    /// <summary>The next values of the restored rows.</summary>
    public Values Read(long count) => new(count, (_, into) => Spool.ReadExactly(MemoryMarshal.AsBytes(into.Span)));

    public void Append(ReadOnlySpan<double> values)
    {
        Spool.Write(MemoryMarshal.AsBytes(values));
        hash.AppendData(MemoryMarshal.AsBytes(values));
    }

    public void EndRow(int row)
    {
        rows.Add(row);
        length = Spool.Position;
    }

    /// <summary>What <see cref="Save"/> needs to know of the spool as it is now.</summary>
    public byte[] Header() => [.. BitConverter.GetBytes(length), .. hash.GetCurrentHash(), .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(rows))];

    public void Save(byte[] header, Action<Stream> saveModel)
    {
        spool?.Flush(flushToDisk: true);
        using (FileStream stream = File.Create(path + ".new"))
        {
            stream.Write([.. BitConverter.GetBytes(header.Length), .. header, .. SHA256.HashData(header)]);
            saveModel(stream);
            stream.Flush(flushToDisk: true);
        }

        OfModel?.Dispose();
        File.Move(path + ".new", path, overwrite: true);
    }

    public void Dispose()
    {
        spool?.Dispose();
        OfModel?.Dispose();
        hash.Dispose();
    }

    private byte[] HashSpool()
    {
        byte[] buffer = new byte[1 << 16];
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            Spool.ReadExactly(piece);
            hash.AppendData(piece);
        }

        return hash.GetCurrentHash();
    }
}
