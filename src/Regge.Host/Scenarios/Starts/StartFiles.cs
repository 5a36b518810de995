using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Regge.Host.Scenarios.Starts;

/// <summary>The starts among a scenario's files. Each is opened and hashed once, however many points a sweep has.</summary>
/// <param name="folder">Where relative paths begin; null for files that are not on the disk.</param>
internal sealed class StartFiles(InputFiles files, string? folder)
{
    private readonly ConcurrentDictionary<(string Path, Type Kind), Lazy<StartFile>> opened = new();
    private readonly ConcurrentDictionary<string, Lazy<LargeFile>> hashed = new();
    private readonly ConcurrentDictionary<string, LargeInput> recorded = new();

    /// <summary>Says which file of a stored run's large inputs has changed since; null if none has.</summary>
    public string? Change => recorded.Values.SelectMany(input => input.Files).ToArray() is LargeFile[] before
        ? LargeInput.Change(before, before.Select(file => Hashed(Found(file))))
        : null;

    /// <summary>Whether no start has been opened. An empty dictionary would take all its locks to say so, for every point of a sweep.</summary>
    public bool IsEmpty { get; private set; } = true;

    public T Open<T>(FileName file, Func<InputFiles, FileName, T> open)
        where T : StartFile
    {
        IsEmpty = false;
        return (T)opened.GetOrAdd((file.Path, typeof(T)), _ => new(() => open(files, file))).Value;
    }

    /// <summary>The start that has been opened under a name, if any has.</summary>
    public StartFile? Named(FileName file) => opened.FirstOrDefault(each => each.Key.Path == file.Path).Value?.Value;

    /// <summary>What <paramref name="open"/> gives, which is put off if this is a stored run that only records the file.</summary>
    public T Source<T>(FileName file, Func<FileName, T> open)
        where T : class => RecordOf(file) is LargeInput record ? (T)(object)new RecordedStart(record, () => open(Found(record.Files[0]))) : open(file);

    /// <summary>What a stored run records of a file that it has no copy of.</summary>
    public LargeInput? RecordOf(FileName file) =>
        files.AreStored && Array.Find(LargeInput.Read(folder!), input => input.Files.FirstOrDefault()?.Path == file.Path) is LargeInput found
            ? recorded.GetOrAdd(file.Path, found)
            : null;

    /// <summary>Whether a start is to be recorded, and not copied. An upload has no other home, so it is always copied.</summary>
    public bool IsLarge(StartFile start) => folder is not null && start.Pieces.Sum(SizeOf) > InputLimits.CopiedBytes;

    public long SizeOf(FileName file)
    {
        using Stream stream = files.Open(file, "file");
        return stream.Length;
    }

    public LargeFile Hashed(FileName file) => hashed.GetOrAdd(file.Path, _ => new(() =>
    {
        using Stream stream = files.Open(file, "file");
        return new(Path.GetFullPath(Path.Combine(folder!, file.Path)), stream.Length, Convert.ToHexStringLower(SHA256.HashData(stream)));
    })).Value;

    /// <summary>A recorded file is looked for in the run's own folder, and then where it was.</summary>
    private FileName Found(LargeFile file)
    {
        var origin = new Origin(Path.Combine(folder!, LargeInput.FileName));
        return ((FileName[])[new(Path.GetFileName(file.Path), origin), new(file.Path, origin)]).FirstOrDefault(files.Exists) ?? throw new InputException(
            origin, null, $"the input {Text.Printable(file.Path)} was too large to copy, and is now missing. Put it back, or into the run's folder");
    }
}
