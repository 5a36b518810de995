using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Starts;

/// <summary>Finds the files of a set, which are NAME.0, NAME.1 … or NAME.0.hdf5 …, from its stem or from any one of them.</summary>
internal static partial class GadgetPieces
{
    private static readonly string[] Endings = ["", ".hdf5", ".h5"];

    public static FileName[] Find(InputFiles files, FileName named)
    {
        // The stem may have the pieces' ending too.
        string ending = Path.GetExtension(named.Path), stem = named.Path[..^ending.Length];
        string[] candidates = [.. Endings.SelectMany(end => new[] { named.Path + end, $"{named.Path}.0{end}" }), $"{stem}.0{ending}"];
        FileName one = candidates.Select(path => named with { Path = path }).FirstOrDefault(files.Exists) ?? named;
        using GadgetPiece piece = GadgetPiece.Open(files, one);
        double count = piece.Header.Files;
        if (count <= 1)
        {
            return [one];
        }

        Match parts = Numbered().Match(one.Path) is { Success: true } match ? match : throw new InputException(
            named.Origin, GadgetSet.Key, $"{Text.Quote(one.Path)} is one of {count} files, but is not named as one, like NAME.0 or NAME.0.hdf5");
        return
        [
            .. Enumerable.Range(0, (int)Math.Min(count, int.MaxValue))
                .Select(index => named with { Path = $"{parts.Groups["stem"]}.{index}{parts.Groups["ending"]}" })
                .Select(file => files.Exists(file) ? file : throw new InputException(
                    named.Origin, GadgetSet.Key, $"the set has {count} files, and {Text.Quote(Path.GetFileName(file.Path))} is missing")),
        ];
    }

    [GeneratedRegex(@"\A(?<stem>.*)\.[0-9]+(?<ending>\.[A-Za-z][A-Za-z0-9]*)?\z")]
    private static partial Regex Numbered();
}
