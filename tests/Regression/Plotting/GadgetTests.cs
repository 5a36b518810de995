using PureHDF;
using Regge.Host.Plotting;
using Regge.Host.Runs;

namespace Regge.Regression;

/// <summary>A cosmological box, exported as Gadget's snapshots.</summary>
public sealed class GadgetTests : IDisposable
{
    /// <summary>3H₀²/8πG, in 10¹⁰ M☉/h for each (Mpc/h)³.</summary>
    private const double CriticalDensity = 27.7536627;

    private readonly Sandbox box = new();

    [Theory]
    [InlineData(0.3)]
    [InlineData(1)]
    public void EachRowIsASnapshotInGadgetsUnits(double matter)
    {
        Solve(matter);
        string printed = box.Run("export", "out", "--format", "gadget").Expect(0).Output;
        Assert.Contains("3 snapshots of 768 particles, from z = 24 to 3", printed);
        Assert.Contains("less power than power.csv", printed);
        using var slices = H5File.OpenRead(box.Path("out/slices.h5"));
        foreach ((int row, double z) in new[] { 24.0, 9, 3 }.Index())
        {
            using var file = H5File.OpenRead(box.Path($"out-gadget/snapshot_00{row}.hdf5"));
            double Header(string name) => file.Group("Header").Attribute(name).Read<double>();
            double[] Read(string name) => file.Dataset($"PartType1/{name}").Read<double[]>();
            Assert.Equal([z, 1 / (1 + z), 300_000, matter, 0.7], new[] { "Redshift", "Time", "BoxSize", "Omega0", "HubbleParam" }.Select(Header));
            Assert.Equal(1 - matter, Header("OmegaLambda"), 1e-20);
            Assert.NotEqual(0, Header("OmegaLambda"));
            Assert.Equal([0u, 768, 0, 0, 0, 0], file.Group("Header").Attribute("NumPart_Total").Read<uint[]>());
            Assert.Equal(new double[6], file.Group("Header").Attribute("MassTable").Read<double[]>());
            Assert.Equal(
                [0, 0, 0, 0, 0, 0, 1],
                "Sfr Cooling StellarAge Metals Feedback Entropy_ICs DoublePrecision".Split(' ')
                    .Select(flag => file.Group("Header").Attribute($"Flag_{flag}").Read<int>()));
            Assert.Equal(Enumerable.Range(1, 768), file.Dataset("PartType1/ParticleIDs").Read<uint[]>().Select(id => (int)id));
            Assert.Equal(slices.Dataset("particle_position").Read<double[]>().Chunk(3 * 768).ElementAt(row).Select(x => x * 300_000), Read("Coordinates"));

            double[] masses = Read("Masses");
            Assert.Equal(1, masses.Sum() / (matter * CriticalDensity * Math.Pow(300, 3)), 1e-6);
            double meanSquare = masses.Zip(Read("Velocities").Chunk(3), (mass, u) => mass * u.Sum(part => part * part)).Sum() / masses.Sum();
            Assert.Equal(box.Column("out/trajectory.csv", "speed")[row] * 299_792.458, Math.Sqrt(meanSquare / (1 + z)), 1e-8);
        }
    }

    [Fact]
    public void ASnapshotIsWrittenInPiecesAndEqualMassesAreInItsTable()
    {
        const int Count = 10_001;
        var cosmology = new Cosmology { Size = 2 };
        double[] places = [.. Enumerable.Range(0, 3 * Count).Select(i => i / (3.0 * Count))];
        int longest = 0;
        var positions = new Values(places.Length, (first, into) =>
        {
            longest = Math.Max(longest, into.Length);
            places.AsMemory((int)first, into.Length).CopyTo(into);
        });
        GadgetFile.Write(box.Path("s.hdf5"), cosmology, 0, (positions, places, Enumerable.Repeat(0.5, Count).ToArray()));
        using var file = H5File.OpenRead(box.Path("s.hdf5"));
        Assert.InRange(longest, 1, Count);
        Assert.Equal(places.Select(x => x * 2000), file.Dataset("PartType1/Coordinates").Read<double[]>());
        Assert.Equal(places.Select(x => x * Cosmology.SpeedUnit), file.Dataset("PartType1/Velocities").Read<double[]>());
        Assert.Equal(Enumerable.Range(1, Count), file.Dataset("PartType1/ParticleIDs").Read<uint[]>().Select(id => (int)id));
        double mass = 0.5 * (cosmology.MassUnit / 1e10);
        Assert.Equal([0, mass, 0, 0, 0, 0], file.Group("Header").Attribute("MassTable").Read<double[]>());
        Assert.Equal(Enumerable.Repeat(mass, Count), file.Dataset("PartType1/Masses").Read<double[]>());
    }

    [Fact]
    public void WhatCannotBeExportedIsRefusedWithItsReasonAndLeavesNoFolder()
    {
        box.Run("run", "--out", "regular").Expect(0);
        box.Run("run", box.Write("p.yaml", "{model: evolved, matter: particles, lattice: {box: 4}, max_time: 0.1, samples: 2}"), "--out", "plain").Expect(0);
        Assert.Contains("has no cosmology", box.Run("export", "regular", "--format", "gadget", "--out", "snapshots").Expect(2).Error);
        Assert.Contains("has no cosmology", box.Run("export", "plain", "--format", "gadget", "--out", "snapshots").Expect(2).Error);
        Assert.Contains("Did you mean 'gadget'", box.Run("export", "plain", "--format", "gadjet", "--out", "snapshots").Expect(2).Error);

        Solve(0.3);
        File.WriteAllLines(box.Path("out/trajectory.csv"), File.ReadAllLines(box.Path("out/trajectory.csv")).Where((_, line) => line != 1));
        Assert.Contains("do not hold the same rows", box.Run("export", "out", "--format", "gadget", "--out", "snapshots").Expect(2).Error);
        Assert.False(Directory.Exists(box.Path("snapshots")));
    }

    public void Dispose() => box.Dispose();

    private void Solve(double matter)
    {
        string cosmology = FormattableString.Invariant($"{{size: 300, omega_m: {matter}, h: 0.7, start_redshift: 24, redshifts: [3, 9]}}");
        box.Run("run", box.Write("box.yaml", $"{{model: evolved, lattice: {{box: 4}}, cosmology: {cosmology}}}"), "--out", "out").Expect(0);
    }
}
