using System.Xml.Linq;

namespace Regge.Regression;

public sealed class FigureTests : IDisposable
{
    private readonly Sandbox box = new();

    [Fact]
    public void RunsAreLaidOverOneAnotherAndNamedByTheKeysInWhichTheyDiffer()
    {
        box.Run("run", "--set", "lattice=16-cell", "--out", "a").Expect(0);
        Assert.Equal(box.Read("a/summary.json"), box.Run("run", "--set", "lattice=16-cell", "--json", "--out", "a", "--resume").Expect(0).Output);
        box.Run("run", "--set", "lattice=16-cell", "--set", "lambda=-1.5", "--no-title", "--out", "b").Expect(0);
        Assert.Contains("Volume: regular model on the 16-cell, Λ = 0", Texts("a/volume.svg"));
        Assert.DoesNotContain(Texts("b/volume.svg"), text => text.Contains("Volume"));

        Assert.Contains("left out", box.Run("plot", "a", "b", "--y", "l_dot", "--log-y", "--title", "x_{1} a<b", "--out", "both.svg").Expect(0).Error);
        Assert.Superset(new HashSet<string> { "Λ = 0", "Λ = −1.5", "x_{1} a<b", "dl/dt" }, Texts("both.svg").ToHashSet());
        Assert.Contains(Elements("both.svg", "tspan"), span => span.Value == "l" && span.Attribute("font-style")?.Value == "italic");
        Assert.DoesNotMatch("baseline|₀|NaN", box.Read("both.svg"));
        Assert.Contains("Did you mean 'volume'", box.Run("plot", "a", "--y", "volum", "--out", "c.svg").Expect(2).Error);
        Assert.Contains(".svg", box.Run("plot", "a", "--out", "a/trajectory.csv").Expect(2).Error);
        Assert.Contains("no slices.h5", box.Run("export", "a").Expect(2).Error);
    }

    [Fact]
    public void ASweepOverLatticesAndLambdaIsThreeCurvesEachBrokenAtItsStaticValue()
    {
        box.Run("sweep", "--over", "lattice=5-cell,16-cell,600-cell", "--over", "lambda=0:8:60", "--set", "mass_unit=1e23", "--out", "out").Expect(0);
        Assert.Equal(6, Curves("out/sweep.svg").Count(points => points > 2));
        Assert.Superset(new HashSet<string> { "5-cell", "600-cell", "duration, end − start (Gyr)", "Λ (1/Mpc2)" }, Texts("out/sweep.svg").ToHashSet());
    }

    [Fact]
    public void AMapTellsNoSolutionFromNeverResting()
    {
        box.Run("sweep", "--over", "lambda=0:60:9", "--over", "masses.0.total=0.5:4:8:log", "--out", "out").Expect(0);
        Assert.Superset(new HashSet<string> { "no solution", "never rests", "total mass" }, Texts("out/sweep.svg").ToHashSet());
    }

    [Fact]
    public void AFewRowsAreDrawnSmoothlyAndAnExportReplacesNoRun()
    {
        box.Run("run", "--set", "model=general", "--set", "samples=11", "--out", "out").Expect(0);
        Assert.InRange(Curves("out/volume.svg").First(points => points > 2), 100, 500);
        Assert.Contains("never replaces", box.Run("export", "out", "--out", "out", "--force").Expect(2).Error);

        History few = Host.Scenarios.ScenarioSource.Default.With("samples=21").Load().Solve(), many = Host.Scenarios.ScenarioSource.Default.Load().Solve();
        Assert.Equal(many.Column("volume"), Host.Figures.Smoothing.Of("volume", few.Column), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    public void Dispose() => box.Dispose();

    private IEnumerable<XElement> Elements(string file, string name) =>
        XDocument.Load(box.Path(file), LoadOptions.PreserveWhitespace).Descendants().Where(each => each.Name.LocalName == name);

    private IEnumerable<string> Texts(string file) => Elements(file, "text").Select(text => text.Value);

    /// <summary>How many points each line has.</summary>
    private IEnumerable<int> Curves(string file) => Elements(file, "polyline").Select(line => line.Attribute("points")!.Value.Split(' ').Length);
}
