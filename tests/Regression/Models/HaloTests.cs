using System.Diagnostics;
using System.Numerics;
using System.Text.Json;
using Regge.Host.Figures;
using Regge.Host.Runs;

namespace Regge.Regression;

/// <summary>A box of many particles through the command line.</summary>
public sealed class HaloTests : IDisposable
{
    /// <summary>It has a few halos after a few hundred steps.</summary>
    public const string Small =
        "{model: evolved, lattice: {box: 4}, cosmology: {size: 150, particles: 16, sigma_8: 8, start_redshift: 19, redshifts: [6, 3]}}";

    private static readonly string Example = Path.Combine(Sandbox.Repository, "examples/camb/camb-halos.yaml");
    private static readonly JsonElement Gadget =
        JsonElement.Parse(File.ReadAllText(Path.Combine(Sandbox.Repository, "tests/Regression/Data/reference-gadget.json")));

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    /// <summary><see cref="StoredRunTests"/> shows that the program still gives this stored run.</summary>
    [Fact]
    public void TheStoredExampleHasGadgetsPowerAndHalos()
    {
        double[] At(string table, string column, double z)
        {
            string file = Path.Combine(Sandbox.Repository, "tests/Regression/Data/stored/camb-halos", table);
            return [.. box.Column(file, column).Zip(box.Column(file, "z")).Where(row => row.Second == z).Select(row => row.First)];
        }

        foreach (JsonElement row in Gadget.GetProperty("rows").EnumerateArray())
        {
            double z = row.GetProperty("z").GetDouble();
            double[] power = At("power.csv", "power", z);
            Assert.Equal(16, power.Length);
            Assert.All(Values(row, "power"), (expected, j) => Assert.Equal(1, power[j] / expected, j < 8 ? 0.01 : 0.02));
            Assert.Equal(1, At("halos.csv", "members", z).Sum() / 32768 / row.GetProperty("grouped").GetDouble(), 0.04);
        }

        // An independent implementation has these ratios of the lattice's power to the particles'.
        double[] Ratios(string column) => [.. At("potentials.csv", column, 0).Zip(At("potentials.csv", $"{column}_matter", 0), (own, other) => own / other)];
        Assert.Equal([0.996, 1.001, 0.986, 0.994, 1.001, 0.995, 0.976, 0.936], [.. Ratios("phi"), .. Ratios("b")], (a, b) => Math.Abs(a - b) < 0.01);

        // The fit is for any box, so only the bins with many halos are near it.
        Assert.Equal(1, At("mass_function.csv", "density", 0)[..3].Sum() / At("mass_function.csv", "fit", 0)[..3].Sum(), 0.25);
    }

    [Fact]
    public void TheStartIsThatOfAnIndependentImplementation()
    {
        box.Run("run", Example, "--set", "cosmology.redshifts=[23.9]", "--out", "a").Expect(0);
        using var slices = new SliceReader(box.Path("a/slices.h5"));
        foreach (JsonElement particle in Gadget.GetProperty("start").EnumerateArray())
        {
            long first = 3 * particle.GetProperty("particle").GetInt64();
            Assert.All(Values(particle, "position"), (expected, k) => Assert.Equal(expected, slices.Read("particle_position", 0)[first + k], 1e-5));
            Assert.All(Values(particle, "velocity"), (expected, k) => Assert.Equal(expected, slices.Read("particle_velocity", 0)[first + k], 2.5e-6));
        }

        Assert.Equal("z,members,mass,px,py,pz,vx,vy,vz,dispersion\n", box.Read("a/halos.csv"));
    }

    [Fact]
    public void HalosAreListedDrawnExportedAndVerified()
    {
        string printed = box.Run("run", box.Write("s.yaml", Small), "--out", "a").Expect(0).Output;
        int largest = Array.IndexOf(box.Column("a/halos.csv", "z"), 3);
        double Of(string column) => box.Column("a/halos.csv", column)[largest];
        JsonElement summary = box.Json("a/summary.json").GetProperty("cosmology");
        Assert.Contains($"on the last row: {summary.GetProperty("halos").GetInt32()}.", printed);
        Assert.Equal(1, Of("mass") / Of("members") / (2.775e11 * 0.31 * Math.Pow(150.0 / 16, 3)), 1e-3);

        // The halo's nearest particles are about its members.
        using (var slices = new SliceReader(box.Path("a/slices.h5")))
        {
            (Values places, Values velocities) = (slices.Read("particle_position", 2), slices.Read("particle_velocity", 2));
            double[] centre = [Of("px") / 150, Of("py") / 150, Of("pz") / 150];
            double Distance(int i) => Math.Sqrt(centre.Select((x, k) => Math.Pow(Math.IEEERemainder(places[(3 * i) + k] - x, 1), 2)).Sum());
            int[] near = [.. Enumerable.Range(0, 4096).OrderBy(Distance).Take((int)Of("members"))];
            double[][] speeds = [.. Enumerable.Range(0, 3).Select(k => near.Select(i => 299792.458 * velocities[(3 * i) + k]).ToArray())];
            Assert.InRange(Distance(near[near.Length / 2]), 0, 0.5 / 16);
            Assert.All(["vx", "vy", "vz"], (string name, int k) => Assert.Equal(speeds[k].Average(), Of(name), 0.3 * Of("dispersion")));
            Assert.Equal(1, Math.Sqrt(speeds.Average(own => own.Average(v => v * v) - Math.Pow(own.Average(), 2))) / Of("dispersion"), 0.2);
        }

        Assert.Contains("Watson", box.Read("a/halos.svg"));
        Assert.Contains("horizon", box.Read("a/relativity.svg"));
        Assert.DoesNotContain("less power", box.Run("export", "a", "--format", "gadget", "--out", "snapshots").Expect(0).Output);
        box.Run("plot", "a", "--y", "power", "--out", "p.svg").Expect(0);
        box.Write("a/halos.csv", box.Read("a/halos.csv").Replace(Of("vx").ToString("R"), "1"));
        Assert.Contains("column vx", box.Run("verify", "a").Expect(1).Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void OneThreadNarrowVectorsAndAResumedRunGiveTheSameBytes()
    {
        box.Write("s.yaml", Small.Replace("}}", "}, observer: {nside: 1, redshifts: [0.1]}}"));
        box.Run("run", "s.yaml", "--out", "whole").Expect(0);
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        box.Environment["DOTNET_MaxVectorTBitWidth"] = "128";
        Process held = box.StartHeld(0.5, "run", "s.yaml", "--out", "resumed");
        Sandbox.Signal(held, "TERM");
        Assert.Contains("--resume", Sandbox.Finish(held).Expect(130).Error);
        box.Hold.Release();
        box.Run("run", "s.yaml", "--out", "resumed", "--resume").Expect(0);
        Assert.Equal(box.Digest("whole"), box.Digest("resumed"));
    }

    [Fact]
    public void ConvergeRefinesTheMeshOrTheParticles()
    {
        box.Write("s.yaml", "{model: evolved, lattice: {box: 4}, cosmology: {size: 300, particles: 24, redshifts: [22]}}");
        Assert.Matches(@"box 4 +box 6 +box 12", box.Run("converge", "s.yaml", "--out", "m").Expect(0).Output);
        string printed = box.Run("converge", "s.yaml", "--particles", "--out", "p").Expect(0).Output;
        Assert.Matches(@"8³ particles +16³ particles +24³ particles[\s\S]*power_1", printed);
        Assert.Equal([8, 16, 24], Values(box.Json("p/convergence.json"), "particles"));
        Assert.Contains("--particles: give three", box.Run("converge", "s.yaml", "--particles", "8,16", "--out", "x").Expect(2).Error);
        Assert.Contains("must be even", box.Run("converge", "s.yaml", "--particles", "8,15,16", "--out", "x").Expect(2).Error);
        Assert.Contains("leave out --meshes", box.Run("converge", "s.yaml", "--particles", "8,12,16", "--meshes", "4,6,8", "--out", "x").Expect(2).Error);
    }

    [Fact]
    public void EachPointOfASweepOverParticlesGetsItsOwnDefaults()
    {
        box.Write("s.yaml", "{model: evolved, cosmology: {size: 100, redshifts: [23.9]}}");
        box.Run("sweep", "s.yaml", "--over", "cosmology.particles=8,20", "--keep-runs", "--out", "s").Expect(0);
        Assert.Equal([24, 24], box.Column("s/sweep.csv", "start.z"));
        Assert.Contains("box: 4", box.Read("s/runs/1/scenario.yaml"));
        Assert.Contains("box: 10", box.Read("s/runs/2/scenario.yaml"));
    }

    [Theory]
    [InlineData("validate")]
    [InlineData("run")]
    [InlineData("converge")]
    public void MoreParticlesThanTheMemoryHoldsAreRefusedBeforeAnyWork(string command)
    {
        box.Environment["DOTNET_GCHeapHardLimit"] = "20000000";
        box.Write("s.yaml", "{model: evolved, cosmology: {size: 100, particles: 256}}");
        Assert.Matches(@"needs about [\d.]+ GB of memory.*fewer particles", box.Run(command, "s.yaml").Expect(2).Error);
        Assert.Empty(Directory.GetDirectories(box.Root));
    }

    [Fact]
    public void ThePicturesNeighboursAreThoseOfASearchOverAllPoints()
    {
        var random = new Random(3);
        Vector3[] points = [.. Enumerable.Range(0, 2000).Select(_ => new Vector3(random.NextSingle(), random.NextSingle(), 0.1f * random.NextSingle()))];
        var tree = new Neighbours(points);
        static float Wrapped(Vector3 gap) => (gap - new Vector3(MathF.Round(gap.X), MathF.Round(gap.Y), 0)).Length();
        var nearest = new Vector4[14];
        foreach (Vector3 point in points[..200])
        {
            tree.Find(point, nearest);
            Assert.All(points.Select(other => Wrapped(other - point)).Order().Take(14), (gap, k) => Assert.Equal(gap, nearest[k].AsVector3().Length(), 1e-6));
        }
    }

    private static double[] Values(JsonElement owner, string name) => [.. owner.GetProperty(name).EnumerateArray().Select(value => value.GetDouble())];
}
