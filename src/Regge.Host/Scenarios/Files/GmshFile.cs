namespace Regge.Host.Scenarios.Files;

/// <summary>The tetrahedra of a Gmsh mesh in text, of version 2 or 4. Its coordinates lie in flat space, so only a periodic mesh uses them.</summary>
internal static class GmshFile
{
    /// <summary>Gmsh's numbers for tetrahedra of orders 1 to 5, whose first four nodes are their corners.</summary>
    private static readonly int[] Tetrahedra = [4, 11, 29, 30, 31];

    /// <summary>Its numbers for hexahedra, prisms and pyramids.</summary>
    private static readonly int[] OtherSolids = [5, 6, 7, 12, 13, 14, 17, 18, 19, 92, 93];

    public static Mesh Read(string text, string source)
    {
        Facets facets = Elements(text, source);
        return PeriodicGmsh.Glue(text, facets) ?? facets.ToMesh();
    }

    private static Facets Elements(string text, string source)
    {
        var facets = new Facets(source);
        var lines = new Lines(text);
        lines.MoveNext();
        bool inBlocks = lines.MoveNext() && lines.Current is ['4', ..];
        while (lines.Current is not "$Elements")
        {
            _ = lines.MoveNext() ? 0 : throw facets.Fault(0, "this Gmsh file has no $Elements");
        }

        // Version 2 has "tag type count tags… nodes…". Version 4 has blocks of "tag nodes…", each under "… … type size".
        Next(ref lines, facets);
        HashSet<(int, int, int, int)> seen = [];
        for (int type = 0, left = 0; Next(ref lines, facets) is int[] row;)
        {
            if (inBlocks && left-- == 0)
            {
                (type, left) = row.Length == 4 ? (row[2], row[3]) : throw facets.Fault(lines.Number, "a block of elements starts with four numbers");
                continue;
            }

            (type, int first) = inBlocks ? (type, 1) : row is [_, int own, >= 0 and < 100 and int tags, ..] ? (own, 3 + tags) : (Tetrahedra[0], row.Length);
            if (OtherSolids.Contains(type) || (Tetrahedra.Contains(type) && row.Length < first + 4))
            {
                throw facets.Fault(lines.Number, "this element is not a tetrahedron; the cells must be tetrahedra");
            }

            // Version 2 repeats an element for each physical group that it is in.
            if (Tetrahedra.Contains(type) && seen.Add((row[first], row[first + 1], row[first + 2], row[first + 3])))
            {
                facets.Vertices.AddRange(row[first..(first + 4)]);
                facets.EndCell(lines.Number);
            }
        }

        return facets.Lines.Count > 0 ? facets : throw facets.Fault(0, "this Gmsh file has no tetrahedra; mesh it in three dimensions, with gmsh -3");
    }

    /// <summary>The numbers on the next line; null after the last element.</summary>
    private static int[]? Next(ref Lines lines, Facets facets)
    {
        int line = lines.MoveNext() ? lines.Number : throw facets.Fault(lines.Number, "the file ends before $EndElements; it may have been cut short");
        return lines.Current is "$EndElements" ? null : Array.ConvertAll(
            lines.Current.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries),
            word => Numbers.TryWhole(word, out int number) ? number : throw facets.Fault(line, $"{Text.Quote(word)} is not a whole number"));
    }
}
