namespace Regge.Checks

open Regge
open Regge.Lattices

/// Distances within a slice, from its edge lengths. A point is a cell and its barycentric coordinates there.
[<Sealed>]
type internal SliceDistances(mesh: Mesh, lengths: float[]) =
    let complex = mesh.Complex
    let cornersOf (cell: int) = complex.Cells[4 * cell .. 4 * cell + 3]
    let shared (a: int) (b: int) = cornersOf a |> Array.filter (fun v -> Array.contains v (cornersOf b))

    /// The squared distance of two points in one cell, −Σ_{i<j} Δλ_i Δλ_j s_ij.
    let within (cell: int) (x: float[]) (y: float[]) =
        let term (k: int) =
            let i, j = Triangulation.firstCorner k, Triangulation.secondCorner k
            -(x[i] - y[i]) * (x[j] - y[j]) * pown lengths[complex.CellEdges[6 * cell + k]] 2

        List.sumBy term [ 0..5 ]

    /// A point's coordinates in a frame of one of its cell's triangles, whose third axis points into the cell.
    let over (triangle: int[]) (cell: int, x: float[]) =
        let corners =
            triangle
            |> Array.map (fun v -> cornersOf cell |> Array.map (fun own -> if own = v then 1.0 else 0.0))

        let product (p: float[]) (q: float[]) =
            (within cell corners[0] p + within cell corners[0] q - within cell p q) / 2.0

        let along (p: float[]) = product p corners[1] / sqrt (product corners[1] corners[1])

        let across =
            (product x corners[2] - along x * along corners[2])
            / sqrt (product corners[2] corners[2] - pown (along corners[2]) 2)

        along x, across, sqrt (abs (product x x - pown (along x) 2 - across * across))

    /// The four cells that share a triangle with one.
    member _.Neighbours(cell: int) : int[] =
        [| 0 .. complex.CellCount - 1 |] |> Array.filter (fun other -> (shared cell other).Length = 3)

    /// The length of the straight line between two points of one cell, or of neighbouring cells.
    member _.Between(first: int * float[], second: int * float[]) : float =
        match shared (fst first) (fst second) with
        | [| _; _; _; _ |] -> sqrt (abs (within (fst first) (snd first) (snd second)))
        | [| _; _; _ |] as triangle ->
            let (x, y, z), (x', y', z') = over triangle first, over triangle second
            sqrt (pown (x - x') 2 + pown (y - y') 2 + pown (z + z') 2)
        | _ -> invalidArg (nameof second) "the masses have moved by more than a cell"
