using System.Xml.Linq;
using Regge.Host.Figures;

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
        Assert.Equal(many.Column("volume"), Smoothing.Of("volume", few.Column), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Theory]
    [InlineData("volume")]
    [InlineData("other")]
    public void ACurvePassesThroughItsRowsAndStaysBetweenEachTwo(string name)
    {
        double[] values = [0, 3, 2.9, 3.1, 3.1, 9, 8.5, 1, 5];
        double[] curve = Smoothing.Of(name, column => column switch
        {
            "t" => [0, 1, 2, 3, 4, 5, 6, 7, 7.1],
            "volume_dot" => [50, 4, 4, -4, 1, 9, -9, 0, double.PositiveInfinity],
            _ => values,
        });
        Assert.Equal(values, curve.Where((_, i) => i % 50 == 0));
        Assert.All(curve[..^1].Index(), point =>
            Assert.InRange(point.Item, values.Skip(point.Index / 50).Take(2).Min(), values.Skip(point.Index / 50).Take(2).Max()));
    }

    [Fact]
    public void RowsAreMarkedAndALogarithmicAxisShowsNothingBelowTheLeast()
    {
        box.Run("run", box.Write("s.yaml", "{model: evolved, lattice: {box: 4}, max_time: 0.6, step: 0.05, samples: 7}"), "--out", "out").Expect(0);
        Assert.Equal(7, Elements("out/volume.svg", "circle").Count());
        box.Run("plot", "out", "--y", "mass_error", "--log-y", "--out", "log.svg").Expect(0);

        // The first row is 0, and is left out. A greater y is lower on the page.
        double[] dots = [.. Elements("log.svg", "circle").Select(dot => (double)dot.Attribute("cy")!)];
        string[] line = Elements("log.svg", "polyline").Select(each => each.Attribute("points")!.Value.Split(' ')).MaxBy(points => points.Length)!;
        Assert.Equal(6, dots.Length);
        Assert.All(line, point => Assert.InRange(double.Parse(point.Split(',')[1]), dots.Min(), dots.Max()));

        Assert.Contains(box.Path("out-vtk"), InProcess.Run(box.Path("out"), ["export", "."]).Expect(0).Output);
        Assert.True(File.Exists(box.Path("out-vtk/slices.pvd")));
    }

    [Fact]
    public void RaysAreDrawnAsDotsAndAFigureWithoutATitleHasNoProse()
    {
        box.Run("run", "--set", "lattice=4-3-4", "--set", "observer={l: 1000, rays: 7}", "--no-title", "--out", "out").Expect(0);
        Assert.All(["out/hubble.svg", "out/sky.svg"], file => Assert.DoesNotContain(Texts(file), text => text.EndsWith('.')));

        // The legend has one more dot for each column.
        box.Run("plot", "out/rays.csv", "--out", "all.svg").Expect(0);
        Assert.Equal(3 * ((7 * 40) + 1), Elements("all.svg", "circle").Count());
        Assert.Contains(Texts("all.svg"), text => text.Contains("artefact"));
        box.Run("plot", "out", "--x", "lookback", "--y", "shear", "--out", "shear.svg").Expect(0);
        Assert.Equal((7 * 40) + 1, Elements("shear.svg", "circle").Count());
        box.Write("out/rays.csv", box.Read("out/rays.csv") + "6,1");
        Assert.Contains("line 282", box.Run("plot", "out/rays.csv", "--out", "all.svg").Expect(2).Error);
    }

    [Theory]
    [InlineData("lattice", "{box: 8}", "box of 8³")]
    [InlineData("lattice", "{box: [8, 4, 4]}", "box of 8 × 4 × 4")]
    [InlineData("lattice", "{file: a-1.msh, entry: 2}", "a-1.msh, entry 2")]
    [InlineData("lattice.box", "8", "cubes along the box = 8")]
    [InlineData("masses.0.modes.1.k", "[1, -1, 0]", "waves k of mode 1 = (1, −1, 0)")]
    [InlineData("masses", "[]", "masses = none")]
    [InlineData("masses", "[{at: dust, total: 1}, {at: cells, total: 2}]", "masses = at dust, total 1; at cells, total 2")]
    [InlineData("name", "{a: [1]}", "name = {a: [1]}")]
    public void ALegendIsInWords(string key, string value, string words) =>
        Assert.Equal(words, XElement.Parse($"<t>{Lettering.Set(Captions.Assignment(key, value), 13).Markup}</t>", LoadOptions.PreserveWhitespace).Value);

    [Theory]
    [InlineData(-1, true)]
    [InlineData(-1e-15, false)]
    [InlineData(1, false)]
    public void AMapOfBothSignsDivergesFromZero(double least, bool diverges)
    {
        Panel panel = Panels.Of(new Map("", "x", "y", "value", [0, 1], [0], new[,] { { least }, { 3 } }));
        var colours = panel.Plot.Axes.OfType<OxyPlot.Axes.LinearColorAxis>().Single();
        OxyPlot.OxyColor middle = colours.Palette.Colors[colours.Palette.Colors.Count / 2];
        Assert.Equal((diverges ? -3 : least, 3, diverges), (colours.Minimum, colours.Maximum, middle.R > 240 && middle.B > 240));
    }

    [Fact]
    public void ALongCaptionIsBrokenAndEveryLineHasRoomForAWiderFont()
    {
        string note = "The box is 300 Mpc/h wide. " + string.Join(' ', Enumerable.Repeat("and z is long", 12)), title = note[..110];
        box.Write("long.svg", Svg.Page(title, new SvgCanvas(), 40, note));
        Assert.Equal([title, note], [Texts("long.svg").First(), string.Join(' ', Texts("long.svg").Skip(1))]);
        Assert.All(Elements("long.svg", "text"), text => Assert.InRange(
            (double)text.Attribute("x")! + (1.15 * Lettering.Width(text.Value, (double)text.Attribute("font-size")!)), 0, Svg.Width));
        Assert.DoesNotContain("<text", Svg.WithoutTitle(box.Read("long.svg")));
    }

    public void Dispose() => box.Dispose();

    private IEnumerable<XElement> Elements(string file, string name) =>
        XDocument.Load(box.Path(file), LoadOptions.PreserveWhitespace).Descendants().Where(each => each.Name.LocalName == name);

    private IEnumerable<string> Texts(string file) => Elements(file, "text").Select(text => text.Value);

    /// <summary>How many points each line has.</summary>
    private IEnumerable<int> Curves(string file) => Elements(file, "polyline").Select(line => line.Attribute("points")!.Value.Split(' ').Length);
}
