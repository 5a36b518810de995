using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Where a table's columns are, as its opening lines show.</summary>
/// <param name="Line">The header's line; 0 if there is none.</param>
/// <param name="Places">The place of each column of the form; −1 for an index that is left out.</param>
/// <param name="Names">What the header calls each field.</param>
internal sealed partial record TableHeader(int Line, char Separator, int Width, int[] Places, string[] Names)
{
    /// <summary>How the table was read, if it could also mean something else.</summary>
    public string? Doubt { get; private init; }

    /// <summary>What to ask if the first row could as well be a header. The columns are then those of a table without one.</summary>
    public InputException? Question { get; private init; }

    /// <summary>Whether a first value of 0, in a single column, may be the name that pandas gives to a series that has none.</summary>
    public bool MayStartWithName { get; private init; }

    public static TableHeader Find(string text, string source, TableForm form)
    {
        char separator = Fields.SeparatorOf(text);
        int count = form.Columns.Length;
        List<(int Line, string[] Fields, bool IsComment)> opening = [];
        List<string> fields = [];
        var lines = new Lines(text, withComments: true);
        bool hasRows;
        while (hasRows = lines.MoveNext())
        {
            bool isComment = lines.Current.IsEmpty;
            Fields.Split(isComment ? lines.Comment.Trim("# ") : lines.Untrimmed, separator, fields);
            if (!isComment && fields.Count > 0 && Fields.IsNumber(fields[0]) && (fields.Count(Fields.IsNumber) >= 2 || IsOneColumn(text)))
            {
                break;
            }

            // NumPy writes its header as a comment, in any punctuation.
            string[] words = isComment && fields.Count < 2
                ? lines.Comment.ToString().Split(['#', ',', ';', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
                : [.. fields];
            opening.Add((lines.Number, words, isComment));
        }

        var plain = new TableHeader(0, separator, count, [.. Enumerable.Range(0, count)], []);
        int width = hasRows ? fields.Count : count;
        (int Line, string[] Fields, bool) last = opening.LastOrDefault(line => !line.IsComment && line.Fields.Length > 0, (0, [], false));
        bool namesMassAlone = form.MayOmitIndex && last.Fields is [string only] && form.Columns[1].Names.IsMatch(only);
        if (form.MayOmitIndex && hasRows && (IsOneColumn(text) || (namesMassAlone && HasDecimalCommas(text, last.Line))))
        {
            bool namesIndex = opening.Where(line => line.IsComment || line.Line == last.Line)
                .Any(line => line.Fields.Any(form.Columns[0].IsNamed) && (line.Fields.Length <= count || !line.IsComment));
            return HoldsOnlyIndices(text, last.Line, namesIndex, namesMassAlone)
                ? throw new InputException(
                    new Origin(source, lines.Number),
                    null,
                    "the rows seem to hold indices, and their masses are blank. Fill those in; or, if these numbers are the masses, head them 'mass' alone")
                : new TableHeader(last.Line, '\n', 1, [-1, 0], []) { MayStartWithName = last.Line == 0 };
        }

        TableHeader? named = opening.Where(line => !line.IsComment || line.Fields.Length == width).OrderBy(line => !line.IsComment)
            .Select(line => Named(plain with { Line = line.Line, Width = line.Fields.Length, Names = line.Fields }, form, line.IsComment))
            .LastOrDefault(header => header is not null);
        if (named is null && last.Fields.Length == count && Missing(last.Fields, form) is TableColumn missing)
        {
            throw new InputException(new Origin(source, last.Line), null, $"the header has no column '{missing.Name}', and each row needs {form.Row}");
        }

        return named
            ?? (last.Fields is ["", _, ..] && Fields.AreCounting(last.Fields[1..]) ? Counted(plain with { Line = last.Line }, last.Fields.Length)
            : form.MayOmitIndex && last.Fields.Length == width && width > count && last.Fields.Any(form.Columns[1].Names.IsMatch)
                ? throw new InputException(new Origin(source, last.Line), null, "which column is the index? Name it 'index', or leave only that and the mass")
            : hasRows && width == count && Fields.AreCounting(fields) && (separator == ',' || form.MayOmitIndex)
                ? CountingRow(plain, text, new Origin(source, lines.Number), form, isFirst: last.Line == 0)
            : plain);
    }

    /// <summary>The header that some names make, if they do. Unless they are a comment, one index may have any name.</summary>
    private static TableHeader? Named(TableHeader line, TableForm form, bool isComment)
    {
        List<string> names = [.. line.Names];
        int[] places = Array.ConvertAll(
            form.Columns, column => names.FindIndex(column.Names.IsMatch) is >= 0 and int place
                ? place
                : names.FindIndex(name => column.OtherNames?.IsMatch(name) == true));
        string? guessed = null;
        if (!isComment && names.Count == places.Length && Array.IndexOf(places, -1) is >= 0 and int unnamed && form.Columns[unnamed].IsIndex)
        {
            places[unnamed] = Enumerable.Range(0, names.Count).Except(places).First();
            guessed = names[places[unnamed]] is "" or "Unnamed: 0" ? null : names[places[unnamed]];
        }

        if (places.Contains(-1) || names.Any(Fields.IsNumber))
        {
            return null;
        }

        string? rival = names.FirstOrDefault(name => name != names[places[0]] && form.Columns[0].IsNamed(name));
        return line with
        {
            Places = places,
            Doubt = rival is not null ? $"the column {Text.Quote(names[places[0]])} was taken for the index, and not {Text.Quote(rival)}"
                : guessed is not null ? $"the column {Text.Quote(guessed)} was taken for the index. If it is that, name it 'index'"
                : null,
        };
    }

    /// <summary>A column of values in whose usual place a header has named something else of the form.</summary>
    private static TableColumn? Missing(string[] names, TableForm form) =>
        form.Columns.Where((column, place) => !column.IsIndex && form.Columns.Any(other => other != column && other.Names.IsMatch(names[place])))
            .FirstOrDefault();

    /// <summary>The header of pandas with its own index, which is the table's if no other column is.</summary>
    private static TableHeader Counted(TableHeader header, int width) =>
        width > header.Width ? header with { Width = header.Width + 1, Places = [.. header.Places.Select(place => place + 1)] } : header;

    /// <summary>A first line such as 0,1 is a row, or else the header of pandas without an index. The other rows may tell which.</summary>
    /// <param name="isFirst">Whether nothing but comments stands above it, as pandas writes no title.</param>
    private static TableHeader CountingRow(TableHeader plain, string text, Origin origin, TableForm form, bool isFirst)
    {
        int line = origin.Line;
        int keys = form.Columns.Count(column => column.IsIndex);
        bool repeated = false, floatKeys = true, floatValues = true, any = false;
        List<string> fields = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            Fields.Split(lines.Untrimmed, plain.Separator, fields);
            if (lines.Number > line && fields.Count > keys)
            {
                any = true;
                repeated |= Fields.AreCounting(fields.Take(keys).Order(StringComparer.Ordinal));
                floatKeys &= fields[0].Contains('.');
                floatValues &= fields[keys].AsSpan().ContainsAny('.', 'e');
            }
        }

        // A table of edges that lost a row by mistake would be refused, but a table of masses would not.
        return any && ((floatKeys && plain.Separator == ',') || (floatValues && (repeated || !form.MayOmitIndex))) ? plain with { Line = line }
            : !any || repeated || !isFirst || !form.MayOmitIndex ? plain
            : plain with
            {
                Question = new InputException(
                    origin,
                    null,
                    "is this line a mass of 1 at the index 0, or the header that pandas gives to unnamed columns? "
                    + "If it is a mass, put a header of index and mass above it. If not, put that header in its place"),
            };
    }

    /// <summary>Whether a single column is what is left of two: it has distinct whole numbers, and a header or a separator shows an index.</summary>
    private static bool HoldsOnlyIndices(string text, int header, bool namesIndex, bool namesMassAlone)
    {
        HashSet<int> seen = [];
        bool endInSeparators = true;
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            if (lines.Number > header && lines.Current.Trim("\",; \t") is { IsEmpty: false } value)
            {
                if (!Numbers.TryWhole(value, out int index) || !seen.Add(index))
                {
                    return false;
                }

                endInSeparators &= lines.Untrimmed.TrimEnd("\" ") is [.., ',' or ';' or '\t'];
            }
        }

        return !namesMassAlone && (namesIndex || endInSeparators);
    }

    /// <summary>Whether the last line is one number, and no line has two.</summary>
    private static bool IsOneColumn(string text)
    {
        bool endsWithOne = false;
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            ReadOnlySpan<char> line = lines.Current.Trim("\",; \t");
            if (line is [>= '0' and <= '9', ..] && line.ContainsAny(",;|\t ") && char.IsAsciiDigit(line[^1]))
            {
                return false;
            }

            endsWithOne = line.IsEmpty ? endsWithOne : Numbers.TryParse(line, out _) || Fields.IsMissing(line);
        }

        return endsWithOne;
    }

    /// <summary>Whether the rows under a header of one name are numbers such as 0,15, unless they also count 0, 1, 2… as an index does.</summary>
    private static bool HasDecimalCommas(string text, int header)
    {
        List<string> wholes = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            if (lines.Number > header)
            {
                if (!DecimalComma().IsMatch(lines.Current))
                {
                    return false;
                }

                wholes.Add(lines.Current.ToString().Split(',')[0]);
            }
        }

        return wholes.Count < 3 || !Fields.AreCounting(wholes);
    }

    [GeneratedRegex(@"^""?\d+(,\d+)?([eE][-+]?\d+)?""?$")]
    private static partial Regex DecimalComma();
}
