using System.CommandLine;
using System.Text.Json;
using Regge.Host.Models;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class AuditCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "audit", "Measures how well a solution meets each kind of Regge equation, from the action itself.",
            "regge audit universe.yaml", "regge audit universe.yaml --json");
        var scenario = new ScenarioOptions(command, needsSome: true);
        var asJson = new Option<bool>("--json") { Description = "Prints JSON instead of a table." };
        command.Options.Add(asJson);
        return CommandService.Host(command, call =>
        {
            Job job = scenario.Load(call);
            AuditReport report;
            using (var progress = new ProgressBar("Auditing", call.Log))
            {
                report = job.Unwrap(Model.Audit(job.Scenario, new SolveOptions { Progress = progress, Cancellation = call.Cancellation }));
            }

            if (call.Parsed.GetValue(asJson))
            {
                Terminal.Json(JsonOutput.Write(json => Write(json, job, report)));
            }
            else
            {
                Print(job, report);
            }

            return ExitCode.Done;
        });
    }

    private static IEnumerable<AuditColumn> Columns(Job job, AuditReport report) =>
        job.Model.AuditColumns.Where(column => !column.IsOptional || Largest(report, column) is not null);

    private static double? Largest(AuditReport report, AuditColumn column) => report.Moments.Max(column.Residual);

    private static string Verdict(AuditReport report, AuditColumn column)
    {
        bool?[] holds = [.. report.Moments.Select(moment => report.Holds(column.Residual(moment), column.Error(moment)))];
        return Largest(report, column) is null ? "not measured" : holds.Contains(false) ? "does not hold" : holds.Contains(null) ? "cannot tell" : "holds";
    }

    private static void Write(Utf8JsonWriter json, Job job, AuditReport report)
    {
        json.WriteStartObject();
        foreach (AuditColumn column in Columns(job, report))
        {
            json.WriteFinite(column.Name, Largest(report, column));
        }

        AuditColumn[] judged = [.. Columns(job, report).Where(column => column.Judged)];
        json.WriteStartObject("errors");
        Array.ForEach(judged, column => json.WriteFinite(column.Name, report.Moments.Max(column.Error)));
        json.WriteEndObject();
        json.WriteStartObject("verdicts");
        Array.ForEach(judged, column => json.WriteString(column.Name, Verdict(report, column)));
        json.WriteEndObject();
        json.WriteNumber("threshold", report.Threshold);
        json.WriteNumber("sampled_vertices", report.SampledVertices);
        json.WriteNumber("vertices", report.VertexCount);
        json.WriteStartArray("moments");
        foreach (AuditMoment moment in report.Moments)
        {
            json.WriteStartObject();
            json.WriteNumber("t", moment.Time);
            foreach (AuditColumn column in Columns(job, report))
            {
                json.WriteFinite(column.Name, column.Residual(moment));
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartObject("derivatives");
        foreach ((string name, double value) in report.Derivatives)
        {
            json.WriteFinite(name, value);
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void Print(Job job, AuditReport report)
    {
        static string Cell(double? residual) => residual?.ToString("0.0e0") ?? "";
        string Error(AuditColumn column) => report.Moments.Max(column.Error) is > 0 and double error ? Cell(error) : "";
        AuditColumn[] columns = [.. Columns(job, report).Where(column => column.Judged || Largest(report, column) is not null)];

        Console.WriteLine(
            $"Residuals of Regge's equations {job.Model.AuditedStep(job)}, at {report.SampledVertices} of {report.VertexCount} vertices. "
            + $"Below {Cell(report.Threshold)} is zero.\n");
        Terminal.Table(
            [
                ["t", .. columns.Select(column => column.Name.Replace('_', ' '))],
                .. report.Moments.Select(moment => (string[])[Numbers.Round(moment.Time, 4), .. columns.Select(column => Cell(column.Residual(moment)))]),
                ["largest", .. columns.Select(column => Cell(Largest(report, column)))],
                .. columns.Any(column => Error(column) != "") ? [["own error", .. columns.Select(Error)]] : Array.Empty<string[]>(),
                ["", .. columns.Select(column => column.Judged ? Verdict(report, column) : "")],
            ],
            "  ");
        if (columns.Any(column => column.Judged && Verdict(report, column) == "cannot tell"))
        {
            Console.WriteLine("\nWhere it cannot tell, the audit's own error is too large: this history changes too little or too fast to measure.");
        }

        if (string.Join('\n', job.Model.AuditRemarks(job, report)) is { Length: > 0 } remarks)
        {
            Console.WriteLine("\n" + remarks);
        }
    }
}
