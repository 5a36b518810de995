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

    /// <summary>Tests wait for events. This limit only ends a test that hangs, and is far more than a slow and busy machine needs.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(15);

    public string Root { get; } = Directory.CreateTempSubdirectory("regge-test-").FullName;

    /// <summary>Holds the work of the processes that are started here.</summary>
    public Hold Hold { get; } = new(Directory.CreateTempSubdirectory("regge-hold-").FullName);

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

    /// <summary>Polls until something holds.</summary>
    /// <param name="evidence">What to show if it never does.</param>
    public static void WaitUntil(Func<bool> holds, string what, Func<string>? evidence = null)
    {
        for (var clock = Stopwatch.StartNew(); !holds(); Thread.Sleep(40))
        {
            if (clock.Elapsed > Patience)
            {
                Assert.Fail($"gave up waiting until {what}\n{evidence?.Invoke()}");
            }
        }
    }

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            process.StandardInput.Close();
            if (!process.WaitForExit(Patience))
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
        info.Environment["DOTNET_STARTUP_HOOKS"] = typeof(Hold).Assembly.Location;
        info.Environment[Hold.Variable] = Hold.Folder;
        foreach ((string name, string value) in Environment)
        {
            info.Environment[name] = value;
        }

        return Process.Start(info)!;
    }

    /// <summary>Runs a command to its end. It gets a process of its own if it has variables of its own, or is the host.</summary>
    public Outcome Run(params string[] arguments) =>
        Environment.Count > 0 || arguments is ["serve", ..] ? Finish(Start(arguments)) : InProcess.Run(Root, arguments);

    /// <summary>Starts a command, and returns when its work is held at a fraction.</summary>
    public Process StartHeld(double fraction, params string[] arguments)
    {
        Hold.At(fraction, arguments[0]);
        return WhenHeld(Start(arguments));
    }

    public Process WhenHeld(Process process)
    {
        WaitUntil(() => Hold.Held > 0 || process.HasExited, "the work is held");
        return process.HasExited ? throw new InvalidOperationException($"the program ended before it was held: {Finish(process)}") : process;
    }

    public void Dispose()
    {
        Directory.Delete(Root, recursive: true);
        Directory.Delete(Hold.Folder, recursive: true);
    }

    private static string FindRepository(string folder) =>
        File.Exists(System.IO.Path.Combine(folder, "Regge.sln")) ? folder : FindRepository(Directory.GetParent(folder)!.FullName);
}
