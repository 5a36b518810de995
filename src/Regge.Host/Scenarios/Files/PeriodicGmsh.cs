namespace Regge.Host.Scenarios.Files;

/// <summary>Closes a Gmsh mesh by joining the nodes that its <c>$Periodic</c> section pairs. Each edge keeps the length that it had.</summary>
internal static class PeriodicGmsh
{
    /// <summary>Two copies of an edge may differ by this fraction, as Gmsh places the nodes of paired faces only to a tolerance.</summary>
    private const double Tolerance = 1e-6;

    private const string Coarse = "Use a smaller mesh size, with at least three cells across each period";

    /// <summary>The closed mesh, in which joined nodes have the least of their tags as their label; null if no nodes are paired.</summary>
    public static Mesh? Glue(string text, Facets open)
    {
        // Each node that is joined to a lesser one points towards it. In every version of the format, only a pair has a line of two numbers.
        Dictionary<int, int> lesser = [];
        foreach ((int line, double[] pair) in Section(text, "Periodic", open).Where(row => row.Values.Length == 2))
        {
            (int a, int b) = (Label(lesser, Whole(pair[0], line, open)), Label(lesser, Whole(pair[1], line, open)));
            if (a != b)
            {
                lesser[Math.Max(a, b)] = Math.Min(a, b);
            }
        }

        if (lesser.Count == 0)
        {
            return null;
        }

        Dictionary<int, double[]> places = Places(text, open);
        Dictionary<(int U, int V), double> lengths = [];
        foreach ((int[] nodes, int line) in open.Vertices.Chunk(4).Zip(open.Lines))
        {
            double[] Place(int node) => places.GetValueOrDefault(node) ?? throw open.Fault(line, $"$Nodes has no node {node}");
            foreach ((int a, int b) in from a in nodes from b in nodes where a < b select (a, b))
            {
                (int u, int v) = (Label(lesser, a), Label(lesser, b));
                double length = MathNet.Numerics.Distance.Euclidean(Place(a), Place(b));
                (int, int) edge = (Math.Min(u, v), Math.Max(u, v));
                if (u == v)
                {
                    throw open.Fault(line, $"the nodes {a} and {b} of this cell are one point of the periodic space. {Coarse}");
                }

                if (!lengths.TryAdd(edge, length) && Math.Abs(lengths[edge] - length) > Tolerance * length)
                {
                    throw open.Fault(
                        line,
                        $"the edge from the node {a} to {b} has the length {Numbers.Round(length)}, and another between the same points of the periodic "
                        + $"space has {Numbers.Round(lengths[edge])}. {Coarse}, and pair only faces of the same shape");
                }
            }
        }

        for (int i = 0; i < open.Vertices.Count; i++)
        {
            open.Vertices[i] = Label(lesser, open.Vertices[i]);
        }

        var mesh = Closed(open).WithLengths([.. lengths.Keys.Select(edge => edge.U)], [.. lengths.Keys.Select(edge => edge.V)], [.. lengths.Values]);
        return mesh.IsOk ? mesh.ResultValue : throw open.Fault(mesh.ErrorValue.Cell is int cell ? open.Lines[cell] : 0, mesh.ErrorValue.ToString());
    }

    private static Mesh Closed(Facets glued)
    {
        try
        {
            return glued.ToMesh();
        }
        catch (InputException e)
        {
            throw glued.Fault(e.Origin.Line, $"with its periodic nodes joined, {e.Problem}. Every face of the boundary must be paired. {Coarse}");
        }
    }

    private static int Label(Dictionary<int, int> lesser, int node)
    {
        int least = node;
        while (lesser.TryGetValue(least, out int next))
        {
            least = next;
        }

        // Pointing each node on the way at the least keeps later searches short.
        while (lesser.TryGetValue(node, out int next))
        {
            lesser[node] = least;
            node = next;
        }

        return least;
    }

    /// <summary>Version 2 has lines of "tag x y z". Version 4.0 has blocks of those, and 4.1 has blocks of tags followed by their "x y z".</summary>
    private static Dictionary<int, double[]> Places(string text, Facets file)
    {
        bool inBlocks = Section(text, "MeshFormat", file).FirstOrDefault().Values is [>= 4, ..];
        Dictionary<int, double[]> places = [];
        Queue<int> tags = [];
        int left = 0;
        foreach ((int line, double[] row) in Section(text, "Nodes", file).Skip(1))
        {
            if (inBlocks && left == 0)
            {
                left = row.Length == 4 ? Whole(row[3], line, file) : throw file.Fault(line, "a block of nodes starts with four numbers");
            }
            else if (row.Length == 1)
            {
                tags.Enqueue(Whole(row[0], line, file));
            }
            else
            {
                int first = tags.Count > 0 ? 0 : 1;
                places[first == 0 ? tags.Dequeue() : Whole(row[0], line, file)] =
                    row.Length >= first + 3 ? row[first..(first + 3)] : throw file.Fault(line, "a node needs three coordinates");
                left--;
            }
        }

        return places;
    }

    private static int Whole(double value, int line, Facets file) =>
        double.IsInteger(value) && value is >= 0 and <= int.MaxValue ? (int)value : throw file.Fault(line, $"{Numbers.Format(value)} is not a whole number");

    /// <summary>The numbers on each line of a section; none if the file lacks it. The transformations of version 2 are left out.</summary>
    private static List<(int Line, double[] Values)> Section(string text, string name, Facets file)
    {
        List<(int, double[])> rows = [];
        (string start, string end) = ($"${name}", $"$End{name}");
        bool isInside = false;
        var lines = new Lines(text);
        while (lines.MoveNext() && !lines.Current.SequenceEqual(end))
        {
            int line = lines.Number;
            if (isInside && !lines.Current.StartsWith("Affine"))
            {
                rows.Add((line, Array.ConvertAll(
                    lines.Current.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries),
                    word => Numbers.TryParse(word, out double number) ? number : throw file.Fault(line, $"{Text.Quote(word)} is not a number"))));
            }

            isInside |= lines.Current.SequenceEqual(start);
        }

        return !isInside || lines.Current.SequenceEqual(end) ? rows : throw file.Fault(lines.Number, $"the file ends before {end}; it may have been cut short");
    }
}
