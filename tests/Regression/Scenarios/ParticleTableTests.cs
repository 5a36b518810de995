using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Regression;

public sealed class ParticleTableTests
{
    [Theory]
    [InlineData("0.1 0.2 0.3 0 -0.5 0 2")]
    [InlineData("# x, y, z, vx, vy, vz, mass\n0.1 0.2 0.3 0 -0.5 0 2\n")]
    [InlineData("# mass vy z y x\n2,-0.5,0.3,0.2,0.1\n")]
    [InlineData("My dust\r\n\r\nX;Y;Z;V_y (c);M\r\n0,1;0,2;0,3;-0,5;2\r\n;;;;\r\n")]
    [InlineData(",x,y,z,vx,vy,vz,mass\n0,0.1,0.2,0.3,0.0,-0.5,0.0,2.0\n")]
    [InlineData("mass,x,y,z,vy\nkg,-,-,-,c\n2,0.1,0.2,0.3,-0.5\n")]
    [InlineData(",0,1,2,3,4,5,6\n0,0.1,0.2,0.3,0.0,-0.5,0.0,2.0\n")]
    [InlineData("0,1,2,3,4,5,6\r0.1,0.2,0.3,0.0,-0.5,0.0,2.0")]
    [InlineData("\"kind\",\"x\",\"y\",\"z\",\"vy\",\"mass\"\n\"dark\",\"0.1\",\"0.2\",\"0.3\",\"-0.5\",\"2\"\n")]
    public void ATableIsReadHoweverItWasSaved(string text) =>
        Assert.All(
            [Encoding.UTF8, Encoding.Unicode],
            encoding => Assert.Equal([0.1, 0.2, 0.3, 0, -0.5, 0, 2], Read([.. encoding.Preamble, .. encoding.GetBytes(text)])));

    [Theory]
    [InlineData("<f8", "(2, 4)", false, "1 2 3 4 5 6 7 8")]
    [InlineData("<f8", "(2, 4)", true, "1 5 2 6 3 7 4 8")]
    [InlineData("<f8", "(4, 2)", false, "1 5 2 6 3 7 4 8")]
    public void AnArrayIsReadInAnyOrder(string type, string shape, bool byColumn, string values) => Assert.Equal(
        [1, 2, 3, 0, 0, 0, 4, 5, 6, 7, 0, 0, 0, 8],
        Read(NumPyTests.Saved(type, shape, NumPyTests.Bytes([.. values.Split(' ').Select(double.Parse)]), byColumn)));

    [Fact]
    public void AnyShareOfALongTableIsRead()
    {
        string text = string.Concat(Enumerable.Range(0, 20_000).Select(row => $"0.5 0.5 0.5 {row}\n" + (row % 1000 == 0 ? "# a note\n" : "")));
        IParticleSource source = Source(Encoding.UTF8.GetBytes(text));
        Assert.Equal(20_000, source.Count);
        Assert.Equal(Enumerable.Range(8000, 9000).Select(row => (double)row), source.Read(8000, 9000).Select(each => each.Mass));
        Assert.Contains("line 20021: z", Assert.Throws<InputException>(() => Source(Encoding.UTF8.GetBytes(text + "0 0 #N/A 1"))).Message);
    }

    [Theory]
    [InlineData("x,y,z,vx\n0.1,0.2,0.3,0", "no column 'mass'")]
    [InlineData("0.1 0.2 0.3", "these have 3 columns")]
    [InlineData("0.1 0.2 nan 1", "line 1: z")]
    [InlineData("0.1 0.2 0.3 1\n0.1 0.2 0.3 -1", "line 2: mass")]
    [InlineData("0.1 0.2 0.3 0 0 0 1\n0.1 0.2 0.3 1", "line 2")]
    [InlineData("x y z mass", "no rows")]
    public void ABadTableIsRefusedWithItsCause(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Source(Encoding.UTF8.GetBytes(text))).Message);

    private static double[] Read(byte[] file)
    {
        IParticleSource source = Source(file);
        return [.. source.Read(0, source.Count).SelectMany(one => new[] { one.X, one.Y, one.Z, one.Vx, one.Vy, one.Vz, one.Mass })];
    }

    private static IParticleSource Source(byte[] file)
    {
        InputFiles files = InputFiles.Of(new Dictionary<string, byte[]> { ["a"] = file });
        Job job = ScenarioSource.FromBytes("{model: evolved, lattice: {box: 4}, hubble: 0.3, start: {particles: a}}"u8.ToArray(), "s", files).Load();
        return ((Start.Particles)((Scenario.Evolved)job.Scenario).evolved.Start).particles;
    }
}
