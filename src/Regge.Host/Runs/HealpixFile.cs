using System.Buffers.Binary;
using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>The sky at one redshift as a HEALPix map in ring order: a FITS file with an empty image and a binary table (FITS standard 4.0).</summary>
internal static class HealpixFile
{
    private const int Block = 2880;

    /// <summary>HEALPix's mark for a pixel with no value, which healpy calls UNSEEN.</summary>
    private const double Unseen = -1.6375e30;

    public static string Stem(BoxSky sky, SkyShell shell) => $"sky-{Numbers.Format(shell.Redshift)}{Suffix(sky)}";

    /// <summary>What the name of a file has to tell one of several observers.</summary>
    public static string Suffix(BoxSky sky) => sky.Observer is int observer ? $"-observer-{observer}" : "";

    public static void WriteAll(Job job, History history, string folder)
    {
        foreach ((string name, byte[] header, double[] pixels) in Maps(job, history))
        {
            byte[] table = new byte[WholeBlocks(sizeof(double) * pixels.Length)];
            for (int i = 0; i < pixels.Length; i++)
            {
                BinaryPrimitives.WriteDoubleBigEndian(table.AsSpan(sizeof(double) * i), pixels[i]);
            }

            File.WriteAllBytes(Path.Combine(folder, name), [.. header, .. table]);
        }
    }

    /// <summary>Null if the stored maps are reproduced.</summary>
    public static string? FirstDifference(History history, StoredRun run, double tolerance)
    {
        foreach ((string name, byte[] header, double[] pixels) in Maps(run.Job, history).Where(map => run.Has(map.Name)))
        {
            string path = Path.Combine(run.Folder, name);
            if (!File.Exists(path) || new FileInfo(path).Length != header.Length + WholeBlocks(sizeof(double) * pixels.Length))
            {
                throw new InputException(
                    new Origin(path), null, $"this must be a HEALPix map of {pixels.Length:N0} pixels, and it is missing or has another size");
            }

            byte[] stored = File.ReadAllBytes(path);
            for (int i = 0; i < pixels.Length; i++)
            {
                double old = BinaryPrimitives.ReadDoubleBigEndian(stored.AsSpan(header.Length + (sizeof(double) * i)));
                if (!(Math.Abs(old - pixels[i]) <= tolerance * (1 + Math.Abs(pixels[i]))))
                {
                    return $"{name}, pixel {i}: stored {Numbers.Format(old)}, now {Numbers.Format(pixels[i])}";
                }
            }
        }

        return null;
    }

    private static IEnumerable<(string Name, byte[] Header, double[] Pixels)> Maps(Job job, History history)
    {
        foreach ((BoxSky sky, SkyShell shell) in from sky in history.BoxSkies where sky.Nside is not null from shell in sky.Shells select (sky, shell))
        {
            (int nside, int count) = (sky.Nside!.Value, sky.Directions.Count);
            (string, object, string)[] observer = sky.Observer is int number
                ? [("OBSERVER", number, "counted from 0"), .. "XYZ".Select((axis, i) => ($"OBS_{axis}", (object)sky.Position[i], "[side] its place"))]
                : [];
            byte[] primary = Header(("SIMPLE", true, ""), ("BITPIX", 8, ""), ("NAXIS", 0, ""), ("EXTEND", true, ""));
            (string, object, string)[] distance = job.Cosmology?.LengthUnit is double length
                ?
                [
                    ("DSMOOTH", shell.SmoothDistance, $"[{Numbers.Round(length)} Mpc/h] the smooth d_A"), ("DUNIT", length, "[Mpc/h] the unit of DSMOOTH"),
                    ("DA_MPCH", shell.SmoothDistance * length, "[Mpc/h] the smooth d_A"),
                ]
                : [("DSMOOTH", shell.SmoothDistance, "[scenario's length, G = c = 1] the smooth d_A")];
            byte[] table = Header(
            [
                ("XTENSION", "BINTABLE", ""), ("BITPIX", 8, ""), ("NAXIS", 2, ""), ("NAXIS1", sizeof(double), ""), ("NAXIS2", count, ""),
                ("PCOUNT", 0, ""), ("GCOUNT", 1, ""), ("TFIELDS", 1, ""),
                ("TTYPE1", "RESIDUAL", "d_A over the smooth universe's, less 1"), ("TFORM1", "D", ""),
                ("PIXTYPE", "HEALPIX", ""), ("ORDERING", "RING", ""), ("NSIDE", nside, ""), ("FIRSTPIX", 0, ""), ("LASTPIX", count - 1, ""),
                ("INDXSCHM", "IMPLICIT", ""), ("OBJECT", "FULLSKY", ""), ("BAD_DATA", Unseen, "a ray that has not come so far"),
                ("REDSHIFT", shell.Redshift, ""), .. distance, ("BEAM", history.Diagnostics["beam"], "[rad] the beam's half width"), .. observer,
            ]);
            yield return ($"{Stem(sky, shell)}.fits", [.. primary, .. table],
                [.. Enumerable.Range(0, count).Select(ray => shell.Residual(ray) ?? Unseen)]);
        }
    }

    private static int WholeBlocks(int bytes) => (bytes + Block - 1) / Block * Block;

    private static byte[] Header(params (string Key, object Value, string Comment)[] cards)
    {
        static string Value(object value) => value switch
        {
            string word => $"'{word,-8}'".PadRight(20),
            bool => "T".PadLeft(20),
            double number => number.ToString("0.0###############E+00").PadLeft(20),
            _ => $"{value,20}",
        };
        string text = string.Concat(cards.Select(card => $"{card.Key,-8}= {Value(card.Value)}{(card.Comment == "" ? "" : " / ")}{card.Comment}".PadRight(80)));
        return Encoding.ASCII.GetBytes((text + "END").PadRight(WholeBlocks(text.Length + 80)));
    }
}
