using OpenQA.Selenium;

namespace Regge.Regression.Service;

/// <summary>Runs of particles on the page.</summary>
public sealed class ParticlePageTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void TheCosmologicalPresetIsEditedAndShowsItsWebAndItsSpectrum()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page["#preset"].FindElement(By.CssSelector("[value=lcdm]")).Click();
        page.WaitForText("#note", "49,152 particles");
        Assert.Equal("particles", page["#key-matter"].GetDomProperty("value"));

        page.Type("[id='key-lattice.box']", "8");
        page.Type("[id='key-cosmology.size']", "600");
        page.Type("[id='key-cosmology.start_redshift']", "24");
        page.Type("[id='key-cosmology.redshifts']", "[9, 4]");
        page.Type("[id='key-cosmology.spectrum']", "camb_matterpower.dat");
        page.WaitForText("[id='error-cosmology.spectrum']", "was not sent");
        page["#uploads"].SendKeys(Path.Combine(Sandbox.Repository, "examples/camb/camb_matterpower.dat"));
        page.WaitForText("#note", "6,144 particles, with σ₈ = 0.848");
        Assert.DoesNotMatch("masses|lambda|samples", page.Evaluate("document.getElementById('yaml').value"));

        page["#queue-run"].Click();
        page.Press("#runs .open");
        page.WaitForText("#detail", "from z = 24 to z = 4");
        WaitForFigure(page, "The cosmic web on");
        WaitForFigure(page, "The power spectrum");
        page.WaitForText("#detail", "Time t (Gyr)");
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void ASliceIsColouredByTheGeometry()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Visit(host, "{model: evolved, lattice: {box: 6}, cosmology: {size: 600, start_redshift: 9, redshifts: [7]}, geometry: {}}");
        page.Press("#queue-run");
        page.Press("#runs .open");
        page.WaitForText("#slice-words", "The density on the plane");
        page.Choose("#slice-field", "frame_dragging");
        page.WaitForText("#slice-words", "The frame dragging |B| on the plane");
        page.Choose("#slice-field", "potential");
        page.WaitFor("(({ zmin, zmax }) => zmax > 0 && zmin === -zmax)(document.getElementById('slice').data[0])");
        WaitForFigure(page, "A map of the potential");
        WaitForFigure(page, "The averages over spheres");
        page.Press("#show-vertices");
        page.WaitForText("#slice-words", "show potential Φ");
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void ThePresetWithHalosShowsTheirMassFunction()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page.Choose("#preset", "halos");
        page.WaitForText("#note", "262,144 particles");
        page.Type("[id='key-cosmology.particles']", "16");
        page.Type("[id='key-cosmology.sigma_8']", "8");
        page.Type("[id='key-cosmology.redshifts']", "[4]");
        page.WaitForText("#note", "4,096 particles, with σ₈ = 8");
        page.WaitFor("document.getElementById('yaml').value.includes('[4]')");
        page["#queue-run"].Click();
        page.Press("#runs .open");
        page.WaitForText("#detail", "Halos of 20 particles or more");
        WaitForFigure(page, "The halos");
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void APlaneWaveShowsItsLogarithmicDensityAndItsPhaseSpace() => ShowParticles("pancake", "The particles in phase space");

    [Needs(Needs.Chromium)]
    [Trait("Category", "Slow")]
    public void AClusterShowsItsLogarithmicDensityAndItsParticles() => ShowParticles("collapse", "The particles on");

    private void ShowParticles(string preset, string figure)
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page["#preset"].FindElement(By.CssSelector($"[value={preset}]")).Click();
        page.WaitFor("document.getElementById('key-matter')?.value === 'particles'");
        page["#queue-run"].Click();
        page.Press("#runs .open");
        page.WaitForText("#slice-words", "logarithmic");
        WaitForFigure(page, figure);
        Assert.Empty(page.Errors());
    }

    private static void WaitForFigure(Browser page, string words) => page.WaitFor($"document.querySelector('#detail img[alt^=\"{words}\"]')?.naturalWidth > 0");
}
