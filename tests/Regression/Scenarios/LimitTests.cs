using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Regression;

public sealed class LimitTests
{
    [Theory]
    [InlineData("size", "1 MiB")]
    [InlineData("nesting", "nested deeper")]
    [InlineData("laughs", "aliases expanded")]
    [InlineData("aliases", "1000 aliases")]
    [InlineData("samples", "1000000")]
    [InlineData("cells", "limit is 40000000")]
    [InlineData("slices", "rows × vertices")]
    [InlineData("table", "256 MiB")]
    [InlineData("mesh", "256 MiB")]
    [Trait("Category", "Slow")]
    public void PastALimitTheInputIsRefusedUnderACapOnMemory(string limit, string named)
    {
        using var box = new Sandbox();
        box.Environment["DOTNET_GCHeapHardLimit"] = "0x4000000";
        using (FileStream sparse = File.Create(box.Path("huge")))
        {
            sparse.SetLength(InputLimits.DataFileBytes + 1);
        }

        string scenario = limit switch
        {
            "size" => new string('#', InputLimits.ScenarioBytes + 1),
            "nesting" => "masses: " + new string('[', 200_000),
            "laughs" => "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n")),
            "aliases" => $"a: &a x\nb: [{string.Concat(Enumerable.Repeat("*a, ", 1001))}]",
            "samples" => "samples: 2000000000",
            "cells" => "{model: general, lattice: 600-cell, subdivide: 35}",
            "slices" => "{model: general, lattice: 600-cell, subdivide: 16, samples: 1e6}",
            "table" => "{model: general, masses: [{file: huge}]}",
            _ => "{model: general, lattice: {file: huge}}",
        };
        Assert.Contains(named, box.Run("run", box.Write("s.yaml", scenario)).Expect(2).Error);
    }

    /// <summary>Seeded mutations of good files. Each must give a result or a typed error, and some must give each.</summary>
    [Theory]
    [InlineData("scenario")]
    [InlineData("table")]
    [InlineData("facets")]
    [InlineData("off")]
    [InlineData("gmsh")]
    [Trait("Category", "Slow")]
    public void AnyBytesGiveAResultOrATypedError(string reader)
    {
        string[] seeds = reader switch
        {
            "scenario" => [.. Examples.Names.Select(Examples.Yaml), "{\"masses\": [&a {\"total\": 1}, *a], \"name\": \"\\u00e9\", lattice: !!str {3,3,5}}",
                "name: |\n  a\n? lambda\n: 1\n"],
            "table" => ["index,mass\n0,0.5\n3,1.25\n", "Title\n\"i\";\"m\"\n0;0,5\n1;1/4\n"],
            "facets" => [DataFileTests.Facets, "facets:=[[1,2,3,4],[1,2,3,5],\n[1,2,4,5],[1,3,4,5],[2,3,4,5]];"],
            "gmsh" => [PeriodicMeshTests.Grid(3, 3)],
            _ => [DataFileTests.Off],
        };
        string[] pieces = [.. "[]{}(),;:#&*!|>%@`\"'\\/-.\n\t 019eé\0".Select(c => c.ToString()), "1e308", "2147483648", "-1", "null", "---", "\\U", "\uFEFF"];
        var random = new Random(1);
        int read = 0, refused = 0;
        for (int trial = 0; trial < (reader == "gmsh" ? 4000 : 10_000); trial++)
        {
            List<byte> bytes = [.. Encoding.UTF8.GetBytes(seeds[random.Next(seeds.Length)])];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(bytes.Count + 1);
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(20) == 0 ? 1000 : random.Next(3)));
                bytes.InsertRange(at, random.Next(5) == 0 ? [(byte)random.Next(256)] : Encoding.UTF8.GetBytes(pieces[random.Next(pieces.Length)]));
            }

            string user = reader == "table" ? "{model: general, masses: [{file: f}]}" : "{model: general, lattice: {file: f}}";
            try
            {
                byte[] scenario = reader == "scenario" ? [.. bytes] : Encoding.UTF8.GetBytes(user);
                ScenarioSource.FromBytes(scenario, "s", InputFiles.Of(new Dictionary<string, byte[]> { ["f"] = [.. bytes] })).Load();
                read++;
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.True(read > 50 && refused > 50, $"{read} read, {refused} refused");
    }
}
