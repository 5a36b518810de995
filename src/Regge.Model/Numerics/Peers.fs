namespace Regge.Numerics

open System
open System.IO
open System.Runtime.InteropServices
open System.Threading
open Regge

/// A number or a struct of numbers, which can be sent as its bytes.
type internal Plain<'T when 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)> = 'T

/// What the processes of a solve do together, all made from IPeers.Exchange. Every process makes the same calls in the same order.
/// `wanted` is this process's own wish to stop.
[<Sealed>]
type internal Peers(link: IPeers, wanted: CancellationToken) =
    let rank, count = link.Rank, link.Count
    let agreed = new CancellationTokenSource()

    /// Each process's bytes, in the order of rank, after ⌈log₂ count⌉ exchanges (Bruck et al., IEEE Trans. Parallel Distrib. Syst. 8, 1143).
    /// The messages also spread any wish to stop.
    let gatherBytes (own: byte[]) : byte[][] =
        let known = ResizeArray [ own ]
        let mutable stops = wanted.IsCancellationRequested

        while known.Count < count do
            let distance, message = known.Count, new MemoryStream()
            let writer, fresh = new BinaryWriter(message), min distance (count - distance)
            writer.Write stops

            for k in 0 .. fresh - 1 do
                writer.Write known[k].Length
                writer.Write known[k]

            let reply =
                link.Exchange(
                    (rank + count - distance) % count,
                    ReadOnlySpan(message.ToArray()),
                    (rank + distance) % count
                )

            let reader = new BinaryReader(new MemoryStream(reply.ToArray()))
            stops <- reader.ReadBoolean() || stops

            for _ in 1..fresh do
                known.Add(reader.ReadBytes(reader.ReadInt32()))

        if stops then
            agreed.Cancel()

        Array.init count (fun other -> known[(other + count - rank) % count])

    /// One process, with nobody to exchange with.
    new(wanted: CancellationToken) =
        Peers(
            { new IPeers with
                member _.Rank = 0
                member _.Count = 1
                member _.Exchange(_, _, _) = invalidOp "a process has no messages for itself"
            },
            wanted
        )

    static member val Alone: Peers = Peers CancellationToken.None

    member _.Rank: int = rank
    member _.Count: int = count

    /// Only the first process has observers and checkpoints.
    member _.IsFirst: bool = rank = 0

    /// It is cancelled at the same point of the work in every process, so that they can still write a checkpoint together.
    member _.Cancellation: CancellationToken = if count = 1 then wanted else agreed.Token

    /// The result is valid until the next call.
    member _.Exchange(target: int, message: ReadOnlySpan<Plain<'T>>, source: int) : ReadOnlySpan<'T> =
        MemoryMarshal.Cast<byte, 'T>(link.Exchange(target, MemoryMarshal.AsBytes message, source).Span)

    /// Every process's values, one after another in the order of rank.
    member _.Gather(own: Plain<'T>[]) : 'T[] =
        if count = 1 then
            own
        else
            let bytes = Array.concat (gatherBytes (MemoryMarshal.AsBytes(ReadOnlySpan own).ToArray()))
            MemoryMarshal.Cast<byte, 'T>(ReadOnlySpan bytes).ToArray()

    /// The values of the first process, which alone finds them.
    member this.OfFirst(find: unit -> Plain<'T>[]) : 'T[] = this.Gather(if rank = 0 then find () else [||])

    /// NaN if any is NaN.
    member this.Greatest(own: float) : float = this.Gather [| own |] |> Array.reduce max

    member this.Least(own: float) : float = -(this.Greatest -own)

    /// Does some work on another thread, unless its messages could get mixed up with those of this one.
    member _.Meanwhile(work: unit -> 'T) : Tasks.Task<'T> =
        if count = 1 then Tasks.Task.Run work else Tasks.Task.FromResult(work ())

    /// Runs `lead` in the first process. As often as it likes, that may ask for `task` to be done, with some arguments, by all the
    /// others; it then does its own part. They wait for that until `lead` is over.
    member this.Lead(lead: unit -> unit, task: int[] -> unit) : unit =
        if rank = 0 then
            lead ()
            this.Ask [||]
        else
            Seq.initInfinite (fun _ -> this.Gather<int> [||])
            |> Seq.takeWhile (Array.isEmpty >> not)
            |> Seq.iter task

    /// See Lead. There must be at least one argument.
    member this.Ask(arguments: int[]) : unit = this.Gather arguments |> ignore
