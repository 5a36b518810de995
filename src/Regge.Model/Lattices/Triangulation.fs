namespace Regge.Lattices

open System
open Regge.Numerics

/// The connectivity of a 3-dimensional complex of tetrahedra, in flat arrays that are never changed.
[<NoComparison; NoEquality>]
type internal Triangulation =
    {
        VertexCount: int
        /// Four vertices a cell.
        Cells: int[]
        /// Two vertices an edge, the smaller first.
        Edges: int[]
        /// Six edges a cell, between its corners 01, 02, 03, 12, 13 and 23.
        CellEdges: int[]
    }

    member this.CellCount: int = this.Cells.Length / 4
    member this.EdgeCount: int = this.Edges.Length / 2

module internal Triangulation =

    /// The corners at the ends of a cell's k-th edge. Edge 5 − k is the opposite one.
    let inline firstCorner (k: int) : int = (0x211000 >>> 4 * k) &&& 3

    let inline secondCorner (k: int) : int = (0x332321 >>> 4 * k) &&& 3

    /// The place among a cell's edges of the one between two corners.
    let edgeBetween (i: int) (j: int) : int = if min i j = 0 then i + j - 1 else i + j

    /// Numbers the distinct keys in ascending order. Returns the number of each given key, and the distinct keys.
    let rank (keys: int64[]) : int[] * int64[] =
        let sorted, places = Array.copy keys, Array.init keys.Length id
        Array.Sort(sorted, places)
        let numbers = Array.zeroCreate<int> keys.Length
        let distinct = ResizeArray<int64>()

        for k in 0 .. keys.Length - 1 do
            if k = 0 || sorted[k] <> sorted[k - 1] then
                distinct.Add sorted[k]

            numbers[places[k]] <- distinct.Count - 1

        numbers, distinct.ToArray()

    let inline pairKey (major: int) (minor: int) : int64 = (int64 major <<< 32) ||| int64 minor

    /// Finds the edges, and numbers them in lexicographic order.
    let ofCells (vertexCount: int) (cells: int[]) : Triangulation =
        let cellEdges, keys =
            Chunks.init (cells.Length / 4 * 6) (fun k ->
                let u, v = cells[k / 6 * 4 + firstCorner (k % 6)], cells[k / 6 * 4 + secondCorner (k % 6)]
                pairKey (min u v) (max u v))
            |> rank

        {
            VertexCount = vertexCount
            Cells = cells
            Edges = Chunks.init (2 * keys.Length) (fun k -> int (if k % 2 = 0 then keys[k / 2] >>> 32 else keys[k / 2]))
            CellEdges = cellEdges
        }

    /// For each corner of each cell, the number of the opposite triangle in lexicographic order; and their count.
    let triangles (complex: Triangulation) : int[] * int =
        let numbers, keys =
            Chunks.init complex.Cells.Length (fun k ->
                let cell, opposite = k / 4, k % 4
                let vertex corner = complex.Cells[4 * cell + corner]
                let a, b, c = (opposite + 1) % 4, (opposite + 2) % 4, (opposite + 3) % 4

                let top =
                    if vertex a > max (vertex b) (vertex c) then a
                    elif vertex b > vertex c then b
                    else c

                let other = if top = a then b else a
                pairKey complex.CellEdges[6 * cell + edgeBetween other (a + b + c - top - other)] (vertex top))
            |> rank

        numbers, keys.Length

    /// The same complex with its vertices in breadth-first order and its cells following them, which suits the cache.
    /// Returns it with the old number of each new vertex, cell and edge.
    let renumber (complex: Triangulation) : Triangulation * int[] * int[] * int[] =
        let graph, _ = Sparse.OfEdges(complex.VertexCount, complex.Edges)
        let newVertex = Array.create complex.VertexCount -1
        let oldVertex = ResizeArray [ 0 ]
        newVertex[0] <- 0

        for next in 0 .. complex.VertexCount - 1 do
            for k in graph.Start[oldVertex[next]] .. graph.Start[oldVertex[next] + 1] - 1 do
                if newVertex[graph.Column[k]] < 0 then
                    newVertex[graph.Column[k]] <- oldVertex.Count
                    oldVertex.Add graph.Column[k]

        let corner cell k = newVertex[complex.Cells[4 * cell + k]]
        let least cell = min (min (corner cell 0) (corner cell 1)) (min (corner cell 2) (corner cell 3))
        let oldCell = Array.init complex.CellCount id
        Array.Sort(Chunks.init complex.CellCount (fun cell -> pairKey (least cell) cell), oldCell)

        let result =
            ofCells complex.VertexCount (Chunks.init complex.Cells.Length (fun k -> corner oldCell[k / 4] (k % 4)))

        let oldEdge = Array.zeroCreate<int> complex.EdgeCount

        result.CellEdges
        |> Array.iteri (fun k edge -> oldEdge[edge] <- complex.CellEdges[6 * oldCell[k / 6] + k % 6])

        result, oldVertex.ToArray(), oldCell, oldEdge
