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
        one.MapPost("retry", Retry).WithName($"Retry{noun}").WithSummary($"Queues what was sent as a new {kind}, if this one failed or was cancelled.")
            .ProducesProblem(400).ProducesProblem(409).ProducesProblem(422).ProducesProblem(429);
        new FileRoutes(kind, files, Find).Map(one, noun);
    }

    private async Task<Accepted<Receipt>> Submit(HttpRequest request, [FromHeader(Name = "Idempotency-Key")] string? idempotencyKey) =>
        Accept(await Bodies.Read(request, kind == RunKind.Sweep), idempotencyKey);

    private Accepted<Receipt> Retry(string id, [FromHeader(Name = "Idempotency-Key")] string? idempotencyKey) =>
        Find(id).State is var state && state is RunState.Failed or RunState.Cancelled
            ? Accept(files.Submission(id), idempotencyKey)
            : throw new Refusal(409, $"only a {kind} that failed or was cancelled can be tried again, and this one's state is {state}");

    private Accepted<Receipt> Accept(Submission submission, string? idempotencyKey)
    {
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

    private RunPage List(string? state, string? name, int offset = 0, int limit = 50)
    {
        if (offset < 0 || limit is < 1 or > ServiceLimits.PageSize || (state is not null && !RunState.All.Contains(state)))
        {
            throw new Refusal(400, $"limit is from 1 to {ServiceLimits.PageSize}, offset from 0, and state one of {string.Join(", ", RunState.All)}");
        }

        (List<RunRow> rows, long total) = runs.List(kind, state, name, offset, limit);
        long next = (long)offset + limit;
        string filters = (state is null ? "" : "&state=" + state) + (name is null ? "" : "&name=" + Uri.EscapeDataString(name));
        return new RunPage(rows.ConvertAll(RunView.Of), total, next < total ? $"{Root}?offset={next}&limit={limit}{filters}" : null);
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

    private RunRow Find(string id) =>
        id.All(char.IsAsciiHexDigit) && runs.Find(id) is RunRow row && row.Kind == kind ? row : throw new Refusal(404, $"there is no {kind} {Text.Quote(id)}");
}
