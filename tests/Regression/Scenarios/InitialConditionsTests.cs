using System.Text;
using Regge.Host.Scenarios;
using Regge.Host.Service;

namespace Regge.Regression;

/// <summary>Gadget's binary formats, and what a header means. The Python tests have the HDF5 that other programs write.</summary>
public sealed class InitialConditionsTests
{
    private static readonly GadgetSample Usual = new();

    public static TheoryData<int, string> Forms => new() { { 0, "ic" }, { 1, "ic" }, { 1, "ic.2" }, { 2, "folder/ic.1" }, { 3, "ic" }, { 4, "ic" } };

    [Theory]
    [MemberData(nameof(Forms))]
    public void EveryFormGivesTheSameParticles(int form, string name)
    {
        GadgetSample sample = form switch
        {
            0 => Usual,
            1 => Usual with { IsBigEndian = true, HasNames = true, Padding = 21, Files = 3, Units = (1, 1) },
            2 => Usual with { IsDouble = true, HasMassBlock = true, Files = 4, Gas = 200 },
            3 => Usual with { Units = (1e6, 1), Mass = Usual.Mass * 1e10, Epoch = (0, 49) },
            _ => Usual with { IsBigEndian = true, IsDouble = true, Epoch = (0.02, 0) },
        };
        Job job = Load(sample.Write("ic"), name: name);
        Cosmology found = job.Cosmology!;
        Assert.Equal((200, 49, 0.31, 0.7, 8), (found.Size, found.StartRedshift, found.OmegaMatter, found.ReducedHubble, found.ParticlesAlong));
        GivenParticle[] particles = [.. found.InitialConditions!.Read(0, 300), .. found.InitialConditions.Read(300, 212)];
        Assert.Equal(Enumerable.Range(0, 512).Select(sample.Id), particles.Select(each => each.Id));
        foreach ((int p, GivenParticle particle) in particles.Index())
        {
            Assert.Equal(GadgetSample.Position(p), [200 * particle.X, 200 * particle.Y, 200 * particle.Z], (a, b) => Math.Abs(a - b) < 1e-5);
            Assert.Equal(GadgetSample.Velocity(p)[0] * Math.Sqrt(0.02), particle.Vx * 299792.458, 1e-9);
        }

        Assert.Equal(sample.Gas > 0 ? ["gas-as-dust"] : [], job.Warnings.Select(warning => warning.Code));
        Assert.Contains("as the total mass shows", string.Join(' ', job.Remarks));
    }

    [Theory]
    [InlineData(0.0078, 127, 127)]
    [InlineData(0.016, 63, 63)]
    [InlineData(0.0303030303030303, 32, 32)]
    [InlineData(0.0298507462686567, 33, 32.5)]
    [InlineData(0.019999999552965164, 0, 49)]
    public void ARoundedTimeOrRedshiftGivesWayToTheOther(double time, double redshift, double expected) =>
        Assert.Equal(expected, Load((Usual with { Epoch = (time, redshift) }).Write("ic")).Cosmology!.StartRedshift);

    [Fact]
    public void WhatIsWrongIsNamed()
    {
        (GadgetSample Sample, string Keys, string Words)[] cases =
        [
            (Usual, "size: 100", "cosmology.size: 100 contradicts"), (Usual, "h: 0.68", "cosmology.h: 0.68 contradicts"),
            (Usual, "start_redshift: 50", "which have 49"), (Usual, "omega_m: 0.3", "which have 0.31"), (Usual, "particles: 16", "which have 512"),
            (Usual, "seed: 2", "takes the place of seed"),
            (Usual with { Mass = 0.84 * Usual.Mass }, "", "masses contradict Ω_m = 0.31: in kpc/h and 10¹⁰ M☉/h they give 0.2604"),
            (Usual with { Mass = 10 * Usual.Mass }, "", "masses contradict"),
            (Usual with { Background = (0.31, 0.68, 0.7) }, "", "curved"), (Usual with { Type = 2 }, "", "zoom"),
            (Usual with { Epoch = (0.02, 24) }, "", "contradicts itself"), (Usual with { Epoch = (1, 0) }, "", "today or later"),
            (Usual with { Epoch = (0, 0) }, "", "start_redshift: must be given"), (Usual with { Background = (0, 0, 0) }, "", "omega_m: must be given"),
            (Usual with { Units = (1000, 1000) }, "", "velocity_unit: must be given"), (Usual with { Units = (1000, double.NaN) }, "", "not finite"),
            (Usual with { Mass = double.NaN, HasMassBlock = true }, "", "a mass of NaN"),
        ];
        Assert.All(cases, each => Assert.Contains(each.Words, Refusal(each.Sample.Write("ic"), each.Keys)));
    }

    [Fact]
    public void KeysSupplyWhatAHeaderLacks()
    {
        GadgetSample bare = Usual with { Epoch = (0, 0), Background = (0, 0, 0), Units = (7, 1000) };
        Cosmology found = Load(bare.Write("ic"), "size: 200, omega_m: 0.31, start_redshift: 49, velocity_unit: m/s, particles: 8").Cosmology!;
        Assert.Equal((200, 0.68), (found.Size, found.ReducedHubble));
        Assert.Equal(100 * Math.Sqrt(0.02), found.InitialConditions!.Read(0, 1).Single().Vx * 299792.458, 1e-9);
        Assert.Equal("radiation", Load((Usual with { Background = (0.31, 0.68991, 0.7) }).Write("ic")).Warnings.Single().Code);
    }

    [Fact]
    public void ASetThatIsNotWholeIsRefused()
    {
        Dictionary<string, byte[]> files = (Usual with { Files = 2, HasMassBlock = true }).Write("ic");
        byte[] whole = files["ic.1"];
        foreach (int length in Enumerable.Range(0, whole.Length).Where(length => length < 8 || length % 97 == 0 || length > whole.Length - 8))
        {
            files["ic.1"] = whole[..length];
            Assert.StartsWith("ic.1: ", Refusal(files));
        }

        files["ic.1"] = [.. whole[..8], 0, 0, 0, 64, .. whole[12..]];
        Assert.Contains("claims 1,073,741,824 particles", Refusal(files));
        files["ic.1"] = [88, 0, 0, 0, .. new byte[88], 88, 0, 0, 0];
        Assert.Contains("Gadget-4", Refusal(files));
        files.Remove("ic.1");
        Assert.Contains("'ic.1' is missing", Refusal(files));
    }

    [Fact]
    public void TheHostReadsNoPathThatARequestNames()
    {
        using var box = new Sandbox();
        Assert.Contains("was not sent", Assert.Throws<InputException>(() => Load([], name: box.Path(box.Write("ic", Usual.Write("ic")["ic"])))).Message);
    }

    private static Job Load(Dictionary<string, byte[]> files, string keys = "", string name = "ic") =>
        new Submission(Encoding.UTF8.GetBytes($"{{model: evolved, cosmology: {{initial_conditions: '{name}', {keys}}}}}"), files).Scenario().Load().Validate();

    private static string Refusal(Dictionary<string, byte[]> files, string keys = "") => Assert.Throws<InputException>(() => Load(files, keys)).Message;
}
