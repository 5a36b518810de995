namespace Regge.Host.Scenarios;

/// <summary>Limits on what is read. Each is checked before the memory for it is taken.</summary>
internal static class InputLimits
{
    public const int ScenarioBytes = 1 << 20;

    /// <summary>A mass table or a triangulation.</summary>
    public const int DataFileBytes = 256 << 20;

    /// <summary>A start of more bytes is recorded in a result's folder, and not copied into it.</summary>
    public const int CopiedBytes = 16 << 20;

    public const int Nesting = 16;

    public const int Aliases = 1000;

    /// <summary>Values in a scenario, with every alias counted as a copy.</summary>
    public const int Values = 200_000;

    public const int NameLength = 1000;

    public const int SweepPoints = 5_000_000;

    public const int SweepKeys = 8;
}
