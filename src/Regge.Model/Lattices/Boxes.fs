namespace Regge

open Regge.Lattices
open Regge.Numerics

/// A point of a box: the number of its cell, and its barycentric coordinates at that cell's corners 1, 2 and 3.
[<Struct>]
type internal BoxPoint = { Cell: int; Weights: Triple }

/// Places in a box are counted here in half cubes, so that they are whole numbers.
module internal Boxes =

    /// The seven edges that leave a vertex: four to the centres of cubes, which sum to zero, and three along the axes.
    let private directions =
        [|
            [| 1; 1; 1 |]
            [| 1; -1; -1 |]
            [| -1; 1; -1 |]
            [| -1; -1; 1 |]
            [| 2; 0; 0 |]
            [| 0; 2; 0 |]
            [| 0; 0; 2 |]
        |]

    /// The cube of a vertex along an axis, counted among those of the layer.
    let inline private cubeOf (layer: Layer) (vertex: int) (axis: int) : int =
        let box, cube = layer.Box, vertex / 2

        if axis = 0 then cube / (box.Y * box.Z)
        elif axis = 1 then cube / box.Z % box.Y
        else cube % box.Z

    /// A vertex's place in the whole box.
    let place (layer: Layer) (vertex: int) (axis: int) : int =
        let cube = cubeOf layer vertex axis
        2 * (if axis = 0 then layer.Planes.Held[cube] else cube) + vertex % 2

    /// The same in base lengths, where the mesh's origin need not be at zero.
    let coordinate (layer: Layer) (vertex: int) (axis: int) : float =
        let origin =
            if axis = 0 then layer.Origin.X
            elif axis = 1 then layer.Origin.Y
            else layer.Origin.Z

        origin + float (place layer vertex axis) / float (2 * layer.Box.X)

    /// How far one vertex is from a near one along an axis, on which the box has `count` cubes.
    let gap (layer: Layer) (from: int) (vertex: int) (axis: int) (count: int) : int =
        (place layer vertex axis - place layer from axis + 3 * count) % (2 * count) - count

    /// The vertex at a place that is counted from the layer's first plane, and is less than a side outside it.
    let inline private vertexAt (layer: Layer) (x: int) (y: int) (z: int) : int =
        let inline cube (halves: int) (count: int) =
            let i = halves >>> 1

            if i < 0 then i + count
            elif i >= count then i - count
            else i

        let box = layer.Box
        2 * ((cube x layer.Planes.Held.Length * box.Y + cube y box.Y) * box.Z + cube z box.Z) + (x &&& 1)

    /// The centroid of a cell along an axis, on which the box has `count` cubes. It may be just outside the box.
    let centroid (layer: Layer) (complex: Triangulation) (cell: int) (axis: int) (count: int) : float =
        let first = complex.Cells[4 * cell]
        let inline toCorner k = gap layer first complex.Cells[4 * cell + k] axis count
        float (place layer first axis) + float (toCorner 1 + toCorner 2 + toCorner 3) / 4.0

    /// One of four classes, with no edge inside any.
    let classOf (layer: Layer) (vertex: int) : int =
        (place layer vertex 0 + place layer vertex 1 + place layer vertex 2 - 2 * (vertex % 2)) % 4

    /// The number, in the whole box, of the block of 2³ cubes that a vertex is in.
    let blockOf (layer: Layer) (vertex: int) : int =
        let inline block (axis: int) = place layer vertex axis / 4
        (block 0 * layer.Box.Y / 2 + block 1) * layer.Box.Z / 2 + block 2

    /// One of 128 vertices whose star is a translate of this one's, in the same class and with the same wrapping round the layer.
    let original (layer: Layer) (vertex: int) : int =
        let inline near (axis: int) (count: int) =
            let cube = cubeOf layer vertex axis
            if cube = 0 || cube = count - 1 then cube else 2 - cube % 2

        let box = layer.Box
        2 * ((near 0 layer.Planes.Held.Length * box.Y + near 1 box.Y) * box.Z + near 2 box.Z) + vertex % 2

    /// One component of an edge's base vector. Edge 7v + k leaves the vertex v in the k-th direction.
    let edgeVector (box: Box) (edge: int) (axis: int) : float = float directions[edge % 7].[axis] / float (2 * box.X)

    /// The x of an edge's midpoint, in base lengths.
    let edgeMiddle (layer: Layer) (edge: int) : float =
        coordinate layer (edge / 7) 0 + edgeVector layer.Box edge 0 / 2.0

    /// The 24 cells at a vertex of class 0 are the paths of three different steps to cubes' centres. Each is given by
    /// the places of its corners and, for each of its edges, the corner that it leaves and its direction.
    let private paths () : (int[][] * (int * int)[])[] =
        let edgeOf (corners: int[][]) (k: int) =
            let i, j = Triangulation.firstCorner k, Triangulation.secondCorner k

            let direction from into =
                directions |> Array.tryFindIndex ((=) (Array.map2 (-) corners[into] corners[from]))

            match direction i j with
            | Some forward -> i, forward
            | None -> j, (direction j i).Value

        [|
            for code in 0..63 do
                let steps = [| code / 16; code / 4 % 4; code % 4 |]

                if (Array.distinct steps).Length = 3 then
                    let corners = steps |> Array.scan (fun at step -> Array.map2 (+) at directions[step]) [| 0; 0; 0 |]
                    corners, Array.init 6 (edgeOf corners)
        |]

    /// For each of those 24 kinds of cell, its edges from corner 0.
    let private axes: Basis[] =
        let edge (corner: int[]) = { X = float corner[0]; Y = float corner[1]; Z = float corner[2] }

        [|
            for corners, _ in paths () -> { A = edge corners[1]; B = edge corners[2]; C = edge corners[3] }
        |]

    /// A cell's edges from its corner 0.
    let axesOf (cell: int) : Basis = axes[cell % 24]

    /// The vertex at the other end of one of the 14 spokes of an own vertex. The first seven are the edges that leave it.
    let neighbour (layer: Layer) (vertex: int) (spoke: int) : int =
        let inline step (axis: int) = directions[spoke % 7].[axis] * (if spoke < 7 then 1 else -1)

        vertexAt
            layer
            (2 * cubeOf layer vertex 0 + vertex % 2 + step 0)
            (place layer vertex 1 + step 1)
            (place layer vertex 2 + step 2)

    /// Finds a point that is given in fractions of the sides. It is Σ t_i d_i over the four diagonals d, where t_i = x·d_i/4. Its cell's corners
    /// are the whole parts of t, and then one step more along each diagonal, in the descending order of the rest (Freudenthal's triangulation).
    let locate (box: Box) (point: Triple) : BoxPoint =
        let inline halves (fraction: float) (count: int) = (fraction - floor fraction) * float count / 2.0
        let x, y, z = halves point.X box.X, halves point.Y box.Y, halves point.Z box.Z
        let t = [| x + y + z; x - y - z; y - x - z; z - x - y |]
        let whole = t |> Array.map (floor >> int)
        let rest (i: int) = t[i] - float whole[i]
        let order = [| 0; 1; 2; 3 |] |> Array.sortBy (fun i -> -(rest i))

        // Each step raises the class by 1, and a cell is numbered from its corner of class 0.
        let skipped = (-(Array.sum whole)) &&& 3
        let step (k: int) = order[(skipped + k) % 4]
        order[.. skipped - 1] |> Array.iter (fun i -> whole[i] <- whole[i] + 1)
        let weight (k: int) = rest (step (k - 1)) - rest (step k)

        let corner (axis: int) (count: int) =
            (Array.sum (Array.mapi (fun i (steps: int) -> steps * directions[i].[axis]) whole) + 4 * count) %
                (2 * count)

        let a, b, c = step 0, step 1, step 2
        let cube = (corner 0 box.X / 2 * box.Y + corner 1 box.Y / 2) * box.Z + corner 2 box.Z / 2
        let path = 6 * a + 2 * (if b > a then b - 1 else b) + (if c > step 3 then 1 else 0)
        { Cell = 24 * (cube / 2) + path; Weights = { X = weight 1; Y = weight 2; Z = weight 3 } }

    let triangulation (layer: Layer) : Triangulation =
        let count, paths = (layer.Partition 2).Length, paths ()

        let cells, cellEdges, edges =
            Chunks.uninitialized<int>(24 * count),
            Chunks.uninitialized<int>(36 * count),
            Chunks.uninitialized<int>(14 * count)

        Chunks.each count (fun v ->
            let x, y, z = 2 * cubeOf layer v 0 + v % 2, place layer v 1, place layer v 2
            let inline shifted (by: int[]) = vertexAt layer (x + by[0]) (y + by[1]) (z + by[2])

            for k in 0..6 do
                let other = shifted directions[k]
                edges[14 * v + 2 * k] <- min v other
                edges[14 * v + 2 * k + 1] <- max v other

            // Each four vertices in a row have one of class 0.
            if classOf layer v = 0 then
                for path in 0..23 do
                    let cell = 24 * (v / 4) + path
                    let corners, sides = paths[path]

                    for k in 0..3 do
                        cells[4 * cell + k] <- shifted corners[k]

                    for k in 0..5 do
                        cellEdges[6 * cell + k] <- 7 * cells[4 * cell + fst sides[k]] + snd sides[k])

        { VertexCount = count; Cells = cells; Edges = edges; CellEdges = cellEdges }
