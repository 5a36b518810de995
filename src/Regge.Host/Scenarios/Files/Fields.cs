namespace Regge.Host.Scenarios.Files;

/// <summary>Cuts the lines of a table into fields.</summary>
internal static class Fields
{
    private const int MostColumns = 64;

    /// <summary>The separator of the last row that has one and a digit; a title may have any punctuation.</summary>
    public static char SeparatorOf(string text)
    {
        ReadOnlySpan<char> last = default;
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            last = lines.Current.ContainsAnyInRange('0', '9') && lines.Current.ContainsAny(",;|\t ") ? lines.Current : last;
        }

        int comma = last.IndexOf(',');
        return last.Contains(';') ? ';' : last.Contains('\t') ? '\t' : last.Contains('|') ? '|'
            : comma >= 0 && !last[..comma].TrimEnd().Contains(' ') ? ',' : ' ';
    }

    /// <summary>The trimmed fields of a row, without quotes and without the empty ones at its end.</summary>
    public static void Split(ReadOnlySpan<char> line, char separator, List<string> fields)
    {
        fields.Clear();
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length && fields.Count <= MostColumns; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (line[i] == separator && !quoted))
            {
                ReadOnlySpan<char> field = line[start..i].Trim().Trim('"').Trim();
                if (!field.IsEmpty || separator != ' ')
                {
                    fields.Add(field.ToString());
                }

                start = i + 1;
            }
        }

        int used = fields.FindLastIndex(field => field.Length > 0) + 1;
        fields.RemoveRange(used, fields.Count - used);
    }

    /// <summary>Whether a field stands for a number, though perhaps for one that cannot be used. It is then no title and no name.</summary>
    public static bool IsNumber(string field) => Numbers.TryParse(field.Replace(',', '.'), out _) || IsMissing(field);

    /// <summary>Whether a field is what NumPy, pandas, R or a spreadsheet writes in place of a finite number.</summary>
    public static bool IsMissing(ReadOnlySpan<char> field) =>
        field.TrimStart("+-") is "nan" or "NaN" or "NAN" or "inf" or "Inf" or "INF" or "Infinity" or "NA" or "<NA>" or "n/a" or "N/A"
        || SpreadsheetErrors.Is(field);

    /// <summary>Whether fields are 0, 1, 2 and so on, which is how pandas names columns that have no names.</summary>
    public static bool AreCounting(IEnumerable<string> fields) => fields.Index().All(field => field.Item == field.Index.ToString());
}
