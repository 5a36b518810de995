using System.Text;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;

namespace Regge.Regression;

public sealed class DataFileTests
{
    public const string Facets = "1 2 3 4\n1 2 3 5\n1 2 4 5\n1 3 4 5\n2 3 4 5\n";

    /// <summary>The 5-cell, at a radius other than 1.</summary>
    public static string Off { get; } = OffOf(Mesh.OfLattice(Lattice.All[0]));

    [Theory]
    [InlineData("0,0.5\n3,1.25")]
    [InlineData("index,mass\n0,0.5\n\n,\n3,1.25\n")]
    [InlineData("Masses; run 7, 2026\n\nIndex;Mass (M);\n0;0,5;\n;;\n3;1,25;")]
    [InlineData("sep=;\n0;1/2\n3;125d-2")]
    [InlineData("My table, 2026\n0\t0,5\n3\t1,25")]
    [InlineData("# comment\n  0   0.5\n  3   1,25  # heavy")]
    [InlineData("\"cell\",\"mass\"\n\"0\",\"0,5\"\n\"3\",\"1,25\"")]
    [InlineData("mass,index\n0.5,0\n1.25,3")]
    [InlineData(",index,mass,note\n0,0,0.5,a\n1,3.0,1.25,b")]
    [InlineData("#N/A means none\n#NOTE!\n########\n### 2026\n### 1 0.25\n0,0.5 #REF! was here\n3,1.25")]
    [InlineData("index,note,mass\n0,#N/A,0.5\n3,#REF!,1.25 # heavy")]
    public void TablesAsPeopleSaveThemReadTheSame(string text)
    {
        MassTable table = MassTable.Of(NumberTable.Read(text, "t", TableForm.Masses), "t", Sites.Cells, 5, []);
        Assert.Equal([(0, 0.5), (3, 1.25)], table.Indices.Zip(table.Masses));
    }

    [Theory]
    [InlineData("0,1\n1,1\n0,2", 3, "index 0 is repeated")]
    [InlineData("index,mass\n\n5,1", 3, "index 5 is out of range")]
    [InlineData("0,0,5\n1,0,25", 1, "semicolons")]
    [InlineData("O,0.5\n1,0.25", 1, "whole number")]
    [InlineData("0,abc\n1,0.25", 1, "finite number")]
    [InlineData("0,1\n1,-1", 2, "not negative")]
    [InlineData("0,1\n1,NaN", 2, "finite number")]
    [InlineData("0,1\n1", 2, "index and a mass")]
    [InlineData("0\t1,234\n1\t2", 1, "thousands")]
    [InlineData("0;0,5\n1;1.234", 2, "thousands")]
    [InlineData("index,mass", 0, "no rows")]
    [InlineData("#N/A,0.5\n1,0.25", 1, "spreadsheet")]
    [InlineData("#VALUE! 0.5\n1 0.25", 1, "spreadsheet")]
    [InlineData("0,0.5\n#DIV/0!,#DIV/0!\n2,0.25", 2, "spreadsheet")]
    [InlineData("0,0.5\n\"#NAME?\",\"1\"", 2, "spreadsheet")]
    [InlineData("0;0,5\n#WERT!;0,25\n2;1", 2, "spreadsheet")]
    [InlineData("0\t0.5\n#¡VALOR!\t0.25", 2, "spreadsheet")]
    [InlineData("0,0.5\n#####,0.25", 2, "spreadsheet")]
    [InlineData("Err:502,0.5\n1,0.25", 1, "spreadsheet")]
    [InlineData("mass\n1\n1\n#N/A\n1\n1\n1", 4, "spreadsheet")]
    [InlineData("0 0.5\n1 1.#INF", 2, "'1.#INF'")]
    public void ABadOrAmbiguousTableIsNamedWithItsLine(string text, int line, string problem) => Refused("masses: [{file: f}]", text, line, problem);

    [Theory]
    [InlineData("0 1 2 3\n0 1 2 4\n0 1 3 4\n0 2 3 4\n1 2 3 4")]
    [InlineData("# five cells\r\n10,20,30,40\r\n10,20,30,50\r\n\r\n10\t20\t40\t50 # third\r\n10 30 40 50\r\n20 30 40 50")]
    [InlineData("### [é]\nfacets:=[ [ 1, 2, 3, 4 ], [ 1, 2,\n 3, 5 ], [1,2,4,5],\n  [1,3,4,5], [2,3,4,5] ];;\n")]
    [InlineData("[[1,2,3,4],[1,2,3,5],[1,2,4,5],[1,3,4,5],[2,3,4,5]]")]
    public void FacetListsReadTheSame(string text) =>
        Assert.Equal(MeshFile.Read(Facets, "a").Cells.ToArray(), MeshFile.Read(Decoding.Decode(Encoding.Latin1.GetBytes(text), "b"), "b").Cells.ToArray());

    [Fact]
    public void AnOffFileGivesTheLatticeItHoldsAndCanBeSubdivided()
    {
        double Volume(string lattice) => Load($"lattice: {lattice}, subdivide: 3, masses: [{{at: dust, total: 1}}]", Off).Solve().Start["volume"];
        Assert.Equal(Volume("5-cell"), Volume("{file: f}"), 1e-10);
    }

    [Theory]
    [InlineData("1 2 3 4\n1 2 3", 2, "four vertices")]
    [InlineData("1,2,3,4\n#REF!,2,3,5", 2, "#REF!")]
    [InlineData("[[1,2,3,4],\n[1,2,x,5]]", 2, "'x' is not a vertex")]
    [InlineData("[[1,2,3,4],\n[1,2,3,5]", 2, "cut short")]
    [InlineData(Facets + "5 4 3 2", 6, "[5, 4, 3, 2] is repeated")]
    [InlineData(Facets + "1 2 3 9", 6, "[1, 2, 3] is in 3 cells")]
    [InlineData("1 2 3 4", 1, "boundary")]
    [InlineData("OFF\n4 4 6", 1, "only 4OFF")]
    [InlineData("4OFF\n70000000 0 0 1\n0 0 0 0", 3, "ends before")]
    [InlineData("4OFF\n1 1 0 1\n0 0 0 0\n4 0 0 0 0", 4, "not tetrahedra")]
    [InlineData("", 0, "empty")]
    public void ABadTriangulationIsNamedWithItsLine(string text, int line, string problem) => Refused("lattice: {file: f}", text, line, problem);

    [Fact]
    public void SubdivisionAndBallsNeedCoordinatesRoundTheOrigin()
    {
        string Problem(string keys, string file) => Assert.Throws<InputException>(() => Load($"lattice: {{file: f}}, {keys}", file)).Problem;
        Assert.Contains("needs coordinates", Problem("subdivide: 2", Facets));
        Assert.Contains("needs coordinates", Problem("masses: [{at: balls, centres: 8, radius: 1, total: 1}]", Facets));
        Assert.Contains("surround the origin", Problem("subdivide: 2", OffOf(Mesh.OfLattice(Lattice.All[0]), shift: 9)));
    }

    internal static Job Load(string keys, string file) => ScenarioSource.FromBytes(
        Encoding.UTF8.GetBytes($"{{model: general, {keys}}}"), "s", InputFiles.Of(new Dictionary<string, byte[]> { ["f"] = Encoding.UTF8.GetBytes(file) }))
            .Load();

    private static void Refused(string keys, string text, int line, string problem)
    {
        InputException error = Assert.Throws<InputException>(() => Load(keys, text));
        Assert.Equal(new Origin("f", line), error.Origin);
        Assert.Contains(problem, error.Message);
    }

    private static string OffOf(Mesh mesh, double shift = 0)
    {
        string[][] cells = [.. mesh.Cells.ToArray().Chunk(4).Select(cell => cell.Select(left => "3 " + string.Join(' ', cell.Except([left]))).ToArray())];
        List<string> faces = [.. cells.SelectMany(cell => cell).Distinct()];
        return string.Join('\n', [
            "4OFF", $"{mesh.VertexCount} {faces.Count} {mesh.EdgeCount} {mesh.CellCount}", "# Vertices",
            .. mesh.Coordinates.ToArray().Select(x => (3 * x) + shift).Chunk(4).Select(point => string.Join(' ', point)),
            .. faces,
            .. cells.Select(cell => "4 " + string.Join(' ', cell.Select(face => faces.IndexOf(face))) + " 255 0 0")]);
    }
}
