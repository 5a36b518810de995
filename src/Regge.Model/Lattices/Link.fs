namespace Regge.Lattices

open System
open MathNet.Numerics.LinearAlgebra

/// The link of a vertex: the triangulated sphere that its cells' far faces form. A corner of the link is the far end of
/// a spoke. A side is an edge of the link, and so stands for a triangle at the vertex.
[<Sealed>]
type internal Link(corners: int[]) =
    let spokes = Array.max corners + 1

    let sides, keys =
        Array.init corners.Length (fun k ->
            let a, b = corners[k / 3 * 3 + (k + 1) % 3], corners[k / 3 * 3 + (k + 2) % 3]
            Triangulation.pairKey (min a b) (max a b))
        |> Triangulation.rank

    let ends = Array.init (2 * keys.Length) (fun k -> int (if k % 2 = 0 then keys[k / 2] >>> 32 else keys[k / 2]))

    let facing =
        let sums = Array.zeroCreate<int> keys.Length
        sides |> Array.iteri (fun corner side -> sums[side] <- sums[side] + corner)
        sides |> Array.mapi (fun corner side -> sums[side] - corner)

    let modes =
        lazy
            (let laplacian = CreateMatrix.Dense<float>(spokes, spokes)

             for k in 0 .. ends.Length - 1 do
                 laplacian[ends[k], ends[k ^^^ 1]] <- -1.0
                 laplacian[ends[k], ends[k]] <- laplacian[ends[k], ends[k]] + 1.0

             laplacian.Evd(Symmetricity.Symmetric).EigenVectors.SubMatrix(0, spokes, 1, 3).ToColumnMajorArray())

    member _.SpokeCount: int = spokes
    member _.SideCount: int = keys.Length
    member _.CellCount: int = corners.Length / 3

    /// Three spokes a cell.
    member _.Corners: int[] = corners

    /// Three sides a cell, each opposite the corner in the same place.
    member _.Sides: int[] = sides

    /// For each of those places, the place of the corner across its side. All the triangles turn the same way round.
    member _.Facing: int[] = facing

    /// Two spokes a side.
    member _.Ends: int[] = ends

    /// The three slowest modes of the link's graph Laplacian after the constant one, one after another. They are the
    /// link's own idea of the directions x, y and z.
    member _.Modes: float[] = modes.Value

module internal Link =

    /// Lists a link's triangles, given as three spokes each, in an order that is the same for all links of one shape.
    /// Each walk outwards from a corner gives a list, and this takes the least. Returns the given triangles' corners in
    /// that order, and the same with the spokes numbered as they appear.
    let canonical (triangles: int[]) : int[] * int[] =
        let spokes, count = Array.max triangles + 1, triangles.Length / 3
        let valence = Array.zeroCreate<int> spokes

        // The sum of the places, in `triangles`, of the two corners that face a side.
        let facing = Array.zeroCreate<int>(spokes * spokes)

        for k in 0 .. triangles.Length - 1 do
            let a, b = triangles[k / 3 * 3 + (k + 1) % 3], triangles[k / 3 * 3 + (k + 2) % 3]
            facing[a * spokes + b] <- facing[a * spokes + b] + k
            facing[b * spokes + a] <- facing[a * spokes + b]
            valence[triangles[k]] <- valence[triangles[k]] + 1

        let placeOf (triangle: int) (spoke: int) = Array.IndexOf(triangles, spoke, 3 * triangle, 3)

        let walk (first: int) (turn: int) =
            let order, code = Array.zeroCreate<int> triangles.Length, Array.zeroCreate<int> triangles.Length
            let seen, label = Array.zeroCreate<bool> count, Array.create spokes -1
            let mutable listed = 3
            let mutable labels = 0
            seen[first / 3] <- true

            for k in 0..2 do
                order[k] <- first / 3 * 3 + (first + k * turn) % 3

            for k in 0 .. order.Length - 1 do
                let a, b = triangles[order[k / 3 * 3 + (k + 1) % 3]], triangles[order[k / 3 * 3 + (k + 2) % 3]]
                let across = facing[a * spokes + b] - order[k]

                if label[triangles[order[k]]] < 0 then
                    label[triangles[order[k]]] <- labels
                    labels <- labels + 1

                code[k] <- label[triangles[order[k]]]

                if not seen[across / 3] then
                    seen[across / 3] <- true
                    order[listed] <- across
                    order[listed + 1] <- placeOf (across / 3) b
                    order[listed + 2] <- placeOf (across / 3) a
                    listed <- listed + 3

            order, code

        let least = Array.min valence
        let mutable best = [||], [| Int32.MaxValue |]

        for first in 0 .. triangles.Length - 1 do
            if valence[triangles[first]] = least then
                for turn in 1..2 do
                    let found = walk first turn

                    if MemoryExtensions.SequenceCompareTo(ReadOnlySpan(snd found), ReadOnlySpan(snd best)) < 0 then
                        best <- found

        best
