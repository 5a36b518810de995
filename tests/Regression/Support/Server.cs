using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Regge.Regression.Service;

public sealed record Answer(int Status, string Body, HttpResponseMessage Message)
{
    public JsonElement Json => JsonElement.Parse(Body);

    public string this[string key] => Json.GetProperty(key).ToString();

    public Answer Expect(int status, string? saying = null)
    {
        Assert.True(Status == status, $"status {Status}, not {status}: {Body}");
        if (saying is not null)
        {
            Assert.Equal("application/problem+json", Message.Content.Headers.ContentType?.MediaType);
            Assert.Contains(saying, this["detail"]);
        }

        return this;
    }
}

/// <summary>A real <c>regge serve</c> on a free port of loopback, and a client for it.</summary>
public sealed class Server : IDisposable
{
    /// <summary>Passes many checkpoints.</summary>
    public const string Slow = "{name: slow, model: general, lattice: 600-cell, subdivide: 2, masses: [{at: dust, total: 1}], max_hubble: 10, samples: 101}";

    /// <summary>Takes minutes, so that it never ends between two steps of a test.</summary>
    public const string Endless =
        "{name: endless, model: general, lattice: 600-cell, subdivide: 3, masses: [{at: dust, total: 1}], max_hubble: 10, samples: 50001}";

    private readonly ConcurrentQueue<string> log = [];
    private readonly Sandbox sandbox;

    public Server(Sandbox sandbox, params string[] options)
    {
        this.sandbox = sandbox;

        // With SIGXFSZ ignored, a write beyond a limit on file size fails as it does on a full disk.
        Process = sandbox.StartCommand(["sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh", .. Sandbox.Program, "serve", "--port", "0", .. options]);
        Process.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        Process.BeginErrorReadLine();
        string? first = Process.StandardOutput.ReadLine();
        if (first is null)
        {
            Process.WaitForExit();
            Assert.Fail("the host did not start: " + Log);
        }

        Address = new Uri(first.Split(' ')[^1]);
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = Sandbox.Patience })
        {
            BaseAddress = Address,
            Timeout = Sandbox.Patience,
        };
    }

    public Process Process { get; }

    public Uri Address { get; }

    public HttpClient Client { get; }

    public string Log => string.Join('\n', log);

    public static StringContent Body(string text, string type = "application/yaml") => new(text, Encoding.UTF8, type);

    /// <param name="headers">Each is <c>Name: value</c>.</param>
    public Answer Send(string method, string path, HttpContent? body = null, params string[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path) { Content = body };
        foreach (string[] header in headers.Select(header => header.Split(": ", 2)))
        {
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        HttpResponseMessage response = Client.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        return new Answer((int)response.StatusCode, reader.ReadToEnd(), response);
    }

    public Answer Get(string path, params string[] headers) => Send("GET", path, null, headers);

    public byte[] Download(string path) => Client.GetByteArrayAsync(path).GetAwaiter().GetResult();

    /// <summary>Returns the path of what was queued.</summary>
    public string Queue(HttpContent body, string route = "/api/runs")
    {
        Answer answer = Send("POST", route, body).Expect(202);
        Assert.Equal("queued", answer["state"]);
        Assert.Equal($"{route}/{answer["id"]}", answer.Message.Headers.Location!.ToString());
        return $"{route}/{answer["id"]}";
    }

    public string Queue(string yaml) => Queue(Body(yaml));

    public string State(string path) => Get(path).Expect(200)["state"];

    public double Progress(string path) => Get(path).Expect(200).Json.GetProperty("progress").GetDouble();

    public void WaitUntil(Func<bool> holds, string what) => Sandbox.WaitUntil(holds, what, () => Log);

    /// <summary>Waits until so many pieces of work have come to the sandbox's hold.</summary>
    public void AwaitHeld(int count = 1) => WaitUntil(() => sandbox.Hold.Held >= count, "the work is held");

    /// <summary>Waits for a state, and fails at once if the run ends in another.</summary>
    public Answer Await(string path, string state = "succeeded")
    {
        Answer? last = null;
        WaitUntil(() => (last = Get(path)).Status == 200 && (last["state"] == state || last["finished"] != ""), $"{path} is {state}");
        Assert.True(last!["state"] == state, $"{last.Body}\n{Log}");
        return last;
    }

    /// <summary>Asserts that a result has exactly the files that a command writes, byte for byte.</summary>
    public void AssertSameAs(string path, params string[] command)
    {
        string served = Guid.NewGuid().ToString("N"), direct = served + "-direct";
        sandbox.Run([.. command, "--out", direct]).Expect(0);
        foreach (string name in Await(path).Json.GetProperty("files").EnumerateArray().Select(file => file.GetProperty("name").ToString()))
        {
            sandbox.Write($"{served}/{name}", Download($"{path}/files/{name}"));
        }

        Assert.Equal(sandbox.Digest(direct), sandbox.Digest(served));
    }

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        Process.Kill();
        Process.WaitForExit();
    }

    /// <summary>SIGTERM, after which the host must end by itself, and well.</summary>
    public void Terminate()
    {
        Sandbox.Signal(Process, "TERM");
        Assert.True(Process.WaitForExit(Sandbox.Patience), "the host did not stop\n" + Log);
        Process.WaitForExit();
        Assert.True(Process.ExitCode == 0, $"exit code {Process.ExitCode}\n{Log}");
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
        Client.Dispose();
    }
}

/// <summary>One host for all the tests of a class.</summary>
public sealed class SharedServer : IDisposable
{
    public SharedServer() => Server = new Server(Sandbox, "--workers", "2");

    public Sandbox Sandbox { get; } = new();

    public Server Server { get; }

    public void Dispose()
    {
        Server.Dispose();
        Sandbox.Dispose();
    }
}
