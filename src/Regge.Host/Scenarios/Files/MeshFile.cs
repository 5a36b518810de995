using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Tells the format of a triangulation from its text, reads it, and names the line of any fault.</summary>
internal static partial class MeshFile
{
    /// <summary>
    /// The properties of polymake that list cells, the surest first. A polytope's FACETS are inequalities, and a complex's INPUT_FACES may
    /// be redundant or numbered otherwise.
    /// </summary>
    private static readonly string[] Properties = ["VERTICES_IN_FACETS", "FACETS", "INPUT_FACES", "CELLS"];

    /// <param name="entry">The name or number of one triangulation, for a file that holds several.</param>
    public static Mesh Read(string text, string source, string? entry = null)
    {
        var first = new Lines(text);
        if (!first.MoveNext())
        {
            throw new InputException(new Origin(source), null, "the file is empty; a facet list or 4OFF is needed");
        }

        var facets = new Facets(source);
        double[]? coordinates = null;
        if (OffHeader().IsMatch(first.Current))
        {
            coordinates = OffFile.Read(text, source, facets.Vertices, facets.Lines);
        }
        else if (first.Current is "$MeshFormat")
        {
            Census.Choose([""], source, entry);
            return GmshFile.Read(text, source);
        }
        else if (Property(text, first.Current, source) is Facets listed)
        {
            facets = listed;
        }
        else
        {
            // GAP breaks a long line with a backslash, even inside a number.
            return Census.Read(text.Contains("\\\n") ? Continued().Replace(text, "$1\n") : text, source, entry);
        }

        Census.Choose([""], source, entry);
        return facets.ToMesh(coordinates: coordinates);
    }

    /// <summary>The facets in polymake's JSON, XML or text, or in simpcomp's XML; null if the text is none of those.</summary>
    private static Facets? Property(string text, ReadOnlySpan<char> firstLine, string source)
    {
        bool isJson = JsonStart().IsMatch(text), isXml = firstLine is ['<', ..];
        if (!isJson && !isXml && !SectionName().IsMatch(firstLine))
        {
            return null;
        }

        // A part of the object, such as its boundary, may have properties of the same names. The object's own are the least deep.
        string Pattern(string name) =>
            isJson ? $@"""{name}""\s*:\s*\[" : isXml ? $@"<property name=""{name}""[^>]*>|<SCFacetsEx[^>]*>" : $@"(?m)^{name}[ \t]*\n";
        (string opens, string closes) = isJson ? ("{", "}") : ("<object", "</object");
        Match? found = Properties.SelectMany(name => Regex.Matches(text, Pattern(name), RegexOptions.IgnoreCase | RegexOptions.NonBacktracking).Take(20))
            .MinBy(match => text.AsSpan(0, match.Index).Count(opens) - text.AsSpan(0, match.Index).Count(closes));
        if (found is not null)
        {
            int start = found.Index + found.Length - (isJson ? 1 : 0);
            int end = isJson ? -1 : text.IndexOf(!isXml ? "\n\n" : found.Value[1] == 'p' ? "</property" : "</", start, StringComparison.Ordinal);
            string body = text[start..(end < 0 ? text.Length : end)];
            body = isXml ? MatrixTag().Replace(body.Replace("<v>", "[").Replace("</v>", "]"), "") : body;
            return new FacetList(source).Read(body, text.AsSpan(0, start).Count('\n'), oneList: isJson).Facets;
        }

        return isJson || isXml ? throw new InputException(new Origin(source), null, "this file has no list of FACETS") : null;
    }

    [GeneratedRegex(@"^\w{0,3}OFF\b", RegexOptions.IgnoreCase)]
    private static partial Regex OffHeader();

    [GeneratedRegex(@"\A\s*\{\s*""")]
    private static partial Regex JsonStart();

    [GeneratedRegex(@"^(_[a-z]+ .*|[A-Z_]+)$")]
    private static partial Regex SectionName();

    [GeneratedRegex("</?m[^>]{0,100}>")]
    private static partial Regex MatrixTag();

    [GeneratedRegex(@"\\\n(\d*)")]
    private static partial Regex Continued();
}
