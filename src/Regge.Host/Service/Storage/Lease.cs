namespace Regge.Host.Service.Storage;

/// <summary>What one worker does at a time: a run, a part of a sweep, or the joining of a sweep's parts.</summary>
internal readonly record struct TaskKey(string Id, int Part)
{
    public const int Join = -1;
}

/// <summary>A worker's hold on a task. Whatever it writes is refused once the hold is lost.</summary>
internal sealed class Lease(TaskKey task, CancellationToken stopping) : IProgress<double>, IDisposable
{
    private readonly CancellationTokenSource cancellation = CancellationTokenSource.CreateLinkedTokenSource(stopping);
    private bool disposed;

    public string Id => task.Id;

    public int Part => task.Part;

    public string Token { get; } = Guid.NewGuid().ToString("N");

    /// <summary>Whether this process solves nothing else meanwhile.</summary>
    public bool IsAlone { get; init; }

    public double Progress { get; private set; }

    /// <summary>What the worker is waiting for, if anything.</summary>
    public string? Trouble { get; set; }

    /// <summary>Cancelled when the hold is lost or the host stops.</summary>
    public CancellationToken Cancellation => cancellation.Token;

    public void Report(double value) => Progress = value > 0 ? Math.Min(value, 0.99) : 0;

    public void Lose()
    {
        lock (cancellation)
        {
            if (!disposed)
            {
                cancellation.Cancel();
            }
        }
    }

    public void Dispose()
    {
        lock (cancellation)
        {
            disposed = true;
            cancellation.Dispose();
        }
    }
}
