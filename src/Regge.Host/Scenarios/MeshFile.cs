using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios;

/// <summary>Reads a triangulation from a facet list or 4OFF, and names the line of any fault.</summary>
internal static partial class MeshFile
{
    public static Mesh Read(string text, string source)
    {
        List<int> cells = [], rows = [];
        double[] coordinates = [];
        var first = new Lines(text);
        if (!first.MoveNext())
        {
            throw new InputException(new Origin(source), null, "the file is empty; a facet list or 4OFF is needed");
        }

        if (OffHeader().IsMatch(first.Current))
        {
            coordinates = OffFile.Read(text, source, cells, rows);
        }
        else
        {
            ReadFacets(text, source, cells, rows);
        }

        var mesh = Mesh.Create([.. cells], coordinates);
        return mesh.IsOk
            ? mesh.ResultValue
            : throw new InputException(new Origin(source, mesh.ErrorValue.Cell is int cell ? rows[cell] : 0), null, mesh.ErrorValue.ToString());
    }

    /// <summary>A facet is four whole numbers in brackets, or on a line outside all brackets.</summary>
    private static void ReadFacets(string text, string source, List<int> cells, List<int> rows)
    {
        const string Punctuation = "[]{}(),; \t\u00A0";
        int depth = 0, pending = 0, startLine = 0;
        var lines = new Lines(text);
        InputException Fault(int line, string problem) => new(new Origin(source, line), null, problem);

        void EndFacet()
        {
            if (pending is not (0 or 4))
            {
                throw Fault(startLine, $"a facet needs four vertices, and this has {pending}; the cells must be tetrahedra");
            }

            if (pending > 0)
            {
                rows.Add(startLine);
            }

            pending = 0;
        }

        while (lines.MoveNext())
        {
            ReadOnlySpan<char> rest = lines.Current;
            if (cells.Count == 0 && depth == 0 && rest.IndexOf('=') is > 0 and int equals && !rest[..equals].ContainsAny("[{("))
            {
                rest = rest[(equals + 1)..];
            }

            while (!rest.IsEmpty && rest is not (['/', '/', ..] or ['%', ..]))
            {
                int length = rest.IndexOfAny(Punctuation) is >= 0 and int end ? end : rest.Length;
                if (length > 0)
                {
                    cells.Add(Numbers.TryWhole(rest[..length], out int vertex) && vertex >= 0
                        ? vertex
                        : throw Fault(lines.Number,
                            $"{Text.Quote(rest[..length])} is not a vertex. A facet is four whole numbers, as in [1, 2, 3, 4]; a comment starts with #"));
                    startLine = pending++ == 0 ? lines.Number : startLine;
                }
                else if ("[{()}]".IndexOf(rest[0]) is >= 0 and int bracket)
                {
                    EndFacet();
                    depth += bracket < 3 ? 1 : -1;
                    if (depth is < 0 or > InputLimits.Nesting)
                    {
                        throw Fault(lines.Number, depth < 0
                            ? "a bracket closes that was not opened"
                            : $"brackets are nested deeper than the limit of {InputLimits.Nesting}");
                    }
                }

                rest = rest[Math.Max(1, length)..];
            }

            if (depth == 0)
            {
                EndFacet();
            }
        }

        if (depth > 0)
        {
            throw Fault(lines.Number, "the file ends inside a bracket; it may have been cut short");
        }
    }

    [GeneratedRegex(@"^\w{0,3}OFF\b", RegexOptions.IgnoreCase)]
    private static partial Regex OffHeader();
}
