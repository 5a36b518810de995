namespace Regge.Host.Runs;

/// <summary>Numbers that are in an array, or are read from a file a piece at a time. They are quickest to take in order.</summary>
internal sealed class Values(long length, Action<long, Memory<double>> read)
{
    private double[] piece = [];
    private long start;
    private int filled;

    public long Length => length;

    public double this[long index] => index >= start && index < start + filled ? piece[index - start] : Fetch(index).Span[0];

    /// <summary>Each is valid until the next.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Pieces
    {
        get
        {
            for (long index = 0; index < length; index += filled)
            {
                yield return Fetch(index);
            }
        }
    }

    public static implicit operator Values(double[] all) => new(all.Length, (first, into) => all.AsMemory((int)first, into.Length).CopyTo(into));

    public double Aggregate(double seed, Func<double, double, double> next)
    {
        for (long index = 0; index < length; index++)
        {
            seed = next(seed, this[index]);
        }

        return seed;
    }

    private ReadOnlyMemory<double> Fetch(long index)
    {
        // A piece holds whole triples.
        piece = piece.Length > 0 ? piece : new double[3 << 11];
        (start, filled) = (index, (int)Math.Min(piece.Length, length - index));
        read(start, piece.AsMemory(0, filled));
        return piece.AsMemory(0, filled);
    }
}
