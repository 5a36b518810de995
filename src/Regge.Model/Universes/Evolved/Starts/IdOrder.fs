/// Sorts particles by their Ids across the processes, so that a result does not depend on the order of a file. Equal Ids keep their order.
module internal Regge.Universes.Evolved.IdOrder

open System
open Regge.Numerics

/// Sends each to the process whose range has its Id. The ranges hold about as many each, by a sample (Frazer and McKellar, J. ACM 17, 496).
let private deal (peers: Peers) (ids: uint64[]) : Delivery =
    let own = min ids.Length 256

    let sample =
        peers.Gather(Array.init own (fun k -> ids[int (int64 k * int64 ids.Length / int64 own)]))
        |> Array.sort

    let bounds =
        Array.init (peers.Count - 1) (fun rank ->
            sample[int (int64 (rank + 1) * int64 sample.Length / int64 peers.Count)])

    let ranks = Array.init peers.Count Array.singleton

    Delivery(
        peers,
        ids.Length,
        fun i ->
            let at = Array.BinarySearch(bounds, ids[i])
            ranks[if at < 0 then ~~~at else at]
    )

/// Sorts some Ids in place, and returns where each came from; or None if they were in order.
let private sortInPlace (ids: uint64[]) : int[] option =
    if seq { 1 .. ids.Length - 1 } |> Seq.forall (fun i -> ids[i - 1] <= ids[i]) then
        None
    else
        let order, first = Chunks.init ids.Length id, ref 0
        Array.Sort(ids, order)

        for i in 1 .. ids.Length do
            if i = ids.Length || ids[i] <> ids[first.Value] then
                Array.Sort(order, first.Value, i - first.Value)
                first.Value <- i

        Some order

/// Follows the cycles of a permutation, which needs no second copy.
let private permute (order: int[]) (values: 'T[]) : unit =
    let isPlaced = Collections.BitArray values.Length

    for start in 0 .. values.Length - 1 do
        if not isPlaced[start] then
            let kept = values[start]
            let mutable at = start

            while order[at] <> start do
                values[at] <- values[order[at]]
                at <- order[at]
                isPlaced[at] <- true

            values[at] <- kept

/// The arrays that are given may be changed. All the particles of one Id end in one process.
let sort (peers: Peers) (ids: uint64[], set: ParticleSet) : uint64[] * ParticleSet =
    let delivery = deal peers ids
    let own = delivery.Send ids

    let dealt =
        {
            Mass = delivery.Send set.Mass
            Position = delivery.Send set.Position
            Velocity = delivery.Send set.Velocity
        }

    for order in Option.toList (sortInPlace own) do
        permute order dealt.Mass
        permute order dealt.Position
        permute order dealt.Velocity

    own, dealt
