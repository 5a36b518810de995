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

    /// A byte that is 1 for a wish to stop, and then the bytes of this process and of some that follow it, each after their count.
    let known = new MemoryStream()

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

    /// Only the first process has listeners for its fields, and checkpoints.
    member _.IsFirst: bool = rank = 0

    /// It is cancelled at the same point of the work in every process, so that they can still write a checkpoint together.
    member _.Cancellation: CancellationToken = if count = 1 then wanted else agreed.Token

    /// The result is valid until the next call.
    member _.Exchange(target: int, message: ReadOnlySpan<Plain<'T>>, source: int) : ReadOnlySpan<'T> =
        MemoryMarshal.Cast<byte, 'T>(link.Exchange(target, MemoryMarshal.AsBytes message, source).Span)

    /// The target and the source of a round of exchanges in which each process sends to every other. The first turn is its own.
    member _.Turns: (int * int)[] = Array.init count (fun turn -> (rank + turn) % count, (rank + count - turn) % count)

    /// Where each process's bytes start in `known`, and their count, by rank. It takes ⌈log₂ count⌉ exchanges (Bruck et al., IEEE Trans.
    /// Parallel Distrib. Syst. 8, 1143).
    member private _.GatherBytes(own: ReadOnlySpan<byte>) : struct (int * int)[] =
        let ends = ResizeArray [ 1; 5 + own.Length ]
        known.SetLength 0L
        known.WriteByte(if wanted.IsCancellationRequested then 1uy else 0uy)
        known.Write(BitConverter.GetBytes own.Length, 0, 4)
        known.Write own

        while ends.Count <= count do
            let distance = ends.Count - 1
            let message = ReadOnlySpan(known.GetBuffer(), 0, ends[min distance (count - distance)])
            let reply = link.Exchange((rank + count - distance) % count, message, (rank + distance) % count).Span
            known.Write(reply.Slice 1)
            known.GetBuffer().[0] <- known.GetBuffer().[0] ||| reply[0]

            while int64 ends[ends.Count - 1] < known.Length do
                ends.Add(ends[ends.Count - 1] + 4 + BitConverter.ToInt32(known.GetBuffer(), ends[ends.Count - 1]))

        if known.GetBuffer().[0] > 0uy then
            agreed.Cancel()

        Array.init count (fun other ->
            let k = (other + count - rank) % count
            struct (ends[k] + 4, ends[k + 1] - ends[k] - 4))

    /// Every process's values, one after another in the order of rank.
    member this.Gather(own: Plain<'T>[]) : 'T[] =
        if count = 1 then
            own
        else
            let parts = this.GatherBytes(MemoryMarshal.AsBytes(ReadOnlySpan own))
            let all = Chunks.uninitialized<'T>((int known.Length - 1 - 4 * count) / sizeof<'T>)
            let mutable rest = MemoryMarshal.AsBytes(Span all)

            for struct (start, length) in parts do
                ReadOnlySpan(known.GetBuffer(), start, length).CopyTo rest
                rest <- rest.Slice length

            all

    /// Fills an array of which each process has its own run, from `starts[rank]` up to the next. The runs are passed round a ring, which
    /// unlike Gather needs no copy of the whole.
    member this.Complete(values: Plain<'T>[], starts: int[]) : unit =
        for step in 0 .. count - 2 do
            let sent, received = (rank + count - step) % count, (rank + count - step - 1) % count
            let message = ReadOnlySpan(values, starts[sent], starts[sent + 1] - starts[sent])

            this
                .Exchange((rank + 1) % count, message, (rank + count - 1) % count)
                .CopyTo(values.AsSpan starts[received])

    /// Where each process's run starts, if this one's has some length, and then where the last ends.
    member this.Starts(length: int) : int[] = Array.scan (+) 0 (this.Gather [| length |])

    /// The values of the first process, which alone finds them.
    member this.OfFirst(find: unit -> Plain<'T>[]) : 'T[] = this.Gather(if rank = 0 then find () else [||])

    /// NaN if any is NaN.
    member this.Greatest(own: float) : float = this.Gather [| own |] |> Array.reduce max

    member this.Least(own: float) : float = -(this.Greatest -own)

    /// The sum of every process's terms, with the same bits however they are shared out. Each is rounded to 2⁻⁶² of the largest.
    member this.Total(terms: int, term: int -> float) : float =
        let unit = Math.ScaleB(this.Greatest(Chunks.largest terms (fun i -> abs (term i))), -62)
        let mutable own = Int128.Zero

        for i in 0 .. (if unit > 0.0 then terms else 0) - 1 do
            own <- own + Int128.op_Implicit (int64 (term i / unit))

        if unit > 0.0 then
            unit * Double.CreateTruncating(this.Gather [| own |] |> Array.reduce (+))
        else
            0.0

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
