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

let writeNumbers (writer: BinaryWriter) (values: 'T[]) : unit =
    writer.Write values.Length
    writer.BaseStream.Write(MemoryMarshal.AsBytes(ReadOnlySpan values))

/// Fills an array with as many stored numbers.
let readInto (reader: BinaryReader) (values: 'T[]) : unit =
    if reader.ReadInt32() <> values.Length then
        raise (InvalidDataException "an array of another length")

    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span values))

let readNumbers<'T when 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)> (reader: BinaryReader) : 'T[] =
    let values = Array.zeroCreate<'T>(reader.ReadInt32())
    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span values))
    values

/// Counts the bytes that are written to it, and keeps none.
[<Sealed>]
type private Counter() =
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
    override _.Write(_: byte[], _: int, length: int) = count <- count + int64 length
    override _.Write(bytes: ReadOnlySpan<byte>) = count <- count + int64 bytes.Length

/// What `write` writes, with room for some more bytes after it. `write` is called twice, first to find the size, as a stream that grew
/// would take three times the memory.
let bytesOf (more: int) (write: BinaryWriter -> unit) : byte[] =
    let writeTo (stream: Stream) =
        use writer = new BinaryWriter(stream)
        write writer
        stream.Position

    let bytes = Numerics.Chunks.uninitialized<byte>(Checked.int (writeTo (new Counter())) + more)
    writeTo (new MemoryStream(bytes)) |> ignore
    bytes

let save (format: int) (identity: float[]) (write: BinaryWriter -> unit) : byte[] =
    let bytes =
        bytesOf SHA256.HashSizeInBytes (fun writer ->
            writer.Write format
            writeNumbers writer identity
            write writer)

    let body = bytes.Length - SHA256.HashSizeInBytes
    SHA256.HashData(ReadOnlySpan(bytes, 0, body)).CopyTo(bytes, body)
    bytes

let load (format: int) (identity: float[]) (read: BinaryReader -> 'T) (bytes: byte[]) : Result<'T, SolveError> =
    use reader = new BinaryReader(new MemoryStream(bytes))
    let body = bytes.Length - SHA256.HashSizeInBytes

    let refused =
        Error(SolveError.BadInput("resume", "the checkpoint is damaged, or belongs to another scenario or version"))

    try
        if
            body > 0
            && SHA256.HashData(ReadOnlySpan(bytes, 0, body)) = bytes[body..]
            && reader.ReadInt32() = format
            && readNumbers reader = identity
        then
            Ok(read reader)
        else
            refused
    with :? InvalidDataException ->
        refused
