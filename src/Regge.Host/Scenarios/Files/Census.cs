using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>A file of facet lists, each of which may have a name, as in <c>manifold_3_5_1=[[1,2,3,4], …]</c>.</summary>
internal static partial class Census
{
    /// <param name="entry">A name, or a number from 1; null if the file must hold only one.</param>
    public static Mesh Read(string text, string source, string? entry)
    {
        List<(string Name, int Start, int Body)> named = text.Contains('=')
            ? [.. Assignment().Matches(text).Select(match => (match.Groups[1].Value, match.Index, match.Index + match.Length))]
            : [];
        if (named.Count == 0 || FacetLine().IsMatch(text.AsSpan(0, named[0].Start)))
        {
            return Unnamed(new FacetList(source).Read(text), source, entry);
        }

        // A GAP file may also set other variables.
        int[] lists = [.. Enumerable.Range(0, named.Count).Where(i => ListOfLists().IsMatch(text.AsSpan(named[i].Body))).DefaultIfEmpty(0)];
        int chosen = lists[lists.Length == 1 && !Spelling.Same(entry, named[lists[0]].Name) ? 0 : Choose([.. lists.Select(i => named[i].Name)], source, entry)];
        (int body, int end) = (named[chosen].Body, chosen + 1 < named.Count ? named[chosen + 1].Start : text.Length);
        FacetList list = new FacetList(source).Read(text.AsSpan(body..end), text.AsSpan(0, body).Count('\n'));
        return Unnamed(list, source, lists.Length == 1 && !Spelling.Same(entry, named[chosen].Name) ? entry : null);
    }

    /// <summary>The place among some names of the entry that is asked for.</summary>
    public static int Choose(string[] names, string source, string? entry)
    {
        int found = entry is null ? (names.Length == 1 ? 0 : -1)
            : Array.IndexOf(names, entry) is >= 0 and int exact ? exact
            : Numbers.TryWhole(entry, out int number) ? number - 1
            : Array.FindIndex(names, name => Spelling.Same(entry, name));
        if (found >= 0 && found < names.Length)
        {
            return found;
        }

        string[] shown = [.. names.Take(12).Where(name => name.Length > 0).Select(name => Text.Brief(name))];
        throw new InputException(
            new Origin(source),
            "lattice.entry",
            (entry is null ? "this file holds several triangulations" : $"there is no entry {Text.Quote(entry)}")
            + $". Choose one as in lattice: {{file: …, entry: 1}}, by its number from 1 to {names.Length}"
            + (shown.Length == 0 ? "" : $" or by its name: {string.Join(", ", shown)}{(names.Length > shown.Length ? ", …" : "")}"));
    }

    /// <summary>Lists without names are one triangulation if together they make one, and otherwise several.</summary>
    private static Mesh Unnamed(FacetList list, string source, string? entry)
    {
        List<int> ends = list.ListEnds.Count > 1 ? list.ListEnds : [list.Facets.Lines.Count];
        int Chosen() => Choose([.. ends.Select(_ => "")], source, entry);
        if (entry is not null && Chosen() is int chosen && ends.Count > 1)
        {
            return list.Facets.ToMesh((chosen == 0 ? 0 : ends[chosen - 1])..ends[chosen]);
        }

        try
        {
            return list.Facets.ToMesh();
        }
        catch (InputException) when (ends.Count > 1 || list.MayHaveHeader)
        {
            Chosen();
            return list.Facets.ToMesh(1..);
        }
    }

    /// <summary>A name before = or :=, at the start of a line or a statement. Some censuses have # in their names.</summary>
    [GeneratedRegex(
        @"(?:^|(?<=^[^#%/\n]{0,200};))[ \t]*(?:gap>[ \t]*)?(?!dtype=)"
        + @"([^\s#%/=:,;()\[\]{}](?:[^\n#=:,;()\[\]{}]|(?<=\S)#|\[\d+\]){0,200}?)[ \t]*:?=",
        RegexOptions.Multiline)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"^[ \t]*[\[{(]*[ \t]*\d+[ \t,]+\d", RegexOptions.Multiline)]
    private static partial Regex FacetLine();

    [GeneratedRegex(@"\A\s*([\w.]+\s*\()?(\s*[\[{(]){2}")]
    private static partial Regex ListOfLists();
}
