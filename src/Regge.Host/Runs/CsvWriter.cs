using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>CSV in UTF-8 with commas, LF, shortest round-trip numbers, and one line a row.</summary>
/// <param name="capacity">How many bytes it is likely to hold.</param>
internal sealed class CsvWriter(int capacity = 4096)
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789._-");

    private readonly ArrayBufferWriter<byte> buffer = new(capacity);
    private readonly Digits[] recent = new Digits[256];
    private bool started;

    public ReadOnlySpan<byte> Written => buffer.WrittenSpan;

    /// <summary>Writes a header and rows of numbers to a file.</summary>
    public static void Save(string path, IEnumerable<string> header, IEnumerable<(string? Label, IEnumerable<double> Values)> rows)
    {
        using FileStream file = File.Create(path);
        var csv = new CsvWriter();
        csv.Row(header);
        foreach ((string? label, IEnumerable<double> values) in rows)
        {
            if (label is not null)
            {
                csv.Add(label);
            }

            foreach (double value in values)
            {
                csv.Add(value);
            }

            csv.EndRow();
            if (csv.Written.Length > 1 << 16)
            {
                file.Write(csv.Written);
                csv.Clear();
            }
        }

        file.Write(csv.Written);
    }

    /// <summary>The fields of a line that this class wrote.</summary>
    public static List<string> Split(string line)
    {
        List<string> fields = [];
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (line[i] == ',' && !quoted))
            {
                string field = line[start..i];
                fields.Add(field is ['"', .. string inner, '"'] ? inner.Replace("\"\"", "\"") : field);
                start = i + 1;
            }
        }

        return fields;
    }

    public void Clear() => buffer.ResetWrittenCount();

    /// <summary>A number, or an empty field for null.</summary>
    public void Add(double? value)
    {
        if (value is not double number || !double.IsFinite(number))
        {
            Add(value is null ? "" : double.IsNaN(value.Value) ? throw new ArgumentException("NaN is never a result") : Numbers.Format(value.Value), true);
            return;
        }

        // Finding the shortest digits is slow, and a table repeats many numbers, some with the other sign.
        double size = Math.Abs(number);
        ref Digits known = ref recent[(int)((BitConverter.DoubleToUInt64Bits(size) * 0x9E3779B97F4A7C15) >> 56)];
        if (known.Length == 0 || known.Size != size)
        {
            known.Length = ShortestDecimal.Write(size, known.Text);
            known.Size = size;
        }

        Span<byte> room = buffer.GetSpan(2 + Digits.Most);
        int comma = started ? 1 : 0, before = comma + (double.IsNegative(number) ? 1 : 0);
        room[0] = (byte)',';
        room[comma] = (byte)'-';
        ((ReadOnlySpan<byte>)known.Text).CopyTo(room[before..]);
        buffer.Advance(before + known.Length);
        started = true;
    }

    /// <summary>Text. What a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    public void Add(string text, bool isNumber = false)
    {
        Separate();
        if (!isNumber && (text is ['-', ..] || text.AsSpan().ContainsAnyExcept(Plain)))
        {
            text = Text.Printable(text);
            text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
            text = text.AsSpan().ContainsAny(",\";") ? '"' + text.Replace("\"", "\"\"") + '"' : text;
        }

        Encoding.UTF8.GetBytes(text, buffer);
    }

    public void Row(IEnumerable<string> fields)
    {
        foreach (string field in fields)
        {
            Add(field);
        }

        EndRow();
    }

    public void EndRow()
    {
        buffer.Write("\n"u8);
        started = false;
    }

    private void Separate()
    {
        if (started)
        {
            buffer.Write(","u8);
        }

        started = true;
    }

    /// <summary>A positive number as it is written.</summary>
    private struct Digits
    {
        public const int Most = 32;

        public double Size;
        public int Length;
        public Bytes Text;

        [InlineArray(Most)]
        public struct Bytes
        {
            private byte first;
        }
    }
}
