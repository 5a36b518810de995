using System.IO.Compression;

namespace Regge.Host.Service.Http;

/// <summary>A result's files as one ZIP archive, which is sent as it is made.</summary>
internal static class Archive
{
    /// <param name="folder">The folder into which the files unpack.</param>
    /// <param name="names">The files' names. The host chose them, and none has a folder.</param>
    public static async Task Write(
        Stream output, string folder, IEnumerable<string> names, Func<string, Stream> open, DateTimeOffset time, CancellationToken cancellation)
    {
        // It is closed only when it is whole, so that an archive that was cut short has no directory, and cannot pass for a whole one.
        ZipArchive zip = await ZipArchive.CreateAsync(output, ZipArchiveMode.Create, leaveOpen: true, entryNameEncoding: null, cancellation);
        foreach (string name in names)
        {
            ZipArchiveEntry entry = zip.CreateEntry($"{folder}/{name}", CompressionLevel.Fastest);
            entry.LastWriteTime = time;
            await using Stream from = open(name), to = await entry.OpenAsync(cancellation);
            await from.CopyToAsync(to, cancellation);
        }

        await zip.DisposeAsync();
    }
}
