using System.Text;

namespace Regge.Host.Scenarios;

/// <summary>The one place where users' files become text.</summary>
internal static class Decoding
{
    /// <summary>Reads a file, or refuses it unread if it is over the limit.</summary>
    public static byte[] ReadFile(string path, int limit, Origin origin, string? key = null) => WithFile(path, origin, key, stream =>
    {
        using (stream)
        {
            return Read(stream, limit, origin, key);
        }
    });

    /// <summary>Opens a file, which is then the function's to close.</summary>
    public static T WithFile<T>(string path, Origin origin, string? key, Func<FileStream, T> use)
    {
        string subject = key is null ? "" : $" {Text.Quote(path)}";
        try
        {
            return Directory.Exists(path)
                ? throw new InputException(origin, key, $"a file is needed, and this is a folder{subject}")
                : use(File.OpenRead(path));
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(origin, key, $"there is no such file{subject}");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(origin, key, $"the file cannot be read: {e.Message}");
        }
    }

    public static byte[] Read(Stream stream, int limit, Origin origin, string? key = null)
    {
        InputException TooLarge() => new(origin, key, $"the file is larger than the limit of {limit >> 20} MiB");
        long known = stream.CanSeek ? stream.Length : 0;
        using var bytes = new MemoryStream(known <= limit ? (int)known : throw TooLarge());
        byte[] buffer = new byte[16384];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            bytes.Write(buffer, 0, bytes.Length + count <= limit ? count : throw TooLarge());
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    /// <summary>UTF-8, -16 or -32, with or without a mark; null if the bytes are none of them.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => bytes is [0xEF, 0xBB, 0xBF, ..] || System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };

    /// <summary>It is Windows-1252 if the bytes are not Unicode.</summary>
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => Detect(bytes) ?? CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;

    /// <summary>The text, with every line ending as LF.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string source)
    {
        string text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
        return text.Contains('\0')
            ? throw new InputException(new Origin(source), null, "this is not a text file; save it as plain text in UTF-8")
            : text.Replace("\r\n", "\n").Replace('\r', '\n');
    }
}
