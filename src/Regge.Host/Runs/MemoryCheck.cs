using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Whether a box fits in this machine's memory, by its forecast.</summary>
internal static class MemoryCheck
{
    /// <summary>Why it does not; null if it does.</summary>
    public static string? Problem(Job job) => job.Cost is Cost cost && cost.Memory > Heap.Available
        ? $"this needs about {Bytes(cost.Memory)} of memory, and only {Bytes(Heap.Available)} may be used here. "
            + (HasManyParticles(job) ? "Use fewer particles" : "Use fewer cells, rows or rays, or share the box among machines with mpiexec")
        : null;

    /// <summary>Refuses a box that cannot fit. Every process holds all of many particles, so only a mesh is helped by being shared.</summary>
    /// <exception cref="InputException">It does not fit.</exception>
    public static void Require(Job job, bool mayBeShared = true)
    {
        if ((!mayBeShared || HasManyParticles(job)) && Problem(job) is string problem)
        {
            throw new InputException(job.Settings.Origin, HasManyParticles(job) ? "cosmology.particles" : null, problem);
        }
    }

    public static string Bytes(double bytes) => bytes < 1e9 ? $"{Math.Ceiling(bytes / 1e6):F0} MB" : $"{bytes / 1e9:N1} GB";

    private static bool HasManyParticles(Job job) => job.Cosmology?.Particles is not null;
}
