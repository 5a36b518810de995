using System.Text.Json;
using System.Text.Json.Nodes;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Regression;

/// <summary>Values from an independent implementation: 22 digits or more, and double precision for the models with a mesh.</summary>
public sealed class ReferenceTests
{
    private static readonly JsonElement[] Cases =
        [.. JsonElement.Parse(File.ReadAllText(Path.Combine(Sandbox.Repository, "tests/Regression/Data/reference-values.json"))).EnumerateArray()];

    public static TheoryData<int> Numbers { get; } = [.. Enumerable.Range(0, Cases.Length)];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void TheCommandLineMeetsTheReference(int number)
    {
        using var box = new Sandbox();
        box.Run("run", box.Write("case.json", Cases[number].GetProperty("scenario").GetRawText()), "--out", "out").Expect(0);
        Compare(Cases[number], 1, box.Json("out/summary.json"), column => box.Column("out/trajectory.csv", column));
    }

    [Theory]
    [MemberData(nameof(Numbers))]
    [Trait("Category", "Slow")]
    public void TheReferenceIsMetAtAnyMass(int number)
    {
        // A given start has no mass, and its box has the side 1.
        foreach (double scale in Cases[number].GetProperty("scenario").TryGetProperty("start", out _) ? [1.0] : new[] { 1e-6, 1e12 })
        {
            JsonObject scenario = JsonObject.Create(Cases[number].GetProperty("scenario"))!;
            foreach (JsonObject keys in (scenario["masses"]?.AsArray().Select(set => set!.AsObject()) ?? []).Append(scenario))
            {
                foreach (string key in new[] { "total", "mass", "lambda", "max_length", "max_hubble", "hubble", "max_time", "step" }.Where(keys.ContainsKey))
                {
                    keys[key] = (double)keys[key]! * Math.Pow(scale, Dimension(key));
                }
            }

            Job job = ScenarioSource.FromText(scenario.ToJsonString(), "scaled").Load();
            History history = job.Solve();
            Compare(Cases[number], scale, JsonElement.Parse(Summary.Json(job, history)), history.Column);
        }
    }

    private static int Dimension(string name) => name switch
    {
        "volume" => 3,
        "volume_dot" => 2,
        "hubble" or "max_hubble" => -1,
        "lambda" => -2,
        "theta" or "speed" or "density_min" or "density_max" or [.., '_', 'd', 'o', 't'] => 0,
        _ => 1,
    };

    private static void Compare(JsonElement reference, double scale, JsonElement summary, Func<string, double[]> column)
    {
        double tolerance = reference.TryGetProperty("tolerance", out JsonElement own) ? own.GetDouble()
            : reference.GetProperty("scenario").GetProperty("model").GetString() == "regular" ? 1e-10 : 1e-8;
        foreach (JsonProperty entry in reference.GetProperty("summary").EnumerateObject())
        {
            JsonElement actual = entry.Name.Split('.').Aggregate(summary, (parent, key) => parent.GetProperty(key));
            if (entry.Value.ValueKind == JsonValueKind.Number)
            {
                double expected = entry.Value.GetDouble() * Math.Pow(scale, Dimension(entry.Name.Split('.')[^1]));
                Assert.Equal(expected, actual.GetDouble(), tolerance * Math.Abs(expected));
            }
            else
            {
                Assert.Equal(entry.Value.GetString(), actual.GetString());
            }
        }

        JsonProperty[] listed = reference.TryGetProperty("columns", out JsonElement columns) ? [.. columns.EnumerateObject()] : [];
        foreach (JsonProperty entry in listed)
        {
            double[] expected = [.. entry.Value.EnumerateArray().Select(value => value.GetDouble() * Math.Pow(scale, Dimension(entry.Name)))];
            Assert.Equal(expected, column(entry.Name), (a, b) => Math.Abs(a - b) <= tolerance * expected.Max(Math.Abs));
        }
    }
}
