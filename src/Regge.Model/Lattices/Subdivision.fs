namespace Regge.Lattices

open System
open System.Numerics
open Regge
open Regge.Numerics

/// The vertices, edges, triangles and cells of a mesh, as each cell sees them. A cell's corners are taken in the
/// order of their vertices, so that two cells agree about what they share. A bit mask of corners names a simplex.
[<Sealed>]
type internal Simplices(complex: Triangulation) =
    let triangles, triangleCount = Triangulation.triangles complex
    let counts = [| complex.VertexCount; complex.EdgeCount; triangleCount; complex.CellCount |]

    let numbers =
        Array.init complex.CellCount (fun cell ->
            let corners = [| 0..3 |] |> Array.sortBy (fun k -> complex.Cells[4 * cell + k])

            Array.init 16 (fun mask ->
                match
                    [
                        for k in 0..3 do
                            if mask >>> k &&& 1 = 1 then
                                corners[k]
                    ]
                with
                | [ a ] -> complex.Cells[4 * cell + a]
                | [ a; b ] -> complex.CellEdges[6 * cell + Triangulation.edgeBetween a b]
                | [ a; b; c ] -> triangles[4 * cell + 6 - a - b - c]
                | _ -> cell))

    let owners = counts |> Array.map Array.zeroCreate<int>

    do
        for cell in complex.CellCount - 1 .. -1 .. 0 do
            for mask in 1..15 do
                owners[Simplices.Dimension mask].[numbers[cell].[mask]] <- cell

    static member Dimension(mask: int) : int = BitOperations.PopCount(uint mask) - 1

    member _.Count(dimension: int) : int = counts[dimension]
    member _.Number(cell: int, mask: int) : int = numbers[cell].[mask]

    /// Whether this is the first cell that has the simplex.
    member this.Owns(cell: int, mask: int) : bool = owners[Simplices.Dimension mask].[this.Number(cell, mask)] = cell

/// Numbers for a template's points or edges in every cell, given the simplex that each lies inside. Those on the
/// mesh's vertices come first, then those inside its edges, triangles and cells, simplex by simplex.
[<Sealed>]
type internal Numbering(simplices: Simplices, masks: int[]) =
    let perSimplex = Array.zeroCreate<int> 16

    let ranks =
        masks
        |> Array.map (fun mask ->
            perSimplex[mask] <- perSimplex[mask] + 1
            perSimplex[mask] - 1)

    let offsets = [| 0..3 |] |> Array.scan (fun sum d -> sum + simplices.Count d * perSimplex[(2 <<< d) - 1]) 0

    member _.Count: int = offsets[4]

    /// Writes the number of each item in a cell, and calls `owned item number` for those that no earlier cell has.
    member _.InCell(cell: int, numbers: int[], owned: Action<int, int>) : unit =
        let first mask =
            offsets[Simplices.Dimension mask] + simplices.Number(cell, mask) * perSimplex[mask]

        let firsts = Array.init 16 (fun mask -> if mask = 0 then 0 else first mask)
        let owns = Array.init 16 (fun mask -> mask > 0 && simplices.Owns(cell, mask))

        for item in 0 .. masks.Length - 1 do
            numbers[item] <- firsts[masks[item]] + ranks[item]

            if owns[masks[item]] then
                owned.Invoke(item, numbers[item])

/// A mesh with every cell replaced by a template, and its points then pushed out to the unit sphere.
[<Sealed>]
type internal Subdivision(mesh: Mesh, simplices: Simplices, f: int) =
    let template = Template f
    let local = template.Complex
    let masks = template.Points |> Array.map (Array.mapi (fun k w -> sign w <<< k) >> Array.sum)
    let vertices = Numbering(simplices, masks)

    /// Runs `start ()` once a batch, to get scratch space, and what it returns once a cell.
    let forCells (start: unit -> int -> unit) =
        let batch = max 1 (100_000 / local.CellCount)

        Chunks.run (Chunks.countOf batch mesh.CellCount) (fun index ->
            let body = start ()

            for cell in index * batch .. min mesh.CellCount ((index + 1) * batch) - 1 do
                body cell)

    new(mesh: Mesh, f: int) = Subdivision(mesh, Simplices mesh.Complex, f)

    /// f(5f² − 2)/3, in floating point so that any f is safe.
    static member CellsPerCell(f: int) : float = float f * (5.0 * float f * float f - 2.0) / 3.0

    member _.Factor: int = f
    member _.Coarser(factor: int) : Subdivision = Subdivision(mesh, simplices, factor)
    member private _.Template: Template = template
    member private _.Vertices: Numbering = vertices

    member _.Build() : Mesh =
        let edges =
            Numbering(
                simplices,
                Array.init local.EdgeCount (fun e -> masks[local.Edges[2 * e]] ||| masks[local.Edges[2 * e + 1]])
            )

        let coordinates = Chunks.uninitialized<float>(4 * vertices.Count)

        let fine =
            {
                VertexCount = vertices.Count
                Cells = Chunks.uninitialized (mesh.CellCount * local.Cells.Length)
                Edges = Chunks.uninitialized (2 * edges.Count)
                CellEdges = Chunks.uninitialized (mesh.CellCount * local.CellEdges.Length)
            }

        let copy (items: int[]) (numbers: int[]) (target: int[]) (cell: int) =
            let target = target.AsSpan(cell * items.Length, items.Length)

            for k in 0 .. items.Length - 1 do
                target[k] <- numbers[items[k]]

        forCells (fun () ->
            let vertexOf, edgeOf = Array.zeroCreate<int> local.VertexCount, Array.zeroCreate<int> local.EdgeCount

            fun cell ->
                let corners = Array.init 16 (fun k -> mesh.Points[4 * simplices.Number(cell, 1 <<< k / 4) + k % 4])

                let placePoint (point: int) (vertex: int) =
                    let w = template.Points[point]

                    let inline axis k =
                        float w[0] * corners[k]
                        + float w[1] * corners[4 + k]
                        + float w[2] * corners[8 + k]
                        + float w[3] * corners[12 + k]

                    let norm = sqrt (axis 0 * axis 0 + axis 1 * axis 1 + axis 2 * axis 2 + axis 3 * axis 3)

                    for k in 0..3 do
                        coordinates[4 * vertex + k] <- axis k / norm

                let placeEdge (item: int) (edge: int) =
                    let u, v = vertexOf[local.Edges[2 * item]], vertexOf[local.Edges[2 * item + 1]]
                    fine.Edges[2 * edge] <- min u v
                    fine.Edges[2 * edge + 1] <- max u v

                vertices.InCell(cell, vertexOf, placePoint)
                edges.InCell(cell, edgeOf, placeEdge)
                copy local.Cells vertexOf fine.Cells cell
                copy local.CellEdges edgeOf fine.CellEdges cell)

        Mesh.OnSphere(fine, coordinates)

    /// Linear interpolation from a coarser subdivision of the same mesh: four coarse vertices and weights a vertex.
    member _.InterpolationFrom(coarse: Subdivision) : int[] * float32[] =
        let located = template.Points |> Array.map coarse.Template.Locate

        let parents, weights =
            Chunks.uninitialized<int>(4 * vertices.Count), Chunks.uninitialized<float32>(4 * vertices.Count)

        forCells (fun () ->
            let coarseOf, fineOf =
                Array.zeroCreate<int> coarse.Template.Points.Length, Array.zeroCreate<int> local.VertexCount

            let record (point: int) (vertex: int) =
                let corners, shares = located[point]

                for k in 0..3 do
                    parents[4 * vertex + k] <- coarseOf[corners[k]]
                    weights[4 * vertex + k] <- float32 shares[k]

            fun cell ->
                coarse.Vertices.InCell(cell, coarseOf, (fun _ _ -> ()))
                vertices.InCell(cell, fineOf, record))

        parents, weights
