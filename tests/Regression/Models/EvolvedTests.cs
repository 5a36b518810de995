using System.Diagnostics;
using PureHDF;
using Regge.Host.Scenarios;

namespace Regge.Regression;

/// <summary>The evolved model through the command line.</summary>
public sealed class EvolvedTests : IDisposable
{
    private const string Wavy = "masses: [{at: dust, total: 1, modes: [{k: [1, 1, 0], amplitude: 0.1}]}]";

    /// <summary>The ten edges of the 5-cell, as a table's rows.</summary>
    private static readonly string[] FiveCell = [.. from u in Enumerable.Range(0, 5) from v in Enumerable.Range(0, u) select $"{u},{v},1,-0.01"];

    private readonly Sandbox box = new();

    [Theory]
    [InlineData("lattice: {box: 5}", 2, "line 1: lattice: a box needs an even number")]
    [InlineData("lattice: {box: [4, 2, 4]}", 2, "at least 4")]
    [InlineData("lattice: {box: [4, 4]}", 2, "one count of cubes or three")]
    [InlineData("lattice: {box: 2000000000}", 2, "the limit is 1840700268")]
    [InlineData("lattice: {box: 4}, subdivide: 2", 2, "not subdivided")]
    [InlineData("lattice: {box: 64}, samples: 1000", 2, "the limit is 2E+09")]
    [InlineData("lattice: {box: 4}, masses: [{at: dust, total: 1, modes: [{k: [1, 0, 0], amplitude: 1.1}]}]", 2, "masses.0.modes: these modes leave")]
    [InlineData("lattice: {box: 4}, masses: [{at: dust, total: 1, modes: [{k: [0.5, 0, 0], amplitude: 0.1}]}]", 2, "modes.0.k: must be a whole")]
    [InlineData("lattice: {box: 4}, masses: [{at: dust, total: 1, modes: [{k: [5, 0, 0], amplitude: 0.1}]}]", 2, "modes.0.k: a box of 4³")]
    [InlineData("lattice: {box: 4}, masses: [{at: dust, total: 1, modes: [{k: [1, 0, 0]}]}]", 2, "amplitude: is missing")]
    [InlineData("lattice: {box: 4}, masses: [{at: dust, total: 1, modes: [{k: [1, 0, 0], amplitud: 1}]}]", 2, "Did you mean 'amplitude'")]
    [InlineData("lattice: {box: 4}, masses: [{at: balls, total: 1, radius: 0.3, centres: 8}]", 2, "three fractions")]
    [InlineData(Wavy, 2, "modes need a box")]
    [InlineData("shift: geodesic, masses: [{at: vertices, only: [0, 1], total: 1}]", 2, "the vertex 2 has none")]
    [InlineData("lattice: {box: 4}, shift: geodesic, start: {wave: 0.001}, max_time: 1", 2, "geodesic needs mass")]
    [InlineData("lattice: {box: 4}, start: {wave: 0.001}", 2, "max_time: must be given")]
    [InlineData("lattice: {box: 4}, start: {wave: 1}, max_time: 1", 2, "start.wave")]
    [InlineData("lattice: {box: 4}, start: {wave: 0.1, rates: [1, 1, 1]}, max_time: 1", 2, "exactly one of")]
    [InlineData("lattice: {box: 4}, start: {wave: 0.1}, hubble: 1, max_time: 1", 2, "takes the place of hubble")]
    [InlineData("start: {rates: [1, 1, 1]}, max_time: 1", 2, "needs a box")]
    [InlineData("step: 1e-12, max_time: 1", 2, "the limit is 10000000")]
    [InlineData("until: time-symmetry", 2, "this key needs model: regular or perturbed or general")]
    [InlineData("lattice: {box: 4}, lambda: 3", 3, "3H² = 3 and Λ = 3")]
    [InlineData("lattice: {box: 4}, masses: []", 3, "An empty one needs 3H² = Λ")]
    public void ImpossibleInputIsRefusedWithItsCause(string keys, int code, string words)
    {
        string scenario = box.Write("s.yaml", $"{{model: evolved, {keys}}}");
        Assert.Contains(words, box.Run(code == 2 ? "validate" : "run", scenario).Expect(code).Error);
    }

    [Theory]
    [InlineData(null, "misses the one from 3 to 4")]
    [InlineData("4,3,2.5,0", "make no tetrahedron")]
    [InlineData("0,1,1,0", "edges.csv, line 11: start.file: the edge from 0 to 1 is repeated")]
    [InlineData("4,9,1,0", "line 11: start.file: the mesh has no edge from 4 to 9")]
    [InlineData("4,3,0,0", "line 11: start.file: a length is from")]
    [InlineData("4,3,1", "line 11: each row needs u, v, l and l_dot")]
    public void ATableMustHaveEveryEdgeOnceAndMakeTetrahedra(string? last, string words)
    {
        box.Write("edges.csv", string.Join('\n', ["u,v,l,l_dot", .. FiveCell[..9], last]));
        string scenario = box.Write("s.yaml", "{model: evolved, lattice: 5-cell, start: {file: edges.csv}, max_time: 0.1}");
        Assert.Contains(words, box.Run("run", scenario).Expect(2).Error);
    }

    [Fact]
    public void ATableFromPandasIsReadAndKeptWithItsRun()
    {
        box.Run("run", box.Write("even.yaml", "{model: evolved, lattice: {box: 4}, start: {rates: [0, 0, 0]}, max_time: 0.01}"), "--out", "even").Expect(0);
        using (var file = H5File.OpenRead(box.Path("even/slices.h5")))
        {
            var rows = file.Dataset("edges").Read<int[]>().Chunk(2).Zip(file.Dataset("length").Read<double[]>())
                .Select((edge, i) => FormattableString.Invariant($"{i},{edge.First[1]},{edge.First[0]},{edge.Second},{-0.01 * edge.Second}"));
            box.Write("in/edges.csv", string.Join('\n', [",u,v,l,l_dot", .. rows.Reverse()]));
        }

        box.Run("run", box.Write("s.yaml", "{model: evolved, lattice: {box: 4}, start: {file: in/edges.csv}, max_time: 0.01}"), "--out", "out").Expect(0);
        Assert.Equal(-0.01, box.Column("out/trajectory.csv", "hubble")[0], 1e-6);
        Assert.Empty(box.Json("out/summary.json").GetProperty("warnings").EnumerateArray());
        Directory.Delete(box.Path("in"), recursive: true);
        box.Run("verify", "out").Expect(0);
    }

    [Fact]
    public void ATableOnAMeshTooCurvedForItsRatesGetsAWarning()
    {
        box.Write("edges.csv", string.Join('\n', FiveCell));
        box.Run("run", box.Write("s.yaml", "{model: evolved, lattice: 5-cell, start: {file: edges.csv}, max_time: 0.01}"), "--out", "out").Expect(0);
        Assert.Contains("rates give H = -0.01, but the history sets off with H = 0.012", box.Read("out/summary.json"));
    }

    [Fact]
    public void TheSlicesOfAHistoryThatEndsEarlyAreItsRows()
    {
        box.Run("run", "--set", "model=evolved", "--set", "max_time=1", "--set", "samples=11", "--set", "mass_unit=1e22", "--out", "out").Expect(0);
        double[] times = box.Column("out/trajectory.csv", "t");
        Assert.Equal((7, "no-move"), (times.Length, box.Json("out/summary.json").GetProperty("end").GetProperty("reason").GetString()));
        using (var file = H5File.OpenRead(box.Path("out/slices.h5")))
        {
            Assert.Equal(
                ["cells", "density", "edges", "length", "momentum", "t", "vertex_class", "vertex_mass", "vertices"],
                file.Children().Select(child => child.Name).Order(StringComparer.Ordinal));
            Assert.Equal(times, file.Dataset("t").Read<double[]>());
            Assert.Equal(box.Column("out/trajectory.csv", "l_min"), file.Dataset("length").Read<double[]>().Chunk(720).Select(row => row.Min()));
            Assert.Equal(box.Column("out/trajectory.csv", "density_max"), file.Dataset("density").Read<double[]>().Chunk(120).Select(row => row.Max()));
        }

        Assert.Contains("time t (Gyr)", System.Xml.Linq.XDocument.Load(box.Path("out/density.svg")).Root!.Value);
        box.Run("verify", "out").Expect(0);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void AnInterruptedRunResumesToTheSameBytesWhateverTheThreads()
    {
        string scenario = box.Write("s.yaml", $"{{model: evolved, lattice: {{box: 12}}, {Wavy}, max_time: 1, samples: 9}}");
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        Process run = box.StartHeld(0.5, "run", scenario, "--out", "broken");
        Sandbox.Signal(run, "TERM");
        Assert.Contains("--resume", Sandbox.Finish(run).Expect(130).Error);
        box.Hold.Release();
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "3";
        box.Run("run", scenario, "--out", "broken", "--resume").Expect(0);
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "2";
        box.Run("run", scenario, "--out", "whole").Expect(0);
        Assert.Equal(box.Digest("whole"), box.Digest("broken"));
        Assert.All(["density.svg", "density-map.svg", "errors.svg"], figure => Assert.True(File.Exists(box.Path("whole/" + figure))));
    }

    [Fact]
    public void ASweepsRowIsWhatARunGives()
    {
        string scenario = box.Write("s.yaml", $"{{model: evolved, lattice: {{box: 4}}, {Wavy}, max_time: 1, step: 0.1, samples: 4}}");
        box.Run("sweep", scenario, "--over", "lattice.box=4,6", "--over", "masses.0.modes.0.amplitude=0,0.2", "--out", "out").Expect(0);
        History history = ScenarioSource.FromFile(box.Path(scenario)).With("lattice.box=6", "masses.0.modes.0.amplitude=0.2").Load().Solve();
        Assert.Equal(history.End["density_max"], box.Column("out/sweep.csv", "end.density_max")[3]);
    }

    [Fact]
    public void AModelOfTheStrutsSaysWhatItSolved() => Assert.All(["general", "perturbed"], model =>
        Assert.Matches("(?s)residual of the strut equations.*regge audit.*model: evolved", box.Run("run", "--set", $"model={model}").Expect(0).Output));

    public void Dispose() => box.Dispose();
}
