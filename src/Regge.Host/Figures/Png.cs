using System.Buffers.Binary;
using System.IO.Compression;
using OxyPlot;

namespace Regge.Host.Figures;

/// <summary>Writes a picture of at most 256 colours as PNG. OxyPlot's own encoder does not compress.</summary>
internal static class Png
{
    private static readonly uint[] Remainders =
        [.. Enumerable.Range(0, 256).Select(n => Enumerable.Range(0, 8).Aggregate((uint)n, (c, _) => (c >> 1) ^ ((c & 1) * 0xEDB88320)))];

    /// <param name="pixels">Each pixel's place in the palette, row by row from the top.</param>
    public static byte[] Encode(byte[] pixels, int width, IEnumerable<OxyColor> palette)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            // Filter 2 stores each row less the one above it, which is small in a smooth picture.
            byte[] row = [2, .. new byte[width]];
            for (int start = 0; start < pixels.Length; start += width)
            {
                for (int x = 0; x < width; x++)
                {
                    row[x + 1] = (byte)(pixels[start + x] - (start == 0 ? 0 : pixels[start + x - width]));
                }

                zlib.Write(row);
            }
        }

        return
        [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)(pixels.Length / width)), 8, 3, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. palette.SelectMany(colour => (byte[])[colour.R, colour.G, colour.B])]),
            .. Chunk([.. "IDAT"u8, .. packed.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] named) => [.. BigEndian((uint)named.Length - 4), .. named, .. BigEndian(Crc(named))];

    private static uint Crc(byte[] bytes) => ~bytes.Aggregate(uint.MaxValue, (crc, next) => Remainders[(byte)crc ^ next] ^ (crc >> 8));

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
