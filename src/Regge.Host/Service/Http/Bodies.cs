using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <summary>Reads a request's body within the limits: JSON, YAML, or a form with input files.</summary>
internal static class Bodies
{
    private static readonly string[] DocumentTypes = ["application/json", "application/yaml", "application/x-yaml", "text/yaml", "text/x-yaml"];

    public static async Task<Submission> Read(HttpRequest request, bool sweep = false)
    {
        MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type);
        string media = type?.MediaType.Value?.ToLowerInvariant() ?? "";
        bool isForm = media == "multipart/form-data";
        if (!isForm && !DocumentTypes.Contains(media))
        {
            throw new Refusal(415, $"the Content-Type must be application/json, application/yaml or multipart/form-data, not {Text.Quote(media)}");
        }

        int limit = isForm ? ServiceLimits.UploadBytes : InputLimits.ScenarioBytes;
        var tooLarge =
            new Refusal(413, $"the body is larger than the limit of {limit >> 20} MiB" + (isForm ? "" : "; send large tables and meshes as files in a form"));
        if (request.ContentLength > limit)
        {
            throw tooLarge;
        }

        request.HttpContext.Features.Get<Microsoft.AspNetCore.Http.Features.IHttpMaxRequestBodySizeFeature>()!.MaxRequestBodySize =
            request.ContentLength is null ? limit : null;
        try
        {
            return isForm ? Sort(await Parts(request, type!), sweep) : new Submission(await All(request.Body), new Dictionary<string, byte[]>());
        }
        catch (BadHttpRequestException e) when (e.StatusCode == 413)
        {
            throw tooLarge;
        }
        catch (Exception e) when (e is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw new Refusal(400, $"the body is cut short or is not a well-formed form: {e.Message}");
        }
    }

    private static async Task<byte[]> All(Stream stream)
    {
        using var bytes = new MemoryStream();
        await stream.CopyToAsync(bytes);
        return bytes.ToArray();
    }

    private static async Task<List<Part>> Parts(HttpRequest request, MediaTypeHeaderValue type)
    {
        string? boundary = HeaderUtilities.RemoveQuotes(type.Boundary).Value;
        var reader = new MultipartReader(
            boundary is { Length: > 0 and <= 200 } ? boundary : throw new InvalidDataException("its Content-Type gives no boundary"), request.Body);
        List<Part> parts = [];
        while (await reader.ReadNextSectionAsync() is MultipartSection section)
        {
            ContentDispositionHeaderValue header = section.GetContentDispositionHeader() ?? throw new InvalidDataException("a part has no Content-Disposition");
            string? file = HeaderUtilities.RemoveQuotes(header.FileNameStar.HasValue ? header.FileNameStar : header.FileName).Value;
            parts.Add(new Part(HeaderUtilities.RemoveQuotes(header.Name).Value ?? "", file is "" ? null : file, await All(section.Body)));
            if (parts.Count > ServiceLimits.UploadParts)
            {
                throw new Refusal(413, $"the form has more parts than the limit of {ServiceLimits.UploadParts}");
            }
        }

        return parts;
    }

    /// <summary>Tells the scenario and a sweep's keys from the input files.</summary>
    private static Submission Sort(List<Part> parts, bool sweep)
    {
        Part[] named = [.. parts.Where(part => part.Field == "scenario")];
        Part[] candidates = named.Length > 0
            ? named
            : [.. parts.Where(part => Path.GetExtension(part.File ?? part.Field).ToLowerInvariant() is ".yaml" or ".yml" or ".json")];
        Part scenario = candidates is [Part one] ? one : throw new Refusal(400, "a form needs one part named 'scenario', beside the input files");
        Part[] over = [.. parts.Where(part => sweep && part.Field == "over")];
        Part[] ofSeeds = [.. parts.Where(part => sweep && over.Length == 0 && part is { Field: "seeds" or "paired", File: null })];
        Dictionary<string, byte[]> files = [];
        foreach (Part part in parts.Except([scenario, .. over, .. ofSeeds]))
        {
            string name = part.File ?? part.Field;
            if (name.Length is 0 or > 255 || name != Text.Printable(name) || !files.TryAdd(name, part.Bytes))
            {
                throw new Refusal(400, $"each input file needs a name of its own, of at most 255 printable characters, which {Text.Quote(name)} is not");
            }
        }

        if (ofSeeds.Length > 0)
        {
            Dictionary<string, string> request = new() { ["scenario"] = Decoding.Decode(scenario.Bytes, "scenario") };
            Array.ForEach(ofSeeds, part => request[part.Field] = Decoding.Decode(part.Bytes, part.Field).Trim());
            return new Submission(JsonSerializer.SerializeToUtf8Bytes(request), files);
        }

        if (over.Length == 0)
        {
            return new Submission(scenario.Bytes, files);
        }

        // One field may hold all the keys as JSON; otherwise each holds one KEY=VALUES.
        string[] keys = [.. over.Select(part => Decoding.Decode(part.Bytes, "over").Trim())];
        string json = keys is [['[' or '{', ..] whole] ? whole : JsonSerializer.Serialize(keys);
        string text = JsonSerializer.Serialize(Decoding.Decode(scenario.Bytes, "scenario"));
        return new Submission(System.Text.Encoding.UTF8.GetBytes($$"""{"scenario": {{text}}, "over": {{json}}}"""), files);
    }

    private sealed record Part(string Field, string? File, byte[] Bytes);
}
