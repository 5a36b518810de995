/// What every model's checkpoint has in common: its format, numbers that tell its scenario from any other, and a
/// SHA-256 of the whole at the end.
module internal Regge.Universes.CheckpointBytes

open System
open System.IO
open System.Runtime.InteropServices
open System.Security.Cryptography
open Regge
open Regge.Numerics
open Regge.Universes.Streams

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

/// A number that differs between any two sets of values, but by rare accident.
let digestOf (partition: Partition) (values: float[]) : float =
    let offset = float (partition.FirstNumber - partition.First)
    partition.Sum(fun i -> values[i] * sqrt (float i + offset + 2.0))

let digest (values: float[]) : float = digestOf (Partition.Whole values.Length) values

/// The same of a mesh's cells.
let digestOfCells (cells: int[]) : float = Chunks.sum cells.Length (fun i -> float cells[i] * sqrt (float i + 2.0))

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

/// Copies some bytes from one stream to another.
let copy (source: Stream) (count: int64) (target: Stream) : unit =
    let buffer = Chunks.uninitialized<byte>(int (min count 65536L))

    for start in 0L .. 65536L .. count - 1L do
        let length = int (min 65536L (count - start))
        source.ReadExactly(buffer, 0, length)
        target.Write(buffer, 0, length)

/// Writes a process's own values, after the number of the first and their count.
let writeOwn (writer: BinaryWriter) (partition: Partition, values: float[]) : unit =
    writer.Write(partition.FirstNumber)
    writer.Write partition.Count

    inPieces partition.Count (fun start count ->
        writer.BaseStream.Write(MemoryMarshal.AsBytes(ReadOnlySpan(values, partition.First + start, count))))

/// Reads what any process has written so, and keeps those of the values that this one owns.
let readOwn (reader: BinaryReader) (partition: Partition, values: float[]) : unit =
    let first, count, own = reader.ReadInt32(), reader.ReadInt32(), partition.FirstNumber
    let from, until = Math.Clamp(own, first, first + count), Math.Clamp(own + partition.Count, first, first + count)
    copy reader.BaseStream (8L * int64 (from - first)) Stream.Null

    inPieces (until - from) (fun start count ->
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span(values, partition.First + from - own + start, count))))

    copy reader.BaseStream (8L * int64 (first + count - until)) Stream.Null

let private sizeOf (write: BinaryWriter -> unit) : int64 =
    use tally = new Tally(Stream.Null, None)
    write (new BinaryWriter(tally))
    tally.Length

/// What `write` writes. It is called twice, first to find the size, as a stream that grew would take three times the memory.
let bytesOf (write: BinaryWriter -> unit) : byte[] =
    let bytes = Chunks.uninitialized<byte>(Checked.int (sizeOf write))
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

/// The SHA-256 of what is written to a stream.
let private hashOf (target: Stream) (write: Stream -> unit) : byte[] =
    use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
    write (new Tally(target, Some hash))
    hash.GetHashAndReset()

/// Offers a checkpoint to whoever is watching a solve. If they take it, every process calls `write`, but only the first one's writer
/// leads anywhere.
let offer (options: SolveOptions) (format: int) (identity: Lazy<float[]>) (write: BinaryWriter -> unit) : unit =
    let peers, storage = options.Processes, Option.ofObj options.Storage

    let save (target: Stream) =
        if peers.IsFirst then
            peers.Ask [| format |]

        let hash =
            hashOf target (fun hashed ->
                let writer = new BinaryWriter(hashed)
                writer.Write format
                writeNumbers writer identity.Value
                write writer)

        target.Write(hash, 0, hash.Length)

    options.WithCheckpoint <- fun lead -> peers.Lead(lead, (fun _ -> save Stream.Null))

    options.WithCheckpoint(fun () ->
        for listener in options.FieldListeners do
            listener.OnCheckpoint(Func<byte[]>(fun () -> bytesOf (fun writer -> save writer.BaseStream)))

        storage |> Option.iter _.OnCheckpoint(Action<Stream> save))

    if not peers.IsFirst then
        storage |> Option.iter _.OnCheckpoint(Action<Stream> ignore)

/// Whether a stream ends in the hash of all else from its position on. The position stays.
let private isWhole (stream: Stream) : bool =
    let start, size = stream.Position, SHA256.HashSizeInBytes
    let body = stream.Length - start - int64 size
    let agrees = body > 0L && hashOf Stream.Null (copy stream body) = (new BinaryReader(stream)).ReadBytes size
    stream.Position <- start
    agrees

/// Reads the checkpoint that a solve is to go on from, if its first process has one. Every process reads all of it.
let resume
    (options: SolveOptions)
    (format: int)
    (identity: Lazy<float[]>)
    (read: BinaryReader -> 'T)
    : Result<'T, SolveError> option =
    let peers = options.Processes

    let stream =
        match options.Resume with
        | null -> Option.ofObj options.Storage |> Option.bind (fun storage -> Option.ofObj storage.Checkpoint)
        | bytes -> Some(new MemoryStream(bytes) :> Stream)

    let refused =
        Error(SolveError.BadInput("resume", "the checkpoint is damaged, or belongs to another scenario or version"))

    peers.OfFirst(fun () -> stream |> Option.map isWhole |> Option.toArray)
    |> Array.tryHead
    |> Option.map (fun isSound ->
        let reader, own = new BinaryReader(ofFirst peers (defaultArg stream Stream.Null)), identity.Value

        try
            if isSound && reader.ReadInt32() = format && readNumbers reader = own then
                Ok(read reader)
            else
                refused
        with :? InvalidDataException ->
            refused)
