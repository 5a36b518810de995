using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>
/// VTK's XML formats, which ParaView reads. Numbers are in base64, so that a file is both well-formed XML and compact. They are written a
/// piece at a time, so an array may be of any size.
/// </summary>
internal static class VtkFiles
{
    private const byte Point = 1, Tetrahedron = 10;

    /// <summary>An unstructured grid with some fields on the mesh's vertices. ParaView colours by the first, which is a scalar.</summary>
    public static void WriteGrid(string path, Unfolding mesh, double time, IReadOnlyList<(string Name, double[] Values)> fields)
    {
        int points = mesh.Points.Count, cells = mesh.Kept.Count();
        using StreamWriter file = Begin(path, time, mesh.Points, points, cells);
        file.Array("Int32", "connectivity", mesh.Cells.Select(cell => new Corners(cell.A, cell.B, cell.C, cell.D)), cells);
        file.EndCells(cells, Tetrahedron);
        file.Write($"<PointData Scalars=\"{fields[0].Name}\">\n");
        foreach ((string name, double[] values) in fields)
        {
            int width = values.Length / fields[0].Values.Length;
            IEnumerable<double> own = mesh.Vertices.SelectMany(vertex => new ArraySegment<double>(values, width * vertex, width));
            file.Array("Float64", name, own, (long)width * points, width > 1 ? $" NumberOfComponents=\"{width}\"" : "");
        }

        file.Array("Int32", "vertex", mesh.Vertices, points);
        file.Write("</PointData>\n<CellData>\n");
        file.Array("Int32", "cell", mesh.Kept, cells);
        file.Write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>A grid of single points, with some fields that have one or more values for each.</summary>
    public static void WritePoints(
        string path, IEnumerable<Vector3> points, int count, double time, IReadOnlyList<(string Name, Values Values)> fields, IEnumerable<ulong>? ids = null)
    {
        using StreamWriter file = Begin(path, time, points, count, count);
        file.Array("Int32", "connectivity", Enumerable.Range(0, count), count);
        file.EndCells(count, Point);
        file.Write($"<PointData Scalars=\"{fields[0].Name}\">\n");
        foreach ((string name, Values values) in fields)
        {
            file.Pieces("Float64", name, values.Pieces, values.Length, $" NumberOfComponents=\"{values.Length / Math.Max(1, count)}\"");
        }

        if (ids is not null)
        {
            file.Array("UInt64", "id", ids, count);
        }

        file.Write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>The collection that gives each file's time.</summary>
    public static void WriteSeries(string path, IEnumerable<(double Time, string File)> grids) => File.WriteAllText(
        path,
        Opening("Collection") + string.Concat(grids.Select(grid => $"<DataSet timestep=\"{Numbers.Format(grid.Time)}\" part=\"0\" file=\"{grid.File}\"/>\n"))
        + "</Collection>\n</VTKFile>\n");

    /// <summary>Writes a grid as far as the corners of its cells.</summary>
    private static StreamWriter Begin(string path, double time, IEnumerable<Vector3> places, int points, int cells)
    {
        var file = new StreamWriter(path, append: false, new UTF8Encoding(false));
        try
        {
            file.Write($"{Opening("UnstructuredGrid")}<FieldData>\n");
            file.Array("Float64", "TimeValue", [time], 1, " NumberOfTuples=\"1\"");
            file.Write($"</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>\n");
            file.Array("Float32", "Points", places, points, " NumberOfComponents=\"3\"");
            file.Write("</Points>\n<Cells>\n");
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Follows the corners of cells that are all of one type.</summary>
    private static void EndCells(this StreamWriter file, int cells, byte type)
    {
        long size = type == Tetrahedron ? 4 : 1;
        file.Array("Int64", "offsets", Enumerable.Range(1, cells).Select(cell => size * cell), cells);
        file.Array("UInt8", "types", Enumerable.Repeat(type, cells), cells);
        file.Write("</Cells>\n");
    }

    private static void Array<T>(this StreamWriter file, string type, string name, IEnumerable<T> values, long count, string shape = "")
        where T : struct => file.Pieces(type, name, values.Chunk(1 << 12).Select(piece => new ReadOnlyMemory<T>(piece)), count, shape);

    private static void Pieces<T>(this StreamWriter file, string type, string name, IEnumerable<ReadOnlyMemory<T>> pieces, long count, string shape)
        where T : struct
    {
        file.Write($"<DataArray type=\"{type}\" Name=\"{name}\"{shape} format=\"binary\">");
        file.Flush();

        // The bytes follow their count, in one run of base64.
        using (var encoded = new CryptoStream(file.BaseStream, new ToBase64Transform(), CryptoStreamMode.Write, leaveOpen: true))
        {
            encoded.Write(BitConverter.GetBytes(count * Unsafe.SizeOf<T>()));
            foreach (ReadOnlyMemory<T> piece in pieces)
            {
                encoded.Write(MemoryMarshal.AsBytes(piece.Span));
            }
        }

        file.Write("</DataArray>\n");
    }

    private static string Opening(string type) =>
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<{type}>\n";

    /// <summary>Unlike a tuple's, these fields keep their order in memory.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Corners(int A, int B, int C, int D);
}
