using System.Net.Sockets;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Prometheus;
using Regge.Host.Service.Http;
using Regge.Host.Service.Queue;
using Regge.Host.Service.Storage;
using Serilog;
using Serilog.Core;

namespace Regge.Host.Service;

/// <summary>Puts the long-lived host together, and runs it until it is told to stop.</summary>
internal static class WebHost
{
    /// <exception cref="StartException">It cannot start.</exception>
    public static async Task Run(ServiceOptions options, bool verbose)
    {
        // Requests wait for the database on the pool's threads, and must not starve one another while it is away.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + 32, 1);
        using var folder = new DataFolder(options.Data, shared: options.Database is not null);
        using var database = new Database(options, folder);
        int found = database.Insist(() => Schema.Migrate(database, Schema.Migrations));
        using Logger log = ServiceLog.Create(folder, verbose);
        if (found > 0 && found < Schema.Migrations.Count)
        {
            log.Information("The database was migrated from version {Found} to {Version}", found, Schema.Migrations.Count);
        }

        await using WebApplication app = Build(options, folder, database, log);
        try
        {
            await app.StartAsync();
        }
        catch (Exception e) when (e.GetBaseException() is SocketException cause && e is IOException or SocketException)
        {
            throw new StartException($"cannot listen on {options.Address}, port {options.Port}: {cause.Message}. Choose another with --port or --listen");
        }
        catch (OperationCanceledException) when (app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return;
        }

        Console.WriteLine($"Regge is at {app.Urls.Single()}");
        log.Information(
            "Started on {Store:l}, solving {Workers} at a time, with its data in {Folder:l}",
            database.Postgres is null ? "SQLite" : "PostgreSQL", options.Workers, folder.Root);
        await app.WaitForShutdownAsync();
        log.Information("Stopped. Unfinished work stays in the queue");
    }

    private static WebApplication Build(ServiceOptions options, DataFolder folder, Database database, ILogger log)
    {
        // An empty builder reads no variable or settings file, so nothing but the options can choose the address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = ServiceLimits.UploadBytes;
            kestrel.Listen(options.Address, options.Port);
        });

        IServiceCollection services = builder.Services;
        services.AddSerilog(log).AddRouting();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10));
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.PropertyNamingPolicy = System.Text.Json.JsonNamingPolicy.SnakeCaseLower;
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
        });
        services.AddSingleton(options).AddSingleton(folder).AddSingleton(database).AddSingleton(log);
        services.AddSingleton<RunStore>().AddSingleton<TaskStore>().AddSingleton<FileStore>().AddSingleton<Cleaner>().AddSingleton<Meters>();
        services.AddQueue(options, database);
        services.AddApiDescription(options);

        WebApplication app = builder.Build();
        app.UseRouting();
        app.UseHttpMetrics(metrics => metrics.ReduceStatusCodeCardinality());
        app.UseMiddleware<Problems>().UseMiddleware<Gate>();
        app.Use(WithoutEmptyParameters);
        Map(app);
        return app;
    }

    /// <summary>A form or a generated client sends <c>state=</c> for a parameter that it leaves unset.</summary>
    private static Task WithoutEmptyParameters(HttpContext context, RequestDelegate next)
    {
        context.Request.QueryString = QueryString.Create(context.Request.Query.Where(parameter => !string.IsNullOrEmpty(parameter.Value)));
        return next(context);
    }

    private static void Map(WebApplication app)
    {
        T Make<T>(params object[] arguments) => ActivatorUtilities.CreateInstance<T>(app.Services, arguments);
        app.Services.GetRequiredService<Meters>();
        app.MapPage();
        Make<RunRoutes>(RunKind.Run).Map(app);
        Make<RunRoutes>(RunKind.Sweep).Map(app);
        app.MapPost("/api/preview", new Preview().Solve).WithTags("page").WithSummary("Solves a small scenario at once, and stores nothing.")
            .WithName("Preview").TakesScenario().ProducesProblem(429);
        app.MapPost("/api/fields", FormFields.Read).WithTags("page").WithSummary("A scenario as the form's fields, even if some values are at fault.")
            .WithName("ReadFields").TakesScenario();
        app.MapGet("/api/form", Form.Declaration).WithName("GetForm").WithTags("page").WithSummary("The keys of a scenario, and the presets.");
        app.MapGet("/healthz", Make<Health>().Check).AllowAnonymous().WithName("GetHealth").WithTags("host")
            .WithSummary("Whether a run could be stored and solved now.").Produces<HealthView>(503);
        app.MapMetrics();
        app.MapOpenApi();
    }
}
