using System.Net;

namespace Regge.Host.Service;

/// <summary>How <c>regge serve</c> was started.</summary>
/// <param name="Database">A PostgreSQL connection string; null for SQLite in the data folder.</param>
/// <param name="Hosts">Further names by which the host may be asked for.</param>
/// <param name="Workers">How many tasks this process solves at once.</param>
internal sealed record ServiceOptions(IPAddress Address, int Port, string Data, string? Database, string? Token, string[] Hosts, int Workers, int MaxQueue);

/// <summary>What the host refuses, beyond the limits of every scenario.</summary>
internal static class ServiceLimits
{
    /// <summary>A multipart body, with all its files.</summary>
    public const int UploadBytes = 64 << 20;

    public const int UploadParts = 64;

    /// <summary>Runs and sweeps that are queued or running, unless <c>--max-queue</c> says otherwise.</summary>
    public const int Queue = 10_000;

    public const int SweepPoints = 1_000_000;

    public const int PageSize = 1000;

    /// <summary>How often a run's worker may die under it before it has failed.</summary>
    public const int Deaths = 3;
}

/// <summary>The host cannot start, for a reason that its user can mend.</summary>
internal sealed class StartException(string message) : Exception(message);
