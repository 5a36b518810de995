using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Regression;

/// <summary>Arrays as <c>numpy.save</c> writes them.</summary>
public sealed class NumPyTests
{
    private const string Masses = "masses: [{at: cells, file: a}]";

    [Theory]
    [InlineData("|u1", "02C8 0403", 200)]
    [InlineData("|i1", "0264 0403", 100)]
    [InlineData("<i2", "02000001 04000300", 256)]
    [InlineData(">i2", "00020100 00040003", 256)]
    [InlineData("<u2", "0200FFFF 04000300", 65535)]
    [InlineData(">u4", "00000002FFFFFFFF 0000000400000003", 4294967295)]
    [InlineData("<i8", "02000000000000000000000001000000 04000000000000000300000000000000", 4294967296)]
    [InlineData("<f2", "00400038 00440042", 0.5)]
    [InlineData(">f4", "400000003F000000 4080000040400000", 0.5)]
    [InlineData(">f8", "40000000000000003FF3BE76C8B43958 40100000000000004008000000000000", 1.234)]
    public void EveryWidthAndByteOrderIsRead(string type, string rows, double first) =>
        Assert.Equal([(2, first), (4, 3)], Read(Saved(type, "(2, 2)", Convert.FromHexString(rows.Replace(" ", "")))));

    [Fact]
    public void AnArrayIsReadInEitherOrderAndHasNoHeader()
    {
        Assert.Equal([(2, 0.5), (4, 0.25)], Read(Saved("<f8", "(2, 2)", Bytes(2, 4, 0.5, 0.25), byColumn: true)));
        Assert.Equal([(0, 1), (1, 2), (2, 2)], Read(Saved("<f8", "(3, 2)", Bytes(0, 1, 1, 2, 2, 2))));
        Assert.Equal([0, 1, 2, 3, 4.5], Read(Saved("<f8", "(5,)", Bytes(0, 1, 2, 3, 4.5))).Select(row => row.Mass));
    }

    [Theory]
    [InlineData("<f8", "(6,)", "element [0] must be a finite number that is not negative, not NaN", "NaN 1 1 1 1 1")]
    [InlineData("<f8", "(2, 2)", "element [0, 0] must be a whole number from 0, not NaN", "NaN 1 1 1")]
    [InlineData("<f8", "(6,)", "each of the 5 cells in order, and it has 6", "0 1 1 1 1 1")]
    [InlineData("<f8", "(2, 3)", "transpose", "0 1 2 1 1 1")]
    [InlineData("<f8", "(2, 2)", "of 32 bytes, and it has 24", "1 2 3")]
    [InlineData("<f8", "(1, 1, 1)", "one or two dimensions", "1")]
    [InlineData("<c8", "(1,)", "integers or floats", "1")]
    public void ABadArrayIsRefusedWithItsCause(string type, string shape, string words, string values)
    {
        byte[] file = Saved(type, shape, Bytes([.. values.Split(' ').Select(double.Parse)]));
        Assert.Contains(words, Assert.Throws<InputException>(() => Load(Masses, file)).Message);
    }

    [Fact]
    public void FacetsAreRead()
    {
        byte[] facets = [0, 1, 2, 3, 0, 1, 2, 4, 0, 1, 3, 4, 0, 2, 3, 4, 1, 2, 3, 4];
        Assert.Equal(facets.Select(vertex => (int)vertex), Load("lattice: {file: a}", Saved("|u1", "(5, 4)", facets)).Mesh.Cells.ToArray());
        Assert.Contains("not -1", Assert.Throws<InputException>(() => Load("lattice: {file: a}", Saved("|i1", "(5, 4)", [255, .. facets[1..]]))).Message);
    }

    internal static byte[] Bytes(params double[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    internal static byte[] Saved(string type, string shape, byte[] data, bool byColumn = false) =>
    [
        0x93, .. "NUMPY"u8, 1, 0, 118, 0,
        .. Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': {byColumn}, 'shape': {shape}, }}".PadRight(117) + "\n"), .. data,
    ];

    private static GeneralScenario Load(string keys, byte[] file) => ((Scenario.General)ScenarioSource
        .FromBytes(Encoding.UTF8.GetBytes($"{{model: general, {keys}}}"), "s", InputFiles.Of(new Dictionary<string, byte[]> { ["a"] = file }))
        .Load().Scenario).general;

    private static IEnumerable<(int Index, double Mass)> Read(byte[] file)
    {
        var table = (GeneralMasses.Table)Load(Masses, file).Masses[0];
        return table.indices.Zip(table.masses);
    }
}
