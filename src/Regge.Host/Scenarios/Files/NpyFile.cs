using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>What <c>numpy.save</c> writes: a header in text, and then an array's bytes.</summary>
internal static partial class NpyFile
{
    public static bool Is(ReadOnlySpan<byte> bytes) => bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', _, _, _, _, _, _, ..];

    /// <summary>An array of one or two dimensions as text, with a row on each line.</summary>
    public static string ToText(ReadOnlySpan<byte> bytes, string source)
    {
        int start = bytes[8..].IndexOf("}"u8) is >= 0 and < 4096 and int brace ? 8 + brace : 0;
        Match header = Header().Match(Encoding.Latin1.GetString(bytes[..start]));
        ReadOnlySpan<byte> data = bytes[(start + bytes[start..].IndexOf((byte)'\n') + 1)..];
        string type = header.Groups["type"].Value;
        long rows = header.Success ? long.Parse(header.Groups["rows"].ValueSpan) : 0;
        int width = header.Groups["width"].Success ? int.Parse(header.Groups["width"].ValueSpan) : 1, size = header.Success ? type[1] - '0' : 0;
        if (!header.Success || rows * width * size != data.Length)
        {
            throw new InputException(
                new Origin(source), null, "this NumPy file must hold one whole array of plain numbers, in one or two dimensions. Save it with numpy.savetxt");
        }

        var text = new StringBuilder();
        for (int k = 0; k < rows * width; k++)
        {
            ReadOnlySpan<byte> item = data[(size * (header.Groups["order"].ValueSpan is "True" ? (int)((k % width * rows) + (k / width)) : k))..];
            double value = type switch
            {
                "f8" => BinaryPrimitives.ReadDoubleLittleEndian(item),
                "f4" => BinaryPrimitives.ReadSingleLittleEndian(item),
                "i8" or "u8" => BinaryPrimitives.ReadInt64LittleEndian(item),
                _ => BinaryPrimitives.ReadInt32LittleEndian(item),
            };
            text.Append(double.IsNaN(value) ? "NaN" : Numbers.Format(value)).Append((k + 1) % width == 0 ? '\n' : ' ');
        }

        return text.ToString();
    }

    [GeneratedRegex(@"'descr': '<(?<type>[fiu][48])', 'fortran_order': (?<order>True|False), 'shape': \((?<rows>[0-9]{1,10}),( (?<width>[0-9]{1,2}))?\)")]
    private static partial Regex Header();
}
