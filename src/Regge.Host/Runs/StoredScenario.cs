using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>A scenario as a result folder keeps it: <c>scenario.yaml</c> with its input files beside it.</summary>
internal sealed partial class StoredScenario
{
    public const string FileName = "scenario.yaml";

    private readonly Dictionary<string, string> names = [];
    private readonly List<(string Name, byte[] Bytes)> files = [];

    public StoredScenario(Job job)
    {
        foreach (FileName input in job.Inputs.DistinctBy(input => input.Path))
        {
            // A file keeps its name unless that is odd, taken, or one that a result could have.
            string name = Path.GetFileName(input.Path);
            IEnumerable<string> taken = names.Values.Concat(job.Layout.Tables.Select(TableFiles.FileOf));
            for (int n = 1; !Harmless().IsMatch(name) || taken.Contains(name, StringComparer.OrdinalIgnoreCase); n++)
            {
                name = $"input-{n}.txt";
            }

            names[input.Path] = name;
            files.Add((name, job.Files.Bytes(input)));
        }

        files.Add((FileName, Encoding.UTF8.GetBytes(ScenarioWriter.Write(job.Settings, input => names[input.Path]))));
        Fingerprint = Digest(files.Select(file => file.Bytes));
    }

    /// <summary>Changes with the scenario, its input files and the program's version.</summary>
    public string Fingerprint { get; }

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

    public void WriteTo(string folder) => files.ForEach(file => File.WriteAllBytes(Path.Combine(folder, file.Name), file.Bytes));

    [GeneratedRegex(
        @"\A(?!(scenario|summary|manifest|trajectory|counterparts|slices|sweep|runs)(\.|\z)|(power|departure|rays|convergence)\.(csv|json)\z"
        + @"|.*\.(svg|html?|xhtml|xml|js|fits)\z)[a-z0-9][a-z0-9._-]{0,99}\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Harmless();
}
