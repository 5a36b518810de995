using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>Reads k and P, as two columns or as two rows. <see cref="SpectrumHeader"/> judges the words around them.</summary>
internal static partial class SpectrumFile
{
    private static readonly TableForm Form = TableForm.Spectrum;

    /// <param name="isStored">Whether a result was made from the file, so that its name and its words have been judged already.</param>
    public static NumberTable Read(NpyFile array, bool isStored)
    {
        if (!isStored)
        {
            SpectrumHeader.CheckName(array.Source);
        }

        return array.Rows > 2 && array.Width > 2
            ? throw TooWide(new Origin(array.Source), Math.Min(array.Rows, array.Width))
            : RefuseLogarithms((array.Rows == 2 && array.Width > 2 ? array.Transposed() : array).ToTable(Form), array.Source);
    }

    /// <param name="isStored">Whether a result was made from the file, so that its name and its words have been judged already.</param>
    public static NumberTable Read(string text, string source, bool isStored)
    {
        char separator = Fields.SeparatorOf(text);
        List<(int Line, string Text)> words = [];
        List<(int Line, string[] Fields)> rows = [];
        for (var lines = new Lines(text, withComments: true); lines.MoveNext();)
        {
            // Only the first rows are needed to tell the table's shape.
            string[] fields = rows.Count > 3 ? [] : [.. Split(lines.Current.ToString(), separator)];
            bool isRow = fields.Count(Fields.IsNumber) >= 2 && fields.Skip(1).Count(Fields.IsNumber) * 2 >= fields.Length;
            if (isRow)
            {
                rows.Add((lines.Number, fields));
            }
            else if (rows.Count == 0 || lines.Current.IsEmpty)
            {
                words.Add((lines.Number, string.Concat(lines.Current, lines.Comment)));
            }
        }

        bool isLying = rows is [.., { Fields.Length: > 3 }] && (rows.Count == 2 || (rows.Count == 3 && Fields.AreCounting(rows[0].Fields)));
        string bare = WithoutUnits(separator == ' ' ? Comment().Replace(text, comment => comment.Value.Replace(',', ' ')) : text, separator);
        bool namesLinear = !isLying && NamesLinear(bare, source);
        if (!isStored)
        {
            SpectrumHeader.CheckName(source, namesLinear);
            SpectrumHeader.Check(words, source, namesLinear);
        }

        return RefuseLogarithms(
            isLying ? FromRows(rows[^2], rows[^1], source) : FromColumns(bare, source, namesLinear ? TableForm.LinearSpectrum : Form, rows), source);
    }

    /// <summary>Whether a header picks out the linear spectrum among more than two columns.</summary>
    private static bool NamesLinear(string text, string source)
    {
        try
        {
            return TableHeader.Find(text, source, TableForm.LinearSpectrum).Names.Length > 2;
        }
        catch (InputException)
        {
            // The header has two columns, and may call the power by any of its names.
            return false;
        }
    }

    /// <summary>One negative wave number is a slip, which the model reports with its line.</summary>
    private static NumberTable RefuseLogarithms(NumberTable table, string source) => table.Columns[0].Count(k => k < 0) < 2 ? table : throw new InputException(
        new Origin(source), null, $"the first column has negative numbers, so it seems to hold logarithms, and not k itself. {SpectrumHeader.FromLogarithms}");

    /// <summary>The units have been checked, and would now be taken for a row or for more columns. Every line keeps its number.</summary>
    private static string WithoutUnits(string text, char separator) => RowOfUnits().Replace(separator == ' ' ? UnitsApart().Replace(text, "") : text, "");

    private static IEnumerable<string> Split(string line, char separator) =>
        line.Split(separator).Select(field => field.Trim().Trim('"').Trim()).Where(field => field.Length > 0);

    private static NumberTable FromColumns(string text, string source, TableForm form, List<(int Line, string[] Fields)> rows)
    {
        TableHeader header = TableHeader.Find(text, source, form);
        var origin = new Origin(source, header.Line);
        if (header.Names.Length == 0 && rows.Count > 0 && rows.Min(row => row.Fields.Length) is int width && width > header.Width && !IsCutAtCommas(rows))
        {
            throw TooWide(new Origin(source, rows[0].Line), width);
        }

        if (header.Names.Where(name => form.Columns[1].IsNamed(name)).ToArray() is [string first, string second, ..])
        {
            throw new InputException(origin, null, $"both {Text.Quote(first)} and {Text.Quote(second)} could be the power. Keep only today's linear P");
        }

        if (Array.FindIndex(header.Names, RedshiftName().IsMatch) is >= 0 and int place)
        {
            var redshifts = new TableForm("a redshift", [Form.Columns[0], new(header.Names[place], RedshiftName(), IsSigned: true)]);
            SpectrumHeader.CheckRedshift(NumberTable.Read(text, source, redshifts).Columns[1].MaxBy(Math.Abs), origin);
        }

        // No spectrum has k = 0, so a first row of 0 and 1 is the header that pandas gives to unnamed columns.
        NumberTable table = NumberTable.Read(text, source, form);
        return table.Columns is [[0, _, ..], [1, ..]]
            ? table with { Columns = [table.Columns[0][1..], table.Columns[1][1..]], Lines = table.Lines[1..] }
            : table;
    }

    /// <summary>Whether numbers with decimal commas were parted by commas too. The reader of tables says what to do about that.</summary>
    private static bool IsCutAtCommas(List<(int Line, string[] Fields)> rows) =>
        !rows.Any(row => row.Fields.Any(field => field.AsSpan().ContainsAny('.', ',')));

    /// <summary>What <c>numpy.savetxt(path, [k, P])</c> writes. Each row may begin with its name, or with the index of pandas.</summary>
    private static NumberTable FromRows((int Line, string[] Fields) k, (int Line, string[] Fields) power, string source)
    {
        (k, power) = Form.Columns[0].IsNamed(power.Fields[0]) ? (power, k) : (k, power);
        int skipped = !Fields.IsNumber(k.Fields[0]) || (k.Fields[0], power.Fields[0]) is ("0", "1") ? 1 : 0;
        List<double> Values((int Line, string[] Fields) row, TableColumn column) =>
        [
            .. row.Fields.Skip(skipped).Select(field => Numbers.TryParse(field.Replace(',', '.'), out double value)
                ? value
                : throw new InputException(new Origin(source, row.Line), column.Name, $"must be a finite number, not {Text.Quote(field)}")),
        ];
        (List<double> ks, List<double> powers) = (Values(k, Form.Columns[0]), Values(power, Form.Columns[1]));
        return ks.Count == powers.Count
            ? new NumberTable([ks, powers], [.. ks.Select(_ => 0)], new TableHeader(0, ' ', 2, [0, 1], []))
            : throw new InputException(new Origin(source, power.Line), null, $"there are {ks.Count} wave numbers, and {powers.Count} powers");
    }

    private static InputException TooWide(Origin origin, int width) => new(
        origin, null, $"a spectrum has two columns, k and P, and this has {width}, as a file of transfer functions does. {SpectrumHeader.RightFiles}");

    /// <summary>A unit in brackets after a column's name, as in "k (h/Mpc)". Where spaces part the columns, it would count as one.</summary>
    [GeneratedRegex(@"(?<= )(\[[^\]\n]{1,40}\]|\([^)\n]{1,40}\))\S*")]
    private static partial Regex UnitsApart();

    /// <summary>A comment may list the columns with commas, although spaces part them.</summary>
    [GeneratedRegex("^ *#.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    /// <summary>A line of units under the header, which names neither k nor P.</summary>
    [GeneratedRegex(@"^[^\na-gi-zA-Z]{0,40}(Mpc[^\na-gi-zA-Z]{0,40})+$", RegexOptions.Multiline)]
    private static partial Regex RowOfUnits();

    [GeneratedRegex("^(z|redshift)$", RegexOptions.IgnoreCase)]
    private static partial Regex RedshiftName();
}
