/// Small dense systems, one in each lane. Lanes cannot pivot on rows of their own, and Householder's QR is stable
/// without pivots. A matrix is held by columns.
module internal Regge.Numerics.Householder

open System.Numerics
open Regge.Numerics.Lanes

/// Reflects a column x in the j-th mirror v: x + v (v·x) scale.
let inline private reflect (order: int) (j: int) (mirror: Vectors) (scale: Lane) (x: Vectors) : unit =
    let mutable along = Lane.Zero

    for i in j .. order - 1 do
        along <- fma mirror[i] x[i] along

    along <- along * scale

    for i in j .. order - 1 do
        x[i] <- fma mirror[i] along x[i]

/// The same for three columns in a row, whose sums do not wait for one another.
let inline private reflectThree (order: int) (j: int) (mirror: Vectors) (scale: Lane) (x: Vectors) : unit =
    let y, z = x.From order, x.From(2 * order)
    let mutable alongX = Lane.Zero
    let mutable alongY = Lane.Zero
    let mutable alongZ = Lane.Zero

    for i in j .. order - 1 do
        let v = mirror[i]
        alongX <- fma v x[i] alongX
        alongY <- fma v y[i] alongY
        alongZ <- fma v z[i] alongZ

    let a, b, c = alongX * scale, alongY * scale, alongZ * scale

    for i in j .. order - 1 do
        let v = mirror[i]
        x[i] <- fma v a x[i]
        y[i] <- fma v b y[i]
        z[i] <- fma v c z[i]

/// Replaces a matrix by its mirrors and R. `extra` gets each mirror's scale, and then the reciprocals of R's diagonal.
let factor (order: int) (matrix: Vectors) (extra: Vectors) : unit =
    for j in 0 .. order - 1 do
        let mirror = matrix.From(j * order)
        let mutable squared = Lane.Zero

        for i in j .. order - 1 do
            squared <- fma mirror[i] mirror[i] squared

        let diagonal = -Vector.CopySign(root squared, mirror[j])
        mirror[j] <- mirror[j] - diagonal
        let scale = Lane.One / (diagonal * mirror[j])
        extra[j] <- scale
        extra[order + j] <- scale * mirror[j]

        let triples = (order - 1 - j) / 3

        for triple in 0 .. triples - 1 do
            reflectThree order j mirror scale (matrix.From((j + 1 + 3 * triple) * order))

        for column in j + 1 + 3 * triples .. order - 1 do
            reflect order j mirror scale (matrix.From(column * order))

/// Replaces a right-hand side by the solution.
let solve (order: int) (matrix: Vectors) (extra: Vectors) (x: Vectors) : unit =
    for j in 0 .. order - 1 do
        reflect order j (matrix.From(j * order)) extra[j] x

    for j in order - 1 .. -1 .. 0 do
        let column, known = matrix.From(j * order), x[j] * extra[order + j]
        x[j] <- known

        for i in 0 .. j - 1 do
            x[i] <- x[i] - column[i] * known
