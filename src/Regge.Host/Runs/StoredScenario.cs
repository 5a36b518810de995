using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Runs;

/// <summary>A scenario as a result folder keeps it: <c>scenario.yaml</c>, beside copies of its input files and a record of any that are too large.</summary>
internal sealed partial class StoredScenario
{
    public const string FileName = "scenario.yaml";

    private readonly Job job;

    /// <summary>The name in the folder of each file that the scenario names, or of its first piece.</summary>
    private readonly Dictionary<string, string> names = [];
    private readonly List<(string Name, byte[] Bytes)> copies = [];
    private readonly Dictionary<string, StartFile> large = [];

    public StoredScenario(Job job)
    {
        this.job = job;
        foreach (FileName input in job.Inputs.DistinctBy(input => input.Path))
        {
            StartFile? start = job.Files.Starts.Named(input);
            FileName[] pieces = start?.Pieces ?? [input];

            // A file keeps its name unless that is odd, taken, or one that a result could have.
            string[] own = [.. pieces.Select(piece => Path.GetFileName(piece.Path))];
            string[] taken = [.. copies.Select(copy => copy.Name), .. job.Layout.Tables.Select(TableFiles.FileOf), LargeInput.FileName];
            for (int n = 1; own.Any(name => !Harmless().IsMatch(name) || taken.Contains(name, StringComparer.OrdinalIgnoreCase)); n++)
            {
                own = [.. pieces.Select((_, index) => pieces.Length == 1 ? $"input-{n}.txt" : $"input-{n}.{index}")];
            }

            names[input.Path] = own[0];
            if (start is not null && job.Files.Starts.IsLarge(start))
            {
                large[input.Path] = start;
            }
            else
            {
                copies.AddRange(own.Zip(pieces.Select(piece => job.Files.Bytes(piece))));
            }
        }

        IEnumerable<byte[]> sizes = large.Values.SelectMany(start => start.Pieces).Select(piece => BitConverter.GetBytes(job.Files.Starts.SizeOf(piece)));
        QuickFingerprint = Digest([.. copies.Select(copy => copy.Bytes), Yaml(input => names[input.Path]), .. sizes]);
    }

    /// <summary>Changes with the scenario, its input files and the program's version.</summary>
    public string Fingerprint => large.Count == 0
        ? QuickFingerprint
        : Digest(LargeInputs.SelectMany(input => input.Files).Select(file => file.Sha256).Prepend(QuickFingerprint).Select(Encoding.UTF8.GetBytes));

    /// <summary>The same, but of a large input it has only the size, and so reads none of it.</summary>
    public string QuickFingerprint { get; }

    public LargeInput[] LargeInputs => [.. large.Values.Select(start => new LargeInput(start.Count, [.. start.Pieces.Select(job.Files.Starts.Hashed)]))];

    /// <summary>A digest of some parts and the program's version.</summary>
    public static string Digest(IEnumerable<byte[]> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (byte[] part in parts.Prepend(Encoding.UTF8.GetBytes(Summary.Version)))
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"{part.Length}:"));
            hash.AppendData(part);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public void WriteTo(string folder)
    {
        string PathOf(FileName input) =>
            large.TryGetValue(input.Path, out StartFile? start) ? job.Files.Starts.Hashed(start.Pieces[0]).Path : names[input.Path];
        copies.ForEach(copy => File.WriteAllBytes(Path.Combine(folder, copy.Name), copy.Bytes));
        File.WriteAllBytes(Path.Combine(folder, FileName), Yaml(PathOf));
        LargeInput.Write(folder, LargeInputs);
    }

    private byte[] Yaml(Func<FileName, string> rename) => Encoding.UTF8.GetBytes(ScenarioWriter.Write(job.Settings, rename));

    [GeneratedRegex(
        @"\A(?!(scenario|summary|manifest|trajectory|counterparts|slices|sweep|runs)(\.|\z)|(power|departure|rays|convergence)\.(csv|json)\z"
        + @"|.*\.(svg|html?|xhtml|xml|js|fits)\z)[a-z0-9][a-z0-9._-]{0,99}\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Harmless();
}
