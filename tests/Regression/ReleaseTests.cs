namespace Regge.Regression;

/// <summary>The folders in <c>release-1.0.0/runs</c> were written by that release, and are never renewed.</summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string Runs = Path.Combine(Sandbox.Repository, "tests/Regression/release-1.0.0/runs");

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

    public void Dispose() => box.Dispose();
}
