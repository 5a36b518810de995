using OpenQA.Selenium;
using OpenQA.Selenium.Interactions;

namespace Regge.Regression.Service;

public sealed class PageTests : IDisposable
{
    private const string Lifetime = "document.getElementById('volume').data[0].x.at(-1)";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void ANewcomerEditsDragsQueuesOverlaysAndDownloads()
    {
        using var host = new Server(sandbox, "--workers", "2");
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page.WaitForText("#legend", "Lindquist–Wheeler");
        page.WaitForText("#legend", "FLRW");

        // Each slider moves the curves, from the keyboard, and the form follows.
        foreach (string slider in (string[])["mass", "lambda", "place"])
        {
            Drag(page, slider);
        }

        Assert.Equal("point", page["[id='key-masses.0.at']"].GetDomProperty("value"));

        // An error shows beside its field, and goes when it is mended.
        page.Type("[id='key-masses.0.total']", "-1");
        page.WaitForText("[id='error-masses.0.total']", "cannot be negative");
        page.Type("[id='key-masses.0.total']", "2");
        page.WaitFor("!document.querySelector('[aria-invalid=true]')");

        // The YAML and the form are one scenario.
        page["#show-yaml"].Click();
        Assert.Contains("total: 2", page["#yaml"].GetDomProperty("value"));
        page.Type("#yaml", "lamda: 1");
        page.WaitForText("#scenario-error", "line 1: lamda: unknown key");
        const string Name = "<script>alert(1)</script><img src=x><b>";
        page.Type("#yaml", $"name: {Name}\nmodel: perturbed");
        page["#show-form"].Click();
        page.WaitFor("document.getElementById('key-perturbation') && document.getElementById('key-model').value === 'perturbed'");
        Drag(page, "perturbation");

        // Two runs are laid over the live curves, and their names stay text.
        page["#queue-run"].SendKeys(Keys.Enter);
        page.WaitForText("#runs .state", "succeeded");
        host.Await(host.Queue("name: second"));
        page.WaitForText("#runs li:first-child", "second");
        page["#runs li:first-child input"].Click();
        page["#runs li:last-child input"].SendKeys(Keys.Space);
        page.WaitForText("#legend", Name);
        page.WaitForText("#legend", "second");
        Assert.Equal(
            page.Evaluate("document.querySelectorAll('#legend li').length"), page.Evaluate("document.querySelectorAll('#volume .scatterlayer .trace').length"));
        page.Press("#runs li:last-child .open");
        Assert.Equal(Name, page["#detail h2"].Text);
        Assert.Equal(Name, page["#runs li:last-child .name"].Text);
        Assert.Equal("0", page.Evaluate("document.querySelectorAll('main script, main b, img[src=x]').length"));
        Assert.StartsWith("t,l0,l1", File.ReadAllText(page.Download("trajectory.csv")));

        // A sweep is refused beside its field, then queued.
        page["#queue-sweep"].Click();
        page.WaitForText("#over-error", "needs model: regular");
        page.Type("#over", "perturbation=0:0.1:3");
        page["#queue-sweep"].Click();
        page.Press("#sweeps .open");
        page.WaitForText("#detail", "3 of 3 points");
        page.WaitFor("document.querySelector('#detail img')?.naturalWidth > 0");

        // A long run shows its progress, and is cancelled.
        string endless = host.Queue(Server.Endless);
        page.WaitFor("document.querySelector('#runs progress').value > 0 && document.querySelector('#runs .state').innerText.includes('running')");
        page["#runs .cancel"].SendKeys(Keys.Enter);
        page.WaitForText("#runs .state", "cancelled");
        Assert.Equal("cancelled", host.State(endless));

        // Nothing overflows a phone's screen, and every control has a name and is reached by Tab.
        page.Driver.ExecuteCdpCommand(
            "Emulation.setDeviceMetricsOverride", new() { ["width"] = 340, ["height"] = 700, ["deviceScaleFactor"] = 1, ["mobile"] = false });
        page.WaitFor("innerWidth === 340 && document.documentElement.scrollWidth <= 340");
        const string Controls =
            "[...document.querySelectorAll('main :is(input, select, textarea, button)')].filter(e => e.checkVisibility({visibilityProperty: true}))";
        Assert.Equal("", page.Evaluate($"{Controls}.filter(e => !e.labels.length && !e.ariaLabel && !e.innerText).map(e => e.outerHTML)"));
        page.Evaluate("addEventListener('focusin', event => event.target.dataset.reached = 1), document.getElementById('api').focus()");
        new Actions(page.Driver).SendKeys(string.Concat(Enumerable.Repeat(Keys.Tab, int.Parse(page.Evaluate(Controls + ".length")) + 10))).Perform();
        Assert.Equal("", page.Evaluate($"{Controls}.filter(e => !e.dataset.reached).map(e => e.outerHTML)"));
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void WithATokenAGeneralRunIsUploadedAndShownInThreeDimensions()
    {
        sandbox.Environment["REGGE_TOKEN"] = "sesame";
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page["#token"].SendKeys("wrong" + Keys.Enter);
        page.WaitForText("#token-error", "not this host");
        page["#token"].SendKeys("sesame" + Keys.Enter);

        page["#preset"].FindElement(By.CssSelector("[value=heavy-16-cell]")).Click();
        page.Type("[id='key-masses.1.only']", Keys.Delete);
        page.Type("[id='key-masses.1.mass']", Keys.Delete);
        page.Type("[id='key-masses.1.file']", "extra.csv");
        page.WaitForText("[id='error-masses.1.file']", "was not sent");
        page["#uploads"].SendKeys(sandbox.Path(sandbox.Write("extra.csv", "0,0.05\n")));
        page.WaitFor("!document.querySelector('[aria-invalid=true]')");
        page["#queue-run"].Click();
        page.Press("#runs .open");

        const string Colours = "document.getElementById('slice').data[0].marker.color";
        page.WaitFor("document.getElementById('slice-time')?.innerText === '0' && document.querySelector('#slice canvas')");
        Assert.Equal("8", page.Evaluate(Colours + ".length"));
        string atRest = page.Evaluate(Colours);
        page["#slide-time"].SendKeys(Keys.End);
        page.WaitFor($"String({Colours}) !== '{atRest}' && Number(document.getElementById('slice-time').innerText) > 0");
        Assert.Equal("0,0.05\n", File.ReadAllText(page.Download("extra.csv")));
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void AnEvolvedBoxIsEditedFollowedLiveAndShownWithItsDensity()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page["#preset"].FindElement(By.CssSelector("[value=kasner]")).Click();
        page.WaitForText("#outcome", "(sheared)");
        Assert.Equal("null", page.Evaluate("document.getElementById('add-set')"));

        // Without its start the scenario has masses again.
        page.Type("#key-start", Keys.Delete);
        page.Type("[id='key-lattice.box']", "5");
        page.WaitForText("#error-lattice", "even number");
        page.Type("[id='key-lattice.box']", "[6, 4, 4]");
        page["[id='key-masses.0.at']"].SendKeys("dust");
        page.Type("[id='key-masses.0.modes']", "[{k: [1, 0, 0], amplitude: 0.2}]");
        page.WaitForText("#outcome", "(max-time)");
        page.WaitForText("#legend", "FLRW");
        page["#queue-run"].Click();
        page.Press("#runs .open");

        page.WaitFor("document.getElementById('slice-time')?.innerText === '4'");
        const string Peak = "Math.max(...document.getElementById('slice').data[0].z.flat())";
        page.WaitFor($"{Peak} > 1.24");
        page["#slide-time"].SendKeys(Keys.Home);
        page.WaitFor($"{Peak} < 1.11");
        page["#play"].Click();
        page.WaitFor($"{Peak} > 1.24");
        page["#show-vertices"].Click();
        page.WaitFor("document.getElementById('slice').data[0].marker?.color.length === 192");
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void TheAddressHoldsTheScenarioTheOverlaysAndTheOpenResult()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        foreach (string lattice in (string[])["16-cell", "600-cell"])
        {
            page["#key-lattice"].FindElement(By.XPath($"option[.='{lattice}']")).Click();
            page["#queue-run"].Click();
            page.WaitForText("#runs li:first-child .name", $"{lattice} (from Five equal masses)");
        }

        page.Press("#runs li:last-child .open");
        foreach (bool reloaded in (bool[])[false, true])
        {
            page.WaitForText("#stored-scenario", "lattice: 16-cell");
            page.WaitForText("#legend", "16-cell (from");
            page.WaitForText("#overlay-outcomes", "16-cell (from");
            page.WaitForText("#overlay-outcomes", "Recollapsing");
            page.WaitForText("#live-subject", "the scenario in the editor");
            page.WaitFor("document.getElementById('key-lattice')?.value === '600-cell'");
            (reloaded ? page.Driver.Navigate().Back : (Action)page.Driver.Navigate().Refresh)();
        }

        page.WaitFor("document.getElementById('detail').hidden && !document.getElementById('legend').innerText.includes('(from')");
        page["#preset"].FindElement(By.CssSelector("[value=galaxy-cells]")).Click();
        page.WaitForText("#outcome", "24.5 Gyr");
        page.WaitForText("#outcome", "0.69 by the wide distance");
        page.WaitFor("document.getElementById('volume').textContent.includes('(Mpc³)')");
        Assert.Empty(page.Errors());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void EightBallsAreEightSurfaces()
    {
        using var host = new Server(sandbox);
        string run =
            host.Queue("{model: general, lattice: 600-cell, subdivide: 3, until: time-symmetry, masses: [{at: balls, centres: 8, radius: 0.6, total: 1}]}");
        host.Await(run);
        var surface = host.Get(run + "/density/0").Expect(200).Json.GetProperty("surface");

        // A closed surface like a sphere has V − E + F = 2, and E = 3F/2.
        Assert.Equal(8 * 2, (surface.GetProperty("points").GetArrayLength() / 3) - (surface.GetProperty("triangles").GetArrayLength() / 6));
    }

    private static void Drag(Browser page, string slider)
    {
        IWebElement input = page["#slide-" + slider];
        string before = page.Evaluate(Lifetime);
        input.SendKeys(Keys.PageUp);
        page.WaitFor($"Math.abs({Lifetime} / {before} - 1) > 1e-6");
    }
}
