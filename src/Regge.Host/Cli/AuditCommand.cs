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
        var scenario = new ScenarioOptions(command, required: true);
        var asJson = new Option<bool>("--json") { Description = "Prints JSON instead of a table." };
        command.Options.Add(asJson);
        return CommandService.Host(command, call =>
        {
            Job job = scenario.Read(call).Load();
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

    private static double? Largest(AuditReport report, AuditColumn column) => report.Moments.Max(column.Residual);

    private static void Write(Utf8JsonWriter json, Job job, AuditReport report)
    {
        json.WriteStartObject();
        foreach (AuditColumn column in job.Model.AuditColumns)
        {
            json.WriteFinite(column.Name, Largest(report, column));
        }

        json.WriteNumber("threshold", report.Threshold);
        json.WriteNumber("sampled_vertices", report.SampledVertices);
        json.WriteNumber("vertices", report.VertexCount);
        json.WriteStartArray("moments");
        foreach (AuditMoment moment in report.Moments)
        {
            json.WriteStartObject();
            json.WriteNumber("t", moment.Time);
            foreach (AuditColumn column in job.Model.AuditColumns)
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
        string Verdict(double? residual) => report.Holds(residual) switch { null => "not measured", true => "holds", false => "does not hold" };
        AuditColumn[] columns = [.. job.Model.AuditColumns.Where(column => column.Judged || Largest(report, column) is not null)];

        Console.WriteLine(
            $"Residuals of Regge's equations {job.Model.AuditedStep}, at {report.SampledVertices} of {report.VertexCount} vertices. "
            + $"Below {Cell(report.Threshold)} is zero.\n");
        Terminal.Table(
            [
                ["t", .. columns.Select(column => column.Name.Replace('_', ' '))],
                .. report.Moments.Select(moment => (string[])[Numbers.Round(moment.Time, 4), .. columns.Select(column => Cell(column.Residual(moment)))]),
                ["largest", .. columns.Select(column => Cell(Largest(report, column)))],
                ["", .. columns.Select(column => column.Judged ? Verdict(Largest(report, column)) : "")],
            ],
            "  ");
        if (string.Join('\n', job.Model.AuditRemarks(job, report)) is { Length: > 0 } remarks)
        {
            Console.WriteLine("\n" + remarks);
        }
    }
}
