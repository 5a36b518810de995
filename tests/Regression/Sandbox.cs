using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Regge.Regression;

public sealed record Outcome(int Code, string Output, string Error)
{
    /// <summary>Asserts an exit code, and that no stack trace was shown.</summary>
    public Outcome Expect(int code)
    {
        Assert.True(Code == code, $"exit code {Code}, not {code}\n{Output}\n{Error}");
        Assert.DoesNotContain("   at ", Error);
        return this;
    }
}

/// <summary>A scratch folder in which to run the real program.</summary>
public sealed class Sandbox : IDisposable
{
    /// <summary>The checkout.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public string Root { get; } = Directory.CreateTempSubdirectory("regge-test-").FullName;

    /// <summary>Variables for every process started from now on.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>The command that starts the program.</summary>
    public static string[] Program { get; } =
        [System.Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", System.IO.Path.Combine(AppContext.BaseDirectory, "regge.dll")];

    /// <summary>Sends a signal such as INT or TERM to a process that a test started.</summary>
    public static void Signal(Process process, string signal)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -s {signal} {process.Id}"]);
        kill.WaitForExit();
    }

    /// <summary>Polls until something holds, for at most two minutes.</summary>
    public static void WaitUntil(Func<bool> holds, string what) =>
        Assert.True(SpinWait.SpinUntil(holds, TimeSpan.FromMinutes(2)), $"gave up waiting until {what}");

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            process.StandardInput.Close();
            if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail("the program did not finish");
            }

            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }

    public string Path(string name) => System.IO.Path.Combine(Root, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path(name))!);
        File.WriteAllBytes(Path(name), bytes);
        return name;
    }

    public string Read(string name) => File.ReadAllText(Path(name));

    public JsonElement Json(string name) => JsonElement.Parse(Read(name));

    /// <summary>A column of numbers from a CSV file.</summary>
    public double[] Column(string name, string column)
    {
        string[][] rows = [.. File.ReadLines(Path(name)).Select(line => Host.Runs.CsvWriter.Split(line).ToArray())];
        int at = Array.IndexOf(rows[0], column);
        return [.. rows.Skip(1).Select(row => double.Parse(row[at].Replace("inf", "Infinity"), CultureInfo.InvariantCulture))];
    }

    /// <summary>Every file under a folder, with a digest of its bytes.</summary>
    public string[] Digest(string folder) =>
    [
        .. Directory.GetFiles(Path(folder), "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Select(file =>
            $"{System.IO.Path.GetRelativePath(Path(folder), file)} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
    ];

    public Process Start(params string[] arguments) => StartCommand([.. Program, .. arguments]);

    public Process StartCommand(params string[] command)
    {
        var info = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach ((string name, string value) in Environment)
        {
            info.Environment[name] = value;
        }

        return Process.Start(info)!;
    }

    public Outcome Run(params string[] arguments) => Finish(Start(arguments));

    public void Dispose() => Directory.Delete(Root, recursive: true);

    private static string FindRepository(string folder) =>
        File.Exists(System.IO.Path.Combine(folder, "Regge.sln")) ? folder : FindRepository(Directory.GetParent(folder)!.FullName);
}
