using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios;

/// <param name="Names">What a header may call it.</param>
internal sealed record TableColumn(string Name, Regex Names, bool IsIndex = false, bool IsSigned = false);

/// <summary>The columns that a kind of table needs, in the order that they have without a header.</summary>
/// <param name="Row">What a row holds, in words.</param>
internal sealed record TableForm(string Row, TableColumn[] Columns);

/// <summary>Columns of numbers in the order of their form, with the line of each row.</summary>
internal sealed partial record NumberTable(List<double>[] Columns, List<int> Lines)
{
    private const int MostColumns = 64;

    /// <summary>
    /// Reads a table as a spreadsheet or a person saves it: with commas, semicolons, tabs or spaces; decimal commas;
    /// a header or none; a title above it; and empty rows. What could mean two things is an error.
    /// </summary>
    public static NumberTable Read(string text, string source, TableForm form)
    {
        var table = new NumberTable(Array.ConvertAll(form.Columns, _ => new List<double>()), []);
        char separator = SeparatorOf(text);
        (int headerLine, int[] places, int width) = FindHeader(text, separator, form.Columns);
        int needed = places.Max() + 1;
        var marks = new DecimalMarks();
        List<string> fields = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            Split(lines.Untrimmed, separator, fields);
            if (lines.Number <= headerLine || fields.Count == 0 || (headerLine == 0 && table.Lines.Count == 0 && IsTitle(fields, width)))
            {
                continue;
            }

            var origin = new Origin(source, lines.Number);
            if (fields.Count > width || fields.Count < needed)
            {
                string hint = separator == ',' && fields.Count > width ? ". With decimal commas, separate the columns with semicolons" : "";
                throw new InputException(origin, null, $"each row needs {form.Row} in {width} columns, and this has {fields.Count}{hint}");
            }

            for (int i = 0; i < places.Length; i++)
            {
                table.Columns[i].Add(Value(fields[places[i]], form.Columns[i], origin, marks));
            }

            table.Lines.Add(lines.Number);
        }

        marks.Check(separator);
        return table.Lines.Count > 0 ? table : throw new InputException(new Origin(source), null, $"the table has no rows of {form.Row}");
    }

    public List<int> Indices(int column) => Columns[column].ConvertAll(index => (int)index);

    private static double Value(string field, TableColumn column, Origin origin, DecimalMarks marks)
    {
        if (column.IsIndex)
        {
            return Numbers.TryWhole(field, out int index)
                ? index
                : throw new InputException(origin, column.Name, $"must be a whole number from 0, not {Text.Quote(field)}");
        }

        marks.Note(field, origin, column.Name);
        string sign = column.IsSigned ? "" : " that is not negative";
        return Numbers.TryParse(field.Replace(',', '.'), out double value) && (value >= 0 || column.IsSigned)
            ? value
            : throw new InputException(origin, column.Name, $"must be a finite number{sign}, with no thousands separator, not {Text.Quote(field)}");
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

    /// <summary>The last of the opening lines that names the columns, and where they are. One index may have any name.</summary>
    private static (int Line, int[] Places, int Width) FindHeader(string text, char separator, TableColumn[] columns)
    {
        (int, int[], int) header = (0, [.. Enumerable.Range(0, columns.Length)], columns.Length);
        List<string> fields = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            Split(lines.Untrimmed, separator, fields);
            if (fields.Count(IsNumber) >= 2 && IsNumber(fields[0]))
            {
                break;
            }

            int[] places = Array.ConvertAll(columns, column => fields.FindIndex(column.Names.IsMatch));
            if (fields.Count == columns.Length && Array.IndexOf(places, -1) is >= 0 and int unnamed && columns[unnamed].IsIndex)
            {
                places[unnamed] = Enumerable.Range(0, fields.Count).Except(places).First();
            }

            if (places.All(place => place >= 0 && fields[place].Length > 0) && !fields.Any(IsNumber))
            {
                header = (lines.Number, places, fields.Count);
            }
        }

        return header;
    }

    private static bool IsNumber(string field) => Numbers.TryParse(field.Replace(',', '.'), out _);

    /// <summary>A line that could be a damaged row, such as "O,0.5", is not taken for a title.</summary>
    private static bool IsTitle(List<string> fields, int width) =>
        !IsNumber(fields[0]) && (fields.Count != width || !IsNumber(fields[1]) || fields[0].Count(char.IsLetter) >= 3);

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

    [GeneratedRegex(@"^-?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Thousands();

    /// <summary>Catches a table in which a comma or a point might separate thousands.</summary>
    private sealed class DecimalMarks
    {
        private (string Field, Origin Origin, string Column)? doubtfulComma;
        private (string Field, Origin Origin, string Column)? doubtfulPoint;
        private bool decimalComma;

        public void Note(string field, Origin origin, string column)
        {
            bool comma = field.Contains(',');
            if (!Thousands().IsMatch(field))
            {
                decimalComma |= comma;
            }
            else if (comma)
            {
                doubtfulComma ??= (field, origin, column);
            }
            else
            {
                doubtfulPoint ??= (field, origin, column);
            }
        }

        public void Check(char separator)
        {
            bool commas = decimalComma || (separator == ';' && doubtfulComma is not null);
            if ((commas ? doubtfulPoint : doubtfulComma) is var (field, origin, column))
            {
                throw new InputException(
                    origin, column, $"{Text.Quote(field)} could be a decimal or thousands. Use one decimal mark throughout, and no thousands separator");
            }
        }
    }
}
