using Prometheus;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service;

/// <summary>What <c>/metrics</c> says of the queue, beside the figures of the process and of its requests.</summary>
internal sealed class Meters
{
    private readonly Counter finished = Metrics.CreateCounter("regge_finished_total", "Runs and sweeps that this process has finished.", "kind", "state");

    private readonly Histogram seconds = Metrics.CreateHistogram(
        "regge_task_seconds", "Time that this process spent on a run or on a part of a sweep.", ["kind"],
        new() { Buckets = Histogram.ExponentialBuckets(0.01, 4, 10) });

    public Meters(RunStore runs)
    {
        Metrics.SuppressDefaultMetrics(new SuppressDefaultMetricOptions { SuppressEventCounters = true, SuppressMeters = true, SuppressDebugMetrics = true });
        Gauge stored = Metrics.CreateGauge("regge_runs", "Runs and sweeps in the database.", "kind", "state");
        Gauge up = Metrics.CreateGauge("regge_database_up", "1 if the database could be read for this scrape.");
        Metrics.DefaultRegistry.AddBeforeCollectCallback(() =>
        {
            try
            {
                var counts = runs.Counts();
                foreach (string state in RunState.All)
                {
                    stored.WithLabels(RunKind.Run, state).Set(counts.GetValueOrDefault((RunKind.Run, state)));
                    stored.WithLabels(RunKind.Sweep, state).Set(counts.GetValueOrDefault((RunKind.Sweep, state)));
                }

                up.Set(1);
            }
            catch (Exception e) when (Database.Trouble(e) is not null)
            {
                up.Set(0);
            }
        });
    }

    public void Finished(string kind, string state) => finished.WithLabels(kind, state).Inc();

    public void Worked(string kind, TimeSpan time) => seconds.WithLabels(kind).Observe(time.TotalSeconds);
}
