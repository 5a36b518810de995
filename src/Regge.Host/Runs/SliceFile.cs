using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>A run's <c>slices.h5</c>, open for writing. Every dataset is contiguous, so rows may come in any order.</summary>
internal sealed class SliceFile : IDisposable
{
    public const string FileName = "slices.h5";

    private readonly FileStream stream;
    private readonly H5NativeWriter writer;
    private readonly Dictionary<Field, H5Object> datasets = [];
    private readonly Dictionary<string, H5Dataset<Memory<double>>> columns;
    private int[] indices = [];

    /// <param name="piecesOf">Where to take the values of the mesh's constants from, if not from those.</param>
    public SliceFile(Job job, string folder, LoadedMesh mesh, int rows, Func<FieldValues, IEnumerable<ReadOnlyMemory<double>>>? piecesOf = null)
    {
        var file = new H5File
        {
            Attributes = new() { ["model"] = job.Model.Name, ["version"] = Summary.Version, ["format"] = Summary.Format, ["units"] = "G = c = 1" },
        };
        T Add<T>(string name, T dataset, string meaning, string axes)
            where T : H5Object
        {
            dataset.Attributes = new() { ["meaning"] = meaning, ["axes"] = axes };
            file[name] = dataset;
            return dataset;
        }

        void AddField(Field field, params ulong[] ofRows)
        {
            string site = field.Support.IsEdges ? "edge" : field.Support.IsVertices ? "vertex" : field.Support.IsCells ? "cell" : "particle";
            ulong[] shape = [.. ofRows, (ulong)mesh.Count(field.Support), .. HasComponents(field) ? [(ulong)field.Components] : (ulong[])[]];
            string axes = (ofRows.Length > 0 ? "row, " : "") + site + (HasComponents(field) ? $", {field.ComponentName}" : "");
            H5Object dataset =
                field.IsWide ? new H5Dataset<Memory<ulong>>(shape) : field.IsIndex ? new H5Dataset<Memory<int>>(shape) : new H5Dataset<Memory<double>>(shape);
            datasets[field] = Add(field.Name, dataset, field.Meaning, axes);
        }

        Layout layout = job.Layout;
        columns = job.Model.SliceColumns.ToDictionary(
            name => name, name => Add(name, new H5Dataset<Memory<double>>([(ulong)rows]), layout.Columns.Single(column => column.Name == name).Label, "row"));
        foreach (FieldValues constant in mesh.Constants)
        {
            AddField(constant.Field);
        }

        foreach (Field field in layout.Fields)
        {
            AddField(field, (ulong)rows);
        }

        stream = new FileStream(Path.Combine(folder, FileName), FileMode.Create, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        try
        {
            writer = file.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
            foreach (FieldValues constant in mesh.Constants)
            {
                Write(constant.Field, null, piecesOf?.Invoke(constant) ?? constant.Pieces);
            }
        }
        catch
        {
            stream.Dispose();
            throw;
        }

        Disk.StartWriting(Path.Combine(folder, FileName));
    }

    /// <summary>PureHDF reads a row of vectors three numbers at a time, so the stream has a buffer.</summary>
    public static NativeFile Open(string path) => H5File.Open(new BufferedStream(File.OpenRead(path), 1 << 16));

    /// <summary>One row of a field from a stored file.</summary>
    public static double[] ReadRow(IH5Dataset field, int row)
    {
        ulong[] shape = field.Space.Dimensions[1..];
        return shape[0] == 0 ? []
            : field.Type.Class == H5DataTypeClass.FixedPoint ? Array.ConvertAll(field.Read<int[]>(RowOf(row, shape)), index => (double)index)
            : field.Read<double[]>(RowOf(row, shape));
    }

    /// <summary>
    /// PureHDF writes a row of vectors three numbers at a time. So it is given only the row's first value, which leaves the stream at that
    /// row's place in the file.
    /// </summary>
    /// <param name="row">Null for a constant.</param>
    /// <param name="pieces">The row's values in order. A vacuum has no particles, and so there may be none.</param>
    public void Write(Field field, int? row, IEnumerable<ReadOnlyMemory<double>> pieces)
    {
        HyperslabSelection first = RowOf(row ?? 0, [.. Enumerable.Repeat(1UL, (HasComponents(field) ? 1 : 0) + (row is null ? 0 : 1))]);
        void WriteAll<T>(H5Dataset<Memory<T>> dataset, IEnumerable<ReadOnlyMemory<T>> values)
            where T : struct
        {
            foreach ((int index, ReadOnlyMemory<T> piece) in values.Where(piece => !piece.IsEmpty).Index())
            {
                if (index == 0)
                {
                    writer.Write(dataset, MemoryMarshal.AsMemory(piece[..1]), fileSelection: first);
                }

                stream.Write(MemoryMarshal.AsBytes(piece.Span[(index == 0 ? 1 : 0)..]));
            }
        }

        if (datasets[field] is H5Dataset<Memory<ulong>> wide)
        {
            WriteAll(wide, pieces.Select(piece => new ReadOnlyMemory<ulong>(MemoryMarshal.Cast<int, ulong>(AsIndices(piece).Span).ToArray())));
        }
        else if (datasets[field] is H5Dataset<Memory<int>> ofIndices)
        {
            WriteAll(ofIndices, pieces.Select(AsIndices));
        }
        else
        {
            WriteAll((H5Dataset<Memory<double>>)datasets[field], pieces);
        }
    }

    public void Finish(History history)
    {
        foreach ((string name, H5Dataset<Memory<double>> dataset) in columns)
        {
            writer.Write(dataset, history.Column(name).AsMemory());
        }
    }

    public void Dispose()
    {
        using (stream)
        {
            writer.Dispose();
        }
    }

    /// <summary>The result is valid until the next call.</summary>
    private ReadOnlyMemory<int> AsIndices(ReadOnlyMemory<double> piece)
    {
        ReadOnlySpan<double> values = piece.Span;
        int[] whole = indices = indices.Length < values.Length ? new int[values.Length] : indices;
        for (int i = 0; i < values.Length; i++)
        {
            whole[i] = (int)values[i];
        }

        return whole.AsMemory(0, values.Length);
    }

    private static bool HasComponents(Field field) => field.Components > 1 && !field.IsWide;

    private static HyperslabSelection RowOf(int row, ulong[] shape) => new(1 + shape.Length, [(ulong)row, .. new ulong[shape.Length]], [1, .. shape]);
}
