using System.Runtime.InteropServices;
using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>VTK's XML formats, which ParaView reads. Numbers are in base64, so that a file is both well-formed XML and compact.</summary>
internal static class VtkFiles
{
    private const byte Tetrahedron = 10;

    /// <summary>An unstructured grid with some fields on the mesh's vertices. ParaView colours by the first.</summary>
    public static void WriteGrid(string path, Unfolding mesh, double time, IReadOnlyList<(string Name, double[] Values)> fields)
    {
        using var file = new StreamWriter(path, append: false, new UTF8Encoding(false));
        void Array<T>(string type, string name, T[] values, string shape = "")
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

        file.Write($"{Opening("UnstructuredGrid")}<FieldData>\n");
        Array("Float64", "TimeValue", [time], " NumberOfTuples=\"1\"");
        file.Write($"</FieldData>\n<Piece NumberOfPoints=\"{mesh.Points.Count}\" NumberOfCells=\"{mesh.Kept.Count}\">\n<Points>\n");
        Array("Float32", "Points", [.. mesh.Points], " NumberOfComponents=\"3\"");
        file.Write("</Points>\n<Cells>\n");
        Array("Int32", "connectivity", [.. mesh.Cells]);
        Array("Int32", "offsets", [.. Enumerable.Range(1, mesh.Kept.Count).Select(cell => 4 * cell)]);
        Array("UInt8", "types", [.. Enumerable.Repeat(Tetrahedron, mesh.Kept.Count)]);
        file.Write($"</Cells>\n<PointData Scalars=\"{fields[0].Name}\">\n");
        foreach ((string name, double[] values) in fields)
        {
            Array("Float64", name, [.. mesh.Vertices.Select(vertex => values[vertex])]);
        }

        Array("Int32", "vertex", [.. mesh.Vertices]);
        file.Write("</PointData>\n<CellData>\n");
        Array("Int32", "cell", [.. mesh.Kept]);
        file.Write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>The collection that gives each file's time.</summary>
    public static void WriteSeries(string path, IEnumerable<(double Time, string File)> grids) => File.WriteAllText(
        path,
        Opening("Collection") + string.Concat(grids.Select(grid => $"<DataSet timestep=\"{Numbers.Format(grid.Time)}\" part=\"0\" file=\"{grid.File}\"/>\n"))
        + "</Collection>\n</VTKFile>\n");

    private static string Opening(string type) =>
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<{type}>\n";
}
