using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Converging;

/// <summary>What <c>regge converge</c> writes of a scenario on three meshes.</summary>
internal sealed class StudyFiles(Job job, MeshStudy study)
{
    public const string TableFile = "convergence.csv";
    public const string JsonFile = "convergence.json";

    private static readonly string[] ValueNames = ["coarse", "middle", "fine"];

    public MeshStudy Study => study;

    public double LastTime => study.Times[^1];

    public IReadOnlyList<Extrapolated> Last => study.At(LastTime);

    public Refined Refined { get; } = Refined.Of(job, study);

    public string[] MeshNames => [.. study.Meshes.Select(Refined.Name)];

    /// <summary>The study's own warnings, and those of each mesh's history, which name that mesh.</summary>
    public IEnumerable<Warning> Warnings => study.Warnings.Concat(
        from mesh in study.Histories.Zip(MeshNames)
        from warning in mesh.First.Warnings
        select new Warning(warning.Code, $"With {mesh.Second}: {warning.Message}"));

    public static string Verdict(Extrapolated each) => each.Limit is null ? "does not converge" : each.Order is null ? "settled" : "converges";

    public void Write(string folder)
    {
        var csv = new CsvWriter();
        csv.Row([Column.Time.Name, "column", .. ValueNames, "order", "limit", "error", "verdict"]);
        foreach ((double time, Extrapolated each) in from time in study.Times from each in study.At(time) select (time, each))
        {
            csv.Add(time);
            csv.Add(each.Column.Name);
            Array.ForEach<double?>([.. each.Values, each.Order, each.Limit, each.Error], csv.Add);
            csv.Add(Verdict(each));
            csv.EndRow();
        }

        File.WriteAllBytes(Path.Combine(folder, TableFile), csv.Written);
        File.WriteAllBytes(Path.Combine(folder, JsonFile), Json());
        File.WriteAllText(Path.Combine(folder, "convergence.svg"), StudyFigures.Limits(job, study, Refined.Axis));
        File.WriteAllText(Path.Combine(folder, "histories.svg"), StudyFigures.Histories(job, study, MeshNames));
        if (study.Histories[0].Cosmos is not null)
        {
            File.WriteAllText(Path.Combine(folder, "power.svg"), StudyFigures.Spectra(job, study, MeshNames));
        }
    }

    /// <summary>The last shared row.</summary>
    public byte[] Json() => JsonOutput.Write(json =>
    {
        json.WriteStartObject();
        json.WriteNumber("format", Summary.Format);
        json.WriteString("version", Summary.Version);
        json.WriteStartArray(study.IsOfParticles ? "particles" : "meshes");
        study.Meshes.ToList().ForEach(json.WriteNumberValue);
        json.WriteEndArray();
        if (study.IsOfSteps && job.Settings[Keys.Step] is double step)
        {
            json.WriteStartArray("steps");
            study.Meshes.ToList().ForEach(divisions => json.WriteNumberValue(step / divisions));
            json.WriteEndArray();
        }

        json.WriteNumber(Column.Time.Name, LastTime);
        json.WriteStartObject("columns");
        foreach (Extrapolated each in Last)
        {
            json.WriteStartObject(each.Column.Name);
            json.WriteStartArray("values");
            each.Values.ToList().ForEach(json.WriteNumberValue);
            json.WriteEndArray();
            json.WriteFinite("order", each.Order);
            json.WriteFinite("limit", each.Limit);
            json.WriteFinite("error", each.Error);
            json.WriteString("verdict", Verdict(each));
            json.WriteEndObject();
        }

        json.WriteEndObject();
        Summary.WriteWarnings(json, job.Warnings.Concat(Warnings));
        json.WriteEndObject();
    });
}
