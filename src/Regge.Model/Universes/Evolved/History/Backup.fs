namespace Regge.Universes.Evolved

open System.IO
open Regge.Universes

/// A copy of the last level slice and its matter. Moves change those in place, so a slab that fails or is cancelled needs it. It is
/// in a stream, which for a large box may be a file.
[<Sealed>]
type internal Backup(slice: Slice, matter: IMatter, newScratch: int64 -> Stream) =
    let mutable copy: Stream option = None

    /// Whether the copy is of the last level slice, and whether moves have been made since that.
    let mutable isCurrent, isChanged = false, false

    let write (writer: BinaryWriter) =
        slice.Arrays |> Array.iter (CheckpointBytes.writeNumbers writer)
        matter.Save writer

    let read (reader: BinaryReader) =
        slice.Arrays |> Array.iter (CheckpointBytes.readInto reader)
        matter.Load reader
        isChanged <- false

    member _.BeforeChange() : unit =
        match copy with
        | None -> copy <- Some(CheckpointBytes.scratchOf newScratch write)
        | Some stream when not isCurrent ->
            stream.Position <- 0L
            write (new BinaryWriter(stream))
        | Some _ -> ()

        isCurrent <- true
        isChanged <- true

    /// The moves have reached a new level slice.
    member _.Accept() : unit =
        isCurrent <- false
        isChanged <- false

    /// Takes back the moves since the last level slice.
    member _.Restore() : unit = read (CheckpointBytes.fromStart copy.Value)

    /// Writes the last level slice, even in the middle of a slab.
    member _.Save(writer: BinaryWriter) : unit =
        if isChanged then
            CheckpointBytes.copy (CheckpointBytes.fromStart copy.Value).BaseStream copy.Value.Length writer.BaseStream
        else
            write writer

    member _.Load(reader: BinaryReader) : unit =
        read reader
        isCurrent <- false
