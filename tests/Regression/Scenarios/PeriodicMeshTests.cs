using System.Text.RegularExpressions;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;

namespace Regge.Regression;

/// <summary>A unit cube with its opposite faces paired, which is a flat 3-torus: as Gmsh meshed it, and as a grid in Gmsh's format 2.</summary>
public sealed class PeriodicMeshTests : IDisposable
{
    private static readonly string Cube = File.ReadAllText(Path.Combine(Sandbox.Repository, "tests/Regression/Data/faults/periodic-cube.msh"));

    private readonly Sandbox box = new();

    [Fact]
    public void TheCubeClosesIntoATorus()
    {
        Mesh mesh = MeshFile.Read(Cube, "cube");
        Assert.Equal((121, 858, 737, false), (mesh.VertexCount, mesh.EdgeCount, mesh.CellCount, mesh.HasUnitLengths));
    }

    /// <summary>A flat slice at rest has 8πρ = −Λ, so a mass of 1 fills the volume 8π.</summary>
    [Theory]
    [InlineData("model: general, until: time-symmetry")]
    [InlineData("model: evolved, max_time: 0.1, samples: 3")]
    public void ItIsFlatWithItsOwnLengthsAndItsRunVerifies(string keys)
    {
        string scenario = $"{{{keys}, lattice: {{file: {box.Write("cube.msh", Cube)}}}, masses: [{{at: dust, total: 1}}], lambda: -1}}";
        Assert.DoesNotContain("unit lengths", box.Run("run", box.Write("s.yaml", scenario), "--out", "out").Expect(0).Output);
        Assert.Equal(8 * Math.PI, box.Json("out/summary.json").GetProperty("time_symmetry").GetProperty("volume").GetDouble(), 1e-8);
        File.Delete(box.Path("cube.msh"));
        box.Run("verify", "out").Expect(0);
    }

    [Fact]
    public void Format2GivesItsLengthsToo() => Assert.Equal(
        [(1, 81), (2, 81), (3, 27)],
        MeshFile.Read(Grid(3, 3), "grid").BaseLengths.ToArray().CountBy(l => (int)Math.Round(l * l)).Select(each => (each.Key, each.Value)).Order());

    [Fact]
    public void WhatDoesNotCloseIsRefusedWithItsCause()
    {
        static string Problem(string text) => Assert.Throws<InputException>(() => MeshFile.Read(text, "m")).Message;
        Assert.Contains("are one point of the periodic space", Problem(Grid(1, 3)));
        Assert.Contains("at least three cells across", Problem(Grid(2, 3)));
        Assert.Contains("Every face of the boundary must be paired", Problem(Grid(3, 2)));
        Assert.Contains("pair only faces of the same shape", Problem(Regex.Replace(Grid(3, 3), "(?m)^4 3 0 0$", "4 3 0.1 0")));
        Assert.Contains("cut short", Problem(Cube[..^100]));
    }

    public void Dispose() => box.Dispose();

    /// <summary>n³ unit cubes, each cut into six tetrahedra round its diagonal, and periodic along some of the axes.</summary>
    internal static string Grid(int n, int periodicAxes)
    {
        int[] steps = [1, n + 1, (n + 1) * (n + 1)], nodes = [.. Enumerable.Range(0, steps[2] * (n + 1))];
        int At(int node, int step) => node / step % (n + 1);
        string[] cells =
        [
            .. from node in nodes
               where steps.All(step => At(node, step) < n)
               from a in steps
               from b in steps.Except([a])
               select $"{node + 1} {node + 1 + a} {node + 1 + a + b} {node + 1 + steps.Sum()}",
        ];
        IEnumerable<string> Pairs(int step) =>
            ["2 1 2", "Affine 1 0 0", $"{steps[2]}", .. nodes.Where(node => At(node, step) == 0).Select(node => $"{node + 1 + (n * step)} {node + 1}")];
        return string.Join('\n', [
            "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
            "$Nodes", $"{nodes.Length}", .. nodes.Select(node => $"{node + 1} {string.Join(' ', steps.Select(step => At(node, step)))}"), "$EndNodes",
            "$Elements", $"{cells.Length}", .. cells.Select((cell, i) => $"{i + 1} 4 0 {cell}"), "$EndElements",
            "$Periodic", $"{periodicAxes}", .. steps[..periodicAxes].SelectMany(Pairs), "$EndPeriodic"]);
    }
}
