using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;

namespace Regge.Host.Runs;

/// <summary>A run's <c>slices.h5</c>, open for writing. Every dataset is contiguous, so rows may come in any order.</summary>
internal sealed class SliceFile : IDisposable
{
    public const string FileName = "slices.h5";

    private readonly H5NativeWriter writer;
    private readonly H5Dataset<Memory<double>> phi;
    private readonly H5Dataset<Memory<double>> times;
    private readonly H5Dataset<Memory<double>> rates;

    public SliceFile(string folder, LoadedMesh loaded, int rows)
    {
        Mesh mesh = loaded.Mesh;
        phi = new([(ulong)rows, (ulong)mesh.VertexCount]);
        times = new([(ulong)rows]);
        rates = new([(ulong)rows]);
        var file = new H5File
        {
            ["cells"] = Dataset(mesh.Cells, 4),
            ["edges"] = Dataset(mesh.Edges, 2),
            ["base_length"] = Dataset(mesh.BaseLengths, 1),
            ["cell_mass"] = Dataset(loaded.CellMass, 1),
            ["vertex_mass"] = Dataset(loaded.VertexMass, 1),
            ["t"] = times,
            ["hubble"] = rates,
            ["phi"] = phi,
        };
        if (!mesh.Coordinates.IsEmpty)
        {
            file["vertices"] = Dataset(mesh.Coordinates, 4);
        }

        writer = file.BeginWrite(Path.Combine(folder, FileName), new H5WriteOptions(PreferCompactDatasetLayout: false));
    }

    /// <summary>One row of φ from a stored file.</summary>
    public static double[] ReadRow(IH5Dataset phi, int row) => phi.Read<double[]>(RowOf(row, (int)phi.Space.Dimensions[1]));

    public void Write(int row, ReadOnlyMemory<double> values) =>
        writer.Write(phi, MemoryMarshal.AsMemory(values), fileSelection: RowOf(row, values.Length));

    public void Finish(History history)
    {
        writer.Write(times, history.Column("t").AsMemory());
        writer.Write(rates, history.Column("hubble").AsMemory());
    }

    public void Dispose() => writer.Dispose();

    private static HyperslabSelection RowOf(int row, int length) => new(2, [(ulong)row, 0], [1, (ulong)length]);

    private static H5Dataset<Memory<T>> Dataset<T>(ReadOnlyMemory<T> values, int width) =>
        new(MemoryMarshal.AsMemory(values), fileDims: width == 1 ? [(ulong)values.Length] : [(ulong)(values.Length / width), (ulong)width]);
}
