using System.Security.Cryptography;

namespace Regge.Host.Service.Storage;

/// <summary>
/// Space that is kept on SQLite's disk, because deleting needs room too. It is a folder of small files, so that it can be
/// given up a little at a time, and whatever filled the disk cannot take it all.
/// </summary>
internal sealed class Reserve
{
    private const int PortionBytes = 256 << 10;
    private const int MostPortions = 32;

    private readonly string folder;
    private readonly int portions;
    private readonly DriveInfo disk;

    /// <summary>The portions numbered below this are on the disk.</summary>
    private int held;

    public Reserve(string root)
    {
        folder = Path.Combine(root, "reserve");
        disk = new DriveInfo(root);
        portions = (int)Math.Clamp(disk.TotalSize / 8 / PortionBytes, 1, MostPortions);
        while (held < portions && new FileInfo(PathOf(held)) is { Exists: true, Length: PortionBytes })
        {
            held++;
        }
    }

    public long FreeBytes => disk.AvailableFreeSpace;

    /// <summary>Gives up one portion. False if there is none left.</summary>
    public bool Release()
    {
        if (held == 0)
        {
            return false;
        }

        File.Delete(PathOf(--held));
        return true;
    }

    /// <summary>Takes back as much as the disk has room for. Returns whether the reserve is whole.</summary>
    public bool Refill()
    {
        try
        {
            for (; held < portions && FreeBytes >= 2 * PortionBytes; held++)
            {
                // A file system that compresses cannot shrink random bytes.
                Directory.CreateDirectory(folder);
                File.WriteAllBytes(PathOf(held), RandomNumberGenerator.GetBytes(PortionBytes));
            }
        }
        catch (Exception e) when (Database.Trouble(e) is not null)
        {
            new FileInfo(PathOf(held)).Delete();
        }

        return held == portions;
    }

    private string PathOf(int portion) => Path.Combine(folder, portion.ToString());
}
