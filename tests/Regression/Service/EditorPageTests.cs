using System.Text.Json;
using OpenQA.Selenium;
using OpenQA.Selenium.Interactions;

namespace Regge.Regression.Service;

/// <summary>What is queued from the page is what its editor shows, with its files and under a name of its own.</summary>
[Trait("Category", "Slow")]
public sealed class EditorPageTests : IDisposable
{
    private const string Box = "model: evolved\nlattice: {box: 4}\ncosmology: {size: 600, start_redshift: 9, redshifts: [8]}\n";
    private const string Yaml = "document.getElementById('yaml').value";
    private const string NoErrors = "![...document.querySelectorAll('#scenario .error')].some(error => error.textContent)";

    private static readonly string Spectrum = Path.Combine(Sandbox.Repository, "examples/camb/camb_matterpower.dat");

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Needs(Needs.Chromium)]
    public void AnUploadFillsItsKeyOrSaysThatItIsNotUsed()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Visit(host, Box);
        page.WaitForText("#note", "σ₈ = 0.81");
        page["#uploads"].SendKeys(Spectrum);
        page.WaitForField("cosmology.spectrum", "camb_matterpower.dat");
        page.WaitForText("#note", "σ₈ = 0.848");

        // A file that was never queued is gone after a reload. It is asked for, and one of another name may take its place.
        page.Driver.Navigate().Refresh();
        page.WaitForText("[id='error-cosmology.spectrum']", "was not sent");
        page["#uploads"].SendKeys(sandbox.Path(sandbox.Write("P(k), z=0.dat", File.ReadAllBytes(Spectrum))));
        page.WaitForField("cosmology.spectrum", "P(k), z=0.dat");
        page.Press("#queue-run");
        page.Press("#runs .open");
        page.WaitForText("#detail", "σ₈ = 0.848");

        // A table could be meant for either of two keys, so the page asks.
        page.Visit(host, "model: general\nlattice: 5-cell\nuntil: time-symmetry\n");
        page.WaitForField("model", "general");
        page["#uploads"].SendKeys(sandbox.Path(sandbox.Write("five.csv", "1\n1\n1\n1\n1.1\n")));
        page.WaitForText("#inputs", "it is not used");
        page.Press("[aria-label='Use five.csv as masses.0.file']");
        page.WaitForText("#inputs", "five.csv is masses.0.file");
        Assert.Contains("  - at: cells\n    file: five.csv\n", page.Evaluate(Yaml));
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium, Needs.Postgres)]
    public void OnPostgresACopyAReloadAndALinkBringTheFilesOfTheirRun()
    {
        using var database = new ScratchDatabase();
        using var host = new Server(sandbox, "--database", database.Connection);
        using var page = new Browser(sandbox);
        const string Name = "P(k) & more #1.dat";
        host.Await(host.Queue(new MultipartFormDataContent
        {
            { new StringContent(Box.Replace("size", $"spectrum: \"{Name}\", size")), "scenario" },
            { new ByteArrayContent(File.ReadAllBytes(Spectrum)), "files", Name },
        }));
        page.Driver.Navigate().GoToUrl(host.Address);
        page.Press("#runs .open");
        page.Press("#edit-stored");
        page.WaitForText("#note", "σ₈ = 0.848");
        page.Type("[id='key-cosmology.seed']", "2");
        page.WaitFor("location.hash.includes('seed%3A+2')");
        string link = page.Driver.Url;
        page.Driver.Navigate().GoToUrl("about:blank");
        page.Driver.Navigate().GoToUrl(link);
        page.WaitForText("#inputs", $"{Name} is cosmology.spectrum");
        page.WaitForText("#note", "σ₈ = 0.848");

        // The new run has the file too, so the page no longer needs the first one.
        page.Press("#close");
        page.Press("#queue-run");
        page.WaitForText("#queued", "Queued the run");
        JsonElement[] runs = [.. host.Get("/api/runs").Json.GetProperty("items").EnumerateArray()];
        Assert.Equal("seed = 2", host.Await($"/api/runs/{runs[0].GetProperty("id")}")["name"]);
        host.Send("DELETE", $"/api/runs/{runs[1].GetProperty("id")}").Expect(204);
        page.Driver.Navigate().Refresh();
        page.WaitForText("#note", "σ₈ = 0.848");
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    public void TheFormShowsTheCurrentScenarioOrIsLocked()
    {
        const string Locked = "![...document.querySelectorAll('#form :is(input, select, button), #sliders input')].some(each => each.matches(':enabled'))";
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Driver.Navigate().GoToUrl(host.Address);
        page.WaitForText("#legend", "FLRW");
        page.Press("#show-yaml");
        page.Type("#yaml", "lattice: 600-cell\nlambda: abc");
        page.Press("#show-form");
        page.WaitForField("lambda", "abc");
        page.WaitForText("#error-lambda", "must be a finite number");
        page.Type("#key-lambda", "1");
        page.WaitFor(NoErrors);
        Assert.StartsWith("lattice: 600-cell\n", page.Evaluate(Yaml));

        // The form would drop a key that it does not have.
        page.Press("#show-yaml");
        page.Type("#yaml", "lattice: 16-cell\nlamda: 2");
        page.Press("#show-form");
        page.WaitForText("#locked", "cannot show this YAML");
        page.WaitForText("#scenario-error", "unknown key");
        Assert.Equal("true", page.Evaluate(Locked));

        // From here on, the host never answers about a scenario.
        page.Evaluate("(send => (window.fetch = (path, options) => options.method === 'POST' ? new Promise(() => {}) : send(path, options)))(fetch)");
        page.Choose("#preset", "heavy-16-cell");
        page["#slide-lambda"].SendKeys(Keys.PageUp);
        Assert.Matches("(?s)model: general\nlattice: 16-cell\n.*lambda: ", page.Evaluate(Yaml));
        page.Press("#show-yaml");
        page.Type("#yaml", "lattice: 5-cell");
        Assert.Equal("true", page.Evaluate(Locked));
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    public void WhatDiffersIsNamedApartAndADoubleClickQueuesOnce()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        string[] Names(string kind) => [.. host.Get($"/api/{kind}").Json.GetProperty("items").EnumerateArray().Select(run => $"{run.GetProperty("name")}")];
        host.Await(host.Queue("{name: Λ = 1, lambda: 1}"));
        page.Driver.Navigate().GoToUrl(host.Address);
        page.Press("#runs .open");
        page.Press("#edit-stored");
        page.WaitForField("lambda", "1");
        page.Type("#key-lambda", "1.5");
        page.Driver.Navigate().Refresh();
        page.WaitForField("lambda", "1.5");
        page.Press("#close");
        page.WaitForText("#outcome", "Recollapsing");
        new Actions(page.Driver).DoubleClick(page["#queue-run"]).Perform();
        page.WaitForText("#queued", "Nothing has changed");
        Assert.Equal(["Λ = 1.5 (from Λ = 1)", "Λ = 1"], Names("runs"));

        foreach (string over in (string[])["masses.0.total=1,2", "masses.0.total=1,3"])
        {
            page.Type("#over", over);
            page.Press("#queue-sweep");
            page.WaitForText("#queued", "Queued the sweep");
            Assert.Equal($"Λ = 1.5 (from Λ = 1), over {over}", Names("sweeps")[0]);
        }

        // A name that is taken gets a number.
        page.Visit(host, "name: Λ = 1\nlambda: 2\n");
        page.WaitForField("lambda", "2");
        page.Press("#queue-run");
        page.WaitForText("#queued", "Queued the run");
        Assert.Equal("Λ = 1 #2", Names("runs")[0]);
        Assert.Empty(page.Errors());
    }

    [Needs(Needs.Chromium)]
    public void AListNeedsNoBracketsAndAnErrorGoesWithItsCause()
    {
        using var host = new Server(sandbox);
        using var page = new Browser(sandbox);
        page.Visit(host, Box);
        page.WaitForField("matter", "particles");
        page.Type("[id='key-cosmology.redshifts']", "2, 1, 0");
        page.Type("[id='key-lattice.box']", "6 6 6");
        page.WaitForText("#note", "2,592 particles");
        Assert.Contains("redshifts: [2, 1, 0]", page.Evaluate(Yaml));
        page.Type("#key-cosmology", "size: 700, redshifts: 3, 0");
        Assert.Contains("cosmology: {size: 700, redshifts: [3, 0]}", page.Evaluate(Yaml));

        // A comma in a number is that key's fault, and no unknown key.
        page.Type("[id='key-cosmology.omega_m']", "0,3");
        page.WaitForText("[id='error-cosmology.omega_m']", "write a decimal point");
        page.Press("#queue-run");
        page.WaitForText("#scenario", "The run was not queued");
        page.Type("[id='key-cosmology.omega_m']", "0.3");
        page.WaitFor(NoErrors);

        // A box has no lambda to sweep. That is mended in the keys, or in the scenario.
        foreach (Action mend in (Action[])[() => page.Type("#over", "lambda=0:1:3"), () => page.Choose("#preset", "de-sitter")])
        {
            page.Press("#queue-sweep");
            page.WaitForText("#over-error", "takes the place of lambda");
            mend();
            page.WaitFor(NoErrors);
        }

        Assert.Empty(page.Errors());
    }
}
