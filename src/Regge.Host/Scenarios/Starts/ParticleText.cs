using System.Text;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Scenarios.Starts;

/// <summary>A table of particles as text. It is parsed some lines at a time: once to check and count it, and again whenever its rows are wanted.</summary>
internal sealed class ParticleText : ParticleTable
{
    private const int LinesAtOnce = 1 << 13;

    private readonly InputFiles files;
    private readonly Encoding encoding;
    private readonly TableHeader header;
    private readonly TableForm form = new(Row, Columns);

    /// <summary>The rows before each part, and then all of them.</summary>
    private readonly List<long> starts = [0];

    /// <param name="head">The file's first bytes.</param>
    public ParticleText(InputFiles files, FileName file, byte[] head)
        : base(file)
    {
        this.files = files;
        int end = head.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r');
        encoding = Decoding.EncodingOf(end < 4 ? head : head.AsSpan(0, end));
        if (encoding.GetString(head).Contains('\0') || (end < 0 && head.Length == 1 << 16))
        {
            throw Fault($"this is neither a .npy file nor text with a line for each particle. Gadget's files go under {GadgetSet.Key}");
        }

        header = FindHeader(Parts().FirstOrDefault(""));
        var marks = new NumberTable.DecimalMarks();
        foreach ((int index, string text) in Parts().Index())
        {
            starts.Add(starts[^1] + Parse(text, index, marks).Lines.Count);
        }

        marks.Check(header.Separator);
        Count = Counted(starts[^1]);
    }

    public override IEnumerable<GivenParticle> Read(int first, int count)
    {
        foreach ((int index, string text) in Parts().Index().Take(starts.Count - 1).TakeWhile(part => starts[part.Index] < (long)first + count))
        {
            List<double>[] values = starts[index + 1] > first ? Parse(text, index, new()).Columns : [[]];
            for (int row = (int)Math.Max(0, first - starts[index]); row < Math.Min(values[0].Count, first + (long)count - starts[index]); row++)
            {
                yield return ParticleOf(column => values[column][row]);
            }
        }
    }

    private NumberTable Parse(string text, int part, NumberTable.DecimalMarks marks) =>
        NumberTable.ReadPart(text, new Origin(Pieces[0].Path, part * LinesAtOnce), form, header, marks);

    /// <summary>The header is a line above the numbers that is as wide as they are. NumPy writes it as a comment, in any punctuation.</summary>
    private TableHeader FindHeader(string text)
    {
        char separator = Fields.SeparatorOf(text);
        List<(int Line, string[] Names, bool IsComment)> above = [];
        List<string> fields = [];
        var lines = new Lines(text, withComments: true);
        bool hasRows;
        while (hasRows = lines.MoveNext())
        {
            bool isComment = lines.Current.IsEmpty;
            Fields.Split(isComment ? lines.Comment.Trim("# ") : lines.Untrimmed, separator, fields);

            // pandas calls unnamed columns 0, 1, 2 …, with a blank above its own index.
            bool isCounting = fields.Count > 3 && Fields.AreCounting(fields.SkipWhile(field => field == ""));
            if (!isComment && !isCounting && fields.Count(Fields.IsNumber) >= Math.Max(2, fields.Count - 2))
            {
                break;
            }

            string[] words = lines.Comment.ToString().Split(['#', ',', ';', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            above.Add((lines.Number, isComment && fields.Count < 2 ? words : [.. fields], isComment));
        }

        int width = hasRows ? fields.Count : throw Fault($"the table has no rows of {Row}");
        (int line, string[] names, _) = above
            .Where(each => each.Names.Length >= width && (!each.IsComment || (each.Names.Length == width && each.Names.Any(Columns[0].IsNamed))))
            .Where(each => each.Names.Length == width || each.Names.Any(Columns[0].IsNamed))
            .OrderBy(each => (each.Names.Any(Columns[0].IsNamed), !each.IsComment)).LastOrDefault((0, [], false));
        int index = names is ["", ..] ? 1 : 0;
        FindColumns(names[index..], Math.Max(width, names.Length) - index, new Origin(Pieces[0].Path, line > 0 ? line : lines.Number));

        // A row of units may follow it.
        line = above.SkipWhile(each => each.Line <= line).TakeWhile(each => !each.Names.Any(Fields.IsNumber)).Select(each => each.Line).LastOrDefault(line);
        return new TableHeader(line, separator, Math.Max(width, names.Length), [.. Places.Select(place => place < 0 ? place : place + index)], names);
    }

    private IEnumerable<string> Parts()
    {
        using var reader = new StreamReader(files.Open(Pieces[0], Key), encoding, detectEncodingFromByteOrderMarks: true);
        var part = new StringBuilder();
        for (long count = 1; reader.ReadLine() is string line; count++)
        {
            part.Append(line.AsSpan().TrimEnd('\u001A')).Append('\n');
            if (count % LinesAtOnce == 0 || reader.Peek() < 0)
            {
                yield return part.ToString();
                part.Clear();
            }
        }
    }
}
