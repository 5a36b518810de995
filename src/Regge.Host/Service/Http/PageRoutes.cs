using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace Regge.Host.Service.Http;

/// <summary>The page's files, from inside the program. They hold no data, so they need no token: the page asks for it.</summary>
internal static class PageRoutes
{
    public static void MapPage(this IEndpointRouteBuilder app)
    {
        RouteGroupBuilder page = app.MapGroup("").AllowAnonymous().ExcludeFromDescription();
        page.MapMethods("/", ["GET", "HEAD"], () => Resource(typeof(PageRoutes).Assembly, "page/index.html"));
        page.MapGet("/page/{name}", (string name) => Resource(typeof(PageRoutes).Assembly, "page/" + name));
        page.MapGet("/page/plotly.js", () =>
        {
            var plotly = Assembly.Load("Plotly.NET");
            return Resource(plotly, plotly.GetManifestResourceNames().Single(name => name.EndsWith(".min.js", StringComparison.Ordinal)));
        });
    }

    private static IResult Resource(Assembly assembly, string name) => Results.Stream(
        assembly.GetManifestResourceStream(name) ?? throw new Refusal(404, $"the page has no file {Text.Quote(name)}"),
        Path.GetExtension(name) switch { ".html" => "text/html", ".css" => "text/css", ".svg" => "image/svg+xml", _ => "text/javascript" } + "; charset=utf-8",
        entityTag: new EntityTagHeaderValue($"\"{assembly.ManifestModule.ModuleVersionId:N}\""));
}
