using System.Text;
using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Files that Regge cannot read, each with a way to get one that it can.</summary>
internal static class ForeignFormats
{
    private const string Glued =
        "Its tetrahedra are glued face to face, and need not have four different vertices. In Regina's Python, with t the closed triangulation, run "
        + "t.subdivide() twice, and then: for c in t.tetrahedra(): print(*[c.vertex(i).index() for i in range(4)])";

    private const string Meshio = "With meshio in Python, run numpy.savetxt('facets.txt', meshio.read(PATH).cells_dict['tetra'], fmt='%d')";

    private static readonly (string Pattern, string Problem)[] Meshes =
    [
        (@"<regina|reginadata", $"this is a Regina data file. {Glued}"),
        (@"\A\s*% *Triangulation\s+.*\s+\w+_(solution|attempted)",
            $"this is a SnapPea file. Fill any cusps, and load it with regina.Triangulation3(PATH). {Glued}"),
        (@"\A\s*[b-zA-Z][a-zA-Z][a-zA-Z0-9+-]{2,}[ \t]*(\r?\n[a-zA-Z0-9+-]*[ \t]*)*\z",
            $"this looks like an isomorphism signature of Regina or SnapPy. Load it with regina.Triangulation3.fromIsoSig(TEXT). {Glued}"),
        (@"\A\s*triangulation\s+t\d", $"this is a file of Matveev's Recognizer. Enter its gluings in Regina. {Glued}"),
        (@"\A\s*\$MeshFormat\s+\S+ 1 ", "this is a binary Gmsh file. Save it as text, with gmsh FILE -save -o mesh.msh"),
        (@"\A# vtk DataFile|<VTKFile", $"this is a VTK file. {Meshio}"),
        (@"\A\s*MeshVersionFormatted", $"this is a Medit mesh. {Meshio}"),
        (@"\A(ply\s|solid\b.*\s+facet )|(?m:^v( +[-+.\deE]+){3})",
            "this is a surface in PLY, STL or OBJ. Regge needs tetrahedra that fill a closed space, four vertices a line"),
    ];

    /// <summary>Refuses a packed or binary file of a known kind.</summary>
    public static void RefusePacked(ReadOnlySpan<byte> bytes, string source)
    {
        string? problem = bytes switch
        {
            [0x1F, 0x8B, ..] => "this file is compressed with gzip, as Regina's data files are. Unpack it with gunzip, and try that",
            [(byte)'P', (byte)'K', 3, 4, ..] => "this is a zip file, as .npz and .xlsx are. Save one array with numpy.save, or one sheet as CSV",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "this is an HDF5 file. Read the dataset with h5py, and save it with numpy.save",
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..] or [0x80, >= 2 and <= 5, ..] => "this is a Parquet or pickle file. In pandas, save it with to_csv",
            _ => null,
        };
        _ = problem is null ? 0 : throw new InputException(new Origin(source), null, problem);
    }

    /// <summary>What to say of a file that could not be read as a triangulation, if its format is known.</summary>
    public static string? OfMesh(ReadOnlySpan<byte> bytes)
    {
        string head = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 2000)]).TrimStart('ï', '»', '¿');
        return Array.Find(Meshes, format => Regex.IsMatch(head, format.Pattern, RegexOptions.NonBacktracking)).Problem;
    }
}
