using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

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
        var file = new H5File { ["cells"] = Dataset(mesh.Cells, 4), ["edges"] = Dataset(mesh.Edges, 2) };
        foreach ((string name, object dataset) in job.Model.MeshDatasets(loaded))
        {
            file[name] = dataset;
        }

        H5Dataset<Memory<double>> Add(string name, params ulong[] size) => (H5Dataset<Memory<double>>)(file[name] = new H5Dataset<Memory<double>>(size));
        columns = job.Model.SliceColumns.ToDictionary(name => name, name => Add(name, (ulong)rows));
        fields = [.. job.Layout.Fields.Select(field => Add(field.Name, (ulong)rows, (ulong)field.CountOn(mesh)))];
        if (!mesh.Coordinates.IsEmpty)
        {
            file["vertices"] = Dataset(mesh.Coordinates, mesh.CoordinateCount);
        }

        if (!mesh.Labels.IsEmpty)
        {
            file["vertex_label"] = Dataset(mesh.Labels);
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
