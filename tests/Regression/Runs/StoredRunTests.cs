using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Regression;

public sealed class StoredRunTests : IDisposable
{
    private static readonly string Stored = Path.Combine(Sandbox.Repository, "tests/Regression/Data/stored");
    private static readonly string[] ExampleFiles = Directory.GetFiles(Path.Combine(Sandbox.Repository, "examples"), "*.yaml", SearchOption.AllDirectories);

    private readonly Sandbox box = new();

    [Fact]
    public void EveryExampleHasAStoredRunOfTheSameScenario() => Assert.All(ExampleFiles, example => Assert.Equal(
        new StoredScenario(ScenarioSource.FromFile(example).Load()).Fingerprint,
        new StoredScenario(new StoredRun(Path.Combine(Stored, Path.GetFileNameWithoutExtension(example))).Job).Fingerprint));

    [Fact]
    public void EveryCheapStoredRunIsReproduced() => Verify(job => !IsCostly(job));

    /// <summary>The README's box takes minutes, and runs the same code as <c>camb-halos</c>. It is left to <c>regge verify</c>.</summary>
    [Fact]
    [Trait("Category", "Slow")]
    public void EveryCostlyStoredRunIsReproduced() => Verify(job => IsCostly(job) && job.Cost!.Particles < 1e5);

    /// <summary>Tent moves then emulate fused multiply-add, which is very slow. <see cref="VectorWidthTests"/> has boxes with the same bytes.</summary>
    [Fact]
    [Trait("Category", "Slow")]
    public void EverySmallStoredRunIsReproducedWithoutVectorInstructions()
    {
        box.Environment["DOTNET_EnableHWIntrinsic"] = "0";
        Verify(job => job.Layout.Cells < 1000 && job.Layout.Softening is null && !IsCostly(job));
    }

    [Fact]
    public void AWholeRunFolderOfFormat1IsReproducedAndCanBeReplaced()
    {
        Copy("../format-1", "old");
        box.Run("verify", "old").Expect(0);
        box.Run("run", "--out", "old", "--force").Expect(0);
        Assert.False(File.Exists(box.Path("old/slices.h5")));
    }

    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(1e-12, 0)]
    public void AChangedNumberIsNamedByRowAndColumn(double change, int code)
    {
        Copy("five-cell", "run");
        string[] lines = File.ReadAllLines(box.Path("run/trajectory.csv"));
        foreach (int line in new[] { 7, 90 })
        {
            string[] fields = lines[line].Split(',');
            fields[3] = (double.Parse(fields[3]) + change).ToString("R");
            lines[line] = string.Join(',', fields);
        }

        File.WriteAllLines(box.Path("run/trajectory.csv"), lines);
        Assert.Equal(code == 1, box.Run("verify", "run").Expect(code).Output.Contains("row 7 (line 8), column theta"));
    }

    [Theory]
    [InlineData("summary.json", "\"age\": 0.68", "\"age\": 0.69", 1, "age")]
    [InlineData("summary.json", "null-struts", "fold", 1, "start.reason")]
    [InlineData("scenario.yaml", "samples: 401", "samples: 400", 1, "401 rows")]
    [InlineData("trajectory.csv", "theta", "angle", 1, "columns")]
    [InlineData("trajectory.csv", "\n0,", "\nNaN,", 2, "not a number")]
    [InlineData("summary.json", "\"format\": 1", "\"format\": 2", 2, "format")]
    [InlineData("summary.json", "{", "[", 2, "summary.json")]
    public void ADamagedRunNeverPasses(string file, string from, string to, int code, string named)
    {
        Copy("five-cell", "runs/a");
        Copy("fold", "runs/b");
        box.Write($"runs/a/{file}", box.Read($"runs/a/{file}").Replace(from, to));
        Outcome outcome = box.Run("verify", "runs").Expect(code);
        Assert.Contains(named, outcome.Output + outcome.Error);
        Assert.Contains("1 reproduced", outcome.Output);
    }

    [Fact]
    public void ChangedOrMissingSlicesAreFound()
    {
        Copy("../format-1", "run");
        box.Run("run", "run/scenario.yaml", "--set", "lambda=1e-4", "--out", "other").Expect(0);
        File.Copy(box.Path("other/slices.h5"), box.Path("run/slices.h5"), overwrite: true);
        Assert.Contains("phi[0, 0]", box.Run("verify", "run").Expect(1).Output);
        File.Delete(box.Path("run/slices.h5"));
        box.Run("verify", "run").Expect(2);
    }

    [Fact]
    public void AFolderWithNoRunsIsAnError()
    {
        Assert.Contains("no runs", box.Run("verify", Stored, ".").Expect(2).Error);
        Assert.Contains("no such folder", box.Run("verify", "absent").Expect(2).Error);
    }

    public void Dispose() => box.Dispose();

    /// <summary>A costly run is one whose cells or particles make more than ten million steps in all.</summary>
    private static bool IsCostly(Job job) => job.Cost is Cost cost && Math.Max(cost.Cells, cost.Particles) * cost.Steps > 1e7;

    private void Verify(Func<Job, bool> isChosen)
    {
        string[] all = Directory.GetDirectories(Stored);
        string[] runs = [.. all.Where(run => isChosen(new StoredRun(run).Job))];
        Assert.Equal(ExampleFiles.Length, all.Length);
        Assert.Contains($"{runs.Length} reproduced, 0 changed", Sandbox.Finish(box.Start(["verify", .. runs])).Expect(0).Output);
    }

    private void Copy(string name, string to) =>
        Array.ForEach(Directory.GetFiles(Path.Combine(Stored, name)), file => box.Write(Path.Combine(to, Path.GetFileName(file)), File.ReadAllBytes(file)));
}
