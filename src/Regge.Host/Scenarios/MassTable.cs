using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios;

/// <summary>A table of index and mass, with the line of each row.</summary>
internal sealed partial record MassTable(string Source, List<int> Indices, List<double> Masses, List<int> Rows)
{
    private const int MostColumns = 64;

    /// <summary>
    /// Reads a table as a spreadsheet or a person saves it: with commas, semicolons, tabs or spaces; decimal commas;
    /// a header or none; a title above it; and empty rows. What could mean two things is an error.
    /// </summary>
    public static MassTable Read(string text, string source)
    {
        var table = new MassTable(source, [], [], []);
        char separator = SeparatorOf(text);
        (int headerLine, int indexColumn, int massColumn, int columns) = FindHeader(text, separator);
        var marks = new DecimalMarks();
        List<string> fields = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            Split(lines.Untrimmed, separator, fields);
            if (lines.Number <= headerLine || fields.Count == 0 || (headerLine == 0 && table.Rows.Count == 0 && IsTitle(fields)))
            {
                continue;
            }

            var origin = new Origin(source, lines.Number);
            if (fields.Count > columns || fields.Count <= Math.Max(indexColumn, massColumn))
            {
                string hint = separator == ',' && fields.Count > columns ? ". With decimal commas, separate the columns with semicolons" : "";
                throw new InputException(origin, null, $"each row needs an index and a mass in {columns} columns, and this has {fields.Count}{hint}");
            }

            table.Indices.Add(Numbers.TryWhole(fields[indexColumn], out int index)
                ? index
                : throw new InputException(origin, "index", $"must be a whole number from 0, not {Text.Quote(fields[indexColumn])}"));
            table.Masses.Add(Numbers.TryParse(fields[massColumn].Replace(',', '.'), out double mass) && mass >= 0
                ? mass
                : throw new InputException(
                    origin, "mass", $"must be a finite number that is not negative, with no thousands separator, not {Text.Quote(fields[massColumn])}"));
            table.Rows.Add(lines.Number);
            marks.Note(fields[massColumn], origin);
        }

        marks.Check(separator);
        return table.Rows.Count > 0 ? table : throw new InputException(new Origin(source), null, "the table has no rows of index and mass");
    }

    /// <summary>The separator of the last row that has one and a digit; a title may have any punctuation.</summary>
    private static char SeparatorOf(string text)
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

    /// <summary>The last of the opening lines that names both columns, and where they are.</summary>
    private static (int Line, int Index, int Mass, int Columns) FindHeader(string text, char separator)
    {
        (int, int, int, int) header = (0, 0, 1, 2);
        List<string> fields = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            Split(lines.Untrimmed, separator, fields);
            if (fields.Count(IsNumber) >= 2 && IsNumber(fields[0]))
            {
                break;
            }

            int mass = fields.FindIndex(field => MassName().IsMatch(field));
            int index = fields.Count == 2 ? 1 - mass : fields.FindIndex(field => IndexName().IsMatch(field));
            if (mass >= 0 && index >= 0 && fields[index].Length > 0 && !fields.Any(IsNumber))
            {
                header = (lines.Number, index, mass, fields.Count);
            }
        }

        return header;
    }

    private static bool IsNumber(string field) => Numbers.TryParse(field.Replace(',', '.'), out _);

    /// <summary>A line that could be a damaged row, such as "O,0.5", is not taken for a title.</summary>
    private static bool IsTitle(List<string> fields) =>
        !IsNumber(fields[0]) && (fields.Count != 2 || !IsNumber(fields[1]) || fields[0].Count(char.IsLetter) >= 3);

    /// <summary>The trimmed fields of a row, without quotes and without the empty ones at its end.</summary>
    private static void Split(ReadOnlySpan<char> line, char separator, List<string> fields)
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

    [GeneratedRegex(@"^(mass|masses|masse|m|weight)\s*([(\[_].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex MassName();

    [GeneratedRegex(@"^(index|cell|vertex|id|i)$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexName();

    [GeneratedRegex(@"^[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Thousands();

    /// <summary>Catches a table in which a comma or a point might separate thousands.</summary>
    private sealed class DecimalMarks
    {
        private (string Field, Origin Origin)? doubtfulComma;
        private (string Field, Origin Origin)? doubtfulPoint;
        private bool decimalComma;

        public void Note(string field, Origin origin)
        {
            bool comma = field.Contains(',');
            if (!Thousands().IsMatch(field))
            {
                decimalComma |= comma;
            }
            else if (comma)
            {
                doubtfulComma ??= (field, origin);
            }
            else
            {
                doubtfulPoint ??= (field, origin);
            }
        }

        public void Check(char separator)
        {
            bool commas = decimalComma || (separator == ';' && doubtfulComma is not null);
            if ((commas ? doubtfulPoint : doubtfulComma) is var (field, origin))
            {
                throw new InputException(
                    origin, "mass", $"{Text.Quote(field)} could be a decimal or thousands. Use one decimal mark throughout, and no thousands separator");
            }
        }
    }
}
