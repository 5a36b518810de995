using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;

namespace Regge.Regression.Service;

/// <summary>Headless Chromium, in which no name but 127.0.0.1 resolves.</summary>
public sealed class Browser : IDisposable
{
    private readonly Sandbox sandbox;

    public Browser(Sandbox sandbox)
    {
        this.sandbox = sandbox;
        Needs.Require(Needs.Chromium);
        var options = new ChromeOptions { BinaryLocation = Needs.Browser };
        options.AddArguments(
            "--headless", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-dev-shm-usage",
            "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--window-size=1400,1200");
        if (Environment.IsPrivilegedProcess)
        {
            options.AddArgument("--no-sandbox");
        }

        options.AddUserProfilePreference("download.default_directory", sandbox.Path("downloads"));
        options.SetLoggingPreference(LogType.Browser, LogLevel.Severe);
        var service = ChromeDriverService.CreateDefaultService(Path.GetDirectoryName(Needs.Driver)!, Path.GetFileName(Needs.Driver));
        service.InitializationTimeout = Sandbox.Patience;
        Driver = new ChromeDriver(service, options, Sandbox.Patience);
        Driver.Manage().Timeouts().AsynchronousJavaScript = Driver.Manage().Timeouts().PageLoad = Sandbox.Patience;
    }

    public ChromeDriver Driver { get; }

    /// <summary>The element, once it is shown.</summary>
    public IWebElement this[string selector]
    {
        get
        {
            WaitFor($"document.querySelector(`{selector}`)?.checkVisibility({{visibilityProperty: true}})");
            return Driver.FindElement(By.CssSelector(selector));
        }
    }

    public string Evaluate(string expression) => (string)Driver.ExecuteScript($"return String({expression})")!;

    public void WaitFor(string condition) => Sandbox.WaitUntil(
        () => Evaluate($"Boolean({condition})") == "true", condition, () => $"{Evaluate("document.body.innerText")}\n{string.Join('\n', Errors())}");

    public void WaitForText(string selector, string text) => WaitFor($"document.querySelector(`{selector}`)?.innerText.includes(`{text}`)");

    /// <summary>Replaces a field's text, as a user would.</summary>
    public void Type(string selector, string text) => this[selector].SendKeys(Keys.Control + "a" + Keys.Null + text);

    /// <summary>Presses a button or a link from the keyboard. A click could miss it while a figure that has just come moves the page.</summary>
    public void Press(string selector) => this[selector].SendKeys(Keys.Enter);

    public void Choose(string selector, string value) => this[selector].FindElement(By.CssSelector($"[value='{value}']")).Click();

    /// <summary>Opens the page with a scenario in its editor, as a link does.</summary>
    public void Visit(Server host, string scenario) => Driver.Navigate().GoToUrl($"{host.Address}#scenario={Uri.EscapeDataString(scenario)}");

    /// <summary>Waits until the form is unlocked and a field has a value.</summary>
    public void WaitForField(string key, string value) =>
        WaitFor($"document.getElementById('key-{key}')?.matches(':enabled') && document.getElementById('key-{key}').value === `{value}`");

    /// <summary>Clicks a link of the open result, and returns the path of the file once it has come.</summary>
    public string Download(string name)
    {
        Press($"#detail a[download='{name}']");
        string path = sandbox.Path("downloads/" + name);
        Sandbox.WaitUntil(() => File.Exists(path) && new FileInfo(path).Length > 0, name + " is downloaded");
        return path;
    }

    /// <summary>Errors of scripts, and breaches of the content security policy. A refused request is neither.</summary>
    public string[] Errors() =>
        [.. Driver.Manage().Logs.GetLog(LogType.Browser).Select(entry => entry.Message)
            .Where(message => !message.Contains("the server responded with a status of 4"))];

    public void Dispose() => Driver.Dispose();
}
