/// Streams that count and hash a checkpoint's bytes, and carry them between the first process and the others.
module internal Regge.Universes.Streams

open System
open System.IO
open System.Security.Cryptography
open Regge.Numerics

/// A stream that can only be read or only be written, from start to end.
[<AbstractClass>]
type OneWay(isRead: bool) =
    inherit Stream()
    override _.CanRead = isRead
    override _.CanWrite = not isRead
    override _.CanSeek = false
    override _.Length = raise (NotSupportedException())

    override _.Position
        with get () = raise (NotSupportedException())
        and set _ = raise (NotSupportedException())

    override _.Flush() = ()
    override _.Seek(_, _) = raise (NotSupportedException())
    override _.SetLength _ = raise (NotSupportedException())
    override this.Read(bytes: byte[], start: int, length: int) = this.Read(Span(bytes, start, length))
    override this.Write(bytes: byte[], start: int, length: int) = this.Write(ReadOnlySpan(bytes, start, length))
    override _.Read(_: Span<byte>) : int = raise (NotSupportedException())
    override _.Write(_: ReadOnlySpan<byte>) : unit = raise (NotSupportedException())

/// Counts the bytes that are written to it, and passes them on to a stream and to a hash, if it has one.
[<Sealed>]
type Tally(target: Stream, hash: IncrementalHash option) =
    inherit OneWay(false)
    let mutable count = 0L
    override _.Length = count

    override _.Write(bytes: ReadOnlySpan<byte>) =
        count <- count + int64 bytes.Length
        target.Write bytes

        if hash.IsSome then
            hash.Value.AppendData bytes

let private messageSize = 1 <<< 20

/// Writes, in the first process, how many processes there are and then what each writes in turn. An empty message ends a turn.
let inTurn (peers: Peers) (writer: BinaryWriter) (write: BinaryWriter -> unit) : unit =
    if peers.IsFirst then
        writer.Write peers.Count
        write writer

        for other in 1 .. peers.Count - 1 do
            let mutable goesOn = true

            while goesOn do
                let message = peers.Exchange(other, ReadOnlySpan<byte>.Empty, other)
                writer.BaseStream.Write message
                goesOn <- not message.IsEmpty
    else
        let sending =
            { new OneWay(false) with
                member _.Write(bytes: ReadOnlySpan<byte>) =
                    if not bytes.IsEmpty then
                        peers.Exchange(0, bytes, 0).Length |> ignore
            }

        using (new BinaryWriter(new BufferedStream(sending, messageSize))) write
        peers.Exchange(0, ReadOnlySpan<byte>.Empty, 0).Length |> ignore

/// A stream of the first process, as every process reads it. They must all read equally far between their other messages.
let ofFirst (peers: Peers) (source: Stream) : Stream =
    let message = ref (new MemoryStream())

    { new OneWay(true) with
        member _.Read(into: Span<byte>) =
            if message.Value.Position = message.Value.Length then
                message.Value <-
                    new MemoryStream(peers.OfFirst(fun () -> (new BinaryReader(source)).ReadBytes messageSize))

            message.Value.Read into
    }
