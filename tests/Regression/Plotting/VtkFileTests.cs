using System.Numerics;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using Regge.Host.Plotting;

namespace Regge.Regression;

public sealed class VtkFileTests
{
    [Fact]
    public void AnArrayOfManyPiecesIsOneRunOfBase64AfterItsSize()
    {
        const int Count = 10_001;
        using var box = new Sandbox();
        Vector3[] points = [.. Enumerable.Range(0, Count).Select(i => new Vector3(i, 1, -i))];
        double[] velocities = [.. Enumerable.Range(0, 3 * Count).Select(i => i / 7.0)];
        VtkFiles.WritePoints(box.Path("p.vtu"), points, Count, 0, [("velocity", velocities)]);
        XDocument file = XDocument.Load(box.Path("p.vtu"));
        T[] Read<T>(string name)
            where T : struct
        {
            byte[] bytes = Convert.FromBase64String(file.Descendants("DataArray").Single(array => array.Attribute("Name")!.Value == name).Value);
            Assert.Equal(bytes.Length - 8, BitConverter.ToInt64(bytes));
            return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(8)).ToArray();
        }

        Assert.Equal(points, Read<Vector3>("Points"));
        Assert.Equal(velocities, Read<double>("velocity"));
        Assert.Equal(Enumerable.Range(1, Count).Select(end => (long)end), Read<long>("offsets"));
    }
}
