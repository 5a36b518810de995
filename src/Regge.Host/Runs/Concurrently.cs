namespace Regge.Host.Runs;

/// <summary>Work on several threads, but on no more than the process has processors. The pool alone would use more.</summary>
internal static class Concurrently
{
    private static readonly ParallelOptions EveryProcessor = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    public static void For(int count, Action<int> body) => Parallel.For(0, count, EveryProcessor, body);

    /// <summary>Does two things, the first on another thread if there is a processor for it. Even if either fails, both have ended when it returns.</summary>
    public static void Do(Action elsewhere, Action here)
    {
        Task? other = Environment.ProcessorCount > 1 ? Task.Run(elsewhere) : null;
        try
        {
            here();
        }
        finally
        {
            other?.GetAwaiter().GetResult();
        }

        if (other is null)
        {
            elsewhere();
        }
    }
}
