namespace Regge.Geometry

open Regge.Numerics

/// A straight piece of a free particle's path through one 4-simplex. Its ends are fixed in barycentric coordinates, which on a
/// geodesic changes no first derivative of the whole path's proper time.
[<NoComparison; NoEquality>]
type internal Segment =
    {
        Simplex: int[]
        /// The barycentric coordinates at which it begins, in the order of those vertices.
        Entry: float[]
        /// How much they change along it.
        Displacement: float[]
        Mass: float
    }

    /// Its product with the edge from the simplex's first vertex to each of the five.
    member private this.Products(lengths: Lengths) : Dual[] =
        let g = lengths.Gram this.Simplex

        Array.init 5 (fun i ->
            if i = 0 then
                Dual.Zero
            else
                Seq.sumBy (fun j -> this.Displacement[j] * g[i - 1, j - 1]) [ 1..4 ])

    member this.ProperTime(lengths: Lengths) : Dual =
        let squared = Array.map2 (*) this.Displacement (this.Products lengths) |> Array.sum

        if squared.Value < 0.0 then
            sqrt (-squared)
        else
            Fault.stop (GeometryError.FasterThanLight this.Simplex)

    /// How far it and the next piece are from being one geodesic. They must meet on the face that their simplices share, and their
    /// unit tangents must have the same product with every edge of that face. Those are measured against the longest edge.
    member this.Kink(next: Segment, lengths: Lengths) : float =
        let face, earlier = this.Simplex |> Array.filter (fun v -> Array.contains v next.Simplex), this
        let at (piece: Segment) (values: float[]) (v: int) = values[System.Array.IndexOf(piece.Simplex, v)]

        let tangent (piece: Segment) =
            let products = piece.Products lengths |> Array.map (fun x -> x.Value / (piece.ProperTime lengths).Value)
            fun v -> at piece products v - at piece products face[0]

        let before, after = tangent earlier, tangent next

        let longest =
            Array.allPairs face face
            |> Array.map (fun (u, v) -> sqrt (abs (lengths.Between(u, v)).Value))
            |> Array.max

        face
        |> Array.map (fun v ->
            let gap = at earlier earlier.Entry v + at earlier earlier.Displacement v - at next next.Entry v
            max (abs gap) (abs (before v - after v) / longest))
        |> Array.max
