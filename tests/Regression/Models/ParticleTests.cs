using System.Xml.Linq;
using PureHDF;

namespace Regge.Regression;

/// <summary>Free particles through the command line.</summary>
public sealed class ParticleTests : IDisposable
{
    private const string Wave = "lattice: {box: [8, 4, 4]}, masses: [{at: dust, total: 0.02, modes: [{k: [1, 0, 0], amplitude: 0.8, phase: 3}]}]";

    private readonly Sandbox box = new();

    [Theory]
    [InlineData("masses: [{at: dust, total: 1}, {at: vertices, total: 1}]", "masses.1.at: a particle starts inside a cell")]
    [InlineData("shift: geodesic", "shift: geodesic needs mass on the vertices")]
    [InlineData("lattice: {box: 4}, start: {wave: 0.001}, max_time: 1", "start: particles are made from masses")]
    [InlineData("lattice: {box: 4}, masses: [{at: dust, total: 1, modes: [{k: [1, 0, 0], amplitude: 1.1}]}]", "these modes leave the cell")]
    [InlineData("lattice: {box: 64}, samples: 100", "samples: rows × the values on a slice is")]
    public void WhatParticlesCannotTakeIsRefusedWithItsReason(string keys, string words) =>
        Assert.Contains(words, box.Run("run", Scenario(keys)).Expect(2).Error);

    [Fact]
    public void TheSlicesHoldEachParticleInItsPlaceAndTheFiguresShowShellsCross()
    {
        box.Run("run", Scenario($"{Wave}, max_time: 14, samples: 3"), "--out", "out").Expect(0);
        using (var file = H5File.OpenRead(box.Path("out/slices.h5")))
        {
            Assert.Equal([3UL, 1536, 3], file.Dataset("particle_velocity").Space.Dimensions);
            Assert.Equal(Enumerable.Range(0, 1536), file.Dataset("particle_cell").Read<int[]>()[..1536]);
            Assert.All(file.Dataset("lapse").Read<double[]>()[..256], lapse => Assert.Equal(1, lapse));
            double[] masses = file.Dataset("particle_mass").Read<double[]>(), places = file.Dataset("particle_position").Read<double[]>();
            double[][] velocities = [.. file.Dataset("particle_velocity").Read<double[]>().Chunk(3).Skip(2 * 1536)];
            double Mean(IEnumerable<double> values) => masses.Zip(values, (mass, value) => mass * value).Sum() / 0.02;
            Assert.Equal(box.Column("out/trajectory.csv", "speed")[2], Math.Sqrt(Mean(velocities.Select(v => v.Sum(part => part * part)))), 1e-13);
            Assert.Equal(box.Column("out/trajectory.csv", "age")[2], Mean(file.Dataset("particle_age").Read<double[]>()[^1536..]), 1e-11);
            Assert.All(places, place => Assert.InRange(place, 0, Math.BitDecrement(1)));

            // Some that began well to the left of the crest are now to its right.
            Assert.Contains(Enumerable.Range(0, 1536), i => places[3 * i] is > 0.3 and < 0.45 && places[3 * ((2 * 1536) + i)] is > 0.54 and < 0.7);
        }

        Assert.All(["particles", "phase-space"], name => Assert.Equal(
            1536, XDocument.Load(box.Path($"out/{name}.svg")).Descendants().Count(element => element.Name.LocalName == "circle")));
        Assert.Contains("the darkest is", XDocument.Load(box.Path("out/density-map.svg")).Root!.Value);
    }

    [Fact]
    public void OnlyCellsWithMassHaveParticlesAndAnEarlyEndKeepsTheirSlices()
    {
        string scenario = Scenario("lattice: 16-cell, masses: [{at: cells, total: 1, only: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]}], samples: 9");
        Assert.Contains("The history ends at", box.Run("run", scenario, "--out", "out").Expect(0).Error);
        using (var file = H5File.OpenRead(box.Path("out/slices.h5")))
        {
            double[][] ages = [.. file.Dataset("particle_age").Read<double[]>().Chunk(15)];
            Assert.Equal(box.Column("out/trajectory.csv", "age"), ages.Select(row => row.Average()), (a, b) => Math.Abs(a - b) < 1e-13);
            Assert.Equal([(ulong)ages.Length, 15, 4], file.Dataset("particle_weights").Space.Dimensions);
        }

        box.Run("verify", "out").Expect(0);
        Assert.Contains("particles.pvd", box.Run("export", "out").Expect(0).Output);
    }

    [Fact]
    public void AVacuumHasNoParticlesAndIsStillARun()
    {
        box.Run("run", Scenario("lattice: {box: 4}, masses: [], lambda: 3, max_time: 0.1, samples: 2"), "--out", "out").Expect(0);
        Assert.Equal(Math.Exp(0.3), box.Column("out/trajectory.csv", "volume")[1], 0.01);
        box.Run("verify", "out").Expect(0);
        box.Run("export", "out").Expect(0);
    }

    [Fact]
    public void ParticlesSweepAndConverge()
    {
        string scenario = Scenario("lattice: {box: 4}, masses: [{at: dust, total: 0.1}], max_time: 0.2, step: 0.025, samples: 5");
        box.Run("sweep", scenario, "--over", "lambda=-1,1", "--out", "sweep").Expect(0);

        // On so few cubes the ages are about 1% too great, and on twice as many a quarter of that.
        Assert.All(box.Column("sweep/sweep.csv", "end.age"), age => Assert.InRange(age, 0.2, 0.203));
        box.Run("converge", scenario, "--out", "study").Expect(0);
        var volume = box.Json("study/convergence.json").GetProperty("columns").GetProperty("volume");
        Assert.Equal(8 * Math.PI * 0.1 / 3 * 1.3 * 1.3, volume.GetProperty("limit").GetDouble(), volume.GetProperty("error").GetDouble() / 10);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void AKilledRunResumesToTheSameBytesWhateverTheThreads()
    {
        string scenario = Scenario(Wave.Replace("[8, 4, 4]", "[10, 8, 8]").Replace("0.02", "0.3") + ", max_time: 2, samples: 4");
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        var run = box.StartHeld(0.5, "run", scenario, "--out", "broken");
        Sandbox.Signal(run, "TERM");
        Assert.Contains("--resume", Sandbox.Finish(run).Expect(130).Error);
        box.Hold.Release();
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "3";
        box.Run("run", scenario, "--out", "broken", "--resume").Expect(0);
        box.Environment.Clear();
        box.Run("run", scenario, "--out", "whole").Expect(0);
        Assert.Equal(box.Digest("whole"), box.Digest("broken"));
    }

    public void Dispose() => box.Dispose();

    private string Scenario(string keys) => box.Write("s.yaml", $"{{model: evolved, matter: particles, {keys}}}");
}
