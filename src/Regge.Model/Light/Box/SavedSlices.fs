namespace Regge.Optics

open System.IO
open Regge.Universes
open Regge.Universes.Evolved

/// A stepper as it was after some slabs.
[<NoComparison; NoEquality>]
type internal SavedSlice = { Slabs: int; Rounds: float; Bytes: Stream }

/// A fixed number of level slices, from which the slabs after them can be evolved again. A log of every move would not fit in memory.
[<Sealed>]
type internal SavedSlices(newScratch: int64 -> Stream) =
    /// In the order of time.
    let kept = ResizeArray<SavedSlice>()

    /// The last checkpoint may still need the earliest.
    let drop (index: int) =
        if index > 0 then
            kept[index].Bytes.Dispose()

        kept.RemoveAt index

    static member Most: int = 48

    /// The most rounds whose moves are logged at once. A past of up to `Most` such stretches is evolved again only once, and a longer one partly twice.
    static member LoggedRounds: float = 40.0

    member _.Earliest: SavedSlice option = Seq.tryHead kept
    member _.Latest: SavedSlice option = Seq.tryLast kept
    member _.Free: int = SavedSlices.Most - kept.Count

    /// Forgets those that are no earlier than some number of slabs.
    member this.DropFrom(slabs: int) : unit =
        while this.Latest |> Option.exists (fun latest -> latest.Slabs >= slabs) do
            drop (kept.Count - 1)

    /// Keeps a stepper's slice if another slab like its last would end more than `spacing` rounds after the latest that is kept. When
    /// there is no room, every other one is dropped. Returns the spacing from now on, which has then doubled.
    member this.Offer(stepper: Stepper, spacing: float) : float =
        let slabs = stepper.Slabs
        let rounds, last = slabs |> Array.sumBy _.Rounds, slabs |> Array.tryLast |> Option.fold (fun _ -> _.Rounds) 0.0

        if
            this.Latest
            |> Option.exists (fun latest -> latest.Slabs = slabs.Length || rounds + last - latest.Rounds <= spacing)
        then
            spacing
        else
            let isFull = this.Free = 0

            for index in (if isFull then [ SavedSlices.Most - 1 .. -2 .. 1 ] else []) do
                drop index

            kept.Add
                {
                    Slabs = slabs.Length
                    Rounds = rounds
                    Bytes = CheckpointBytes.scratchOf newScratch stepper.Save
                }

            if isFull then 2.0 * spacing else spacing

    static member Restore(saved: SavedSlice, stepper: Stepper) : unit =
        stepper.Load(CheckpointBytes.fromStart saved.Bytes, 1)
