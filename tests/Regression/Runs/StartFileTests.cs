using System.Diagnostics;
using System.Security.Cryptography;
using PureHDF;

namespace Regge.Regression;

/// <summary>What a run's folder keeps of initial conditions.</summary>
public sealed class StartFileTests : IDisposable
{
    private readonly Sandbox box = new();

    [Fact]
    public void ASmallSetIsCopiedAndItsExportKeepsItsNumbersAndReadsBack()
    {
        var sample = new GadgetSample { Files = 2, IsDouble = true };
        Write(sample, "scenario", "[45]");
        Assert.Contains("512 particles in Gadget's format 1, in 2 files", box.Run("run", "in.yaml", "--out", "a").Expect(0).Error);
        Array.ForEach(["scenario.0", "scenario.1"], name => File.Delete(box.Path(name)));
        box.Run("verify", "a").Expect(0);
        box.Run("export", "a", "--format", "gadget", "--out", "x").Expect(0);
        using (var file = H5File.OpenRead(box.Path("x/snapshot_000.hdf5")))
        {
            ulong[] ids = file.Dataset("PartType1/ParticleIDs").Read<ulong[]>();
            double[] places = file.Dataset("PartType1/Coordinates").Read<double[]>();
            Assert.All(Enumerable.Range(0, 512), p => Assert.Equal(
                0, Math.IEEERemainder((places[3 * Array.IndexOf(ids, sample.Id(p))] / 1000) - GadgetSample.Position(p)[0], 200), 0.01));
        }

        box.Run("run", "in.yaml", "--set", "cosmology.initial_conditions=x/snapshot_000.hdf5", "--out", "b").Expect(0);
        Assert.Equal(box.Column("a/power.csv", "power")[..4], box.Column("b/power.csv", "power")[..4], (a, b) => Math.Abs((a / b) - 1) < 1e-9);
        Assert.Equal(box.Column("a/trajectory.csv", "speed"), box.Column("b/trajectory.csv", "speed"), (a, b) => Math.Abs((a / b) - 1) < 0.01);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void ALargeSetIsRecordedAndAChangeInItIsNamed()
    {
        var sample = new GadgetSample { HasNames = true, Padding = 17 << 20 };
        Write(sample, "ic", "[40, 30]");
        byte[] bytes = File.ReadAllBytes(box.Path("ic")), changed = [.. bytes];
        changed[1000] = 1;
        Process held = box.StartHeld(0.6, "run", "in.yaml", "--out", "a");
        Sandbox.Signal(held, "INT");
        Sandbox.Finish(held).Expect(130);
        box.Write("ic", changed);
        Assert.Contains($"{box.Path("ic")} has changed", box.Run("run", "in.yaml", "--out", "a", "--resume").Expect(2).Error);
        box.Write("ic", bytes);
        box.Run("run", "in.yaml", "--out", "a", "--resume").Expect(0);
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(bytes)), box.Read("a/inputs.json"));
        Assert.False(File.Exists(box.Path("a/ic")));

        box.Write("ic", changed);
        Assert.Contains($"{box.Path("ic")} has changed", box.Run("verify", "a").Expect(1).Output);
        File.Delete(box.Path("ic"));
        Assert.Contains("is now missing", box.Run("verify", "a").Expect(2).Error);
        box.Run("export", "a", "--format", "gadget", "--out", "x").Expect(0);
        box.Write("a/ic", bytes);
        box.Run("verify", "a").Expect(0);
    }

    public void Dispose() => box.Dispose();

    private void Write(GadgetSample sample, string stem, string redshifts)
    {
        box.Write("in.yaml", $"{{model: evolved, lattice: {{box: 4}}, cosmology: {{initial_conditions: {stem}, redshifts: {redshifts}}}}}");
        foreach ((string name, byte[] bytes) in sample.Write(stem))
        {
            box.Write(name, bytes);
        }
    }
}
