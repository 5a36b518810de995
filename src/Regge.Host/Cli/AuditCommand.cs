using System.CommandLine;
using System.Text.Json;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class AuditCommand
{
    /// <summary>A residual below this is zero, as far as double precision can measure.</summary>
    public const double Threshold = 1e-5;

    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "audit", "Measures how well a solution meets each kind of Regge equation, from the action itself.", "regge audit universe.yaml", "regge audit universe.yaml --json");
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
                Terminal.Json(JsonOutput.Write(json => Write(json, report)));
            }
            else
            {
                Print(job, report);
            }

            return ExitCode.Done;
        });
    }

    private static void Write(Utf8JsonWriter json, AuditReport report)
    {
        void Residuals(double strut, double? edge, double? diagonal)
        {
            json.WriteFinite("strut", strut);
            json.WriteFinite("edge", edge);
            json.WriteFinite("diagonal", diagonal);
        }

        json.WriteStartObject();
        Residuals(report.Strut, report.Edge, report.Diagonal);
        json.WriteNumber("threshold", Threshold);
        json.WriteNumber("sampled_vertices", report.SampledVertices);
        json.WriteNumber("vertices", report.VertexCount);
        json.WriteStartArray("moments");
        foreach (AuditMoment moment in report.Moments)
        {
            json.WriteStartObject();
            json.WriteNumber("t", moment.Time);
            Residuals(moment.Strut, moment.Edge, moment.Diagonal);
            json.WriteFinite("tilted_strut", moment.TiltedStrut);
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
        static string Verdict(double? residual) => residual is null ? "not measured" : residual < Threshold ? "holds" : "does not hold";
        bool general = job.Scenario.IsGeneral;

        Console.WriteLine($"Residuals of Regge's equations as δt → 0, at {report.SampledVertices} of {report.VertexCount} vertices. Below {Cell(Threshold)} is zero.\n");
        Terminal.Table(
            [
                ["t", "strut", "edge", "diagonal", general ? "tilted strut" : ""],
                .. report.Moments.Select(m => (string[])[Numbers.Round(m.Time, 4), Cell(m.Strut), Cell(m.Edge), Cell(m.Diagonal), Cell(m.TiltedStrut)]),
                ["largest", Cell(report.Strut), Cell(report.Edge), Cell(report.Diagonal)],
                ["", Verdict(report.Strut), Verdict(report.Edge), Verdict(report.Diagonal)],
            ],
            "  ");
        if (report.Derivatives is { Count: > 0 } at)
        {
            Console.WriteLine(
                $"\nAt dl₁/dt = 0.9, ∂(8πS)/∂(d²) is {at["diagonal_AE"]:F7} on a diagonal AE′ and {Math.Round(at["diagonal_AB"], 7) + 0.0:F7} on AB′,"
                + $"\nand ∂(8πS)/∂(l₁²) is {at["edge_AB_per_dt"]:F7} δt on an edge AB.");
        }

        if (!job.Scenario.IsRegular)
        {
            Console.WriteLine("\nThis model solves the strut equations only. With unequal masses the others are not expected to hold.");
            Console.Write(
                general ? "It writes them on a slab that scales the whole slice; 'tilted strut' moves each vertex at its own rate.\n"
                : job.Settings[Keys.Order] is "first" ? "At first order the struts are off by terms in (δM/M)². Try order: full.\n"
                : "");
        }
    }
}
