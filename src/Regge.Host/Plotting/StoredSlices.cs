using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Regge.Host.Runs;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Plotting;

/// <summary>A stored <c>slices.h5</c>, read a piece at a time, so that a row may be of any size. Any damage is an <see cref="InputException"/>.</summary>
internal sealed class StoredSlices : IDisposable
{
    private readonly string path;
    private readonly SliceReader reader;

    public StoredSlices(string folder)
    {
        path = Path.Combine(folder, SliceFile.FileName);
        reader = Guarded(() => new SliceReader(path));
    }

    /// <summary>Reads something that is small enough to hold.</summary>
    public T Read<T>(Func<IH5Group, T> read) => Guarded(() => read(reader.File));

    /// <summary>One row of a field, or all of a constant.</summary>
    public Values Read(string name, int? row = null) => Guarded(() =>
    {
        IH5Dataset dataset = reader.File.Dataset(name);
        bool isAsWritten = dataset.Layout.Class == H5DataLayoutClass.Contiguous;
        Values values = isAsWritten ? reader.Read(name, row) : Repacked((NativeDataset)dataset, row);
        return new Values(values.Length, (first, into) => Guarded(() =>
        {
            Span<double> piece = into.Span;
            for (int i = 0; i < piece.Length; i++)
            {
                piece[i] = values[first + i];
            }

            return piece.Length;
        }));
    });

    /// <summary>The numbers that the particles had in their initial conditions; null if they had none.</summary>
    public IEnumerable<ulong>? Ids()
    {
        const ulong Piece = 1 << 16;
        IH5Dataset? ids = Read(file => file.LinkExists("particle_id") ? file.Dataset("particle_id") : null);
        ulong count = ids?.Space.Dimensions[0] ?? 0;
        ulong[] From(ulong first) => Guarded(() => ids!.Read<ulong[]>(new HyperslabSelection(first, Math.Min(Piece, count - first))));
        return ids is null ? null : Enumerable.Range(0, (int)((count + Piece - 1) / Piece)).SelectMany(piece => From((ulong)piece * Piece));
    }

    public void Dispose() => reader.Dispose();

    /// <summary>A dataset that another program has compressed has no one place in the file, so PureHDF reads each piece.</summary>
    private static Values Repacked(NativeDataset dataset, int? row)
    {
        ulong[] ofRow = row is int own ? [(ulong)own] : [], shape = dataset.Space.Dimensions[ofRow.Length..];
        long width = shape.Length > 1 ? (long)shape[1] : 1;
        H5DatasetAccess access = RowChunks.For(dataset, ofRow.Length);
        return new Values((long)shape[0] * width, (first, into) =>
        {
            long site = first / width, sites = ((first + into.Length + width - 1) / width) - site;
            var piece = new HyperslabSelection(
                ofRow.Length + shape.Length, [.. ofRow, (ulong)site, .. new ulong[shape.Length - 1]], [.. ofRow.Select(_ => 1UL), (ulong)sites, .. shape[1..]]);
            double[] read = dataset.Type.Class == H5DataTypeClass.FixedPoint
                ? Array.ConvertAll(dataset.Read<int[]>(access, piece), index => (double)index)
                : dataset.Read<double[]>(access, piece);
            read.AsMemory((int)(first % width), into.Length).CopyTo(into);
        });
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not (OperationCanceledException or InputException))
        {
            // The library reports a damaged file with exceptions of any type.
            throw new InputException(new Origin(path), null, $"the file cannot be read: {e.Message}");
        }
    }
}
