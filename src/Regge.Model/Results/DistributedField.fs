namespace Regge

open System
open Regge.Numerics

/// A field whose values are spread over the processes.
[<NoComparison; NoEquality>]
type internal DistributedField =
    {
        /// The values that this process holds, by their indices. Those that it sends are in the order of their numbers.
        Held: FieldValues
        /// How many vertices, edges, cells or particles there are in all.
        Total: int
        NumberOf: int -> int
        /// The index of the first to be sent whose number is at least so much, or else the index after the last.
        IndexFrom: int -> int
    }

    /// For values whose numbers run on from `number` at the index `first`.
    static member OfRun(held: FieldValues, total: int, first: int, count: int, number: int) : DistributedField =
        {
            Held = held
            Total = total
            NumberOf = fun index -> index - first + number
            IndexFrom = fun least -> first + Math.Clamp(least - number, 0, count)
        }

    /// For values of which each process holds a run, in the order of rank.
    static member InTurn(peers: Peers, held: FieldValues) : DistributedField =
        let starts = peers.Starts held.Count
        DistributedField.OfRun(held, Array.last starts, 0, held.Count, starts[peers.Rank])

    static member Of(partition: Partition, held: FieldValues) : DistributedField =
        DistributedField.OfRun(held, partition.Total, partition.First, partition.Count, partition.FirstNumber)

module internal DistributedField =

    let private unpack (width: int) (first: int) (into: float[]) (message: ReadOnlySpan<float>) : unit =
        let count = message.Length / (width + 1)

        for k in 0 .. count - 1 do
            message.Slice(k * width, width).CopyTo(Span(into, (int message[count * width + k] - first) * width, width))

    /// Shows some fields of the whole mesh in the first process. The others send it each piece when it is asked for.
    let show (peers: Peers) (distributed: DistributedField[]) (observe: FieldValues[] -> unit) : unit =
        // A process's message has its values for the numbers from `first` up to `limit`, and then those numbers.
        let gather (field: int) (first: int) (limit: int) (into: float[]) =
            let each, width = distributed[field], distributed[field].Held.Field.Components
            let from, count = each.IndexFrom first, each.IndexFrom limit - each.IndexFrom first
            let buffer = Buffers.ArrayPool<float>.Shared.Rent(count * (width + 1))
            let own = ReadOnlySpan(buffer, 0, count * (width + 1))
            each.Held.Fill(from, from + count, buffer)

            for k in 0 .. count - 1 do
                buffer[count * width + k] <- float (each.NumberOf(from + k))

            if peers.IsFirst then
                unpack width first into own

                for other in 1 .. peers.Count - 1 do
                    unpack width first into (peers.Exchange(other, ReadOnlySpan<float>.Empty, other))
            else
                peers.Exchange(0, own, 0).Length |> ignore

            Buffers.ArrayPool<float>.Shared.Return buffer

        let whole (field: int) (each: DistributedField) =
            let fill (first: int) (limit: int) (into: float[]) =
                peers.Ask [| field; first; limit |]
                gather field first limit into

            if peers.Count = 1 then each.Held else FieldValues(each.Held.Field, each.Total, fill)

        peers.Lead(
            (fun () -> observe (Array.mapi whole distributed)),
            (fun asked -> gather asked[0] asked[1] asked[2] [||])
        )
