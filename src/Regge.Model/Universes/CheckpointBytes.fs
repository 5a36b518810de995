/// What every model's checkpoint has in common: its format, numbers that tell its scenario from any other, and a
/// SHA-256 of the whole at the end.
module internal Regge.Universes.CheckpointBytes

open System
open System.IO
open System.Runtime.InteropServices
open System.Security.Cryptography
open Regge

/// The number under which an ending is stored. A new ending does not compile until it has one.
let private codeOf (ending: Ending) : int =
    match ending with
    | Ending.NullStruts -> 1
    | Ending.Fold -> 2
    | Ending.MaxLength -> 3
    | Ending.MaxHubble -> 4
    | Ending.DegenerateCell -> 5
    | Ending.TimeSymmetry -> 6
    | Ending.BigBang -> 7
    | Ending.MaxTime -> 8
    | Ending.Sheared -> 9
    | Ending.NoMove -> 10
    | Ending.FirstSlice -> 11
    | Ending.NoLapse -> 12

let private endings =
    lazy
        (Reflection.FSharpType.GetUnionCases typeof<Ending>
         |> Array.choose (fun case -> tryUnbox<Ending>(Reflection.FSharpValue.MakeUnion(case, [||]))))

/// A number that differs between any two arrays, but by rare accident.
let digest (values: float[]) : float = Numerics.Chunks.sum values.Length (fun i -> values[i] * sqrt (float i + 2.0))

/// The same of a mesh's cells.
let digestOfCells (cells: int[]) : float =
    Numerics.Chunks.sum cells.Length (fun i -> float cells[i] * sqrt (float i + 2.0))

let writeEnding (writer: BinaryWriter) (ending: Ending option) : unit =
    writer.Write(ending |> Option.map codeOf |> Option.defaultValue 0)

let readEnding (reader: BinaryReader) : Ending option =
    match reader.ReadInt32() with
    | 0 -> None
    | code ->
        endings.Value
        |> Array.tryFind (fun ending -> codeOf ending = code)
        |> Option.orElseWith (fun () -> raise (InvalidDataException "an unknown ending"))

/// Calls `move` with the start and the length of each piece of an array. A span of bytes holds less than 2 GiB.
let inline private inPieces (length: int) ([<InlineIfLambda>] move: int -> int -> unit) : unit =
    let piece = 1 <<< 20

    for start in 0..piece .. length - 1 do
        move start (min piece (length - start))

let writeNumbers (writer: BinaryWriter) (values: 'T[]) : unit =
    writer.Write values.Length

    inPieces values.Length (fun start count ->
        writer.BaseStream.Write(MemoryMarshal.AsBytes(ReadOnlySpan(values, start, count))))

/// Fills an array with as many stored numbers.
let readInto (reader: BinaryReader) (values: 'T[]) : unit =
    if reader.ReadInt32() <> values.Length then
        raise (InvalidDataException "an array of another length")

    inPieces values.Length (fun start count ->
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span(values, start, count))))

let readNumbers<'T when 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)> (reader: BinaryReader) : 'T[] =
    let values = Array.zeroCreate<'T>(reader.ReadInt32())
    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span values))
    values

/// Counts the bytes that are written to it, and passes them on to a stream and to a hash, if it has one.
[<Sealed>]
type private Tally(target: Stream, hash: IncrementalHash option) =
    inherit Stream()
    let mutable count = 0L
    override _.CanRead = false
    override _.CanSeek = false
    override _.CanWrite = true
    override _.Length = count

    override _.Position
        with get () = count
        and set _ = raise (NotSupportedException())

    override _.Flush() = ()
    override _.Read(_, _, _) = raise (NotSupportedException())
    override _.Seek(_, _) = raise (NotSupportedException())
    override _.SetLength _ = raise (NotSupportedException())
    override this.Write(bytes: byte[], start: int, length: int) = this.Write(ReadOnlySpan(bytes, start, length))

    override _.Write(bytes: ReadOnlySpan<byte>) =
        count <- count + int64 bytes.Length
        target.Write bytes

        if hash.IsSome then
            hash.Value.AppendData bytes

let private sizeOf (write: BinaryWriter -> unit) : int64 =
    use tally = new Tally(Stream.Null, None)
    write (new BinaryWriter(tally))
    tally.Length

/// What `write` writes. It is called twice, first to find the size, as a stream that grew would take three times the memory.
let bytesOf (write: BinaryWriter -> unit) : byte[] =
    let bytes = Numerics.Chunks.uninitialized<byte>(Checked.int (sizeOf write))
    write (new BinaryWriter(new MemoryStream(bytes)))
    bytes

/// The same in a new scratch stream.
let scratchOf (newScratch: int64 -> Stream) (write: BinaryWriter -> unit) : Stream =
    let stream = newScratch (sizeOf write)
    write (new BinaryWriter(stream))
    stream

/// A reader from the start of a scratch stream.
let fromStart (stream: Stream) : BinaryReader =
    stream.Position <- 0L
    new BinaryReader(stream)

/// Copies some bytes from one stream to another.
let copy (source: Stream) (count: int64) (target: Stream) : unit =
    let buffer = Numerics.Chunks.uninitialized<byte>(int (min count 65536L))

    for start in 0L .. 65536L .. count - 1L do
        let length = int (min 65536L (count - start))
        source.ReadExactly(buffer, 0, length)
        target.Write(buffer, 0, length)

/// The SHA-256 of what is written to a stream.
let private hashOf (target: Stream) (write: Stream -> unit) : byte[] =
    use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
    write (new Tally(target, Some hash))
    hash.GetHashAndReset()

/// Offers a checkpoint to whoever is watching a solve.
let offer (options: SolveOptions) (format: int) (identity: Lazy<float[]>) (write: BinaryWriter -> unit) : unit =
    let save (target: Stream) =
        let hash =
            hashOf target (fun hashed ->
                let writer = new BinaryWriter(hashed)
                writer.Write format
                writeNumbers writer identity.Value
                write writer)

        target.Write(hash, 0, hash.Length)

    for observer in options.Observers do
        observer.OnCheckpoint(Func<byte[]>(fun () -> bytesOf (fun writer -> save writer.BaseStream)))

    Option.ofObj options.Storage |> Option.iter _.OnCheckpoint(Action<Stream> save)

let private load
    (format: int)
    (identity: float[])
    (read: BinaryReader -> 'T)
    (stream: Stream)
    : Result<'T, SolveError> =
    let reader, start = new BinaryReader(stream), stream.Position
    let body = stream.Length - start - int64 SHA256.HashSizeInBytes

    let refused =
        Error(SolveError.BadInput("resume", "the checkpoint is damaged, or belongs to another scenario or version"))

    try
        let isWhole = body > 0L && hashOf Stream.Null (copy stream body) = reader.ReadBytes SHA256.HashSizeInBytes
        stream.Position <- start

        if isWhole && reader.ReadInt32() = format && readNumbers reader = identity then
            Ok(read reader)
        else
            refused
    with :? InvalidDataException ->
        refused

/// Reads the checkpoint that a solve is to go on from, if it has one.
let resume
    (options: SolveOptions)
    (format: int)
    (identity: Lazy<float[]>)
    (read: BinaryReader -> 'T)
    : Result<'T, SolveError> option =
    match options.Resume with
    | null -> Option.ofObj options.Storage |> Option.bind (fun storage -> Option.ofObj storage.Checkpoint)
    | bytes -> Some(new MemoryStream(bytes) :> Stream)
    |> Option.map (fun stream -> load format identity.Value read stream)
