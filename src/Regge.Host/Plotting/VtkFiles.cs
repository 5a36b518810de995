using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>VTK's XML formats, which ParaView reads. Numbers are in base64, so that a file is both well-formed XML and compact.</summary>
internal static class VtkFiles
{
    private const byte Point = 1, Tetrahedron = 10;

    /// <summary>An unstructured grid with some fields on the mesh's vertices. ParaView colours by the first.</summary>
    public static void WriteGrid(string path, Unfolding mesh, double time, IReadOnlyList<(string Name, double[] Values)> fields)
    {
        using StreamWriter file = Begin(path, time, [.. mesh.Points], [.. mesh.Cells], Tetrahedron);
        file.Write($"<PointData Scalars=\"{fields[0].Name}\">\n");
        foreach ((string name, double[] values) in fields)
        {
            file.Array("Float64", name, [.. mesh.Vertices.Select(vertex => values[vertex])]);
        }

        file.Array("Int32", "vertex", [.. mesh.Vertices]);
        file.Write("</PointData>\n<CellData>\n");
        file.Array("Int32", "cell", [.. mesh.Kept]);
        file.Write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>A grid of single points, with some fields that have one or more values for each.</summary>
    public static void WritePoints(string path, Vector3[] points, double time, IReadOnlyList<(string Name, double[] Values)> fields)
    {
        using StreamWriter file = Begin(path, time, points, [.. Enumerable.Range(0, points.Length)], Point);
        file.Write($"<PointData Scalars=\"{fields[0].Name}\">\n");
        foreach ((string name, double[] values) in fields)
        {
            file.Array("Float64", name, values, $" NumberOfComponents=\"{values.Length / points.Length}\"");
        }

        file.Write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>The collection that gives each file's time.</summary>
    public static void WriteSeries(string path, IEnumerable<(double Time, string File)> grids) => File.WriteAllText(
        path,
        Opening("Collection") + string.Concat(grids.Select(grid => $"<DataSet timestep=\"{Numbers.Format(grid.Time)}\" part=\"0\" file=\"{grid.File}\"/>\n"))
        + "</Collection>\n</VTKFile>\n");

    /// <summary>Writes a grid as far as its cells, which are all of one type.</summary>
    private static StreamWriter Begin(string path, double time, Vector3[] points, int[] corners, byte type)
    {
        int size = type == Tetrahedron ? 4 : 1, cells = corners.Length / size;
        var file = new StreamWriter(path, append: false, new UTF8Encoding(false));
        file.Write($"{Opening("UnstructuredGrid")}<FieldData>\n");
        file.Array("Float64", "TimeValue", [time], " NumberOfTuples=\"1\"");
        file.Write($"</FieldData>\n<Piece NumberOfPoints=\"{points.Length}\" NumberOfCells=\"{cells}\">\n<Points>\n");
        file.Array("Float32", "Points", points, " NumberOfComponents=\"3\"");
        file.Write("</Points>\n<Cells>\n");
        file.Array("Int32", "connectivity", corners);
        file.Array("Int32", "offsets", [.. Enumerable.Range(1, cells).Select(cell => size * cell)]);
        file.Array("UInt8", "types", [.. Enumerable.Repeat(type, cells)]);
        file.Write("</Cells>\n");
        return file;
    }

    private static void Array<T>(this StreamWriter file, string type, string name, T[] values, string shape = "")
        where T : struct
    {
        // The bytes follow their count, in one run of base64.
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values.AsSpan());
        byte[] counted = [.. BitConverter.GetBytes((ulong)bytes.Length), .. bytes];
        file.Write($"<DataArray type=\"{type}\" Name=\"{name}\"{shape} format=\"binary\">");
        foreach (byte[] piece in counted.Chunk(3 << 14))
        {
            file.Write(Convert.ToBase64String(piece));
        }

        file.Write("</DataArray>\n");
    }

    private static string Opening(string type) =>
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<{type}>\n";
}
