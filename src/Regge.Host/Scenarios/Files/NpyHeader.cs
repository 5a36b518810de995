using System.Text;
using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <summary>The text with which <c>numpy.save</c> begins a file.</summary>
/// <param name="Fields">What each element holds. A plain array has one field, with no name.</param>
/// <param name="Length">Its own bytes, after which the array starts.</param>
internal sealed partial record NpyHeader((string Name, ElementType Type)[] Fields, long[] Shape, bool IsByColumn, int Length)
{
    public const string NotNumbers = "this NumPy array must hold integers or floats of at most 64 bits. Save array.astype(float) instead";

    private const string Number = "(?<order>[<>|=]?)((?<kind>[iu])(?<size>[1248])|(?<kind>f)(?<size>[248]))";

    public bool IsPlain => Fields is [("", _)];

    public int ElementSize => Fields.Sum(each => each.Type.Size);

    public static bool Is(ReadOnlySpan<byte> bytes) => bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', _, _, _, _, _, _, ..];

    /// <summary>Reads it, and leaves the stream at the array, which must fill the rest of the file's bytes.</summary>
    public static NpyHeader Read(Stream stream, long bytes, string source)
    {
        InputException Fault(string problem) => new(new Origin(source), null, problem);
        byte[] Take(long count)
        {
            byte[] taken = new byte[Math.Min(count, 1 << 16)];
            return stream.ReadAtLeast(taken, taken.Length, throwOnEndOfStream: false) == count
                ? taken
                : throw Fault("this NumPy file ends inside its header; it may have been cut short");
        }

        // The header's length takes two bytes in version 1, and four in the later ones.
        var ofLength = new ElementType('u', Take(8)[6] == 1 ? 2 : 4, false);
        string text = Encoding.Latin1.GetString(Take((long)ofLength.Bits(Take(ofLength.Size))));
        Match type = Type().Match(text) is { Success: true } found ? found : throw Fault(NotNumbers);
        Match shape = Sizes().Match(text) is { Success: true } sizes ? sizes : throw Fault("this NumPy file's header gives no shape");
        string Part(string name, int index) => type.Groups[name].Captures.ElementAtOrDefault(index)?.Value ?? "";
        var header = new NpyHeader(
            [
                .. Enumerable.Range(0, type.Groups["kind"].Captures.Count)
                    .Select(i => (Part("name", i), new ElementType(Part("kind", i)[0], int.Parse(Part("size", i)), Part("order", i) is ">"))),
            ],
            [.. shape.Groups["size"].Captures.Select(size => long.Parse(size.ValueSpan))],
            ByColumn().IsMatch(text),
            8 + ofLength.Size + text.Length);
        double needed = header.Shape.Aggregate((double)header.ElementSize, (product, size) => product * size);
        return needed == bytes - header.Length
            ? header
            : throw Fault($"this NumPy file must hold one whole array, of {needed:F0} bytes, and it has {bytes - header.Length}");
    }

    [GeneratedRegex($"""['"]descr['"]\s*:\s*(['"]{Number}['"]|\[(\s*\(['"](?<name>[^'"]+)['"],\s*['"]{Number}['"]\),?)+\s*\])""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*((?<size>[0-9]{1,18})L?\s*(,\s*|(?=\))))*\)""")]
    private static partial Regex Sizes();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex ByColumn();
}
