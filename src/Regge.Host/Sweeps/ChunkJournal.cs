using System.Numerics;
using System.Runtime.InteropServices;

namespace Regge.Host.Sweeps;

/// <summary>
/// The finished chunks of a sweep, appended to one file in any order. A record is its chunk's number, length and
/// checksum, then its bytes; one that a crash left unfinished is dropped.
/// </summary>
internal sealed class ChunkJournal : IDisposable
{
    private const int HeaderBytes = 12;

    private readonly Dictionary<int, (long Offset, int Length)> records = [];
    private readonly string path;
    private FileStream? file;

    public ChunkJournal(string folder)
    {
        path = Path.Combine(folder, "rows.checkpoint");
        if (!File.Exists(path))
        {
            return;
        }

        int[] header = new int[3];
        long whole = 0;
        while (Stream.Length - whole >= HeaderBytes)
        {
            Stream.ReadExactly(MemoryMarshal.AsBytes(header.AsSpan()));
            (long, int Length) record = (whole + HeaderBytes, header[1]);
            if (record.Length <= 0 || record.Length > Stream.Length - Stream.Position || Checksum(header[0], Read(record)) != header[2])
            {
                break;
            }

            records[header[0]] = record;
            whole = Stream.Position;
        }

        Stream.SetLength(whole);
        Stream.Position = whole;
    }

    /// <summary>The file is made with the first chunk, so that a sweep which finished none leaves nothing behind.</summary>
    private FileStream Stream => file ??= new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

    public bool Has(int chunk) => records.ContainsKey(chunk);

    /// <summary>Safe to call from several threads. Returns how many chunks there are now.</summary>
    public int Add(int chunk, byte[] rows)
    {
        int[] header = [chunk, rows.Length, Checksum(chunk, rows)];
        lock (records)
        {
            Stream.Write(MemoryMarshal.AsBytes(header.AsSpan()));
            Stream.Write(rows);
            records[chunk] = (Stream.Position - rows.Length, rows.Length);
            return records.Count;
        }
    }

    public IEnumerable<byte[]> InOrder() => Enumerable.Range(0, records.Count).Select(chunk => Read(records[chunk]));

    public void Dispose() => file?.Dispose();

    private static int Checksum(int chunk, ReadOnlySpan<byte> bytes)
    {
        uint sum = ~(uint)chunk;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        foreach (byte rest in bytes[(bytes.Length & ~7)..])
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return (int)sum;
    }

    private byte[] Read((long Offset, int Length) record)
    {
        byte[] bytes = new byte[record.Length];
        Stream.Position = record.Offset;
        Stream.ReadExactly(bytes);
        return bytes;
    }
}
