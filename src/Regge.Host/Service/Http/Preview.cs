using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

internal sealed record PreviewCurve(string Name, Dictionary<string, double[]> Columns);

/// <param name="Fields">The keys that the scenario gives, as the form shows them.</param>
/// <param name="Curves">The lattice's history, then its continuum counterparts; none if there is a note.</param>
/// <param name="Note">Why there are no curves.</param>
/// <param name="Warnings">Those that are known without a summary, which has its own.</param>
internal sealed record PreviewView(FormValues Fields, List<PreviewCurve> Curves, JsonElement? Summary, string? Note, string[] Warnings);

/// <summary>Solves a small scenario while the client waits, and stores nothing. The page's sliders call this.</summary>
internal sealed class Preview
{
    private static readonly KeyPath Samples = new("samples", new Origin("preview"));
    private static readonly string[] Drawn = [Column.Time.Name, Column.Volume.Name, Column.VolumeRate.Name];

    private readonly SemaphoreSlim seats = new(Environment.ProcessorCount);

    /// <summary>How long a preview may take. The tests set it, so that a slow machine shows them the same page.</summary>
    public static TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(5);

    public async Task<PreviewView> Solve(HttpRequest request)
    {
        ScenarioSource source = (await Bodies.Read(request)).Scenario();
        Job job = source.Load();
        FormValues fields = Form.Values(job.Settings);
        Cost? cost = job.Cost;
        string[] warnings = [.. job.Warnings.Concat(cost?.Warnings ?? []).Select(warning => warning.Message)];
        PreviewView Without(string note) => new(fields, [], null, note, warnings);
        if (cost is not null)
        {
            string amplitude = job.Cosmology?.InitialConditions is null ? $", with σ₈ = {Numbers.Round(cost.Sigma8, 4)}," : "";
            string words = $"This box of {cost.Particles:N0} particles{amplitude} needs about {cost.Steps:N0} steps. "
                + "It is not followed live. Queue a run to see its cosmic web and its spectrum.";
            return Without(string.Join(" Warning: ", warnings.Prepend(string.Join(' ', job.Remarks.Append(words)))));
        }

        if (job.Layout.Cells > job.Model.PreviewCells || job.Layout.Particles > 4 * job.Model.PreviewCells)
        {
            string many = job.Layout.Cells > job.Model.PreviewCells ? $"{job.Layout.Cells:N0} cells" : $"{job.Layout.Particles:N0} particles";
            return Without($"{many} are too many to follow live. Queue a run to see the curves.");
        }

        int rows = job.Model.PreviewRows;
        job = (int?)job.Settings[Keys.Samples] > rows ? source.With(Samples, Samples.Parse(rows.ToString())).Load() : job;
        if (!await seats.WaitAsync(Patience, request.HttpContext.RequestAborted))
        {
            throw new Refusal(429, "too many previews are being solved at once");
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(request.HttpContext.RequestAborted);
        limit.CancelAfter(Patience);
        try
        {
            History history = job.Solve(new SolveOptions { Cancellation = limit.Token });

            // A finite step sets the rows itself.
            int[] shown = [.. Figures.Svg.Thin(history.Rows.Count, rows)];
            double[] Shown(string name) => [.. shown.Select(row => history.Rows[row][name])];
            List<PreviewCurve> curves =
            [
                new("Regge", Drawn.ToDictionary(name => name, Shown)),
                .. job.Counterparts(history).Select(other => new PreviewCurve(other.Name, Drawn.ToDictionary(name => name, other.Column))),
            ];
            return new PreviewView(fields, curves, JsonElement.Parse(Summary.Json(job, history)), null, warnings);
        }
        catch (SolveException e)
        {
            return Without(e.Message);
        }
        catch (Exception e) when (e.GetBaseException() is OperationCanceledException)
        {
            return Without("This takes too long to follow live. Queue a run to see the curves.");
        }
        finally
        {
            seats.Release();
        }
    }
}
