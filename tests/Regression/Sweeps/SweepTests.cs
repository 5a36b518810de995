using System.Diagnostics;
using System.Xml.Linq;
using Regge.Host.Runs;

namespace Regge.Regression;

public sealed class SweepTests : IDisposable
{
    private readonly Sandbox box = new();

    [Fact]
    public void RowsAreInOrderAndAgreeWithSingleRuns()
    {
        string output = box.Run("sweep", "--over", "lattice=5-cell,{3,3,4}", "--over", "lambda=0:2:3", "--out", "out").Expect(0).Output;
        box.Run("run", "--set", "lattice=16-cell", "--set", "lambda=2", "--out", "one").Expect(0);
        Assert.Contains("All 6 points", output);
        Assert.Equal([0, 1, 2, 0, 1, 2], box.Column("out/sweep.csv", "lambda"));
        Assert.Equal(box.Json("one/summary.json").GetProperty("start").GetProperty("t").GetDouble(), box.Column("out/sweep.csv", "start.t")[5]);
        Assert.Contains("{3,3,4}", XDocument.Load(box.Path("out/sweep.svg")).Root!.Value);
    }

    [Fact]
    public void NumbersAtTheTopOfAScenarioGiveTheRowsThatReadingEachPointDoes()
    {
        string[] numbers = ["sweep", "--set", "branch=bouncing", "--over", "lambda=1.5:2:3", "--over", "max_length=5,5.25"];
        box.Run([.. numbers, "--out", "out"]).Expect(0);
        box.Run([.. numbers, "--over", "name=a", "--out", "read"]).Expect(0);
        Assert.Equal([5, 5.25, 5, 5.25, 5, 5.25], box.Column("out/sweep.csv", "end.l"));
        Assert.Equal(6, box.Column("out/sweep.csv", "end.t").Distinct().Count());
        Assert.Equal(box.Column("read/sweep.csv", "end.t"), box.Column("out/sweep.csv", "end.t"));
    }

    [Fact]
    public void APointWithNoSolutionIsARowWithItsReason()
    {
        string output =
            box.Run("sweep", "--set", "masses=[]", "--over", "lambda=-1,1", "--over", "name==cmd()", "--keep-runs", "--out", "out").Expect(0).Output;
        List<string>[] rows = [.. File.ReadLines(box.Path("out/sweep.csv")).Select(CsvWriter.Split)];
        Assert.Contains("1 of 2 points", output);
        Assert.All(rows, row => Assert.Equal(rows[0].Count, row.Count));
        Assert.StartsWith("no solution: nothing balances", rows[1][2]);
        Assert.Equal(["1", "'=cmd()", "ok", "runs/2"], [.. rows[2][..3], rows[2][^1]]);
        Assert.Contains("1 reproduced", box.Run("verify", "out").Expect(0).Output);
    }

    [Theory]
    [InlineData("model=perturbed", "order=first,full", "time_symmetry.l1", 0.996337123664474)]
    [InlineData("model=general", "subdivide=2,1", "time_symmetry.l_max", 0.970261080773395)]
    public void EveryModelCanBeSwept(string model, string over, string column, double last)
    {
        box.Run("sweep", "--set", model, "--over", over, "--out", "out").Expect(0);
        Assert.Equal(last, box.Column("out/sweep.csv", column)[^1], 1e-9);
    }

    [Theory]
    [InlineData("-0.9:0.3:5", new[] { -0.9, -0.6, -0.3, 0, 0.3 })]
    [InlineData("0.1:0.7:7", new[] { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7 })]
    [InlineData("-1/3:1:5", new[] { -1.0 / 3, 0, 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData("-9e-41:3e-41:5", new[] { -9e-41, -6e-41, -3e-41, 0, 3e-41 })]
    [InlineData("1e-3:1e1:5:log", new[] { 0.001, 0.01, 0.1, 1, 10 })]
    [InlineData("-16:-1:5:log", new[] { -16.0, -8, -4, -2, -1 })]
    public void ARangesPointsAreTheNumbersThatWereMeant(string range, double[] points) =>
        Assert.Equal(points, Enumerable.Range(0, points.Length).Select(new Host.Sweeps.SweepAxis("lambda=" + range).Number));

    [Theory]
    [InlineData("lambda=0:1:3:log", "neither can be 0")]
    [InlineData("lambda=0:1", "FROM:TO:COUNT")]
    [InlineData("lambda=0:1:1e9", "limit")]
    [InlineData("lamda=0:1:3", "Did you mean 'lambda'")]
    [InlineData("masses.0.total=1:-1:3", "negative")]
    [InlineData("lattice=5-cell,7-cell", "not a lattice")]
    public void ABadSweepIsRefusedBeforeAnySolving(string over, string named)
    {
        Assert.Contains(named, box.Run("sweep", "--over", over, "--out", "out").Expect(2).Error);
        Assert.Empty(Directory.GetFileSystemEntries(box.Root));
    }

    [Fact]
    public void AKilledSweepResumesToTheSameBytesAndRefusesAChange()
    {
        string[] sweep = ["sweep", "--over", "lambda=0:2:2000", "--out"];
        box.Run([.. sweep, "whole"]).Expect(0);
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        Process first = box.StartHeld(0.5, [.. sweep, "out"]);
        string journal = box.Path(".out.partial/work/rows.checkpoint");
        first.Kill();
        Sandbox.Finish(first);
        box.Environment.Clear();

        // The last record is torn, as a crash may leave it.
        File.WriteAllBytes(journal, File.ReadAllBytes(journal)[..^10]);
        Assert.Contains("changed", box.Run([.. sweep, "out", "--resume", "--set", "lattice=8-cell"]).Expect(2).Error);
        Assert.Contains("Resuming", box.Run([.. sweep, "out", "--resume"]).Expect(0).Error);
        Assert.Equal(box.Digest("whole"), box.Digest("out"));
    }

    public void Dispose() => box.Dispose();
}
