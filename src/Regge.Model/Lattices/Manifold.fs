namespace Regge

open System
open System.Collections.Generic
open Regge.Lattices

/// Why a list of cells is not a closed, connected 3-manifold. Cells are counted from 0 in the order given, and
/// vertices are named by the labels given.
[<RequireQualifiedAccess>]
type MeshFault =
    /// The arrays are empty or do not fit together.
    | Malformed of problem: string
    | RepeatedVertex of cell: int * vertex: int
    /// A vertex has no coordinates.
    | UnknownVertex of cell: int * vertex: int
    /// A vertex has coordinates and is in no cell.
    | UnusedVertex of vertex: int
    | RepeatedCell of cell: int * vertices: int[]
    | FlatCell of cell: int * vertices: int[]
    /// A triangle is in `count` cells instead of two.
    | UnpairedTriangle of cell: int * vertices: int[] * count: int
    | Disconnected of cell: int * vertices: int[]
    | LinkNotSphere of cell: int * vertex: int
    /// A row of a table of edges, counted from 0, is at fault.
    | BadEdge of row: int * problem: string

    /// A cell at the fault, if there is one.
    member this.Cell: Nullable<int> =
        match this with
        | Malformed _
        | BadEdge _
        | UnusedVertex _ -> Nullable()
        | RepeatedVertex(cell, _)
        | UnknownVertex(cell, _)
        | RepeatedCell(cell, _)
        | FlatCell(cell, _)
        | UnpairedTriangle(cell, _, _)
        | Disconnected(cell, _)
        | LinkNotSphere(cell, _) -> Nullable cell

    override this.ToString() : string =
        let named (vertices: int[]) = "[" + String.Join(", ", vertices) + "]"

        match this with
        | Malformed problem
        | BadEdge(_, problem) -> problem
        | RepeatedVertex(_, vertex) -> $"a cell has the vertex {vertex} twice; it needs four different vertices"
        | UnknownVertex(_, vertex) -> $"a cell has the vertex {vertex}, which has no coordinates"
        | UnusedVertex vertex -> $"the vertex {vertex} is in no cell"
        | RepeatedCell(_, vertices) -> $"the cell {named vertices} is repeated"
        | FlatCell(_, vertices) -> $"the cell {named vertices} is flat: its lengths enclose no volume"
        | UnpairedTriangle(_, vertices, 1) ->
            $"the triangle {named vertices} is in only one cell, so the triangulation has a boundary; it must be closed"
        | UnpairedTriangle(_, vertices, count) ->
            $"the triangle {named vertices} is in {count} cells; in a manifold every triangle is in two"
        | Disconnected(_, vertices) ->
            $"the cell {named vertices} is not connected to the first cell; the triangulation must be one piece"
        | LinkNotSphere(_, vertex) -> $"the link of the vertex {vertex} is not a sphere, so this is not a manifold"

/// The test that a complex is a closed, connected 3-manifold.
module internal Manifold =

    /// Disjoint sets, with path halving.
    [<Sealed>]
    type private Partition(count: int) =
        let parent = Array.init count id

        member _.Find(item: int) : int =
            let mutable i = item

            while parent[i] <> i do
                parent[i] <- parent[parent[i]]
                i <- parent[i]

            i

        member this.Join(a: int, b: int) : unit =
            let a, b = this.Find a, this.Find b
            parent[max a b] <- min a b

    let private firstOf (count: int) (fault: int -> MeshFault option) : MeshFault option =
        Seq.tryPick fault (seq { 0 .. count - 1 })

    /// Faults of single cells, given by their vertices' labels.
    let checkCells (cells: int[]) : MeshFault option =
        let seen = HashSet<struct (int * int * int * int)>()

        firstOf (cells.Length / 4) (fun cell ->
            let given = cells[4 * cell .. 4 * cell + 3]
            let v = Array.sort given

            if v[0] = v[1] || v[1] = v[2] then Some(MeshFault.RepeatedVertex(cell, v[1]))
            elif v[2] = v[3] then Some(MeshFault.RepeatedVertex(cell, v[2]))
            elif seen.Add(struct (v[0], v[1], v[2], v[3])) then None
            else Some(MeshFault.RepeatedCell(cell, given)))

    /// For each corner, the corner across its opposite triangle; or a triangle that is not in two cells.
    let facing (complex: Triangulation) (labels: int[]) : Result<int[], MeshFault> =
        let triangles, count = Triangulation.triangles complex
        let uses, cornerSum = Array.zeroCreate<int> count, Array.zeroCreate<int> count

        for corner in 0 .. triangles.Length - 1 do
            uses[triangles[corner]] <- uses[triangles[corner]] + 1
            cornerSum[triangles[corner]] <- cornerSum[triangles[corner]] ^^^ corner

        // A crowded triangle comes first: an extra cell also leaves open ones.
        let faulty test = triangles |> Array.tryFindIndexBack (fun triangle -> test uses[triangle])

        match faulty (fun n -> n > 2) |> Option.orElse (faulty (fun n -> n < 2)) with
        | None -> Ok(triangles |> Array.mapi (fun corner triangle -> cornerSum[triangle] ^^^ corner))
        | Some corner ->
            let vertices = [| for k in 1..3 -> labels[complex.Cells[corner ^^^ k]] |]
            Error(MeshFault.UnpairedTriangle(corner / 4, Array.sort vertices, uses[triangles[corner]]))

    /// A link is a sphere if it is in one piece and has Euler characteristic 2 = edges − cells/2 at its vertex.
    let checkLinks (complex: Triangulation) (labels: int[]) (facing: int[]) : MeshFault option =
        let cells = complex.Cells
        let pieces, links = Partition complex.CellCount, Partition cells.Length
        let twiceEuler = Array.zeroCreate<int> complex.VertexCount
        let firstCorner = Array.create complex.VertexCount -1

        for vertex in complex.Edges do
            twiceEuler[vertex] <- twiceEuler[vertex] + 2

        for corner in 0 .. cells.Length - 1 do
            twiceEuler[cells[corner]] <- twiceEuler[cells[corner]] - 1
            pieces.Join(corner / 4, facing[corner] / 4)

            if firstCorner[cells[corner]] < 0 then
                firstCorner[cells[corner]] <- corner

            for i in 1..3 do
                for j in 1..3 do
                    if cells[corner ^^^ i] = cells[facing[corner] ^^^ j] then
                        links.Join(corner ^^^ i, facing[corner] ^^^ j)

        firstOf cells.Length (fun corner ->
            let vertex = cells[corner]

            if twiceEuler[vertex] <> 4 || links.Find corner <> firstCorner[vertex] then
                Some(MeshFault.LinkNotSphere(corner / 4, labels[vertex]))
            elif pieces.Find(corner / 4) <> 0 then
                Some(MeshFault.Disconnected(corner / 4, [| for k in 0..3 -> labels[cells[corner + k]] |]))
            else
                None)
