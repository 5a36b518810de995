namespace Regge.Universes.Evolved

open Regge.Numerics

/// Points sorted into bins. Those of one bin keep their order.
[<Sealed>]
type internal Bins(count: int, binOf: int[]) =
    let starts, order = Array.zeroCreate<int>(count + 1), Chunks.uninitialized<int> binOf.Length

    do
        for bin in binOf do
            starts[bin] <- starts[bin] + 1

        for bin in 1..count do
            starts[bin] <- starts[bin] + starts[bin - 1]

        for point in binOf.Length - 1 .. -1 .. 0 do
            starts[binOf[point]] <- starts[binOf[point]] - 1
            order[starts[binOf[point]]] <- point

    /// Where each bin starts in Order, and then where the last ends.
    member _.Starts: int[] = starts

    /// The points, bin after bin.
    member _.Order: int[] = order

    /// Points of the unit box, in `across`² columns of `along` bins each, which run along z.
    static member OfColumns(places: Triple[], across: int, along: int) : Bins =
        let inline bin (x: float) (count: int) = min (int (x * float count)) (count - 1)

        Bins(
            across * across * along,
            Chunks.init places.Length (fun p ->
                (bin places[p].X across * across + bin places[p].Y across) * along + bin places[p].Z along)
        )
