using System.Collections.Concurrent;
using Regge.Host.Scenarios.Files;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Scenarios;

/// <summary>The files that a scenario may name. Each is read and parsed once, however many points a sweep has.</summary>
internal sealed class InputFiles
{
    private readonly ConcurrentDictionary<string, Lazy<byte[]>> bytes = new();
    private readonly ConcurrentDictionary<(string Path, string? Entry, string? Lengths), Lazy<Mesh>> meshes = new();
    private readonly ConcurrentDictionary<(string Path, TableForm Form), Lazy<NumberTable>> tables = new();
    private readonly Func<FileName, string, byte[]> read;

    /// <summary>Where relative paths begin. Only the files of <see cref="In"/> are ever looked for on the disk.</summary>
    private readonly string? folder;

    public InputFiles(Func<FileName, string, byte[]> read, string? folder = null) => (this.read, this.folder, Starts) = (read, folder, new(this, folder));

    /// <summary>Whether these are a result's own copies. What was doubtful in them was settled when the result was made.</summary>
    public bool AreStored { get; private init; }

    public StartFiles Starts { get; }

    /// <summary>Paths relative to a folder.</summary>
    public static InputFiles In(string folder, bool areStored = false) =>
        new((file, key) => Decoding.ReadFile(Path.Combine(folder, file.Path), InputLimits.DataFileBytes, file.Origin, key), folder) { AreStored = areStored };

    /// <summary>These files alone, by name. Nothing on the disk can be reached.</summary>
    public static InputFiles Of(IReadOnlyDictionary<string, byte[]> files) =>
        new((file, key) => files.GetValueOrDefault(file.Path) ?? throw new InputException(
            file.Origin, key, $"{Text.Quote(file.Path)} was not sent with the scenario; upload the file with it, under that name"));

    public byte[] Bytes(FileName file, string key = "file") => bytes.GetOrAdd(file.Path, _ => new(() => read(file, key))).Value;

    /// <summary>A file of any size, to be read in any order and as often as is needed.</summary>
    public Stream Open(FileName file, string key) => folder is null || bytes.ContainsKey(file.Path)
        ? new MemoryStream(Bytes(file, key), writable: false)
        : Decoding.WithFile<Stream>(Path.Combine(folder, file.Path), file.Origin, key, stream => stream.CanSeek
            ? stream
            : throw new InputException(file.Origin, key, $"{Text.Quote(file.Path)} is a pipe, and a start is read more than once. Save it as a file"));

    /// <summary>Whether a file is there, or was sent.</summary>
    public bool Exists(FileName file)
    {
        try
        {
            return folder is null ? Bytes(file) is not null : File.Exists(Path.Combine(folder, file.Path));
        }
        catch (InputException)
        {
            return false;
        }
    }

    public Mesh Mesh(MeshSource mesh) =>
        meshes.GetOrAdd(
            (mesh.File.Path, mesh.Entry, mesh.Lengths?.Path), _ => new(() => mesh.Lengths is FileName table ? WithLengths(mesh, table) : ReadMesh(mesh))).Value;

    public NumberTable Table(FileName file, string key, TableForm form) => tables.GetOrAdd(
        (file.Path, form), _ => new(() => ArrayOf(file, key)?.ToTable(form) ?? Parse(file, key, text => NumberTable.Read(text, file.Path, form)))).Value;

    public NumberTable Spectrum(FileName file, string key) => tables.GetOrAdd((file.Path, TableForm.Spectrum), _ => new(() => ReadSpectrum(file, key))).Value;

    /// <summary>Where a row of a table that has been read was written.</summary>
    public Origin OriginOfRow(FileName file, int row) =>
        new(file.Path, tables.First(table => table.Key.Path == file.Path).Value.Value.Lines[row]);

    private NumberTable ReadSpectrum(FileName file, string key)
    {
        NumberTable table = ArrayOf(file, key) is NpyFile array
            ? SpectrumFile.Read(array, AreStored)
            : Parse(file, key, text => SpectrumFile.Read(text, file.Path, AreStored));
        if (!AreStored)
        {
            CambParameters.Check(file.Path, path => file with { Path = path } is var other && Exists(other) ? TextOf(other, key) : null);
        }

        return table;
    }

    private Mesh ReadMesh(MeshSource mesh)
    {
        byte[] bytes = Bytes(mesh.File, "lattice.file");
        if (ArrayOf(mesh.File, "lattice.file") is NpyFile array)
        {
            Census.Choose([""], mesh.File.Path, mesh.Entry);
            return array.ToFacets().ToMesh();
        }

        try
        {
            return Parse(mesh.File, "lattice.file", text => MeshFile.Read(text, mesh.File.Path, mesh.Entry));
        }
        catch (InputException) when (ForeignFormats.OfMesh(bytes) is string problem)
        {
            throw new InputException(new Origin(mesh.File.Path), null, problem);
        }
    }

    private Mesh WithLengths(MeshSource source, FileName file)
    {
        Mesh cells = Mesh(source with { Lengths = null });
        NumberTable table = Table(file, "lattice.lengths", TableForm.Lengths);
        var mesh = cells.WithLengths(table.Indices(0), table.Indices(1), table.Columns[2]);
        return mesh.IsOk
            ? mesh.ResultValue
            : throw new InputException(
                new Origin(file.Path, mesh.ErrorValue is MeshFault.BadEdge edge ? table.Lines[edge.row] : 0), "lattice.lengths", mesh.ErrorValue.ToString());
    }

    private NpyFile? ArrayOf(FileName file, string key) => NpyHeader.Is(Bytes(file, key)) ? new NpyFile(Bytes(file, key), file.Path) : null;

    /// <summary>A stored result may have been made with a spreadsheet's errors taken for comments.</summary>
    private T Parse<T>(FileName file, string key, Func<string, T> parse)
    {
        string text = TextOf(file, key);
        try
        {
            return parse(text);
        }
        catch (InputException) when (AreStored)
        {
            return parse(SpreadsheetErrors.AsComments(text));
        }
    }

    private string TextOf(FileName file, string key)
    {
        byte[] content = Bytes(file, key);
        ForeignFormats.RefusePacked(content, file.Path);
        return Decoding.Decode(content, file.Path);
    }
}
