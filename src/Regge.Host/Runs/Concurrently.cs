namespace Regge.Host.Runs;

internal static class Concurrently
{
    /// <summary>Does one thing on another core and one on this. Even if either fails, both have ended when it returns.</summary>
    public static void Do(Action elsewhere, Action here)
    {
        Task other = Task.Run(elsewhere);
        try
        {
            here();
        }
        finally
        {
            other.GetAwaiter().GetResult();
        }
    }
}
