using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Regge.Host.Models;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Regression;

public sealed class CommandTests : IDisposable
{
    private readonly Sandbox box = new();

    [Fact]
    public void EveryCommandsHelpHasAnExample()
    {
        string[] commands = [.. Regex.Matches(box.Run("--help").Expect(0).Output.Split("Commands:")[1], @"^  (\w+)", RegexOptions.Multiline)
            .Select(match => match.Groups[1].Value)];
        Assert.Superset(new HashSet<string> { "reproduce", "run", "validate", "sweep", "audit", "verify", "lattices", "init" }, commands.ToHashSet());
        Assert.All(commands, command => Assert.Matches($@"Examples:\s+.*regge {command}", box.Run(command, "--help").Expect(0).Output));
    }

    [Theory]
    [InlineData("Did you mean 'run'", "rnu")]
    [InlineData("Did you mean '--force'", "run", "--forse")]
    [InlineData("no such file", "run", "absent.yaml")]
    [InlineData("KEY=VALUE", "run", "--set", "lambda")]
    [InlineData("missing", "validate")]
    [InlineData("Did you mean 'milne'", "init", "miln")]
    public void AMistakeOnTheCommandLineGetsOneMessage(string named, params string[] arguments)
    {
        Outcome outcome = box.Run(arguments).Expect(2);
        Assert.Contains(named, Assert.Single(outcome.Error.TrimEnd().Split('\n')));
        Assert.Empty(outcome.Output);
        Assert.Empty(Directory.GetFileSystemEntries(box.Root));
    }

    [Theory]
    [InlineData("{lattice: 4-3-4, masses: []}", "empty flat lattice")]
    [InlineData("{lattice: 4-3-4, masses: [], lambda: 1}", "empty flat lattice")]
    [InlineData("{masses: []}", "Λ > 0")]
    [InlineData("{lambda: 100}", "never time-like")]
    [InlineData("{lattice: 5-3-4, until: time-symmetry}", "never at rest")]
    [InlineData("{lambda: 100, masses: [{at: vertices, total: 1}]}", "region of convergence")]
    [InlineData("{max_length: 0.1}", "Raise max_length")]
    [InlineData("{model: general, lattice: 16-cell, masses: [{only: [0], total: 1}]}", "too concentrated")]
    [InlineData("{model: general, lattice: 16-cell, lambda: 6}", "static value")]
    public void NoSolutionIsExit3WithItsReason(string scenario, string reason)
    {
        Assert.Contains(reason, box.Run("run", box.Write("s.yaml", scenario), "--out", "out").Expect(3).Error);
        Assert.Equal([box.Path("s.yaml")], Directory.GetFileSystemEntries(box.Root));
    }

    [Fact]
    public void AProcessReadsItsScenarioFromAPipeAndGivesItsExitCode()
    {
        Process run = box.Start("run", "-", "--out", "out");
        run.StandardInput.Write("{masses: []}");
        Assert.Contains("Λ > 0", Sandbox.Finish(run).Expect(3).Error);
        Assert.Empty(Directory.GetFileSystemEntries(box.Root));
    }

    [Theory]
    [InlineData("{lattice: 600-cell, masses: [{at: vertices, total: 1}]}", "recollapsing fold fold outside-convergence")]
    [InlineData("{masses: [{at: vertices, total: 1}], lambda: 1}", "bouncing fold fold outside-convergence")]
    [InlineData("{lattice: 4-3-4, masses: [{at: vertices, total: 1}]}", "expanding fold max-length outside-convergence")]
    [InlineData("{lattice: 4-3-4, masses: [{at: faces, total: 1}], lambda: -100}", "bouncing fold fold")]
    [InlineData("{lattice: 4-3-5, masses: [], lambda: -1}", "recollapsing big-bang big-bang")]
    [InlineData("{lattice: 4-3-5, masses: [], lambda: 1}", "expanding big-bang null-struts")]
    [InlineData("{lambda: 100, until: big-bang}", "expanding big-bang max-length")]
    [InlineData("{max_length: 0.8}", "expanding null-struts max-length cut-before-time-symmetry")]
    [InlineData("{masses: [{at: edges, total: 1}], until: big-bang}", "recollapsing big-bang big-bang on-convergence-boundary")]
    [InlineData("{model: general, masses: [{at: vertices, total: 0.5}, {only: [3], total: 0.12}]}", "bouncing fold fold single-slice")]
    public void OddCornersAreNamed(string scenario, string expected)
    {
        History history = ScenarioSource.FromText(scenario, "corner").Load().Solve();
        Assert.Equal(expected,
            string.Join(' ', [$"{history.Kind}", $"{history.StartReason}", $"{history.EndReason}", .. history.Warnings.Select(warning => warning.Code)]));
    }

    [Fact]
    public void InitPrintsScenariosThatValidateAndExplainEveryKey()
    {
        string all = string.Concat(KnownModels.ModelKey.Choices.Append("eight-balls").Select(name =>
        {
            string text = box.Run("init", name).Expect(0).Output;
            Assert.Contains("samples: ", box.Run("validate", box.Write("s.yaml", text)).Expect(0).Output);
            return text;
        }));
        string manual = File.ReadAllText(Path.Combine(Sandbox.Repository, "docs/reference.md"));
        Assert.All(KnownModels.ScenarioKeys.Concat(KnownModels.SetKeys), key => Assert.True(all.Contains(key.Help) && manual.Contains($"`{key}`"), key.Name));
    }

    [Fact]
    public void ThePublishedSchemaIsTheProgramsOwn() =>
        Assert.Equal(File.ReadAllText(Path.Combine(Sandbox.Repository, "docs/scenario.schema.json")), box.Run("schema").Expect(0).Output);

    [Fact]
    public void TheTimeLeftFollowsThePaceAlsoAfterAResumption()
    {
        Host.Cli.TimeLeft steady = new(), resumed = new();
        Assert.Null(steady.After(0, 0));
        Assert.Equal("about 6 s left", steady.After(2, 0.25));
        Assert.Null(resumed.After(0, 0));
        resumed.After(1, 0.5);
        Assert.Equal("about 8 min left", resumed.After(3, 0.502));
    }

    [Fact]
    public void LatticesAreListed() =>
        Assert.Matches(@"600-cell +\{3,3,5\} +closed +tetrahedron +600 +1200 +720 +120 +0.204124 +0.353553", box.Run("lattices").Expect(0).Output);

    [Theory]
    [InlineData("{}")]
    [InlineData("{lattice: 600-cell, masses: [], lambda: 1}")]
    [InlineData("{lattice: 600-cell, masses: [{at: vertices, total: 1e9}]}")]
    [InlineData("{lattice: 16-cell, lambda: 6, masses: [{at: faces, total: 0.5}, {at: point, distance: 0.3, total: 0.5}]}")]
    [InlineData("{masses: [{at: vertices, total: 1}], max_length: 1000}")]
    [InlineData("{model: general, lattice: 16-cell, lambda: 1}")]
    [Trait("Category", "Slow")]
    public void RegularLatticesMeetAllOfReggesEquations(string scenario)
    {
        JsonElement audit = JsonElement.Parse(box.Run("audit", box.Write("s.yaml", scenario), "--json").Expect(0).Output);
        Assert.All(["strut", "edge", "diagonal"], kind => Assert.InRange(audit.GetProperty(kind).GetDouble(), 0, 1e-5));
    }

    [Fact]
    public void AMissingOrEmptyScenarioGetsHelp()
    {
        Assert.Contains("regge init eight-balls >", box.Run("run", "eight-balls").Expect(2).Error);
        Assert.Contains("is empty", box.Run("validate", box.Write("s.yaml", "# nothing\n")).Expect(0).Error);
        Assert.Contains("lambda: 2", box.Run("validate", "--set", "lambda=2").Expect(0).Output);
    }

    [Theory]
    [InlineData("lambda=6.9177")]
    [InlineData("lambda=6.917776")]
    [InlineData("lattice=16-cell", "masses.0.at=vertices")]
    [InlineData("lambda=-1e9")]
    public void TheAuditPassesAHistoryThatHardlyMovesOrIsVeryShort(params string[] keys) =>
        Assert.Matches("own error.*\n +holds +holds +holds", box.Run(["audit", .. keys.SelectMany(key => new[] { "--set", key })]).Expect(0).Output);

    [Service.Needs(Service.Needs.Prlimit)]
    public void SigtermOnAFullDiskIsStillAnInterruption()
    {
        string scenario = box.Write("s.yaml", "{model: general, lattice: 600-cell, subdivide: 2, masses: [{at: dust, total: 1}], samples: 2}");
        box.Hold.At(0.2);
        Process run = box.WhenHeld(box.StartCommand(["sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh", .. Sandbox.Program, "run", scenario, "--out", "out"]));
        Sandbox.Finish(box.StartCommand("sh", "-c", $"prlimit --pid {run.Id} --fsize=1: && kill {run.Id}")).Expect(0);
        Sandbox.Finish(run).Expect(130);
    }

    [Fact]
    public void TheAuditFindsWhatThePerturbedModelMisses()
    {
        JsonElement audit = JsonElement.Parse(box.Run("audit", box.Write("s.yaml", "{model: perturbed, order: full}"), "--json").Expect(0).Output);
        Assert.InRange(audit.GetProperty("strut").GetDouble(), 0, 1e-5);
        Assert.InRange(audit.GetProperty("diagonal").GetDouble(), 0.04, 0.05);
        Assert.Equal(-0.0265259, audit.GetProperty("derivatives").GetProperty("diagonal_AE").GetDouble(), 1e-6);
        Assert.Equal(0.0035810, audit.GetProperty("derivatives").GetProperty("edge_AB_per_dt").GetDouble(), 1e-6);
        Assert.Matches("holds +does not hold +does not hold", box.Run("audit", "s.yaml").Expect(0).Output);
        Assert.Contains("does not cover", box.Run("audit", box.Write("s.yaml", "lattice: 8-cell")).Expect(2).Error);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void TheAuditOfALargeMeshTakesASample()
    {
        JsonElement audit = JsonElement.Parse(box.Run("audit", Path.Combine(Sandbox.Repository, "examples/eight-balls.yaml"), "--json").Expect(0).Output);
        Assert.InRange(audit.GetProperty("strut").GetDouble(), 0, 1e-5);
        Assert.InRange(audit.GetProperty("sampled_vertices").GetInt32(), 12, 14);
    }

    [Fact]
    public void ReproduceWritesAWholeReport()
    {
        box.Run("reproduce", "--out", "report").Expect(0);
        string page = box.Read("report/report.html");
        Assert.DoesNotMatch("https?:|<script|NaN", page);
        Assert.All(Regex.Matches(page, "(?:src|href)=\"([^#\"]+)\""), link => Assert.True(File.Exists(box.Path("report/" + link.Groups[1].Value))));
        Assert.Equal(8, Directory.GetFiles(box.Path("report"), "paper-*.svg").Length);
        Assert.All(Directory.GetFiles(box.Path("report"), "*.svg"), figure =>
        {
            Assert.Contains(XDocument.Load(figure).Descendants(), element => element.Name.LocalName == "polyline");
            Assert.True(File.ReadLines(Path.ChangeExtension(figure, "csv")).Count() > 5);
        });
        Assert.All(
            ["0.6827263648", "0.7091821", "1.4279253", "1.3209264", "1.3601696", "0.9956998", "1.0340423",
                "0.941749", "0.996646", "4.2e-5", "-0.300631", "-0.0265259"],
            number => Assert.Contains(number, page));
        Assert.Equal((0, 0.682726364770515), (box.Column("report/paper-8-dl1.csv", "t")[0], Math.Round(box.Column("report/paper-8-dl1.csv", "t")[^1], 15)));

        string[][] guide =
            [.. File.ReadLines(box.Path("report/evolved-convergence.csv")).Where(line => line.Contains("slope")).Select(line => line.Split(','))];
        double Span(int column) => Math.Log(double.Parse(guide[1][column]) / double.Parse(guide[0][column]));
        Assert.Equal(-2, Span(2) / Span(1), 1e-9);

        string Verdicts(string file) => string.Concat(
            File.ReadLines(box.Path(file)).Skip(1).Select(line => CsvWriter.Split(line)[1] switch { "holds" => 'y', "holds in part" => '~', _ => 'n' }));
        Assert.Equal(("yyyy~yyyyyyyyn", "yyynny"), (Verdicts("report/claims.csv"), Verdicts("report/assumptions.csv")));
    }

    public void Dispose() => box.Dispose();
}
