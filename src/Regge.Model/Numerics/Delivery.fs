namespace Regge.Numerics

open System

/// Takes values of some items to the processes that need them, and brings back their answers. `targets` gives the ranks that each item goes to. A
/// process gets them in the order of their senders, and then in each sender's own. So if the senders have the items in one order however many they
/// are, so does every receiver.
[<Sealed>]
type internal Delivery(peers: Peers, count: int, targets: int -> int[]) =
    let turns = peers.Turns

    /// The items that go to each rank. A process that is alone keeps its own arrays.
    let sent = Array.init peers.Count (fun _ -> ResizeArray<int>())

    /// Where the items from each rank start, and then where the last end.
    let starts = Array.zeroCreate<int>(peers.Count + 1)

    do
        for item in 0 .. (if peers.Count = 1 then 0 else count) - 1 do
            for target in targets item do
                sent[target].Add item

        for target, source in turns do
            let own = if peers.Count = 1 then count else sent[target].Count

            starts[source + 1] <-
                if target = peers.Rank then
                    own
                else
                    peers.Exchange(target, ReadOnlySpan [| own |], source).[0]

        for rank in 1 .. peers.Count do
            starts[rank] <- starts[rank] + starts[rank - 1]

    /// Messages are cut to this many items, which bounds their memory.
    static let piece = 1 <<< 16

    /// Every process must make as many exchanges, so each makes enough for the most items that any sends another.
    let longest = int (peers.Greatest(sent |> Array.map _.Count |> Array.max |> float))

    /// Sends one process so many values while it takes so many from another.
    member private _.Swap
        (target: int, sending: int, value: int -> Plain<'T>, source: int, take: int -> 'T -> unit)
        : unit =
        let message = Chunks.uninitialized<'T>(min piece sending)

        for first in 0..piece .. longest - 1 do
            let length = Math.Clamp(sending - first, 0, piece)
            Chunks.each length (fun k -> message[k] <- value (first + k))
            let own = ReadOnlySpan(message, 0, length)
            let received = if target = peers.Rank then own else peers.Exchange(target, own, source)

            for k in 0 .. received.Length - 1 do
                take (first + k) received[k]

    /// How many items this process gets.
    member _.Count: int = starts[peers.Count]

    /// The values of the items that this process gets. They may be the array that was given.
    member this.Send(values: Plain<'T>[]) : 'T[] =
        if peers.Count = 1 then
            values
        else
            Garbage.beforeStage this.Count
            let received = Chunks.uninitialized<'T> this.Count

            for target, source in turns do
                let items, first = sent[target], starts[source]
                let take (k: int) (value: 'T) = received[first + k] <- value
                this.Swap(target, items.Count, (fun k -> values[items[k]]), source, take)

            received

    /// Returns each item's answers, combined from `neutral` on in no fixed order. The result may be the array that was given.
    member this.Return(answers: Plain<'T>[], neutral: 'T, combine: 'T -> 'T -> 'T) : 'T[] =
        if peers.Count = 1 then
            answers
        else
            let combined = Array.create count neutral

            for source, target in turns do
                let items, first = sent[source], starts[target]
                let take (k: int) (answer: 'T) = combined[items[k]] <- combine combined[items[k]] answer
                this.Swap(target, starts[target + 1] - first, (fun k -> answers[first + k]), source, take)

            combined
