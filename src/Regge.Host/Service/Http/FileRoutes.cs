using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service.Http;

/// <summary>The routes that read what is stored for one run or sweep: what was sent, and its result.</summary>
/// <param name="find">Finds one by its id, or refuses the request.</param>
internal sealed class FileRoutes(string kind, FileStore files, Func<string, RunRow> find)
{
    private const string Bytes = "application/octet-stream", Zip = "application/zip";

    public void Map(RouteGroupBuilder one, string noun)
    {
        one.MapGet("files/{name}", (string id, string name, HttpResponse response) => Download(Open(id, name), name, response))
            .WithName($"Get{noun}File").WithSummary("A file of its folder.").Produces<Stream>(200, Bytes);
        one.MapGet("archive", DownloadAll).WithName($"Get{noun}Archive").WithSummary("Its whole folder, as a ZIP archive.").Produces<Stream>(200, Zip);
        one.MapGet("submission", (string id) => SubmissionView.Of(kind, files.Submission(find(id).Id)))
            .WithName($"Get{noun}Submission").WithSummary("What was sent: its scenario, a sweep's keys, and the names of its input files.");
        one.MapGet("input", (string id, string name, HttpResponse response) => Download(OpenInput(id, name), name, response))
            .WithName($"Get{noun}Input").WithSummary("An input file, as it was uploaded.").Produces<Stream>(200, Bytes).ProducesProblem(400);
        if (kind == RunKind.Run)
        {
            one.MapGet("mesh", (string id) => SliceView.Mesh(Open(id, Runs.SliceFile.FileName), DrawnField(id)))
                .WithName("GetMesh").WithSummary("The vertices of a run that has a mesh, thinned for drawing, and the times of its slices.");
            one.MapGet("slices/{row}", (string id, int row, string? field) => SliceView.Slice(Open(id, Runs.SliceFile.FileName), DrawnField(id), row, field))
                .WithName("GetSlice").WithSummary("The run's field at those vertices, on one slice: phi, density, or the field that is named.");
            var densities = new DensityViews();
            one.MapGet(
                "density/{row}",
                (string id, int row, string? field) =>
                    densities.Of(id, () => files.Submission(id).Scenario().Load(), Open(id, Runs.SliceFile.FileName), row, field))
                .WithName("GetDensity").WithSummary("The density on one slice, or the field that is named: a plane through a box, or a surface in a 3-sphere.");
        }
    }

    private static FileStreamHttpResult Download(Stream stream, string name, HttpResponse response)
    {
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
            _ => Bytes,
        };
        return TypedResults.Stream(stream, type, name, enableRangeProcessing: true);
    }

    private PushStreamHttpResult DownloadAll(string id, HttpResponse response, CancellationToken cancellation)
    {
        RunRow row = find(id);
        string folder = $"{kind}-{row.Id[^6..]}";
        List<string> names = files.List(id, ResultOf(row)).ConvertAll(file => file.Name);
        DateTimeOffset time = RunView.Of(row).Finished!.Value;

        // ZipArchive ends each entry with a write that blocks, which the body's pipe takes and its stream refuses.
        return TypedResults.Stream(
            _ => Archive.Write(response.BodyWriter.AsStream(leaveOpen: true), folder, names, name => Open(id, name), time, cancellation), Zip, folder + ".zip");
    }

    /// <summary>The field on the vertices of a run that has slices.</summary>
    private Field DrawnField(string id) =>
        Models.KnownModels.Named(RunView.Of(find(id)).Summary!.Value.GetProperty("model").GetString()!).Fields.First(field => field.Support.IsVertices);

    private string ResultOf(RunRow row) => row.Result ?? throw new Refusal(404, $"the {kind} has no files: its state is {row.State}");

    private Stream Open(string id, string name) => Open(id, ResultOf(find(id)), name, "file");

    private Stream OpenInput(string id, string name) => Open(find(id).Id, FileStore.Input, name, "input file");

    /// <summary>The name is a key in the database and never a path, so it cannot lead out of its run.</summary>
    private Stream Open(string id, string folder, string name, string what)
    {
        if (name.Length > 0 && name == Text.Printable(name) && files.Open(id, folder, name) is Stream stream)
        {
            return stream;
        }

        IEnumerable<string> others = files.List(id, folder).Select(file => file.Name).Where(other => other.Length > 0).DefaultIfEmpty("none");
        throw new Refusal(404, $"the {kind} has no {what} {Text.Quote(name)}. It has {string.Join(", ", others)}");
    }
}
