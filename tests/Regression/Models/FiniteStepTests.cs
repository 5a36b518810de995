using System.Text.Json;

namespace Regge.Regression;

/// <summary>The regular model with <c>step</c>.</summary>
public sealed class FiniteStepTests : IDisposable
{
    private const string Faces = "{lattice: 16-cell, lambda: 0.5, step: 0.02, masses: [{at: faces, total: 1}]}";

    private readonly Sandbox box = new();

    [Fact]
    public void EveryBlockOfTheRowsMeetsTheEquation()
    {
        box.Run("run", box.Write("s.yaml", Faces), "--out", "out").Expect(0);
        double[] t = box.Column("out/trajectory.csv", "t"), l = box.Column("out/trajectory.csv", "l");
        Assert.Equal([-0.01, 0.01], t[((t.Length / 2) - 1)..((t.Length / 2) + 1)]);
        Assert.InRange(t.Length, 20, 100);
        foreach ((double first, double second) in l.Zip(l.Skip(1)))
        {
            double w = Math.Pow((second - first) / 0.02, 2), q = Math.Sqrt(1 - (w / 8)), mean = (first + second) / 2;
            double curvature = 24 * mean * ((2 * Math.PI) - (8 * Math.Atan(q / Math.Sqrt(2)))) / q;
            double vacuum = 0.5 * 16 * Math.Sqrt(2) / 12 * mean * ((first * first) + (second * second)) / 2;
            Assert.Equal(1, ((8 * Math.PI / Math.Sqrt(1 - (w / 24))) + vacuum) / curvature, 1e-12);
        }
    }

    [Fact]
    public void TheActionConfirmsTheBlocks()
    {
        JsonElement audit = JsonElement.Parse(box.Run("audit", box.Write("s.yaml", Faces), "--json").Expect(0).Output);
        Assert.InRange(audit.GetProperty("strut").GetDouble(), 0, 1e-12);
    }

    [Theory]
    [InlineData(Faces)]
    [InlineData("{lattice: 4-3-4, step: 0.5}")]
    public void ConvergeFindsTheSecondOrder(string scenario)
    {
        JsonElement study = JsonElement.Parse(box.Run("converge", box.Write("s.yaml", scenario), "--json").Expect(0).Output);
        Assert.Equal(2, study.GetProperty("columns").GetProperty("l").GetProperty("order").GetDouble(), 0.05);
    }

    [Fact]
    public void AnEvolvedStepStillLeavesTheMeshToBeRefined()
    {
        const string Evolved = "{model: evolved, lattice: {box: 4}, masses: [{at: dust, total: 0.1}], max_time: 0.02, samples: 2, step: 0.01}";
        Assert.Matches("box 4 +box 6 +box 8", box.Run("converge", box.Write("s.yaml", Evolved), "--out", "out").Expect(0).Output);
    }

    [Theory]
    [InlineData("{step: 0.01}", "null-struts")]
    [InlineData("{step: 0.01, lattice: 600-cell, masses: [{at: vertices, total: 1}]}", "fold")]
    [InlineData("{step: 0.01, lattice: 16-cell, until: big-bang}", "big-bang")]
    [InlineData("{step: 0.5, lattice: 4-3-4}", "max-length")]
    [InlineData("{step: 0.01, until: time-symmetry}", "time-symmetry")]
    public void AHistoryNamesItsEnd(string scenario, string reason)
    {
        box.Run("run", box.Write("s.yaml", scenario), "--out", "out").Expect(0);
        Assert.Equal(reason, box.Json("out/summary.json").GetProperty("end").GetProperty("reason").GetString());
        box.Run("verify", "out").Expect(0);
    }

    [Theory]
    [InlineData("{step: 1}", "too long for even one block")]
    [InlineData("{step: 1e-9}", "the limit is 1000000")]
    [InlineData("{step: 0.01, samples: 5}", "takes the place of samples")]
    [InlineData("{step: 0.01, lattice: 4-3-4, observer: {l: 10}}", "Leave out step or observer")]
    public void AnUnfitStepIsRefused(string scenario, string cause) =>
        Assert.Contains(cause, box.Run("validate", box.Write("s.yaml", scenario)).Expect(2).Error);

    public void Dispose() => box.Dispose();
}
