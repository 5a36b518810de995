using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>A dataset of <c>slices.h5</c> that does not change with time.</summary>
/// <param name="Axes">What it has a value for.</param>
internal sealed record MeshDataset(string Name, H5Object Values, string Meaning, string Axes);

/// <summary>A run's <c>slices.h5</c>, open for writing. Every dataset is contiguous, so rows may come in any order.</summary>
internal sealed class SliceFile : IDisposable
{
    public const string FileName = "slices.h5";

    private readonly FileStream stream;
    private readonly H5NativeWriter writer;
    private readonly H5Object[] fields;
    private readonly int[] components;
    private readonly Dictionary<string, H5Dataset<Memory<double>>> columns;

    public SliceFile(Job job, string folder, LoadedMesh loaded, int rows)
    {
        Mesh mesh = loaded.Mesh;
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

        Add("cells", Dataset(mesh.Cells, 4), "the four vertices of each tetrahedron, counted from 0", "cell, corner");
        Add("edges", Dataset(mesh.Edges, 2), "the two vertices of each edge, the smaller first", "edge, end");
        foreach (MeshDataset own in job.Model.MeshDatasets(loaded))
        {
            Add(own.Name, own.Values, own.Meaning, own.Axes);
        }

        Layout layout = job.Layout;
        columns = job.Model.SliceColumns.ToDictionary(
            name => name, name => Add(name, new H5Dataset<Memory<double>>([(ulong)rows]), layout.Columns.Single(column => column.Name == name).Label, "row"));
        H5Object AddField(Field field)
        {
            ulong[] shape = [(ulong)rows, (ulong)(loaded.CountOf(field) / field.Components), .. field.Components > 1 ? [(ulong)field.Components] : (ulong[])[]];
            string axes = (field.Support.IsEdges ? "row, edge" : field.Support.IsVertices ? "row, vertex" : "row, particle")
                + (shape.Length > 2 ? ", component" : "");
            return Add<H5Object>(field.Name, field.IsIndex ? new H5Dataset<Memory<int>>(shape) : new H5Dataset<Memory<double>>(shape), field.Meaning, axes);
        }

        fields = [.. layout.Fields.Select(AddField)];
        components = [.. layout.Fields.Select(field => field.Components)];
        if (!mesh.Coordinates.IsEmpty)
        {
            string space = mesh.CoordinateCount == 3 ? "in a periodic box whose x side is 1" : "in flat 4-space";
            Add("vertices", Dataset(mesh.Coordinates, mesh.CoordinateCount), $"the comoving place of each vertex, {space}", "vertex, coordinate");
        }

        if (!mesh.Labels.IsEmpty)
        {
            Add("vertex_label", Dataset(mesh.Labels), "the label of each vertex in the mesh's file", "vertex");
        }

        stream = new FileStream(Path.Combine(folder, FileName), FileMode.Create, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        writer = file.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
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

    public static H5Dataset<Memory<T>> Dataset<T>(ReadOnlyMemory<T> values, int width = 1) =>
        new(MemoryMarshal.AsMemory(values), fileDims: width == 1 ? [(ulong)values.Length] : [(ulong)(values.Length / width), (ulong)width]);

    /// <summary>
    /// PureHDF writes a row of vectors three numbers at a time. So it is given only the row's first value, which leaves the stream at that
    /// row's place in the file.
    /// </summary>
    /// <param name="field">The field's place in the layout.</param>
    /// <param name="pieces">The row's values in order. A vacuum has no particles, and so there may be none.</param>
    public void Write(int row, int field, IEnumerable<ReadOnlyMemory<double>> pieces)
    {
        HyperslabSelection first = RowOf(row, components[field] == 1 ? [1] : [1, 1]);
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

        if (fields[field] is H5Dataset<Memory<int>> indices)
        {
            WriteAll(indices, pieces.Select(piece => new ReadOnlyMemory<int>(Array.ConvertAll(piece.ToArray(), index => (int)index))));
        }
        else
        {
            WriteAll((H5Dataset<Memory<double>>)fields[field], pieces);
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

    private static HyperslabSelection RowOf(int row, ulong[] shape) => new(1 + shape.Length, [(ulong)row, .. new ulong[shape.Length]], [1, .. shape]);
}
