namespace Regge.Numerics

open Regge.Numerics.Lanes

/// A small matrix that is the same in every lane. It is held in blocks of four rows, whose sums do not wait for one another.
[<Sealed>]
type internal CommonMatrix(columns: int, entries: float[]) =
    let blocks = entries.Length / (4 * columns)

    new(rows: int, columns: int) = CommonMatrix(columns, Array.zeroCreate<float>((rows + 3) / 4 * 4 * columns))

    member _.Entries: float[] = entries

    member _.Set(row: int, column: int, value: float) : unit =
        entries[4 * (row / 4 * columns + column) + row % 4] <- value

    /// Writes its product with x in some lanes. `product` needs room for three more rows.
    member _.Multiply(x: Vectors, lanes: Mask, product: Vectors) : unit =
        let entries, columns = entries, columns

        for block in 0 .. blocks - 1 do
            let mutable y0, y1, y2, y3 = Lane.Zero, Lane.Zero, Lane.Zero, Lane.Zero

            for column in 0 .. columns - 1 do
                let at, own = 4 * (block * columns + column), x[column]
                y0 <- fma (splat (Raw.get entries at)) own y0
                y1 <- fma (splat (Raw.get entries (at + 1))) own y1
                y2 <- fma (splat (Raw.get entries (at + 2))) own y2
                y3 <- fma (splat (Raw.get entries (at + 3))) own y3

            let y = product.From(4 * block)
            y[0] <- choose lanes y0 y[0]
            y[1] <- choose lanes y1 y[1]
            y[2] <- choose lanes y2 y[2]
            y[3] <- choose lanes y3 y[3]
