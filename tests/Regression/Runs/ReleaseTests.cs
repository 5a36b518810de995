namespace Regge.Regression;

/// <summary>The folders in <c>release-1.0.0</c> and <c>release-1.1.0</c> were written by those releases, and are never renewed.</summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string Runs = Path.Combine(Sandbox.Repository, "tests/Regression/Data/release-1.0.0/runs");

    private readonly Sandbox box = new();

    [Theory]
    [InlineData("regular", 1)]
    [InlineData("perturbed", 1)]
    [InlineData("general", 1)]
    [InlineData("evolved", 1)]
    [InlineData("evolved-sphere", 1)]
    [InlineData("observer", 1)]
    [InlineData("sweep", 2)]
    public void AFolderOfTheFirstReleaseIsReproducedAndDrawn(string name, int runs)
    {
        Assert.Contains($"{runs} reproduced, 0 changed", box.Run("verify", Path.Combine(Runs, name)).Expect(0).Output);
        box.Run("plot", Path.Combine(Runs, name), "--out", "figure.svg").Expect(0);
        Assert.Contains("<polyline", box.Read("figure.svg"));
    }

    [Theory]
    [InlineData("general", "5 slices")]
    [InlineData("evolved", "3 slices of 768 cells")]
    public void ItsSlicesAreExported(string name, string words) =>
        Assert.Contains(words, box.Run("export", Path.Combine(Runs, name), "--out", "vtk").Expect(0).Output);

    [Fact]
    public void ABoxOfTheSecondReleaseOpensAndItsRaysAreNamedAsCorrected()
    {
        string run = Path.Combine(Sandbox.Repository, "tests/Regression/Data/release-1.1.0/runs/sky");
        Assert.Matches("rays.csv, line 2.*This is a correction: Regge 1.1.0 .* All but the sky is reproduced", box.Run("verify", run).Expect(1).Output);
        Assert.Contains("3 slices", box.Run("export", run, "--out", "vtk").Expect(0).Output);
        foreach (string[] axes in (string[][])[[], ["--x", "k", "--y", "power"], ["--x", "z", "--y", "d_luminosity"]])
        {
            box.Run(["plot", run, .. axes, "--out", $"{axes.LastOrDefault()}-figure.svg"]).Expect(0);
        }
    }

    public void Dispose() => box.Dispose();
}
