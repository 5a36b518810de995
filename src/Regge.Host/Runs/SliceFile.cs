using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>A dataset of <c>slices.h5</c> that does not change with time.</summary>
/// <param name="Axes">What it has a value for.</param>
internal sealed record MeshDataset(string Name, H5Object Values, string Meaning, string Axes);

/// <summary>A run's <c>slices.h5</c>, open for writing. Every dataset is contiguous, so rows may come in any order.</summary>
internal sealed class SliceFile : IDisposable
{
    public const string FileName = "slices.h5";

    private readonly H5NativeWriter writer;
    private readonly H5Dataset<Memory<double>>[] fields;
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
        fields =
        [
            .. layout.Fields.Select(field => Add(
                field.Name, new H5Dataset<Memory<double>>([(ulong)rows, (ulong)field.CountOn(mesh)]), field.Meaning,
                field.Support.IsEdges ? "row, edge" : "row, vertex")),
        ];
        if (!mesh.Coordinates.IsEmpty)
        {
            string space = mesh.CoordinateCount == 3 ? "in a periodic box whose x side is 1" : "in flat 4-space";
            Add("vertices", Dataset(mesh.Coordinates, mesh.CoordinateCount), $"the comoving place of each vertex, {space}", "vertex, coordinate");
        }

        if (!mesh.Labels.IsEmpty)
        {
            Add("vertex_label", Dataset(mesh.Labels), "the label of each vertex in the mesh's file", "vertex");
        }

        writer = file.BeginWrite(Path.Combine(folder, FileName), new H5WriteOptions(PreferCompactDatasetLayout: false));
        Disk.StartWriting(Path.Combine(folder, FileName));
    }

    /// <summary>One row of a field from a stored file.</summary>
    public static double[] ReadRow(IH5Dataset field, int row) => field.Read<double[]>(RowOf(row, (int)field.Space.Dimensions[1]));

    public static H5Dataset<Memory<T>> Dataset<T>(ReadOnlyMemory<T> values, int width = 1) =>
        new(MemoryMarshal.AsMemory(values), fileDims: width == 1 ? [(ulong)values.Length] : [(ulong)(values.Length / width), (ulong)width]);

    /// <param name="field">The field's place in the layout.</param>
    public void Write(int row, int field, ReadOnlyMemory<double> values) =>
        writer.Write(fields[field], MemoryMarshal.AsMemory(values), fileSelection: RowOf(row, values.Length));

    public void Finish(History history)
    {
        foreach ((string name, H5Dataset<Memory<double>> dataset) in columns)
        {
            writer.Write(dataset, history.Column(name).AsMemory());
        }
    }

    public void Dispose() => writer.Dispose();

    private static HyperslabSelection RowOf(int row, int length) => new(2, [(ulong)row, 0], [1, (ulong)length]);
}
