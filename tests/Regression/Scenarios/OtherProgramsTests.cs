using System.Text;
using PureHDF;
using Regge.Host.Scenarios;

namespace Regge.Regression;

/// <summary>Files as other programs write them. A name with an ending is a file in <c>faults</c>, and anything else is the text itself.</summary>
public sealed class OtherProgramsTests
{
    private const string List = "[[1,2,3,4],[1,2,3,5],[1,2,4,5],[1,3,4,5],[2,3,4,5]]";
    private const string Join = "[[1,2,4,5],[1,2,5,6],[1,2,4,6],[2,3,4,5],[2,3,5,6],[2,3,4,6],[1,3,4,5],[1,3,5,6],[1,3,4,6]]";

    private static readonly string Folder = Path.Combine(Sandbox.Repository, "tests/Regression/Data/faults");

    [Theory]
    [InlineData("numpy-header.txt", "0:3 4:1 5:2")]
    [InlineData("# mass index\n3.0e+00,0.0e+00\n1.0e+00,4.0e+00", "0:3 4:1")]
    [InlineData("# mass table\n3 1\n# mass index\n4 2", "3:1 4:2")]
    [InlineData("one-column.txt", "0:0.15 1:0.1 2:0.1 3:0.1 4:0.125 5:0.1 6:0.1 7:0.1 8:0.125")]
    [InlineData("pandas-series.csv", "0:0.15 1:0.1 2:0.1 3:0.1 4:0.125 5:0.1 6:0.1 7:0.1 8:0.125")]
    [InlineData("0\n1.5\n0\n0\n0\n0\n0\n0\n0\n2.5", "0:1.5 8:2.5")]
    [InlineData("0\n1.5\n0\n0\n0\n0\n0\n0\n2.5", "1:1.5 8:2.5")]
    [InlineData("mass\n0,15\n0\n0\n0\n0\n0\n0\n0\n1,25", "0:0.15 8:1.25")]
    [InlineData("pandas-index.csv", "2:0.5 7:0.5")]
    [InlineData(",mass\n2,0.5\n7,0.5", "2:0.5 7:0.5")]
    [InlineData(",0,1\n0,2.0,0.5\n1,7.0,0.5", "2:0.5 7:0.5")]
    [InlineData("0,1\n2.0,0.5\n7.0,0.5", "2:0.5 7:0.5")]
    [InlineData("0,1\n0,0.5\n7,0.5", "0:0.5 7:0.5")]
    [InlineData("0\t1\n0\t0.5\n7\t0.5", "0:0.5 7:0.5")]
    [InlineData("index,mass\n0,1\n1,2\n2,2", "0:1 1:2 2:2")]
    [InlineData("0,1", "0:1")]
    [InlineData("mass,count\n0.5,2", "2:0.5", "'count' was taken for the index")]
    [InlineData("mass,\n1,\n2,\n3,\n4,\n5,\n6,\n7,\n8,\n0,", "0:1 1:2 2:3 3:4 4:5 5:6 6:7 7:8")]
    [InlineData("index,cell,mass\n0,2,1", "0:1", "and not 'cell'")]
    public void MassesLandOnTheirCells(string table, string expected, string? warning = null) => AssertMasses("cells", table, expected, warning);

    [Theory]
    [InlineData("labels.csv", "1:0.1 2:0.1 3:0.1 4:0.1 5:0.1", "counts its vertices from 1, but indices count from 0")]
    [InlineData("label,mass\n1,0.5\n6,0.25", "0:0.5 5:0.25")]
    [InlineData("index,mass\n0,0.5\n5,0.25", "0:0.5 5:0.25")]
    public void MassesLandOnTheirVertices(string table, string expected, string? warning = null) => AssertMasses("vertices", table, expected, warning);

    [Theory]
    [InlineData("cells", "one-column-comma.csv", "each of the 9 cells in order, and it has 1")]
    [InlineData("cells", ",x,mass\n0,2,0.5", "line 1: which column is the index?")]
    [InlineData("cells", "0,1\n1,2\n2,2", "line 1: is this line a mass of 1 at the index 0, or the header")]
    [InlineData("cells", "0,1\n2,0.5\n7,0.5", "line 1: is this line a mass")]
    [InlineData("cells", "0\t1\n1\t2\n2\t2", "line 1: is this line a mass")]
    [InlineData("cells", "index,mass\n0,\n1,\n2,\n3,\n4,\n5,\n6,\n7,\n8,", "line 2: the rows seem to hold indices, and their masses are blank")]
    [InlineData("cells", "# index mass\n0\n1\n2\n3\n4\n5\n6\n7\n8", "masses are blank")]
    [InlineData("cells", "cell\n0\n1\n2\n3\n4\n5\n6\n7\n8", "masses are blank")]
    [InlineData("cells", ",0\n0,\n1,\n2,\n3,\n4,\n5,\n6,\n7,\n8,", "masses are blank")]
    [InlineData("cells", "0\t\n1\t\n2\t\n3\t\n4\t\n5\t\n6\t\n7\t\n8\t", "masses are blank")]
    [InlineData("cells", "nan\n1\n1\n1\n1\n1\n1\n1\n1\n1", "line 1: mass: must be a finite number")]
    [InlineData("cells", "NaN,0.5\n1,0.5", "line 1: index: must be a whole number")]
    [InlineData("cells", "0\n1\n\"\"\n1\n1\n1\n1\n1\n1\n1", "line 3: mass: is blank")]
    [InlineData("vertices", "label,mass\n0,1", "line 2: label: the mesh has no vertex 0")]
    [InlineData("vertices", "label,mass\n1,1\n1,2", "line 3: label: 1 is repeated")]
    public void ADoubtfulTableIsRefused(string at, string table, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load($"lattice: {{file: a}}, masses: [{{at: {at}, file: b}}]", "join.txt", table)).Message);

    [Theory]
    [InlineData("facets-with-header.csv")]
    [InlineData("gap-ranges.txt")]
    [InlineData("polymake.json")]
    [InlineData("polymake-old.txt")]
    [InlineData("gmsh.msh")]
    [InlineData("two-in-one-file.txt", "2")]
    [InlineData("pandas-facets.csv", null, Join)]
    [InlineData(",0,1,2,3\n0,1,2,3,4\n1,1,2,3,5\n2,1,2,4,5\n3,1,3,4,5\n4,2,3,4,5")]
    [InlineData("0,1,2,3\n0,1,2,3\n0,1,2,4\n0,1,3,4\n0,2,3,4\n1,2,3,4")]
    [InlineData("array([[1, 2, 3, 4],\n [1, 2, 3, 5], [1, 2, 4, 5], [1, 3, 4, 5], [2, 3, 4, 5]],\n      dtype=int32)")]
    [InlineData("LoadPackage(\"simpcomp\");\nd:=3;; c:=SCFromFacets([[10,20..40],[10,20,30,5\\\n0],[10,20,40,50],[10,30,40,50],[20,30..50]]);;")]
    [InlineData($"## 2 manifolds\nlex_d3_#1={List}\n\nlex_d3_#2=\n{Join}", "'lex_d3_#2'", Join)]
    [InlineData($"{List}\n{Join}", "2", Join)]
    [InlineData($"<?xml version='1.0'?>\n<C><SCFacetsEx type=\"SCArray\">{List}</SCFacetsEx></C>")]
    [InlineData("{\"FACETS\": [[0,1,2,3],[0,1,2,4],[0,1,3,4],[0,2,3,4],[1,2,3,4],{\"cols\": 5}], \"DIM\": 3}")]
    [InlineData($"{{\"INPUT_FACES\": {Join}, \"FACETS\": {List}}}")]
    [InlineData($"{{\"BOUNDARY\": {{\"FACETS\": {Join}}}, \"FACETS\": {List}}}")]
    [InlineData($"{{\"INPUT_FACES\": {List}}}")]
    [InlineData("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
        + "$Elements\n2 6 1 6\n2 1 2 1\n1 1 2 3\n3 1 4 5\n2 1 2 3 4\n3 1 2 3 5\n4 1 2 4 5\n5 1 3 4 5\n6 2 3 4 5\n$EndElements")]
    public void TriangulationsAreRead(string file, string? entry = null, string same = List) =>
        Assert.Equal(MeshOf(Load("lattice: {file: a}", same)).Cells.ToArray(), MeshOf(Load($"lattice: {{file: a, entry: {entry}}}", file)).Cells.ToArray());

    [Theory]
    [InlineData("two-in-one-file.txt", "entry: 1}, by its number from 1 to 2 or by its name: manifold_3_5_1, manifold_3_5_2")]
    [InlineData($"{List}\n{Join}", "holds several triangulations")]
    [InlineData("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n1\n1 4 0 1 2 3 4\n$EndElements", "line 6: the triangle")]
    [InlineData("[[1..2000000000]]", "not a vertex")]
    [InlineData("[[1..200000000]]", "this range has more")]
    [InlineData("% Triangulation\nm004\ngeometric_solution 2.03", "SnapPea")]
    [InlineData("<?xml version='1.0'?>\n<regina engine='7.3'>", "Regina data file")]
    [InlineData("cPcbbbiht", "isomorphism signature")]
    public void WhatCannotBeReadIsNamed(string file, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load("lattice: {file: a}", file)).Message);

    [Fact]
    public void ATorusIsFlatWithItsTrueLengthsAndSaysWhenItHasNone()
    {
        using var box = new Sandbox();
        int[][] cells = [.. File.ReadLines(Path.Combine(Folder, "torus27.txt")).Select(line => Array.ConvertAll(line.Split(' '), int.Parse))];
        double Length(int u, int v) => Math.Sqrt(((int[])[1, 3, 9]).Count(unit => u / unit % 3 != v / unit % 3));
        string[] rows =
            [.. (from cell in cells from u in cell from v in cell where u < v select $"{10 + u},{10 + v},{Numbers.Format(Length(u, v))}").Distinct()];
        box.Write("torus.txt", string.Join('\n', cells.Select(cell => string.Join(' ', cell.Select(vertex => 10 + vertex)))));
        box.Write("lengths.csv", string.Join('\n', rows));
        string[] run = ["run", "--set", "model=general", "--set", "until=time-symmetry", "--set", "lattice.file=torus.txt", "--set", "lambda=-1"];
        Assert.Contains("unit lengths were assumed", box.Run(run).Expect(0).Output);
        Assert.Contains("Unit lengths were assumed", box.Run([.. run, "--set", "lambda=1"]).Expect(3).Error);

        box.Run([.. run, "--set", "lattice.lengths=lengths.csv", "--out", "out"]).Expect(0);
        Assert.Equal(8 * Math.PI, box.Column("out/trajectory.csv", "volume")[0], 1e-9);
        using (var file = H5File.OpenRead(box.Path("out/slices.h5")))
        {
            Assert.Equal(Enumerable.Range(10, 27), file.Dataset("vertex_label").Read<int[]>());
        }

        box.Write("lengths.csv", string.Join('\n', rows[1..]));
        box.Run("verify", "out").Expect(0);
        Assert.Contains("misses the one from 10 to 19", box.Run([.. run, "--set", "lattice.lengths=lengths.csv"]).Expect(2).Error);
        box.Write("lengths.csv", string.Join('\n', ["10,19,5", .. rows[1..]]));
        Assert.Contains("enclose no volume", box.Run([.. run, "--set", "lattice.lengths=lengths.csv"]).Expect(2).Error);
    }

    [Theory]
    [InlineData(",index\n0,4\n1,3\n")]
    [InlineData("size,cell\n2,4\n1,3\n")]
    public void AnIndexIsNeverTakenForTheMass(string table) =>
        Assert.Contains("no column 'mass'", Assert.Throws<InputException>(() => Load("masses: [{file: a}]", table)).Message);

    [Fact]
    public void ATabIsBlamedOnItsOwnLine() =>
        Assert.Equal(6, Assert.Throws<InputException>(() => ScenarioSource.FromFile(Path.Combine(Folder, "tab-indent.yaml"))).Origin.Line);

    private static Mesh MeshOf(Job job) => ((Scenario.General)job.Scenario).general.Mesh;

    private static Job Load(string keys, string a, string b = "")
    {
        static byte[] Bytes(string given) => given.Length > 4 && !given.Contains('\n') && File.Exists(Path.Combine(Folder, given))
            ? File.ReadAllBytes(Path.Combine(Folder, given))
            : Encoding.UTF8.GetBytes(given);
        var files = InputFiles.Of(new Dictionary<string, byte[]> { ["a"] = Bytes(a), ["b"] = Bytes(b) });
        return ScenarioSource.FromBytes(Encoding.UTF8.GetBytes($"{{model: general, {keys}}}"), "s", files).Load();
    }

    private static void AssertMasses(string at, string table, string expected, string? warning)
    {
        Job job = Load($"lattice: {{file: a}}, masses: [{{at: {at}, file: b}}]", "join.txt", table);
        var read = (GeneralMasses.Table)((Scenario.General)job.Scenario).general.Masses[0];
        Assert.Equal(
            expected, string.Join(' ', read.indices.Zip(read.masses).Where(row => row.Second > 0).Select(row => $"{row.First}:{Numbers.Format(row.Second)}")));
        Assert.Equal(warning is null ? [] : [true], job.Warnings.Select(given => given.Message.Contains(warning ?? "")));
    }
}
