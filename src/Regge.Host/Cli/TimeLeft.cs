namespace Regge.Host.Cli;

/// <summary>Estimates how long work will still take, from its pace over the later half of the time so far. So resumed work is judged rightly.</summary>
internal sealed class TimeLeft
{
    private readonly Queue<(double Seconds, double Done)> later = [];
    private (double Seconds, double Done)? earlier;

    /// <summary>Notes the fraction done at a time. Returns words such as "about 3 min left", or null if there is no pace to go by.</summary>
    public string? After(double seconds, double done)
    {
        while (later.TryPeek(out (double Seconds, double) next) && next.Seconds <= seconds / 2)
        {
            earlier = later.Dequeue();
        }

        later.Enqueue((seconds, done));
        (double then, double before) = earlier ?? later.Peek();
        if (done <= before || done >= 1 || seconds - then < 0.5)
        {
            return null;
        }

        double left = (1 - done) * (seconds - then) / (done - before);
        return $"about {(left < 100 ? $"{Math.Ceiling(left):F0} s" : left < 6000 ? $"{left / 60:F0} min" : $"{left / 3600:F1} h")} left";
    }
}
