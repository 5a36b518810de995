namespace Regge.Regression;

/// <summary>A tent move has the same bits on every processor, so a stored run verifies on any machine.</summary>
public sealed class VectorWidthTests : IDisposable
{
    private readonly Sandbox box = new();

    [Theory]
    [InlineData("lattice: {box: [6, 4, 4]}, shift: geodesic, max_time: 0.5")]
    [InlineData("lattice: {box: [6, 4, 4]}, matter: particles, max_time: 0.5")]
    [InlineData("lattice: {box: 4}, matter: particles, softening: 0.1, max_time: 0.1")]
    [Trait("Category", "Slow")]
    public void ARunHasTheSameBytesWithNarrowVectorsAndWithNone(string keys)
    {
        string scenario = box.Write(
            "s.yaml",
            "{model: evolved, masses: [{at: dust, total: 0.01, modes: [{k: [1, 1, 0], amplitude: 0.6, phase: 1}]}], "
            + $"samples: 3, {keys}}}");
        box.Run("run", scenario, "--out", "wide").Expect(0);
        foreach ((string name, string value) in new[] { ("DOTNET_MaxVectorTBitWidth", "128"), ("DOTNET_EnableHWIntrinsic", "0") })
        {
            box.Environment[name] = value;
            box.Run("run", scenario, "--out", name).Expect(0);
            Assert.Equal(box.Digest("wide"), box.Digest(name));
        }
    }

    [Theory]
    [InlineData("five-cell")]
    [InlineData("bounce")]
    [InlineData("full-order")]
    public void SoHasAHistoryOfThePapersModels(string example)
    {
        string scenario = Path.Combine(Sandbox.Repository, "examples", example + ".yaml");
        box.Run("run", scenario, "--out", "wide").Expect(0);
        box.Environment["DOTNET_MaxVectorTBitWidth"] = "128";
        box.Run("run", scenario, "--out", "narrow").Expect(0);
        Assert.Equal(box.Digest("wide"), box.Digest("narrow"));
    }

    /// <summary>Not every machine has AVX-512, so this starts again with narrow vectors instead.</summary>
    [Fact]
    public void TheProgramStartsAgainWithAnotherWidthAndItsOwnArguments()
    {
        box.Environment[StartupHook.RestartBits] = "128";
        Outcome run = box.Run("run", "--set", "name=two wörds", "--set", "samples=3", "--out", "a b").Expect(0);
        Assert.Contains(OperatingSystem.IsLinux() ? "vectors of 128 bits" : "bits", run.Error);
        Assert.Contains("two wörds", File.ReadAllText(box.Path("a b/scenario.yaml")));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void ARegularSweepHasTheSameBytesAtEveryWidth()
    {
        foreach (string bits in (string[])["128", "256", "512"])
        {
            box.Environment["DOTNET_MaxVectorTBitWidth"] = bits;
            box.Run("sweep", "--over", "lambda=-3:3:1000", "--out", bits).Expect(0);
            Assert.Equal(box.Digest("128"), box.Digest(bits));
        }
    }

    public void Dispose() => box.Dispose();
}
