using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Regge.Regression;

/// <summary>A cosmological box through the command line.</summary>
public sealed class CosmologyTests : IDisposable
{
    /// <summary>A few dozen steps.</summary>
    private const string Brief = "{model: evolved, lattice: {box: 8}, cosmology: {size: 800, start_redshift: 19, redshifts: [15, 12]}}";

    private static readonly byte[] Camb = File.ReadAllBytes(Path.Combine(Sandbox.Repository, "examples/camb/camb_matterpower.dat"));

    private readonly Sandbox box = new();

    [Fact]
    public void AnEinsteinDeSitterBoxHasTheSpectraOfAnIndependentImplementation() => MeetReference(1);

    [Fact]
    [Trait("Category", "Slow")]
    public void ABoxWithLambdaHasTheSpectraOfAnIndependentImplementation() => MeetReference(0);

    [Fact]
    public void TheCostAndTheWarningsComeBeforeSolvingAndOnlyOnce()
    {
        box.Write("power.csv", Camb);
        box.Write("s.yaml", "{model: evolved, lattice: {box: 4}, cosmology: {size: 900, spectrum: power.csv, n_s: 1, redshifts: [90]}}");
        Outcome validated = box.Run("validate", "s.yaml").Expect(0), run = box.Run("run", "s.yaml", "--out", "a").Expect(0);
        Assert.All([validated.Error, run.Error], log =>
        {
            Assert.Matches(@"768 cells and 768 particles. It needs about \d+ steps, \d+ MB of memory and 1 MB of disk", log);
            Assert.Contains("σ₈ = 0.848", log);
            Assert.Single(Regex.Matches(log, "warning: .*start_redshift"));
            Assert.Single(Regex.Matches(log, "cosmology.n_s has no effect"));
        });
        Assert.Equal(0.8486, box.Json("a/summary.json").GetProperty("cosmology").GetProperty("sigma_8").GetDouble(), 1e-3);

        // The input is kept apart from the result of its name, and the stored scenario has no key without effect.
        Assert.Equal(Camb, File.ReadAllBytes(box.Path("a/input-1.txt")));
        Assert.DoesNotContain("no effect", box.Run("run", "a/scenario.yaml", "--out", "b").Expect(0).Error);
        Assert.Equal(box.Read("a/power.csv"), box.Read("b/power.csv"));
    }

    [Theory]
    [InlineData("omega_cdm: 0.12", "their sum over h²")]
    [InlineData("ombh2: 0.022", "this over h²")]
    [InlineData("A_s: 2.1e-9", "set by sigma_8")]
    [InlineData("H0: 68", "Give h,")]
    [InlineData("h: 68", "use h: 0.68")]
    [InlineData("Omega_Lambda: 0.7", "1 − omega_m")]
    public void AnotherProgramsKeyIsTranslated(string key, string advice) =>
        Assert.Contains(advice, box.Run("validate", box.Write("s.yaml", $"{{model: evolved, cosmology: {{{key}}}}}")).Expect(2).Error);

    [Fact]
    public void ARunIsReportedDrawnAndVerified()
    {
        string printed = box.Run("run", box.Write("s.yaml", Brief), "--out", "a").Expect(0).Output;
        double volume = box.Column("a/departure.csv", "volume")[^1], even = box.Column("a/departure.csv", "even_volume")[^1];
        Assert.Equal((box.Column("a/trajectory.csv", "volume")[^1] / Math.Pow(20.0 / 13, 3)) - 1, volume, 1e-12);
        Assert.Contains($"Only the difference can be backreaction: at z = 12, {volume - even:+0.00e+00;-0.00e+00} of the volume", printed);
        Assert.Matches($@"\n  12 .* {box.Column("a/trajectory.csv", "speed")[^1] * 299792.458:F0} ", printed);

        // The critical density is 2.775e11 h² M☉/Mpc³.
        double mass = box.Json("a/summary.json").GetProperty("cosmology").GetProperty("particle_mass").GetDouble();
        Assert.Equal(1, mass / (2.775e11 * 0.31 * 800 * 800 * 800 / 6144), 1e-3);

        // Each of three rows has two shells that are not resolved, in each of two panels. The legend has one such mark.
        Assert.Equal(12 + 1, Elements("a/power.svg").Count(mark => mark.Attribute("fill")?.Value == "#ffffff" && mark.Attribute("stroke") is not null));
        Assert.Equal(3 + 1, Elements("a/web-sheet.svg").Count(element => element.Name.LocalName == "image"));
        Assert.Superset(new HashSet<string> { "z = 12", "200 Mpc/h" }, Texts("a/web.svg"));
        Assert.Contains(Texts("a/volume.svg"), text => text.EndsWith("(Gyr)"));
        Assert.False(File.Exists(box.Path("a/particles.svg")));

        box.Run("verify", "a").Expect(0);
        string power = box.Column("a/power.csv", "power")[5].ToString("R");
        box.Write("a/power.csv", box.Read("a/power.csv").Replace(power, (double.Parse(power) * (1 + 1e-6)).ToString("R")));
        Assert.Contains("power.csv, line 7, column power", box.Run("verify", "a").Expect(1).Output);
    }

    [Fact]
    public void TheSpectraOfASweepOverSeedsAreOverlaid()
    {
        box.Run("sweep", box.Write("s.yaml", Brief), "--set", "lattice.box=4", "--over", "cosmology.seed=1,2", "--keep-runs", "--out", "s").Expect(0);
        Assert.Equal(2, box.Column("s/sweep.csv", "end.density_max").Distinct().Count());
        box.Run("plot", "s/runs/1", "s/runs/2", "--y", "power", "--out", "last.svg").Expect(0);
        Assert.Superset(new HashSet<string> { "Power spectra at z = 12", "seed = 1", "seed = 2" }, Texts("last.svg"));
        box.Run("plot", "s/runs/1/power.csv", "--z", "19,15", "--out", "two.svg").Expect(0);
        Assert.Superset(new HashSet<string> { "z = 19", "z = 15" }, Texts("two.svg"));
        Assert.Contains("They share 19, 15, 12", box.Run("plot", "s/runs/1", "--z", "3", "--out", "c.svg").Expect(2).Error);
        Assert.Contains("--keep-runs", box.Run("plot", "s", "--y", "power", "--out", "c.svg").Expect(2).Error);
        box.Run("run", "--out", "regular").Expect(0);
        Assert.Contains("has no power.csv", box.Run("plot", "regular", "--y", "power", "--out", "c.svg").Expect(2).Error);
    }

    [Fact]
    public void ConvergeExplainsItsShellsAndComparesTheDepartures()
    {
        string printed = box.Run("converge", box.Write("s.yaml", Brief.Replace("15, 12", "18")), "--meshes", "4,6,8", "--out", "c").Expect(0).Output;
        Assert.Contains("That row is z = 18.", printed);
        Assert.Matches(@"power_1 is P at k = 0\.01\d* h/Mpc", printed);
        Assert.Matches(@"departure_volume( +-?\d\S*){3}", printed);
        Assert.Superset(new HashSet<string> { "box 4", "box 6", "box 8" }, Texts("c/power.svg"));
    }

    public void Dispose() => box.Dispose();

    private IEnumerable<XElement> Elements(string file) => XDocument.Parse(box.Read(file)).Descendants();

    private HashSet<string> Texts(string file) => [.. Elements(file).Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

    /// <summary>The first row is fixed by the method. Later ones also depend on the steps.</summary>
    private void MeetReference(int index)
    {
        JsonElement reference = JsonElement.Parse(File.ReadAllText(Path.Combine(Sandbox.Repository, "tests/Regression/Data/reference-spectra.json")))[index];
        box.Write("camb_matterpower.dat", Camb);
        box.Run("run", box.Write("s.json", reference.GetProperty("scenario").GetRawText()), "--out", "a").Expect(0);
        double[] Expected(string column) => [.. reference.GetProperty("power").EnumerateArray().Select(row => row.GetProperty(column).GetDouble())];
        double[] redshifts = Expected("z");
        Assert.Equal(redshifts, box.Column("a/power.csv", "z"));
        foreach (string column in (string[])["k", "linear", "power"])
        {
            Assert.All(
                box.Column("a/power.csv", column).Zip(Expected(column), redshifts),
                row => Assert.Equal(1, row.First / row.Second, column == "power" && row.Third < redshifts[0] ? 0.02 : 1e-5));
        }
    }
}
