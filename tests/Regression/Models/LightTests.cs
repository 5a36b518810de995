using System.Text.Json;
using System.Xml.Linq;
using Regge.Host.Scenarios;

namespace Regge.Regression;

public sealed class LightTests : IDisposable
{
    /// <summary>From an independent implementation.</summary>
    private static readonly JsonElement[] Cases =
        [.. JsonElement.Parse(File.ReadAllText(Path.Combine(Sandbox.Repository, "tests/Regression/Data/reference-rays.json"))).EnumerateArray()];

    private readonly Sandbox box = new();

    public static TheoryData<int> Numbers { get; } = [.. Enumerable.Range(0, Cases.Length)];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void TheReferenceIsMet(int number)
    {
        Sky sky = ScenarioSource.FromText(Cases[number].GetProperty("scenario").GetRawText(), "case").Load().Solve().Sky!;
        foreach (JsonProperty column in Cases[number].GetProperty("rays").EnumerateObject())
        {
            double Allowed(double value) => column.Name switch { "l" => 1e-10 * value, "z" => 1e-10 * (1 + value), "shear" => 1e-8, _ => 1e-8 * value };
            Assert.Equal(
                column.Value.EnumerateArray().Select(value => value.GetDouble()),
                sky.Lookbacks.Select((_, stop) => sky.Row(0, stop)![column.Name]),
                (expected, actual) => Math.Abs(expected - actual) <= Allowed(expected));
        }
    }

    [Theory]
    [InlineData("observer: {position: [0.3, 0.3, -0.3]}", "from 0 to 0.204124 from the centre")]
    [InlineData("lattice: 8-cell, observer: {position: [0.5, 0.5, 0]}", "on an edge")]
    [InlineData("observer: {t: 1}", "t runs from -0.3967905845 to 0.3967905845")]
    [InlineData("until: big-bang, observer: {t: -0.5}", "t runs from -0.3967905845")]
    [InlineData("observer: {l: 2}", "l runs from 0.6531972647 to 0.9702610808")]
    [InlineData("lattice: 4-3-4, observer: {l: 9, half: contracting}", "observer.half: this history has no such half")]
    [InlineData("lattice: 4-3-4, max_length: 10, observer: {l: 20}", "to 10")]
    [InlineData("observer: {t: 0, l: 0.9}", "give one of them")]
    [InlineData("observer: {half: contracting}", "goes with l")]
    [InlineData("observer: {rays: 2000000}", "1000000")]
    [InlineData("observer: {rays: 1000000}", "the limit is 10000000")]
    [InlineData("lattice: 4-3-4, observer: {l: 1e20}", "the limit is 1E+10")]
    [InlineData("observer: {directions: [[0, 0, 0]]}", "not all zero")]
    [InlineData("observer: {lookback: [-1]}", "negative")]
    [InlineData("until: time-symmetry, observer: {}", "one slice")]
    [InlineData("model: general, observer: {}", "needs model: regular")]
    public void AnImpossibleObserverIsRefusedWithWhatIsAllowed(string keys, string words)
    {
        Job Load() => ScenarioSource.FromText($"{{{keys}}}", "s").Load();
        Assert.Contains(words, Assert.Throws<InputException>(() => Load().Validate()).Message);
        Assert.Contains(words, Assert.Throws<InputException>(() => Load().Solve()).Message);
    }

    [Fact]
    public void LookingBackOnlyBeyondTheStartGivesNoRows()
    {
        Assert.Contains("7 reach the history's start", box.Run("run", "--set", "observer={rays: 7, lookback: [30]}", "--out", "out").Expect(0).Output);
        Assert.Empty(box.Column("out/rays.csv", "z"));
        box.Run("verify", "out").Expect(0);
    }

    [Fact]
    public void ARayThatHasEndedHasNoLaterRowsAndIsCounted()
    {
        string scenario = "{lattice: 4-3-4, observer: {l: 100, directions: [[2, 2, 0], [3, 0, 4.1]], lookback: [1e9, 200, 10]}}";
        Assert.Contains("1 reach the history's start, 1 meet an edge", box.Run("run", box.Write("s.yaml", scenario), "--out", "out").Expect(0).Output);
        Assert.StartsWith("ray,dx,dy,dz,lookback,l,z,d_affine,d_thin,d_wide,shear,walls\n", box.Read("out/rays.csv"));
        Assert.Equal([(0, 10), (1, 10), (1, 200)], box.Column("out/rays.csv", "ray").Zip(box.Column("out/rays.csv", "lookback")));
        Assert.Equal(Math.Sqrt(0.5), box.Column("out/rays.csv", "dx")[0], 1e-15);

        box.Run("verify", "out").Expect(0);
        box.Write("out/rays.csv", box.Read("out/rays.csv").Replace(",10,0,0\n", ",10.001,0,0\n").Replace(",200,", ",200.1,"));
        Assert.Contains("rays.csv, line", box.Run("verify", "out").Expect(1).Output);
    }

    [Fact]
    public void TheBytesDoNotDependOnTheThreadsAndTheFiguresShowTheDistancesTogether()
    {
        foreach (string threads in (string[])["1", "3"])
        {
            box.Environment["DOTNET_PROCESSOR_COUNT"] = threads;
            Assert.Contains("artefact", box.Run("run", "--set", "lattice=5-3-4", "--set", "observer={t: 500, rays: 501}", "--out", threads).Expect(0).Output);
        }

        Assert.Equal(box.Digest("1"), box.Digest("3"));
        Assert.All(["hubble", "sky"], name => Assert.Matches("(?s)daffine.*dthin.*dwide.*artefact", XDocument.Load(box.Path($"1/{name}.svg")).Root!.Value));
    }

    [Fact]
    public void ASweepHasTheApparentLambdaAgainstTheSizeOfTheCells()
    {
        box.Run("sweep", "--set", "lattice=4-3-4", "--over", "observer.l=1e4:1e6:3:log", "--out", "out").Expect(0);
        Assert.Equal([0.40, 0.29, 0], Host.Runs.SkyWords.Fits.Select(fit => Math.Round(box.Column("out/sweep.csv", fit.Key)[^1], 2)));
        Assert.Contains("not dark energy", File.ReadAllText(box.Path("out/sweep.svg")));
        box.Run("plot", "out", "--x", "cell_size", "--y", "z_scatter", "--log-x", "--log-y", "--out", "scatter.svg").Expect(0);
    }

    public void Dispose() => box.Dispose();
}
