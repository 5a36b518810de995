using Microsoft.AspNetCore.Http;
using Regge.Host.Scenarios;
using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Http;

/// <summary>A request is refused with this status, for the reason in the message.</summary>
internal sealed class Refusal(int status, string message) : Exception(message)
{
    public int Status { get; } = status;
}

/// <summary>Turns whatever stops a request into problem details (RFC 9457) that name the cause.</summary>
internal sealed class Problems(RequestDelegate next, ILogger log)
{
    public async Task InvokeAsync(HttpContext context)
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: 404 or 405 })
            {
                throw new Refusal(context.Response.StatusCode,
                    $"there is no {Text.Brief(context.Request.Method)} {Text.Brief(context.Request.Path.Value, 200)}; /openapi/v1.json lists the routes");
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone.
        }
        catch (Exception e) when (!context.Response.HasStarted)
        {
            (int status, string detail) = Explain(e);
            context.Response.ContentLength = null;
            context.Response.Headers.ContentDisposition = default;
            if (status is 429 or 503)
            {
                context.Response.Headers.RetryAfter = "5";
            }

            if (status >= 500)
            {
                log.Error(
                    status == 500 ? e : null,
                    "{Method:l} {Path:l} failed: {Detail:l}",
                    context.Request.Method, Text.Brief(context.Request.Path.Value, 200), detail);
            }

            await Results.Problem(Text.Printable(detail), statusCode: status, extensions: e is InputException input ? Where(input) : null)
                .ExecuteAsync(context);
        }
    }

    private static (int Status, string Detail) Explain(Exception error) => error switch
    {
        Refusal refusal => (refusal.Status, error.Message),
        InputException { Origin.Source: "--over" } => (400, error.Message.TrimStart('-').Replace("--over ", "")),
        InputException => (400, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, error.Message),
        OperationCanceledException => (404, "it was removed while it was being read"),
        _ when Database.Trouble(error) is string trouble => (503, $"{trouble}. Nothing accepted earlier is lost; try again when that is mended"),
        _ => (500, "an internal error, which the host's log shows in full"),
    };

    /// <summary>What a form needs to show an error beside its field.</summary>
    private static Dictionary<string, object?> Where(InputException error) => new()
    {
        ["source"] = error.Origin.Source.TrimStart('-'),
        ["line"] = error.Origin.Line > 0 ? error.Origin.Line : null,
        ["key"] = error.Key,
        ["problem"] = error.Problem,
    };
}
