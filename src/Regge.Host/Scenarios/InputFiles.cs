using System.Collections.Concurrent;

namespace Regge.Host.Scenarios;

/// <summary>The files that a scenario may name. Each is read and parsed once, however many points a sweep has.</summary>
internal sealed class InputFiles(Func<FileName, string, byte[]> read)
{
    private readonly ConcurrentDictionary<string, Lazy<byte[]>> bytes = new();
    private readonly ConcurrentDictionary<string, Lazy<Mesh>> meshes = new();
    private readonly ConcurrentDictionary<(string Path, TableForm Form), Lazy<NumberTable>> tables = new();

    /// <summary>Paths relative to a folder.</summary>
    public static InputFiles In(string folder) =>
        new((file, key) => Decoding.ReadFile(Path.Combine(folder, file.Path), InputLimits.DataFileBytes, file.Origin, key));

    /// <summary>These files alone, by name. Nothing on the disk can be reached.</summary>
    public static InputFiles Of(IReadOnlyDictionary<string, byte[]> files) =>
        new((file, key) => files.GetValueOrDefault(file.Path) ?? throw new InputException(
            file.Origin, key, $"{Text.Quote(file.Path)} was not sent with the scenario; upload the file with it, under that name"));

    public byte[] Bytes(FileName file, string key = "file") => bytes.GetOrAdd(file.Path, _ => new(() => read(file, key))).Value;

    public Mesh Mesh(FileName file) => meshes.GetOrAdd(file.Path, _ => new(() => MeshFile.Read(TextOf(file, "lattice.file"), file.Path))).Value;

    public NumberTable Table(FileName file, string key, TableForm form) =>
        tables.GetOrAdd((file.Path, form), _ => new(() => NumberTable.Read(TextOf(file, key), file.Path, form))).Value;

    /// <summary>Where a row of a table that has been read was written.</summary>
    public Origin OriginOfRow(FileName file, int row) =>
        new(file.Path, tables.First(table => table.Key.Path == file.Path).Value.Value.Lines[row]);

    private string TextOf(FileName file, string key) => Decoding.Decode(Bytes(file, key), file.Path);
}
