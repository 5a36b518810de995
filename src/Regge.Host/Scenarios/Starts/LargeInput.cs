using System.Text.Json;
using Regge.Host.Runs;

namespace Regge.Host.Scenarios.Starts;

/// <summary>One file of a large input. Its path is absolute.</summary>
internal sealed record LargeFile(string Path, long Size, string Sha256);

/// <summary>What a result's folder records of a start that is too large to copy.</summary>
/// <param name="Count">See <see cref="StartFile.Count"/>.</param>
internal sealed record LargeInput(int Count, LargeFile[] Files)
{
    public const string FileName = "inputs.json";

    /// <summary>Those that a folder records.</summary>
    public static LargeInput[] Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        static LargeFile FileOf(JsonElement file) =>
            new(file.GetProperty("path").ToString(), file.GetProperty("size").GetInt64(), file.GetProperty("sha256").ToString());
        try
        {
            return !File.Exists(path) ? [] :
            [
                .. JsonElement.Parse(Decoding.ReadFile(path, InputLimits.DataFileBytes, new Origin(path))).EnumerateArray()
                    .Select(input => new LargeInput(input.GetProperty("count").GetInt32(), [.. input.GetProperty("files").EnumerateArray().Select(FileOf)])),
            ];
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(new Origin(path), null, $"this is not a record of large inputs: {e.Message}");
        }
    }

    /// <summary>Records some in a folder, if there are any.</summary>
    public static void Write(string folder, IReadOnlyList<LargeInput> inputs)
    {
        if (inputs.Count == 0)
        {
            return;
        }

        File.WriteAllBytes(Path.Combine(folder, FileName), JsonOutput.Write(json =>
        {
            json.WriteStartArray();
            foreach (LargeInput input in inputs)
            {
                json.WriteStartObject();
                json.WriteNumber("count", input.Count);
                json.WriteStartArray("files");
                foreach (LargeFile file in input.Files)
                {
                    json.WriteStartObject();
                    json.WriteString("path", file.Path);
                    json.WriteNumber("size", file.Size);
                    json.WriteString("sha256", file.Sha256);
                    json.WriteEndObject();
                }

                json.WriteEndArray();
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }));
    }

    /// <summary>Says which of some files differs from the one that had its place before; null if none does.</summary>
    public static string? Change(IEnumerable<LargeFile> before, IEnumerable<LargeFile> now) =>
    (
        from pair in before.Zip(now)
        where pair.First.Sha256 != pair.Second.Sha256
        select $"the input {Text.Printable(pair.Second.Path)} has changed: it had {pair.First.Size:N0} bytes and the SHA-256 hash "
            + $"{Text.Brief(pair.First.Sha256, 12)}, and now has {pair.Second.Size:N0} and {Text.Brief(pair.Second.Sha256, 12)}"
    ).FirstOrDefault();
}
