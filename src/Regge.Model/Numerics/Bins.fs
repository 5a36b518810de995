namespace Regge.Numerics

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
