namespace Regge.Numerics

open System.Runtime.CompilerServices

/// A square matrix with a symmetric pattern, in compressed rows. Each row starts with its diagonal.
[<Sealed>]
type internal Sparse(start: int[], column: int[]) =
    let value = Chunks.uninitialized<float> column.Length

    member _.Order: int = start.Length - 1

    /// Row i holds the slots from Start[i] up to Start[i + 1].
    member _.Start: int[] = start

    member _.Column: int[] = column
    member _.Value: float[] = value

    /// One row times a vector.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Row(i: int, x: float[]) : float =
        let values, columns, last = value, column, start[i + 1] - 1
        let inline term k = Raw.get values k * Raw.get x (Raw.get columns k)
        let mutable k = start[i]
        let mutable even = 0.0
        let mutable odd = 0.0

        // Two sums, so that each addition need not wait for the one before.
        while k < last do
            even <- even + term k
            odd <- odd + term (k + 1)
            k <- k + 2

        (if k = last then even + term k else even) + odd

    /// Writes a process's own rows of the product, and renews the border of x to do so.
    member this.Multiply(rows: Partition, x: float[], result: float[]) : unit =
        rows.Share x
        rows.Each(fun i -> result[i] <- this.Row(i, x))

    member _.RowSum(i: int) : float =
        let mutable sum = 0.0

        for k in start[i] .. start[i + 1] - 1 do
            sum <- sum + value[k]

        sum

    /// The matrix of a graph whose edges are pairs of entries, and for each entry the slot that holds the other end
    /// of its edge in its own row.
    static member OfEdges(order: int, edges: int[]) : Sparse * int[] =
        let start = Array.zeroCreate<int>(order + 1)
        let slots = Chunks.uninitialized<int> edges.Length

        for k in 0 .. edges.Length - 1 do
            let degree = start[edges[k] + 1] + 1
            start[edges[k] + 1] <- degree
            slots[k] <- degree

        for i in 0 .. order - 1 do
            start[i + 1] <- start[i + 1] + start[i] + 1

        let column = Chunks.uninitialized<int> start[order]
        Chunks.each order (fun i -> column[start[i]] <- i)

        Chunks.each edges.Length (fun k ->
            slots[k] <- slots[k] + start[edges[k]]
            column[slots[k]] <- edges[k ^^^ 1])

        Sparse(start, column), slots
