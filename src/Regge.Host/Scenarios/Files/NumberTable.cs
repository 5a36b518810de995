using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Columns of numbers in the order of their form, with the line of each row. An index that is left out is empty.</summary>
internal sealed partial record NumberTable(List<double>[] Columns, List<int> Lines, TableHeader Header)
{
    /// <summary>
    /// Reads a table as a spreadsheet, NumPy, pandas or a person saves it: with commas, semicolons, tabs or spaces; decimal
    /// commas; a header or none; a title above it; and empty rows. What could mean two things is an error.
    /// </summary>
    public static NumberTable Read(string text, string source, TableForm form)
    {
        var marks = new DecimalMarks();
        NumberTable table = ReadPart(text, new Origin(source), form, TableHeader.Find(text, source, form), marks);
        marks.Check(table.Header.Separator);
        return table.Lines.Count > 0 ? table : throw new InputException(new Origin(source), null, $"the table has no rows of {form.Row}");
    }

    /// <summary>Reads some whole lines of a table.</summary>
    /// <param name="before">The file, and the last line before these.</param>
    public static NumberTable ReadPart(string text, Origin before, TableForm form, TableHeader header, DecimalMarks marks)
    {
        var table = new NumberTable(Array.ConvertAll(form.Columns, _ => new List<double>()), [], header);
        (int headerLine, char separator, int width, int[] places, _) = header;
        int needed = places.Max() + 1;
        List<string> fields = [];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            Origin origin = before with { Line = before.Line + lines.Number };
            Fields.Split(width == 1 ? lines.Current.TrimEnd(",;") : lines.Untrimmed, separator, fields);
            if (width == 1 && origin.Line > headerLine && lines.Current is "\"\"")
            {
                // This is how pandas writes a missing value in a single column. Passing over it would move every later mass.
                throw new InputException(origin, form.Columns[^1].Name, "is blank; give 0 where there is none");
            }

            if (origin.Line <= headerLine || fields.Count == 0 || (headerLine + before.Line + table.Lines.Count == 0 && IsTitle(fields, width)))
            {
                continue;
            }

            if (fields.Count > width || fields.Count < needed)
            {
                string hint = separator == ',' && fields.Count > width ? ". With decimal commas, separate the columns with semicolons" : "";
                throw new InputException(origin, null, $"each row needs {form.Row} in {width} columns, and this has {fields.Count}{hint}");
            }

            for (int i = 0; i < places.Length; i++)
            {
                if (places[i] >= 0)
                {
                    table.Columns[i].Add(Value(fields[places[i]], form.Columns[i], origin, marks));
                }
            }

            table.Lines.Add(origin.Line);
        }

        return table;
    }

    public List<int> Indices(int column) => Columns[column].ConvertAll(index => (int)index);

    private static double Value(string field, TableColumn column, Origin origin, DecimalMarks marks)
    {
        if (SpreadsheetErrors.Is(field))
        {
            throw new InputException(origin, column.Name, $"{Text.Quote(field)} is a spreadsheet's mark for an error. Put the number in its place");
        }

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

    /// <summary>A line that could be a damaged row, such as "O,0.5", is not taken for a title.</summary>
    private static bool IsTitle(List<string> fields, int width) =>
        !Fields.IsNumber(fields[0]) && (fields.Count != width || width == 1 || !Fields.IsNumber(fields[1]) || fields[0].Count(char.IsLetter) >= 3);

    [GeneratedRegex(@"^-?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Thousands();

    /// <summary>Catches a table in which a comma or a point might separate thousands.</summary>
    internal sealed class DecimalMarks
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
