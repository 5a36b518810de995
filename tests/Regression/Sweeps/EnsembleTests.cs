using System.Diagnostics;
using System.Text.Json;

namespace Regge.Regression;

/// <summary><c>regge ensemble</c>, and the keys that go with it.</summary>
public sealed class EnsembleTests : IDisposable
{
    private const string Small = "{model: evolved, lattice: {box: 4}, cosmology: {size: 1000, particles: 8, start_redshift: 9, redshifts: [8], seed: 5}}";

    private readonly Sandbox box = new();

    [Fact]
    public void APairIsOneSampleOfTheMeanAndItsError()
    {
        box.Run("ensemble", box.Write("s.yaml", Small), "--seeds", "2", "--paired", "--out", "e").Expect(0);
        double Last(string folder, string column = "power") => box.Column($"{folder}/power.csv", column)[^1];
        double five = (Last("e/seed-5") + Last("e/seed-5-inverted")) / 2, six = (Last("e/seed-6") + Last("e/seed-6-inverted")) / 2;
        Assert.Equal(1, Last("e") / ((five + six) / 2), 1e-12);
        Assert.Equal(1, Last("e", "power_error") / (Math.Abs(five - six) / 2), 1e-9);
        Assert.Equal(Last("e/seed-5", "linear"), Last("e/seed-5-inverted", "linear"));
        Assert.NotEqual(Last("e/seed-5"), Last("e/seed-5-inverted"));
        box.Run("plot", "e", "--y", "power", "--out", "p.svg").Expect(0);
        Assert.Contains("mean of 2 pairs", box.Read("p.svg"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void TheHostGivesTheSameMeans()
    {
        box.Run("ensemble", box.Write("s.yaml", Small), "--seeds", "2", "--paired", "--out", "e").Expect(0);
        using var host = new Service.Server(box);
        MultipartFormDataContent form =
            new() { { new StringContent(Small), "scenario" }, { new StringContent("2"), "seeds" }, { new StringContent("true"), "paired" } };
        foreach (HttpContent body in (HttpContent[])[Service.Server.Body($"{{scenario: {Small}, seeds: 2, paired: true}}"), form])
        {
            string queued = host.Queue(body, "/api/sweeps");
            host.Await(queued);
            Assert.Equal(File.ReadAllBytes(box.Path("e/power.csv")), host.Download($"{queued}/files/power.csv"));
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void AKilledEnsembleRepeatsNoFinishedSeed()
    {
        string[] ensemble = ["ensemble", box.Write("s.yaml", Small), "--seeds", "2", "--out"];
        box.Run([.. ensemble, "whole"]).Expect(0);
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        box.Hold.At(0.5, "sweep");
        Process first = box.WhenHeld(box.Start([.. ensemble, "e"]));
        first.Kill();
        Sandbox.Finish(first);
        box.Hold.Release();

        DateTime finished = File.GetLastWriteTimeUtc(Directory.GetFiles(box.Path(".e.partial"), "power.csv", SearchOption.AllDirectories).Single());
        box.Run([.. ensemble, "e", "--resume"]).Expect(0);
        Assert.Equal(finished, File.GetLastWriteTimeUtc(box.Path("e/seed-5/power.csv")));
        Assert.Equal(box.Digest("whole"), box.Digest("e"));
    }

    [Fact]
    public void ABinThatOneSeedLacksCountsAsNoHalos()
    {
        const string Halos =
            "{model: evolved, lattice: {box: 4}, cosmology: {size: 200, particles: 16, sigma_8: 2.5, seed: 5, start_redshift: 4, redshifts: [1]}}";
        box.Run("ensemble", box.Write("s.yaml", Halos), "--seeds", "2", "--out", "e").Expect(0);
        double[] one = box.Column("e/seed-5/mass_function.csv", "halos"), two = box.Column("e/seed-6/mass_function.csv", "halos");
        Assert.NotEqual(one.Length, two.Length);
        double[] means = [.. Enumerable.Range(0, Math.Max(one.Length, two.Length)).Select(i => (one.ElementAtOrDefault(i) + two.ElementAtOrDefault(i)) / 2)];
        Assert.Equal(means, box.Column("e/mass_function.csv", "halos"));
        Assert.Contains("Watson", box.Read("e/mass-function.svg"));
    }

    [Fact]
    public void ShellsThatTheCutHasEmptiedGetNoWarning()
    {
        const string Cut = "{model: evolved, cosmology: {size: 200, particles: 16, sigma_8: 2, k_max: 0.046, start_redshift: 2, redshifts: [1.9]}}";
        string warned = box.Run("run", box.Write("s.yaml", Cut), "--out", "out").Expect(0).Error;
        Assert.DoesNotContain("shells are resolved", warned);
        Assert.DoesNotContain("Lagrangian", warned);
    }

    [Fact]
    public void ASeedThatFailsIsNamedAndLeftOut()
    {
        // The first seed would give a cell a negative mass.
        string scenario = box.Write("s.yaml", "{model: evolved, lattice: {box: 4}, cosmology: {size: 600, sigma_8: 16, start_redshift: 3, redshifts: [2.9]}}");
        Assert.Contains("seed-1 is left out", box.Run("ensemble", scenario, "--seeds", "2", "--out", "e").Expect(3).Error);
        Assert.Equal(box.Column("e/seed-2/power.csv", "power"), box.Column("e/power.csv", "power"));
        box.Run("ensemble", scenario, "--seeds", "2", "--out", "e", "--resume").Expect(3);
    }

    [Fact]
    public void ConvergeNamesTheCutThatGivesItsMeshesTheSameModes()
    {
        string scenario = box.Write("s.yaml", "{model: evolved, cosmology: {size: 600, start_redshift: 19, redshifts: [18]}}");
        string warned = box.Run("converge", scenario, "--meshes", "4,6,8", "--out", "a").Expect(0).Error;
        string cut = System.Text.RegularExpressions.Regex.Match(warned, @"k_max to (\S+)").Groups[1].Value;
        Outcome mended = box.Run("converge", scenario, "--meshes", "4,6,8", "--set", $"cosmology.k_max={cut}", "--json", "--out", "b").Expect(0);
        Assert.DoesNotContain("k_max", mended.Error);
        JsonElement ratio = JsonElement.Parse(mended.Output).GetProperty("columns").GetProperty("power_over_linear_1");
        Assert.Equal(1, ratio.GetProperty("limit").GetDouble(), 0.005);
    }

    [Theory]
    [InlineData("{}", "2", "needs a cosmology")]
    [InlineData(Small, "0", "from 1 to")]
    [InlineData("{model: evolved, cosmology: {size: 100, k_max: 0.01}}", "2", "would leave no mode")]
    public void ABadEnsembleIsRefused(string scenario, string seeds, string cause) =>
        Assert.Contains(cause, box.Run("ensemble", box.Write("s.yaml", scenario), "--seeds", seeds).Expect(2).Error);

    public void Dispose() => box.Dispose();
}
