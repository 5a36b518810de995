using Regge.Host.Runs;

namespace Regge.Host.Plotting;

/// <summary>A format in which <c>regge export</c> writes a stored run for another program.</summary>
internal interface IExport
{
    /// <summary>What <c>--format</c> calls it.</summary>
    string Name { get; }

    /// <summary>Why a run cannot be written in this format, or null if it can.</summary>
    string? Refusal(StoredRun run);

    /// <summary>Fills a folder, and says what it then holds.</summary>
    string Write(StoredRun run, string folder, IProgress<double> progress, CancellationToken cancellation);

    /// <summary>Says how to open the finished folder.</summary>
    string Advice(StoredRun run, string folder);
}
