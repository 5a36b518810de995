using PureHDF;
using PureHDF.Selections;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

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
        Values values = isAsWritten ? reader.Read(name, row) : Repacked(dataset, row);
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

    public void Dispose() => reader.Dispose();

    /// <summary>A dataset that another program has compressed has no one place in the file, so PureHDF reads each piece.</summary>
    private static Values Repacked(IH5Dataset dataset, int? row)
    {
        ulong[] ofRow = row is int own ? [(ulong)own] : [], shape = dataset.Space.Dimensions[ofRow.Length..];
        long width = shape.Length > 1 ? (long)shape[1] : 1;
        return new Values((long)shape[0] * width, (first, into) =>
        {
            long site = first / width, sites = ((first + into.Length + width - 1) / width) - site;
            var piece = new HyperslabSelection(
                ofRow.Length + shape.Length, [.. ofRow, (ulong)site, .. new ulong[shape.Length - 1]], [.. ofRow.Select(_ => 1UL), (ulong)sites, .. shape[1..]]);
            double[] read = dataset.Type.Class == H5DataTypeClass.FixedPoint
                ? Array.ConvertAll(dataset.Read<int[]>(piece), index => (double)index)
                : dataset.Read<double[]>(piece);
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
