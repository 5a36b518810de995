using System.Diagnostics;
using System.Xml.Linq;
using PureHDF;
using Regge.Regression.Service;

namespace Regge.Regression;

public sealed class RunFolderTests : IDisposable
{
    private const string Lumpy =
        "{model: general, lattice: 600-cell, subdivide: 4, max_hubble: 1, samples: 61, "
        + "masses: [{at: balls, radius: 0.7, total: 1, centres: [[1, 2, 0, 1]]}, {at: dust, total: 9}]}";

    private readonly Sandbox box = new();

    [Fact]
    public void TheDefaultRunSaysWhereItsFilesAreAndNeverReplacesOne()
    {
        Assert.Contains("0.6827264", box.Run("run").Expect(0).Output);
        Assert.Contains(Path.Combine("runs", "default-2"), box.Run("run").Expect(0).Output);
        Assert.Equal(box.Digest("runs/default"), box.Digest("runs/default-2"));
        Assert.Equal(401, box.Column("runs/default/trajectory.csv", "t").Length);
        Assert.Contains("Lindquist-Wheeler,", box.Read("runs/default/counterparts.csv"));
    }

    [Fact]
    public void ForceReplacesOnlyAResultAndKeepsTheUsersOwnFiles()
    {
        box.Run("run", "--set", "model=general", "--out", "out").Expect(0);
        box.Write("out/notes.txt", "mine");
        string[] before = box.Digest("out");
        Assert.Contains("--force", box.Run("run", "--out", "out").Expect(2).Error);
        box.Run("run", "--set", "masses=[]", "--out", "out", "--force").Expect(3);
        Assert.Equal(before, box.Digest("out"));

        box.Run("run", "--out", "out", "--force").Expect(0);
        Assert.Equal(("mine", false), (box.Read("out/notes.txt"), File.Exists(box.Path("out/slices.h5"))));

        box.Write("thesis/chapter.tex", "mine");
        box.Run("run", "--out", "thesis", "--force").Expect(2);
        Assert.Single(box.Digest("thesis"));
        Assert.Equal(2, Directory.GetFileSystemEntries(box.Root).Length);
    }

    [Fact]
    public void TheWorkingFolderCanBeTheOutput()
    {
        box.Run("run", "--out", ".").Expect(0);
        box.Run("run", "scenario.yaml", "--set", "lambda=1", "--out", ".", "--force").Expect(0);
        Assert.Contains("lambda: 1", box.Read("scenario.yaml"));
        Assert.Empty(Directory.GetDirectories(box.Root));
    }

    [Needs(Needs.Shell)]
    public void AWriteThatFailsLeavesTheEarlierResultAndNothingElse()
    {
        box.Run("run", "--out", "out").Expect(0);
        string[] before = box.Digest(".");

        // A cap on the size of files stands in for a full disk.
        box.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        Process full = box.StartCommand(
            ["sh", "-c", "trap '' XFSZ; ulimit -f 40; exec \"$@\"", "sh", .. Sandbox.Program, "run", "--set", "lambda=1", "--out", "out", "--force"]);
        Assert.Contains("could not be written", Sandbox.Finish(full).Expect(2).Error);
        Assert.Equal(before, box.Digest("."));
    }

    [Needs(Needs.Shell)]
    public void AnInterruptedRunLeavesNothing()
    {
        Process run = box.StartHeld(0, "run", "--out", "out");
        Assert.True(Directory.Exists(box.Path(".out.partial/result")));
        Sandbox.Signal(run, "TERM");
        Sandbox.Finish(run).Expect(130);
        Assert.Empty(Directory.GetFileSystemEntries(box.Root));
    }

    [Needs(Needs.Shell)]
    [Trait("Category", "Slow")]
    public void AResumedRunAndOneOnAnyNumberOfThreadsGiveTheSameBytes()
    {
        string[] run = ["run", box.Write("s.yaml", Lumpy), "--out"];
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "5";
        box.Run([.. run, "whole"]).Expect(0);
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "1";

        Process first = box.StartHeld(0.3, [.. run, "out"]);
        Assert.True(File.Exists(box.Path(".out.partial/work/slices.checkpoint")));
        first.Kill();
        Sandbox.Finish(first);
        Assert.False(Directory.Exists(box.Path("out")));
        Assert.Contains("--resume", box.Run([.. run, "out"]).Expect(2).Error);
        Assert.Contains("changed", box.Run([.. run, "out", "--resume", "--set", "lambda=1e-3"]).Expect(2).Error);

        Process second = box.StartHeld(0.85, [.. run, "out", "--resume"]);
        Assert.InRange(new FileInfo(box.Path(".out.partial/work/slices.spool")).Length, 500_000, long.MaxValue);
        Sandbox.Signal(second, "TERM");
        Sandbox.Finish(second).Expect(130);
        box.Hold.Release();

        box.Run([.. run, "out", "--resume"]).Expect(0);
        Assert.Equal(box.Digest("whole"), box.Digest("out"));
        Assert.Contains("complete", box.Run([.. run, "out", "--resume"]).Expect(0).Output);
    }

    [Fact]
    public void AFolderRepeatsItsRunAndItsSlicesGiveItsLengths()
    {
        box.Run("run", Path.Combine(Sandbox.Repository, "examples/own-files/own-files.yaml"), "--out", "a").Expect(0);
        box.Run("run", "a/scenario.yaml", "--out", "b").Expect(0);
        Assert.Equal(box.Digest("a"), box.Digest("b"));

        using var slices = H5File.OpenRead(box.Path("a/slices.h5"));
        (int[,] edges, double[,] phi) = (slices.Dataset("edges").Read<int[,]>(), slices.Dataset("phi").Read<double[,]>());
        double[] lengths = slices.Dataset("base_length").Read<double[]>();
        IEnumerable<double> longest =
            Enumerable.Range(0, 41).Select(row => lengths.Select((l, e) => l * Math.Exp((phi[row, edges[e, 0]] + phi[row, edges[e, 1]]) / 2)).Max());
        Assert.Equal(box.Column("a/trajectory.csv", "l_max"), longest, (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Equal(box.Column("a/trajectory.csv", "t"), slices.Dataset("t").Read<double[]>());
        Assert.Equal(0.15, slices.Dataset("cell_mass").Read<double[]>()[0]);
        Assert.False(slices.LinkExists("vertices"));
    }

    /// <summary>Users' indices depend on this numbering. The digests may never change.</summary>
    [Theory]
    [InlineData("5-cell", 1, "F9418A8A7059")]
    [InlineData("16-cell", 5, "B43A2439493B")]
    [InlineData("600-cell", 1, "45B611A923FF")]
    [InlineData("600-cell", 4, "CCAA400FDFF4")]
    public void TheNumberingOfBuiltInMeshesIsFixed(string lattice, int f, string digest)
    {
        box.Run("run", box.Write("s.yaml", $"{{model: general, lattice: {lattice}, subdivide: {f}, until: time-symmetry, masses: [{{at: dust, total: 1}}]}}"),
            "--out", "out").Expect(0);
        using var slices = H5File.OpenRead(box.Path("out/slices.h5"));
        IEnumerable<int> numbers = slices.Dataset("cells").Read<int[]>().Concat(slices.Dataset("edges").Read<int[]>())
            .Concat(slices.Dataset("vertices").Read<double[]>().Select(x => (int)Math.Round(x * 997)));
        Assert.Equal(
            digest, Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.ASCII.GetBytes(string.Join(',', numbers))))[..12]);
    }

    [Fact]
    public void ANameStaysTextEverywhere()
    {
        const string Name = "=1+1 <script>\"&'\n\u001b[31m\u0001";
        Outcome outcome = box.Run("run", "--set", $"name={Name}", "--out", "out").Expect(0);
        Assert.DoesNotContain(
            '\u001b', outcome.Output + box.Run("validate", "out/scenario.yaml").Expect(0).Output + box.Run("run", "--set", $"x{Name}").Expect(2).Error);
        Assert.Equal(Name, box.Json("out/summary.json").GetProperty("name").GetString());
        XDocument figure = XDocument.Load(box.Path("out/volume.svg"));
        Assert.Contains("<script>", figure.Root!.Value);
        Assert.DoesNotContain(figure.Descendants(), element => element.Name.LocalName == "script");
    }

    [Fact]
    public void UnitsChangeTheSummaryAndFiguresButNoStoredNumberAndTheLocaleChangesNothing()
    {
        box.Run("run", "--out", "plain").Expect(0);
        box.Environment["LC_ALL"] = box.Environment["LANG"] = "de_DE.UTF-8";

        // The Sun's GM/c² is 1476.625 m, and its GM/c³ is 4.925491 µs.
        string summary = box.Run("run", "--set", "mass_unit=1e23", "--out", "suns").Expect(0).Output;
        Assert.Contains("0.9702611 (4643 Mpc)", summary);
        Assert.Contains("0.6827264 (10.66 Gyr)", summary);
        Assert.Contains("(Gyr)", box.Read("suns/lengths.svg"));
        Assert.Equal(box.Read("plain/trajectory.csv"), box.Read("suns/trajectory.csv"));
    }

    [Fact]
    public void LargeScratchStreamsAreFilesThatLeaveNothingBehind()
    {
        string folder = Directory.CreateDirectory(box.Path("scratch")).FullName;
        using (var scratch = new Host.Runs.ScratchFiles(folder))
        {
            Assert.IsType<MemoryStream>(scratch.Create(1000));
            Stream large = Assert.IsType<FileStream>(scratch.Create(1L << 30));
            large.Write([1, 2, 3]);
            large.Position = 1;
            Assert.Equal(2, large.ReadByte());
        }

        Assert.Empty(Directory.GetFileSystemEntries(folder));
    }

    public void Dispose() => box.Dispose();
}
