using System.Collections.Concurrent;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service.Queue;

/// <summary>The leases that this process holds, by their tokens.</summary>
internal sealed class Leases : ConcurrentDictionary<string, Lease>
{
    /// <summary>Stops the work on a run at once. Other workers learn of its end from their next heartbeat.</summary>
    public void Stop(string id)
    {
        foreach (Lease lease in Values.Where(lease => lease.Id == id))
        {
            lease.Lose();
        }
    }
}
