using System.Text.Json;

namespace Regge.Host.Runs;

/// <summary>
/// A result folder's <c>manifest.json</c>. It marks the folder as Regge's, and tells Regge's files from any that the
/// user adds, so that replacing a result loses none of those.
/// </summary>
/// <param name="Fingerprint">A digest of everything that the result was computed from.</param>
internal sealed record Manifest(string Kind, string Fingerprint, IReadOnlySet<string> Entries)
{
    public const string FileName = "manifest.json";

    /// <summary>Lists what the folder holds now.</summary>
    public static void Write(string folder, string kind, string fingerprint)
    {
        string[] entries = [.. Directory.GetFileSystemEntries(folder).Select(path => Path.GetFileName(path)).Except([FileName]).Order(StringComparer.Ordinal)];
        File.WriteAllBytes(Path.Combine(folder, FileName), JsonOutput.Write(json =>
        {
            json.WriteStartObject();
            json.WriteNumber("format", Summary.Format);
            json.WriteString("regge", kind);
            json.WriteString("fingerprint", fingerprint);
            json.WriteStartArray("entries");
            Array.ForEach(entries, json.WriteStringValue);
            json.WriteEndArray();
            json.WriteEndObject();
        }));
    }

    /// <summary>Null if the folder is not a result of Regge's.</summary>
    public static Manifest? Read(string folder)
    {
        try
        {
            using JsonDocument json = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder, FileName)));
            JsonElement root = json.RootElement;
            return new Manifest(
                root.GetProperty("regge").ToString(),
                root.GetProperty("fingerprint").ToString(),
                root.GetProperty("entries").EnumerateArray().Select(entry => entry.ToString()).Append(FileName).ToHashSet());
        }
        catch (Exception e) when (e is IOException or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }
}
