using System.IO.Compression;
using OpenQA.Selenium;

namespace Regge.Regression.Service;

/// <summary>Stored runs on the page: as overlays, and opened.</summary>
[Trait("Category", "Slow")]
public sealed class ResultPageTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs(Needs.Chromium)]
    public void BoxesAreOverlaidInGigayearsAndOverlaysCanBeRemoved()
    {
        const string Overlays = "document.querySelectorAll('#legend button').length";
        static string Box(int size) => $"{{name: box {size}, model: evolved, lattice: {{box: 4}}, cosmology: {{size: {size}, start_redshift: 9}}}}";
        using var host = new Server(sandbox, "--workers", "2");
        string[] runs = [host.Queue(Box(600)), host.Queue(Box(1000))];
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page.WaitForText("#legend", "FLRW");
        Array.ForEach(runs, run => host.Await(run));
        page["#runs li:first-child input"].SendKeys(Keys.Space);
        page.Press("#runs li:last-child .open");

        // From z = 9 to today is 13.2 Gyr. The live curve has no units, and keeps its own axes.
        void WaitForBoxesIn(string chart)
        {
            page.WaitFor($"document.getElementById('{chart}')?.data?.filter(curve => Math.abs(curve.x.at(-1) - 13.2) < 0.1).length === 2");
            page.WaitFor($"document.getElementById('{chart}').textContent.includes('time t (Gyr)')");
        }

        WaitForBoxesIn("other-volume");
        Assert.Equal("true", page.Evaluate("document.getElementById('volume').layout.xaxis.range[1] < 2"));
        page.Choose("#preset", "lcdm");
        WaitForBoxesIn("volume");

        page.Press("#close");
        page.WaitFor($"{Overlays} === 1");
        Assert.Contains("box 1000", page["#legend"].Text);
        page.Press("#legend button");
        page.WaitFor($"{Overlays} === 0 && !document.querySelector('#runs :checked') && !location.hash.includes('overlays')");
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    public void ABoxShowsItsWarningsItsFiguresAndItsRedshiftAndDownloadsAsOneFile()
    {
        const string Box = "{model: evolved, lattice: {box: 4}, cosmology: {size: 600, start_redshift: 9, redshifts: [8, 7], spectrum: p.dat, n_s: 1}}";
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Visit(host, Box);
        byte[] spectrum = File.ReadAllBytes(Path.Combine(Sandbox.Repository, "examples/camb/camb_matterpower.dat"));
        page["#uploads"].SendKeys(sandbox.Path(sandbox.Write("p.dat", spectrum)));
        page.WaitForText("#live-warnings", "n_s has no effect");
        Assert.DoesNotContain("Warning", page["#note"].Text);
        page.Press("#queue-run");
        page.WaitForText("#runs .warning", "warning");
        page.Press("#runs .open");
        page.WaitForText("#detail .warnings", "n_s has no effect");

        page.WaitForText("#slice-time", "z = 7");
        page["#slide-time"].SendKeys(Keys.Home);
        page.WaitForText("#slice-time", "t = 0, z = 9");
        const string Scales = "[...document.querySelectorAll('#detail img')].map(figure => figure.width / figure.naturalWidth)";
        Assert.Equal("1,1,1,1", page.Evaluate(Scales));

        string id = host.Get("/api/runs").Json.GetProperty("items")[0].GetProperty("id").ToString();
        using ZipArchive zip = ZipFile.OpenRead(page.Download($"run-{id[^6..]}.zip"));
        Assert.Superset(new HashSet<string> { "p.dat", "slices.h5", "web.svg" }, zip.Entries.Select(entry => entry.Name).ToHashSet());
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    public void AFailedRunIsOpenedTriedAgainAndMended()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        host.Await(host.Queue("name: <b>empty</b>\nmasses: []\n"), "failed");
        page.Driver.Navigate().GoToUrl(host.Address);
        page.Press("#runs .open");
        page.WaitForText("#detail .error", "no solution");
        Assert.Equal("name: <b>empty</b>\nmasses: []", page["#stored-scenario"].Text);
        page.Press("#retry");
        page.WaitFor("document.querySelectorAll('#runs .failed').length === 2");

        page.Press("#edit-stored");
        page.WaitForField("name", "<b>empty</b>");
        page.Press("#add-set");
        page.Press("#queue-run");
        page.WaitForText("#runs li:first-child .state", "succeeded");
        Assert.Empty(page.Errors());
    }
}
