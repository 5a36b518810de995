using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>
/// Facets as people, GAP, Python and polymake write them: four whole numbers in brackets, or on a line outside all brackets.
/// </summary>
internal sealed partial class FacetList(string source)
{
    private const string Punctuation = "[]{}(),;\" \t\u00A0";

    /// <summary>The depth of the brackets round the last facet.</summary>
    private int facetDepth;
    private int depth;
    private int startLine;

    public Facets Facets { get; } = new(source);

    /// <summary>For each bracketed list of facets, how many facets there are up to its end.</summary>
    public List<int> ListEnds { get; } = [];

    /// <summary>Whether the first facet is the line 0,1,2,3, which may instead be the header that pandas writes.</summary>
    public bool MayHaveHeader { get; private set; }

    private int Pending => Facets.Vertices.Count - (4 * Facets.Lines.Count);

    /// <param name="linesBefore">How many lines of the file come before the text.</param>
    /// <param name="oneList">Whether to stop when the first bracket closes.</param>
    public FacetList Read(ReadOnlySpan<char> text, int linesBefore = 0, bool oneList = false)
    {
        bool indexed = false;
        var lines = new Lines(text);
        while (lines.MoveNext())
        {
            ReadOnlySpan<char> rest = lines.Current;
            if (Facets.Vertices.Count == 0 && depth == 0)
            {
                MayHaveHeader = rest is "0,1,2,3";
                if (Header().Match(rest.Length < 200 ? rest.ToString() : "") is { Success: true } header)
                {
                    indexed = header.Groups["index"].Success;
                    continue;
                }
            }

            if (ReadLine(indexed ? rest[(rest.IndexOfAny(",;\t ") + 1)..] : rest, linesBefore + lines.Number, oneList))
            {
                return this;
            }

            if (depth == 0)
            {
                Facets.EndCell(startLine);
            }
        }

        return depth == 0 ? this : throw Facets.Fault(linesBefore + lines.Number, "the file ends inside a bracket; it may have been cut short");
    }

    /// <summary>Returns whether the one list that was wanted has ended.</summary>
    private bool ReadLine(ReadOnlySpan<char> rest, int line, bool oneList)
    {
        while (!rest.IsEmpty && rest is not (['/', '/', ..] or ['%', ..]))
        {
            int length = rest.IndexOfAny(Punctuation) is >= 0 and int end ? end : rest.Length;
            if (length > 0)
            {
                startLine = Pending == 0 ? line : startLine;
                length = ReadWord(rest, length, line);
            }
            else if ("[{()}]".IndexOf(rest[0]) is >= 0 and int bracket)
            {
                Bracket(bracket < 3, line);
                if (depth == 0 && oneList)
                {
                    return true;
                }
            }

            rest = rest[Math.Max(1, length)..];
        }

        return false;
    }

    /// <summary>Returns how many characters it has read.</summary>
    private int ReadWord(ReadOnlySpan<char> rest, int length, int line)
    {
        if (Numbers.TryWhole(rest[..length], out int vertex) && vertex >= 0 && rest[..length] is not [.., '.', '.'])
        {
            Facets.Vertices.Add(vertex);
            return length;
        }

        // GAP's ranges: [1 .. 4], and [1, 3 .. 7] with a step.
        string ahead = rest[..Math.Min(rest.Length, 100)].ToString();
        if (Range().Match(ahead) is { Success: true } range && (range.Groups[1].Success || Pending > 0))
        {
            Facets.Vertices.AddRange(range.Groups[1].Success ? [int.Parse(range.Groups[1].ValueSpan)] : []);
            long step = Pending > 1 ? (long)Facets.Vertices[^1] - Facets.Vertices[^2] : 1, last = int.Parse(range.Groups[2].ValueSpan);
            while (Pending <= 4 && step != 0 && Facets.Vertices[^1] + step is long next && (last - next) * step >= 0)
            {
                Facets.Vertices.Add((int)next);
            }

            return Pending <= 4 ? range.Length : throw Facets.Fault(line, "a facet needs four vertices, and this range has more; the cells must be tetrahedra");
        }

        // A call such as SCFromFacets( or array(, and what NumPy and polymake put after the last facet.
        return Pending == 0 && Wrapping().Match(ahead) is { Success: true } wrapping
            ? wrapping.Length
            : throw Facets.Fault(
                line, $"{Text.Quote(rest[..length])} is not a vertex. A facet is four whole numbers, as in [1, 2, 3, 4]; a comment starts with #");
    }

    private void Bracket(bool opens, int line)
    {
        facetDepth = Pending > 0 ? depth : facetDepth;
        Facets.EndCell(startLine);
        if (!opens && depth == facetDepth - 1 && Facets.Lines.Count > ListEnds.LastOrDefault())
        {
            ListEnds.Add(Facets.Lines.Count);
        }

        depth += opens ? 1 : -1;
        if (depth is < 0 or > InputLimits.Nesting)
        {
            throw Facets.Fault(
                line, depth < 0 ? "a bracket closes that was not opened" : $"brackets are nested deeper than the limit of {InputLimits.Nesting}");
        }
    }

    /// <summary>Four names of columns, perhaps after that of an index; or the numbered columns of pandas after its unnamed index.</summary>
    [GeneratedRegex(
        """^((?<index>"?(index|id|cell|tet|facet|Unnamed: 0)?"?[,;\t ]+)?("?[a-z]\w*"?([,;\t ]+|$)){4}|(?<index>,)0,1,2,3)$""", RegexOptions.IgnoreCase)]
    private static partial Regex Header();

    [GeneratedRegex(@"^([0-9]{1,9})?\s*\.\.\s*([0-9]{1,9})\b")]
    private static partial Regex Range();

    [GeneratedRegex(@"^([A-Za-z][\w.]*(?=\s*\()|dtype=\w+|cols""\s*:\s*\d+)")]
    private static partial Regex Wrapping();
}
