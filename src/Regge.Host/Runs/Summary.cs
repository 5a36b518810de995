using System.Text.Json;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>A history's <c>summary.json</c>.</summary>
internal static class Summary
{
    /// <summary>The version of the layout of result folders.</summary>
    public const int Format = 1;

    public static string Version { get; } = typeof(Summary).Assembly.GetName().Version!.ToString(3);

    public static byte[] Json(Job job, History history) => JsonOutput.Write(json =>
    {
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("version", Version);
        json.WriteString("name", job.Name);
        json.WriteString("model", job.Model.Name);
        json.WriteString("history", history.Kind.ToString());
        WriteRow(json, "start", history, history.Start, history.StartReason);
        WriteRow(json, "end", history, history.End, history.EndReason);
        WriteRow(json, "time_symmetry", history, history.TimeSymmetry, null);
        CosmosSummary.Write(json, job, history);
        json.WriteFinite("age", history.Age);
        json.WriteNumber("max_residual", history.MaxResidual);
        foreach ((string name, double value) in history.Diagnostics)
        {
            json.WriteFinite(name, value);
        }

        foreach (Column missing in history.Layout.Diagnostics.Where(column => !history.Diagnostics.ContainsKey(column.Name)))
        {
            json.WriteNull(missing.Name);
        }

        if (history.Sky is not null)
        {
            json.WriteString("distances", string.Join(' ', SkyWords.Caveat));
        }

        if (history.Diagnostics.ContainsKey("particles"))
        {
            json.WriteString("backreaction_note", Models.GeometryKeys.OfSlices);
        }

        if (history.Tables.Count > 0)
        {
            json.WriteStartArray("tables");
            history.Tables.ToList().ForEach(table => json.WriteStringValue(table.Name));
            json.WriteEndArray();
        }

        WriteWarnings(json, job.Warnings.Concat(history.Warnings));
        json.WriteEndObject();
    });

    public static void WriteWarnings(Utf8JsonWriter json, IEnumerable<Warning> warnings)
    {
        json.WriteStartArray("warnings");
        foreach (Warning warning in warnings)
        {
            json.WriteStartObject();
            json.WriteString("code", warning.Code);
            json.WriteString("message", warning.Message);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteRow(Utf8JsonWriter json, string name, History history, Row? row, Ending? reason)
    {
        if (row is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        if (reason is not null)
        {
            json.WriteString("reason", reason.ToString());
        }

        foreach (string column in history.Columns)
        {
            json.WriteFinite(column, row[column]);
        }

        json.WriteEndObject();
    }
}
