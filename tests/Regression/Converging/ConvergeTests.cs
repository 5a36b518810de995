using System.Text.Json;

namespace Regge.Regression;

/// <summary><c>regge converge</c>.</summary>
public sealed class ConvergeTests : IDisposable
{
    private const string Even = "{model: evolved, lattice: {box: 4}, masses: [{at: dust, total: 0.1}], max_time: 0.4, samples: 3}";

    private readonly Sandbox box = new();

    [Fact]
    public void EachColumnGetsItsOrderAndError()
    {
        string printed = box.Run("converge", box.Write("s.yaml", Even), "--out", "out").Expect(0).Output;
        Assert.Matches(@"box 4 +box 6 +box 8 +order +limit +error\s+volume ", printed);
        JsonElement volume = box.Json("out/convergence.json").GetProperty("columns").GetProperty("volume");
        double exact = 8 * Math.PI * 0.1 / 3 * 1.6 * 1.6, missed = Math.Abs(volume.GetProperty("values")[2].GetDouble() - exact);
        Assert.Equal(2, volume.GetProperty("order").GetDouble(), 0.1);
        Assert.InRange(volume.GetProperty("error").GetDouble(), missed, 1.5 * missed);
        Assert.Equal(3 * 10, box.Column("out/convergence.csv", "fine").Length);
        Assert.Contains("order 2.0", System.Xml.Linq.XDocument.Load(box.Path("out/convergence.svg")).Root!.Value);
    }

    [Fact]
    public void TheGeneralModelTendsToClosedFlrw()
    {
        string json = box.Run("converge", "--set", "model=general", "--set", "lattice=600-cell", "--set", "masses.0.at=dust", "--meshes", "2,3,4", "--json")
            .Expect(0).Output;
        JsonElement volume = JsonElement.Parse(json).GetProperty("columns").GetProperty("volume");
        Assert.Equal(128 / (27 * Math.PI), volume.GetProperty("limit").GetDouble(), volume.GetProperty("error").GetDouble() / 4);
    }

    [Theory]
    [InlineData("{model: regular}", "4,6,8", "no mesh to refine")]
    [InlineData(Even, "4,6", "--meshes: give three different")]
    [InlineData(Even, "4,5,6", "multiple of 2")]
    [InlineData(Even, "4,x,6", "'x' is not a whole number")]
    [InlineData(Even, "4,6,4000", "the limit is")]
    [InlineData("{model: evolved, masses: [{at: cells, only: [0], total: 1}]}", "1,2,3", "masses.0.only: an index names another place")]
    [InlineData("{model: evolved, masses: [{at: cells, mass: 1}]}", "1,2,3", "Give total instead")]
    public void WhatCannotBeRefinedIsRefused(string scenario, string meshes, string words) =>
        Assert.Contains(words, box.Run("converge", box.Write("s.yaml", scenario), "--meshes", meshes).Expect(2).Error);

    public void Dispose() => box.Dispose();
}
