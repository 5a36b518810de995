namespace Regge

open System
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra
open Regge.Lattices
open Regge.Numerics

/// A closed, connected triangulation of a 3-manifold with a base length on each edge. It is valid and immutable.
[<Sealed>]
type Mesh
    internal
    (
        complex: Triangulation,
        givenLengths: float[],
        givenCoordinates: float[],
        lattice: Lattice option,
        wraps: Lazy<bool>,
        ?layer: Layer,
        ?labels: int[]
    ) =

    // A box is given only the seven lengths that its edges repeat. Its whole arrays are made if they are asked for.
    let lengthOf (edge: int) = givenLengths[if layer.IsSome then edge % 7 else edge]
    let lengths = lazy (if layer.IsSome then Chunks.init complex.EdgeCount lengthOf else givenLengths)

    let coordinates =
        lazy
            (match layer with
             | Some box -> Chunks.init (3 * complex.VertexCount) (fun k -> Boxes.coordinate box (k / 3) (k % 3))
             | None -> givenCoordinates)

    static let chords (complex: Triangulation) (x: float[]) =
        Chunks.init complex.EdgeCount (fun edge ->
            let u, v = 4 * complex.Edges[2 * edge], 4 * complex.Edges[2 * edge + 1]
            let a, b, c, d = x[u] - x[v], x[u + 1] - x[v + 1], x[u + 2] - x[v + 2], x[u + 3] - x[v + 3]
            sqrt (a * a + b * b + c * c + d * d))

    static let builtIn =
        [|
            for lattice in Lattice.All do
                if lattice.IsTetrahedral then
                    lattice,
                    lazy
                        (let points = Landmarks.vertices lattice.Cells
                         let complex = Triangulation.ofCells points.Length (Array.concat (Landmarks.cells points))
                         let coordinates = Array.concat points
                         Mesh(complex, chords complex coordinates, coordinates, Some lattice, lazy true))
        |]

    /// Whether the cells on the two sides of every triangle are seen on its two sides from the origin.
    static let wrapsOrigin (cells: int[]) (x: float[]) (facing: int[]) =
        let side (corner: int) (apex: int) =
            let vertex row = if row = 0 then cells[apex] else cells[corner ^^^ row]
            CreateMatrix.Dense<float>(4, 4, Func<int, int, float>(fun row k -> x[4 * vertex row + k])).Determinant()

        facing
        |> Array.indexed
        |> Array.forall (fun (corner, other) -> side corner corner * side corner other < 0.0)

    static let build (given: int[]) (labels: int[]) (coordinates: float[]) =
        let complex =
            Triangulation.ofCells labels.Length (given |> Array.map (fun label -> Array.BinarySearch(labels, label)))

        Manifold.facing complex labels
        |> Result.bind (fun facing ->
            let lengths =
                if coordinates.Length = 0 then
                    Array.create complex.EdgeCount 1.0
                else
                    chords complex coordinates

            let wraps = lazy (wrapsOrigin complex.Cells coordinates facing)
            let mesh = Mesh(complex, lengths, coordinates, None, wraps, labels = labels)

            match Manifold.checkLinks complex labels facing |> Option.orElseWith mesh.FlatCell with
            | Some fault -> Error fault
            | None -> Ok mesh)

    /// A mesh on the unit sphere whose base lengths are chords.
    static member internal OnSphere(complex: Triangulation, coordinates: float[]) : Mesh =
        Mesh(complex, chords complex coordinates, coordinates, None, lazy true)

    /// The mesh of a valid box, or of as much of it as one process holds.
    static member internal OfLayer(layer: Layer) : Mesh =
        let lengths =
            Array.init 7 (fun k -> sqrt (List.sumBy (fun axis -> pown (Boxes.edgeVector layer.Box k axis) 2) [ 0..2 ]))

        Mesh(Boxes.triangulation layer, lengths, [||], None, lazy false, layer)

    /// The 5-, 16- or 600-cell with its vertices on the unit sphere. Any other lattice throws ArgumentException.
    static member OfLattice(lattice: Lattice) : Mesh =
        match builtIn |> Array.tryFind (fun (known, _) -> known = lattice) with
        | Some(_, mesh) -> mesh.Value
        | None -> invalidArg (nameof lattice) $"the cells of the {lattice.Name} are not tetrahedra"

    /// A mesh from four vertex labels a cell, with every base length 1. Vertices are numbered in the order of their
    /// labels, and cells keep their order.
    static member Create(cells: int[]) : Result<Mesh, MeshFault> = Mesh.Create(cells, [||])

    /// A mesh from four vertices a cell, counted from 0, and four coordinates a vertex, which give the base lengths.
    static member Create(cells: int[], coordinates: float[]) : Result<Mesh, MeshFault> =
        let placed = coordinates.Length / 4
        let labels = cells |> Array.distinct |> Array.sort

        if cells.Length = 0 || cells.Length % 4 <> 0 then
            Error(MeshFault.Malformed "a triangulation needs cells, each of four vertices")
        elif coordinates.Length % 4 <> 0 || coordinates |> Array.exists (fun x -> Double.IsNaN x || abs x > 1e30) then
            Error(MeshFault.Malformed "each vertex needs four coordinates, none larger than 1e30")
        elif placed > 0 && (labels[0] < 0 || Array.last labels >= placed) then
            let k = cells |> Array.findIndex (fun vertex -> vertex < 0 || vertex >= placed)
            Error(MeshFault.UnknownVertex(k / 4, cells[k]))
        elif labels.Length < placed then
            Error(
                MeshFault.UnusedVertex(seq { 0 .. placed - 1 } |> Seq.find (fun v -> Array.BinarySearch(labels, v) < 0))
            )
        else
            match Manifold.checkCells cells with
            | Some fault -> Error fault
            | None -> build cells labels (Array.copy coordinates)

    /// The same cells with other base lengths: l for each edge uv, in any order, with the vertices named by their labels.
    /// It has no coordinates.
    member this.WithLengths
        (u: IReadOnlyList<int>, v: IReadOnlyList<int>, l: IReadOnlyList<float>)
        : Result<Mesh, MeshFault> =
        if u.Count <> v.Count || u.Count <> l.Count then
            invalidArg (nameof l) "each edge needs two vertices and a length"

        match l |> Seq.tryFindIndex (fun length -> not (length >= 1e-30 && length <= 1e30)) with
        | Some row -> Error(MeshFault.BadEdge(row, $"a length is from 1e-30 to 1e30, not {l[row]}"))
        | None -> EdgeRows.find complex this.NamingByLabel (u, v)
        |> Result.bind (fun rows ->
            let mesh = Mesh(complex, rows |> Array.map (fun row -> l[row]), [||], None, lazy false, ?labels = labels)
            mesh.FlatCell() |> Option.fold (fun _ -> Error) (Ok mesh))

    /// The label that each vertex was given, ascending; empty for a mesh that Regge has made.
    member _.Labels: ReadOnlyMemory<int> = ReadOnlyMemory(defaultArg labels [||])

    /// Whether every base length is 1 for want of any other, as in a facet list.
    member _.HasUnitLengths: bool = givenCoordinates.Length = 0 && givenLengths |> Array.forall ((=) 1.0)

    /// The name of each vertex in turn.
    member internal _.NamingByLabel: int[] = labels |> Option.defaultWith (fun () -> Array.init complex.VertexCount id)

    member _.VertexCount: int = complex.VertexCount
    member _.EdgeCount: int = complex.EdgeCount
    member _.CellCount: int = complex.CellCount

    /// Four vertices a cell.
    member _.Cells: ReadOnlyMemory<int> = ReadOnlyMemory complex.Cells

    /// Two vertices an edge, the smaller first.
    member _.Edges: ReadOnlyMemory<int> = ReadOnlyMemory complex.Edges

    /// l⁰ of each edge.
    member _.BaseLengths: ReadOnlyMemory<float> = ReadOnlyMemory lengths.Value

    /// How many coordinates a vertex has: four on a 3-sphere, three in a box, and none where they are not known.
    member _.CoordinateCount: int = if layer.IsSome then 3 else givenCoordinates.Length / complex.VertexCount

    /// The coordinates of each vertex in turn.
    member _.Coordinates: ReadOnlyMemory<float> = ReadOnlyMemory coordinates.Value

    member internal _.Complex: Triangulation = complex
    member internal _.Lengths: float[] = lengths.Value
    member internal _.LengthOf(edge: int) : float = lengthOf edge
    member internal _.Longest: float = Array.max givenLengths
    member internal _.Points: float[] = coordinates.Value

    /// The lattice, if this is one of the three built in.
    member internal _.Lattice: Lattice option = lattice

    member internal _.Layer: Layer option = layer
    member internal _.Box: Box option = layer |> Option.map _.Box

    /// Whether pushing the mesh out to the unit sphere folds nothing over.
    member internal _.WrapsOrigin: bool = givenCoordinates.Length > 0 && wraps.Value

    /// The first cell whose lengths make no tetrahedron, or one whose volume is rounding noise.
    member private this.FlatCell() : MeshFault option =
        let isSolid (cell: int) =
            let l = Array.init 6 (fun k -> lengthOf complex.CellEdges[6 * cell + k])
            abs (l[0] - l[1]) < l[3] && l[3] < l[0] + l[1] && this.BaseVolume cell > 1e-7 * pown (Array.max l) 3

        seq { 0 .. complex.CellCount - 1 }
        |> Seq.tryFind (isSolid >> not)
        |> Option.map (fun cell ->
            MeshFault.FlatCell(
                cell,
                complex.Cells[4 * cell .. 4 * cell + 3] |> Array.map (Array.get this.NamingByLabel)
            ))

    member internal _.BaseVolume(cell: int) : float =
        Tetrahedron.volume (fun k ->
            let l = lengthOf complex.CellEdges[6 * cell + k]
            l * l)
