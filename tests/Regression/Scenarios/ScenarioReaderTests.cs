using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Regression;

public sealed class ScenarioReaderTests
{
    private const string Clean = "name: Größe\nlattice: 600-cell\nmasses:\n  - {at: edges, total: 0.2}\nlambda: -0.2\nuntil: big-bang\n";

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void AnyEncodingAndLineEndingReadsTheSame(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        Assert.All(["\n", "\r\n", "\r"], ending => Assert.Equal(
            Written(Clean),
            ScenarioWriter.Write(ScenarioSource.FromBytes(
                [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.Replace("\n", ending))], "s", InputFiles.In("")).Load().Settings)));
    }

    [Theory]
    [InlineData("600-cell", "{3,3,5}")]
    [InlineData("600-cell", "\"{3, 3, 5}\"")]
    [InlineData("lattice: 600-cell", "Lattice: 600-CELL")]
    [InlineData("at: edges", "AT: Edges")]
    [InlineData(" ", "\u00A0")]
    [InlineData("big-bang", "Big_Bang")]
    [InlineData("total: 0.2", "total: 1/5")]
    [InlineData("total: 0.2", "total: 2d-1")]
    [InlineData("-0.2", "−2E−1")]
    [InlineData("-0.2", "\"-.2\"")]
    public void OtherSpellingsReadTheSame(string from, string to) => Assert.Equal(Written(Clean), Written(Clean.Replace(from, to)));

    [Fact]
    public void JsonWithTabsReadsTheSame() => Assert.Equal(Written("{lambda: 1, name: 😀}"), Written("{\n\t\"lambda\":\t1,\n\t\"name\":\"\\ud83d\\ude00\"\n}"));

    [Theory]
    [InlineData("\nlatice: 5-cell", 2, "latice", "Did you mean 'lattice'")]
    [InlineData("lambda: 1\n\nLambda: 2", 3, "lambda", "repeated")]
    [InlineData("masses:\n- at: cells\n  total: 1\n  total: 2", 4, "masses.0.total", "repeated")]
    [InlineData("perturbation: 0.1", 1, "perturbation", "needs model: perturbed")]
    [InlineData("until: bigbang", 1, "until", "Did you mean 'big-bang'")]
    [InlineData("lattice: {3,3,6}", 1, "lattice", "4-3-4")]
    [InlineData("lambda: .nan", 1, "lambda", "finite")]
    [InlineData("lambda: Infinity", 1, "lambda", "finite")]
    [InlineData("lambda: 1/0", 1, "lambda", "finite")]
    [InlineData("lambda: 1e-999", 1, "lambda", "finite")]
    [InlineData("lambda: 0,5", 1, "lambda", "decimal point")]
    [InlineData("lambda:", 1, "lambda", "not nothing")]
    [InlineData("masses:", 1, "masses", "[] for vacuum")]
    [InlineData("masses:\n- {total: -1}", 2, "masses.0.total", "negative")]
    [InlineData("masses:\n- {total: 1, mass: 1}", 2, "masses.0.mass", "not both")]
    [InlineData("masses:\n- {at: edges}", 2, "masses.0.total", "needs total or mass")]
    [InlineData("masses:\n- {total: 1, distance: 0.1}", 2, "masses.0.distance", "at: point")]
    [InlineData("masses:\n- at: point\n  total: 1\n  distance: 0.7", 4, "masses.0.distance", "0.612")]
    [InlineData("masses:\n- {at: point, mass: 1, distance: 0.1}", 2, "masses.0.count", "needs count")]
    [InlineData("masses:\n- {at: point, total: 1, barycentric: [1, 1, 0, 0]}", 2, "masses.0.barycentric", "sum to 1")]
    [InlineData("samples: 2.5", 1, "samples", "whole number")]
    [InlineData("samples: 1e7", 1, "samples", "1000000")]
    [InlineData("lattice: 4-3-5\nmasses: []", 1, "max_length", "no scale")]
    [InlineData("model: perturbed\nperturbation: 2", 2, "perturbation", "from -1 to 1")]
    [InlineData("model: perturbed\norder: full\nuntil: big-bang", 3, "until", "order: first")]
    [InlineData("model: general\nlattice: 8-cell", 2, "lattice", "not tetrahedra")]
    [InlineData("model: general\nsubdivide: 2000000000", 2, "subdivide", "limit")]
    [InlineData("model: general\nmasses:\n- {only: [1, 5], mass: 1}", 3, "masses.0.only", "from 0 to 4")]
    [InlineData("model: general\nmasses:\n- {only: [1, 1], mass: 1}", 3, "masses.0.only", "repeated")]
    [InlineData("model: general\nlattice: 600-cell\nmasses:\n- {at: balls, centres: 8, radius: 0.01, total: 1}", 4, "masses.0.radius", "no cell's centroid")]
    [InlineData("model: general\nlattice: {file: /etc/hostname}", 2, "lattice.file", "not sent")]
    [InlineData("lambda: 1\n---\nlambda: 2", 2, null, "second document")]
    [InlineData("lambda:1", 1, null, "space after")]
    [InlineData("a: 1\nmasses: [1, 2", 2, null, "not valid YAML")]
    public void BadInputNamesItsLineItsKeyAndWhatIsAllowed(string text, int line, string? key, string problem)
    {
        InputException error = Assert.Throws<InputException>(() => ScenarioSource.FromText(text, "s.yaml").Load().Validate());
        Assert.Equal(("s.yaml", key), (error.Origin.Source, error.Key));
        Assert.InRange(error.Origin.Line, line, key is null ? line + 1 : line);
        Assert.Contains(problem, error.Message);
    }

    [Theory]
    [InlineData("at: edges, total: 1", "masses.0.at=edges")]
    [InlineData("at: cells, mass: 0.25", "Masses.0.MASS=1/4")]
    [InlineData("at: faces, total: 2", "masses.1.at=faces", "masses.1.total=2")]
    public void SetReachesNestedKeys(string expected, params string[] assignments) =>
        Assert.Contains(expected, ScenarioWriter.Write(ScenarioSource.Default.With(assignments).Load().Settings));

    [Theory]
    [InlineData("faces", 32)]
    [InlineData("edges", 24)]
    [InlineData("vertices", 8)]
    [InlineData("point, distance: 0.1, count: 64", 64)]
    public void EachMassCountsOnceOverTheLattice(string place, int count)
    {
        double Largest(string amount) =>
            ScenarioSource.FromText($"{{lattice: 16-cell, masses: [{{at: {place}, {amount}}}]}}", "s").Load().Solve().TimeSymmetry!["l"];
        Assert.Equal(Largest($"total: {count}"), Largest("mass: 1"));
    }

    private static string Written(string text) => ScenarioWriter.Write(ScenarioSource.FromText(text, "s").Load().Settings);
}
