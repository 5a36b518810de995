using System.Text.Json;
using System.Xml.Linq;

namespace Regge.Regression;

/// <summary>An observer in an evolved box, through the command line.</summary>
public sealed class BoxSkyTests : IDisposable
{
    private const string Universe = "model: evolved, lattice: {box: 4}, cosmology: {size: 400, start_redshift: 4, sigma_8: 0.4, redshifts: [0]}";

    private readonly Sandbox box = new();

    [Fact]
    public void TheDistancesInPlaneDustAreGeneralRelativitys()
    {
        JsonElement reference = JsonElement.Parse(File.ReadAllText(Path.Combine(Sandbox.Repository, "tests/Regression/Data/reference-distances.json")))[0];
        box.Run("run", box.Write("s.json", reference.GetProperty("scenario").GetRawText()), "--out", "out").Expect(0);
        double[] Expected(string column) => [.. reference.GetProperty("distances").EnumerateArray().Select(row => row.GetProperty(column).GetDouble())];
        Assert.Equal(Expected("ray"), box.Column("out/rays.csv", "ray"));
        Assert.Equal(Expected("z"), box.Column("out/rays.csv", "z"));
        Assert.Equal(Expected("d_wide"), box.Column("out/rays.csv", "d_wide"), (exact, found) => Math.Abs((found / exact) - 1) < 0.015);
        Assert.Empty(Directory.GetFiles(box.Path("out"), "sky*"));
    }

    [Fact]
    public void ASkyIsReportedDrawnAndVerified()
    {
        string printed = box.Run("run", Scenario("nside: 2, redshifts: [0.5, 0.1, 1, 9]"), "--out", "out").Expect(0).Output;
        Assert.Matches(@"H₀ = 6\d\.?\d* ± \S+ km/s/Mpc nearby, and the true one is 68\.\s+Its dipole.*\s+.*Ω_Λ = 0\.\d+ ± ", printed);
        Assert.StartsWith("ray,dx,dy,dz,lookback,z,d_wide,d_luminosity,focused,mu_residual,d_smooth,px,py,pz,vx,vy,vz\n", box.Read("out/rays.csv"));
        Assert.Equal(["sky-0.1.fits", "sky-0.5.fits", "sky-1.fits"], Directory.GetFiles(box.Path("out"), "*.fits").Select(Path.GetFileName).Order());
        int Count(string file, string name) => XDocument.Load(box.Path(file)).Descendants().Count(element => element.Name.LocalName == name);
        Assert.Equal((1, 3), (Count("out/sky-0.5.svg", "image"), Count("out/sky.svg", "image")));
        box.Run("plot", "out", "--x", "z", "--y", "d_luminosity", "--out", "rays.svg").Expect(0);
        Assert.Equal((48 * 3) + 1, Count("rays.svg", "circle"));

        box.Run("verify", "out").Expect(0);
        byte[] map = File.ReadAllBytes(box.Path("out/sky-1.fits"));
        map[(2 * 2880) + (8 * 5) + 1] ^= 8;
        File.WriteAllBytes(box.Path("out/sky-1.fits"), map);
        Assert.Contains("sky-1.fits, pixel 5", box.Run("verify", "out").Expect(1).Output);
    }

    [Fact]
    public void SeveralObserversAndTheGeometryAreReportedDrawnAndVerified()
    {
        string[] run = ["run", Scenario("count: 3, nside: 1, redshifts: [0.05, 0.1], frame: cmb"), "--set", "geometry={}", "--out", "out"];
        Assert.Matches(@"(?s)potential Φ .* from the particles.*only their shear.*Each of the 3 observers.*deviation of \S+ ± ", box.Run(run).Expect(0).Output);
        Assert.Equal(Enumerable.Range(0, 72).Select(row => (double)(row / 24)), box.Column("out/rays.csv", "observer"));
        Assert.Equal(box.Column("out/observers.csv", "hubble_fit").Average(), box.Json("out/summary.json").GetProperty("hubble_fit").GetDouble(), 1e-12);
        Assert.Matches(@"OBSERVER= +2 ", box.Read("out/sky-0.1-observer-2.fits"));
        Assert.Contains("The sky of observer 2", box.Read("out/sky-observer-2.svg"));
        Assert.All(
            ["hubble-spread", "potential", "frame-dragging", "potentials", "spheres"],
            name => Assert.Equal("svg", XDocument.Load(box.Path($"out/{name}.svg")).Root!.Name.LocalName));
        box.Run("plot", "out", "--x", "z", "--y", "mu_residual", "--out", "rays.svg").Expect(0);
        box.Run("verify", "out").Expect(0);
    }

    [Fact]
    public void RaysWithOnlyTheReleasedColumnsAreStillVerifiedAndDrawn()
    {
        box.Run("run", Scenario("nside: 1, redshifts: [0.1]"), "--out", "out").Expect(0);
        File.WriteAllLines(box.Path("out/rays.csv"), [.. File.ReadAllLines(box.Path("out/rays.csv")).Select(line => string.Join(',', line.Split(',')[..9]))]);
        box.Run("verify", "out").Expect(0);
        box.Run("plot", "out", "--x", "z", "--y", "d_luminosity", "--out", "rays.svg").Expect(0);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void ARunThatIsStoppedWhileItLooksBackResumesToTheSameBytesWhateverTheThreads()
    {
        string scenario = Scenario("nside: 4, redshifts: [0.1, 3.5]");
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        var run = box.StartHeld(0.8, "run", scenario, "--out", "broken");
        Sandbox.Signal(run, "TERM");
        Assert.Contains("--resume", Sandbox.Finish(run).Expect(130).Error);
        box.Hold.Release();
        box.Environment.Clear();
        box.Run("run", scenario, "--out", "broken", "--resume").Expect(0);
        box.Run("run", scenario, "--out", "whole").Expect(0);
        Assert.Equal(box.Digest("whole"), box.Digest("broken"));
    }

    [Fact]
    public void NoKeyIsWrittenTwiceAndAFitKeepsItsOwnUnit()
    {
        box.Run("run", Scenario("nside: 1, redshifts: [0.5]"), "--out", "out").Expect(0);
        Assert.Distinct(box.Json("out/summary.json").EnumerateObject().Select(entry => entry.Name));
        string study = box.Run("converge", Scenario("nside: 1, redshifts: [0.1]"), "--set", "cosmology.start_redshift=0.3", "--meshes", "4,6,8").Output;
        Assert.Contains("hubble_fit is the fitted H₀, in km/s/Mpc.", study);
        Assert.DoesNotMatch(@"hubble.*\(Mpc/h\)³", study);
    }

    [Fact]
    public void ASkyThatDoesNotFitInMemoryIsRefusedBeforeAnyWork()
    {
        box.Environment["DOTNET_GCHeapHardLimit"] = "10000000";
        Assert.Matches(@"needs about \S+ [MG]B of memory.*rays", box.Run("run", Scenario("nside: 128"), "--out", "out").Expect(2).Error);
    }

    [Fact]
    public void EachModelTakesOnlyItsOwnObserver()
    {
        Assert.Contains("observer.rays: unknown key", box.Run("validate", Scenario("rays: 12")).Expect(2).Error);
        Assert.Contains("observer.nside: unknown key", box.Run("validate", "--set", "observer.nside=2").Expect(2).Error);
        box.Run("sweep", Scenario("nside: 1, redshifts: [0.1]"), "--over", "observer.beam=0.2,0.4", "--out", "sweep").Expect(0);
        Assert.Equal([0.2, 0.4], box.Column("sweep/sweep.csv", "beam"));
    }

    public void Dispose() => box.Dispose();

    private string Scenario(string observer) => box.Write("s.yaml", $"{{{Universe}, observer: {{{observer}}}}}");
}
