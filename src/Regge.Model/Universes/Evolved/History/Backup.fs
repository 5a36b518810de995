namespace Regge.Universes.Evolved

open System.IO
open Regge.Lattices
open Regge.Universes

/// A copy of what a process owns of the last level slice, its matter and its kicks. Moves change those in place, so a slab that fails or is
/// cancelled needs it. It is in a stream, which for a large box may be a file.
[<Sealed>]
type internal Backup
    (subdomain: Subdomain, slice: Slice, matter: IMatter, kicks: IKick list, newScratch: int64 -> Stream) =
    let mutable copy: Stream option = None

    /// The stream may have more, from an earlier copy.
    let mutable length = 0L

    /// Whether the copy is of the last level slice, and whether moves have been made since that.
    let mutable isCurrent, isChanged = false, false

    let write (writer: BinaryWriter) =
        slice.Arrays subdomain |> List.iter (CheckpointBytes.writeOwn writer)
        kicks |> List.iter (fun kick -> CheckpointBytes.writeNumbers writer kick.State)
        matter.Save writer

    let read (eachSaved: (BinaryReader -> unit) -> unit) =
        matter.Load(fun readMatter ->
            eachSaved (fun reader ->
                slice.Arrays subdomain |> List.iter (CheckpointBytes.readOwn reader)
                kicks |> List.iter (fun kick -> CheckpointBytes.readInto reader kick.State)
                readMatter reader))

        slice.Arrays subdomain |> List.iter (fun (partition, values) -> partition.Share values)
        isChanged <- false

    member _.BeforeChange() : unit =
        if not isCurrent then
            match copy with
            | None -> copy <- Some(CheckpointBytes.scratchOf newScratch write)
            | Some stream ->
                stream.Position <- 0L
                write (new BinaryWriter(stream))

            length <- copy.Value.Position

        isCurrent <- true
        isChanged <- true

    /// The moves have reached a new level slice.
    member _.Accept() : unit =
        isCurrent <- false
        isChanged <- false

    /// Takes back the moves since the last level slice.
    member _.Restore() : unit = read (fun readOne -> readOne (CheckpointBytes.fromStart copy.Value))

    /// Writes the last level slice, even in the middle of a slab.
    member _.Save(writer: BinaryWriter) : unit =
        if isChanged then
            CheckpointBytes.copy (CheckpointBytes.fromStart copy.Value).BaseStream length writer.BaseStream
        else
            write writer

    /// See IMatter.Load.
    member _.Load(eachSaved: (BinaryReader -> unit) -> unit) : unit =
        read eachSaved
        isCurrent <- false
