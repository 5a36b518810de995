using Regge.Host.Scenarios;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service.Http;

/// <summary>What was sent for a run or a sweep. It is kept in every state.</summary>
/// <param name="Scenario">As YAML or JSON.</param>
/// <param name="Over">A sweep's keys, each as <c>KEY=VALUES</c>; none for a run.</param>
/// <param name="Files">The input files, under the names with which they were uploaded.</param>
/// <param name="Fields">The scenario as the form shows it; null if the form cannot.</param>
internal sealed record SubmissionView(string Scenario, string[] Over, List<StoredFile> Files, FormValues? Fields)
{
    public static SubmissionView Of(string kind, Submission submission)
    {
        List<StoredFile> files = [.. submission.Files.Select(file => new StoredFile(file.Key, file.Value.Length))];
        if (kind == RunKind.Run)
        {
            return new(Decoding.Decode(submission.Document, "scenario"), [], files, FormFields.TryOf(submission.Scenario()));
        }

        (ScenarioSource source, string? yaml, string[] over, _) = submission.SweepRequest();
        return new(yaml ?? NodeText.Lines(source.Root), over, files, FormFields.TryOf(source));
    }
}
