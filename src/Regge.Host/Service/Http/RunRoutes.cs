using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Regge.Host.Scenarios;
using Regge.Host.Service.Queue;
using Regge.Host.Service.Storage;
using Regge.Host.Sweeps;
using Serilog;

namespace Regge.Host.Service.Http;

/// <summary><c>/api/runs</c> or <c>/api/sweeps</c>: the two differ only in what is queued.</summary>
internal sealed class RunRoutes(
    string kind, RunStore runs, FileStore files, Cleaner cleaner, Leases leases, Dispatcher dispatcher, ServiceOptions options, ILogger log)
{
    /// <summary>Up to this many cells, the checks that need the mesh are made before a run is accepted.</summary>
    private const int CheckedCells = 100_000;

    private string Root => $"/api/{kind}s";

    public void Map(IEndpointRouteBuilder app)
    {
        string noun = char.ToUpperInvariant(kind[0]) + kind[1..];
        RouteGroupBuilder all = app.MapGroup(Root).WithTags(kind + "s").ProducesProblem(503);
        all.MapPost("", Submit).WithName($"Queue{noun}").WithSummary($"Queues a {kind}. 202 means that it is stored.")
            .TakesScenario(kind == RunKind.Sweep).ProducesProblem(422).ProducesProblem(429);
        all.MapGet("", List).WithName($"List{noun}s").WithSummary($"Lists {kind}s, newest first.").ProducesProblem(400);
        RouteGroupBuilder one = all.MapGroup("{id}").ProducesProblem(404);
        one.MapGet("", Show).WithName($"Get{noun}").WithSummary("Its state and progress, and its summary and files or its error.");
        one.MapPost("cancel", Cancel).WithName($"Cancel{noun}").WithSummary("Stops it, if it is queued or running.").ProducesProblem(409);
        one.MapDelete("", Delete).WithName($"Delete{noun}").WithSummary("Stops it and removes it with its files.");
        one.MapGet("files/{name}", Download).WithName($"Get{noun}File").WithSummary("A file of its folder.").Produces<Stream>(200, "application/octet-stream");
        if (kind == RunKind.Run)
        {
            one.MapGet("mesh", (string id) => SliceView.Mesh(Open(id, Runs.SliceFile.FileName), DrawnField(id)))
                .WithName("GetMesh").WithSummary("The vertices of a run that has a mesh, thinned for drawing, and the times of its slices.");
            one.MapGet("slices/{row}", (string id, int row) => SliceView.Slice(Open(id, Runs.SliceFile.FileName), DrawnField(id), row))
                .WithName("GetSlice").WithSummary("The run's field at those vertices, on one slice: phi, or density.");
            var densities = new DensityViews();
            one.MapGet(
                "density/{row}", (string id, int row) => densities.Of(id, () => files.Submission(id).Scenario().Load(), Open(id, Runs.SliceFile.FileName), row))
                .WithName("GetDensity").WithSummary("The density on one slice: a plane through a box, or a surface in a 3-sphere.");
        }
    }

    private async Task<Accepted<Receipt>> Submit(HttpRequest request, [FromHeader(Name = "Idempotency-Key")] string? idempotencyKey)
    {
        Submission submission = await Bodies.Read(request, kind == RunKind.Sweep);
        RequestKey? key = string.IsNullOrWhiteSpace(idempotencyKey) ? null : submission.KeyOf(kind, idempotencyKey.Trim().Trim('"'));
        if (Repeated(key) is Accepted<Receipt> again)
        {
            return again;
        }

        string name;
        int parts = 1;
        if (kind == RunKind.Sweep)
        {
            Sweep sweep = submission.Sweep();
            (name, parts) = sweep.Count <= ServiceLimits.SweepPoints
                ? (sweep.Name, Solver.PartsOf(sweep))
                : throw new InputException(new Origin("sweep"), "over", $"there are {sweep.Count} points, and the host's limit is {ServiceLimits.SweepPoints}");
        }
        else
        {
            Job job = submission.Scenario().Load();
            name = (job.Layout.Cells <= CheckedCells ? job.Validate() : job).Name;
        }

        if (runs.Add(kind, name, submission, parts, key) is not string id)
        {
            return Repeated(key) ?? throw new Refusal(
                429, $"the queue is full: the limit is {options.MaxQueue} runs and sweeps queued or running. Try again when some have ended");
        }

        log.Information("{RunId:l} accepted: the {Kind:l} {Name}", id, kind, Text.Brief(name));
        dispatcher.Wake();
        return TypedResults.Accepted($"{Root}/{id}", new Receipt(id, RunState.Queued));
    }

    /// <summary>The answer to a request that has been sent before; null if it has not.</summary>
    private Accepted<Receipt>? Repeated(RequestKey? key) =>
        key is null || runs.Find(key) is not RunRow earlier ? null
        : earlier.Request == key.Request ? TypedResults.Accepted($"{Root}/{earlier.Id}", new Receipt(earlier.Id, earlier.State))
        : throw new Refusal(422, $"this Idempotency-Key was used for a different request, which queued the {earlier.Kind} {earlier.Id}. Use a new key");

    private RunPage List(string? state, int offset = 0, int limit = 50)
    {
        if (offset < 0 || limit is < 1 or > ServiceLimits.PageSize || (state is not null && !RunState.All.Contains(state)))
        {
            throw new Refusal(400, $"limit is from 1 to {ServiceLimits.PageSize}, offset from 0, and state one of {string.Join(", ", RunState.All)}");
        }

        (List<RunRow> rows, long total) = runs.List(kind, state, offset, limit);
        long next = (long)offset + limit;
        return new RunPage(
            rows.ConvertAll(RunView.Of), total, next < total ? $"{Root}?offset={next}&limit={limit}{(state is null ? "" : "&state=" + state)}" : null);
    }

    private RunView Show(string id)
    {
        RunRow row = Find(id);
        RunView view = RunView.Of(row) with { Files = row.Result is null ? [] : files.List(id, row.Result) };

        // With the database's disk full, only the worker itself knows why it waits.
        return view with { Waiting = view.Waiting ?? leases.Values.FirstOrDefault(lease => lease.Id == id)?.Trouble };
    }

    private RunView Cancel(string id)
    {
        if (runs.Cancel(Find(id).Id))
        {
            leases.Stop(id);
            log.Information("{RunId:l} cancelled", id);
            cleaner.TryClean(id);
        }

        RunView view = Show(id);
        return view.State == RunState.Cancelled ? view : throw new Refusal(409, $"the {kind} has already {view.State}");
    }

    private NoContent Delete(string id)
    {
        runs.Remove(Find(id).Id);
        leases.Stop(id);
        log.Information("{RunId:l} removed", id);
        cleaner.TryClean(id);
        return TypedResults.NoContent();
    }

    /// <summary>The name is a key in the database and never a path, so it cannot lead out of its run.</summary>
    private FileStreamHttpResult Download(string id, string name, HttpResponse response)
    {
        Stream stream = Open(id, name);

        // An uploaded file comes back from here, so nothing may run as a page.
        response.Headers.ContentSecurityPolicy = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";
        string type = Path.GetExtension(name) switch
        {
            ".csv" => "text/csv",
            ".json" => "application/json",
            ".yaml" => "application/yaml",
            ".svg" => "image/svg+xml",
            ".fits" => "application/fits",
            ".h5" => "application/x-hdf5",
            _ => "application/octet-stream",
        };
        return TypedResults.Stream(stream, type, name, enableRangeProcessing: true);
    }

    /// <summary>The field on the vertices of a run that has slices.</summary>
    private Field DrawnField(string id) =>
        Models.KnownModels.Named(RunView.Of(Find(id)).Summary!.Value.GetProperty("model").GetString()!).Fields.First(field => field.Support.IsVertices);

    private Stream Open(string id, string name)
    {
        RunRow row = Find(id);
        string folder = row.Result ?? throw new Refusal(404, $"the {kind} has no files: its state is {row.State}");
        return (name == Text.Printable(name) ? files.Open(id, folder, name) : null)
            ?? throw new Refusal(
                404, $"the {kind} has no file {Text.Quote(name)}. It has {string.Join(", ", files.List(id, folder).Select(file => file.Name))}");
    }

    private RunRow Find(string id) =>
        id.All(char.IsAsciiHexDigit) && runs.Find(id) is RunRow row && row.Kind == kind ? row : throw new Refusal(404, $"there is no {kind} {Text.Quote(id)}");
}
