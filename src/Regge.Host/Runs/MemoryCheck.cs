using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>Whether a box fits in this machine's memory, by its forecast.</summary>
internal static class MemoryCheck
{
    /// <summary>Why it does not, even if some processes have equal parts of it; null if it does.</summary>
    public static string? Problem(Job job, int processes = 1) => job.Cost is Cost cost && cost.Memory / processes > Heap.Available
        ? $"this needs about {Bytes(cost.Memory / processes)} of memory{(processes > 1 ? " in each process" : "")}, "
            + $"and only {Bytes(Heap.Available)} may be used here. "
            + $"Use fewer {(HasManyParticles(job) ? "particles" : "cells, rows or rays")}, or share the box among more machines with mpiexec"
        : null;

    /// <summary>Refuses a box that cannot fit. A mesh that may yet be shared is let through.</summary>
    /// <exception cref="InputException">It does not fit.</exception>
    public static void Require(Job job, bool mayBeShared = true, int processes = 1)
    {
        if ((!mayBeShared || HasManyParticles(job)) && Problem(job, processes) is string problem)
        {
            string? key = job.Cosmology?.InitialConditions is not null ? "cosmology.initial_conditions" : HasManyParticles(job) ? "cosmology.particles" : null;
            throw new InputException(job.Settings.Origin, key, problem);
        }
    }

    public static string Bytes(double bytes) => bytes < 1e9 ? $"{Math.Ceiling(bytes / 1e6):F0} MB" : $"{bytes / 1e9:N1} GB";

    private static bool HasManyParticles(Job job) => job.Cosmology?.ParticlesAlong is not null;
}
