namespace Regge.Numerics

open System.Runtime.CompilerServices
open Regge.Numerics.Lanes

/// A small matrix that is the same in every lane. It is held in blocks of six rows, whose sums do not wait for one another.
[<Sealed>]
type internal CommonMatrix(columns: int, entries: float[]) =
    let blocks = entries.Length / (6 * columns)

    new(rows: int, columns: int) = CommonMatrix(columns, Array.zeroCreate<float>((rows + 5) / 6 * 6 * columns))

    /// How many rows more than it has a product needs room for.
    static member Spare: int = 5

    member _.Entries: float[] = entries

    member _.Set(row: int, column: int, value: float) : unit =
        entries[6 * (row / 6 * columns + column) + row % 6] <- value

    /// Writes its product with x in some lanes.
    member _.Multiply(x: Vectors, lanes: Mask, product: Vectors) : unit =
        let entries, columns = entries, columns

        for block in 0 .. blocks - 1 do
            let mutable y0, y1, y2, y3, y4, y5 = Lane.Zero, Lane.Zero, Lane.Zero, Lane.Zero, Lane.Zero, Lane.Zero

            for column in 0 .. columns - 1 do
                let first, own = 6 * (block * columns + column), x[column]
                let at = &Raw.at entries first
                y0 <- fma (splat at) own y0
                y1 <- fma (splat (Unsafe.Add(&at, 1))) own y1
                y2 <- fma (splat (Unsafe.Add(&at, 2))) own y2
                y3 <- fma (splat (Unsafe.Add(&at, 3))) own y3
                y4 <- fma (splat (Unsafe.Add(&at, 4))) own y4
                y5 <- fma (splat (Unsafe.Add(&at, 5))) own y5

            let y = product.From(6 * block)
            y[0] <- choose lanes y0 y[0]
            y[1] <- choose lanes y1 y[1]
            y[2] <- choose lanes y2 y[2]
            y[3] <- choose lanes y3 y[3]
            y[4] <- choose lanes y4 y[4]
            y[5] <- choose lanes y5 y[5]
