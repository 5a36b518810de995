namespace Regge.Lattices

open System
open System.Collections.Concurrent
open System.Collections.Generic
open Regge.Numerics

/// A cell of a star, and which of its four corners are the star's centre and the three corners of its triangle in the link.
/// They are packed into 32 bits, which is enough for 2²⁶ cells.
[<Struct>]
type internal StarCell(bits: uint) =
    /// From the places of three of its corners in Triangulation.Cells.
    new(centre: int, first: int, second: int) =
        StarCell((uint centre <<< 4) ||| uint (((first &&& 3) <<< 2) ||| (second &&& 3)))

    member _.Index: int = int (bits >>> 6)
    member _.Centre: int = int (bits >>> 4) &&& 3
    member _.First: int = int (bits >>> 2) &&& 3
    member _.Second: int = int bits &&& 3
    member this.Third: int = this.Centre ^^^ this.First ^^^ this.Second

/// Some vertices of one class whose links have one shape, so that a vector's lanes can take one each. For each in turn,
/// Table has the edges of its spokes, the edges of its link's sides, its neighbours, and itself.
[<NoComparison; NoEquality>]
type internal StarGroup =
    {
        Link: Link
        Count: int
        Table: int[]
        /// For each vertex in turn, its cells in the link's order. It is empty unless the cells were asked for.
        Cells: StarCell[]
    }

    member this.CellAt(index: int, k: int) : StarCell = this.Cells[index * this.Link.CellCount + k]

    member this.Stride: int = 2 * this.Link.SpokeCount + this.Link.SideCount + 1
    member this.Sides: int = this.Link.SpokeCount
    member this.Neighbours: int = this.Link.SpokeCount + this.Link.SideCount
    member this.Centre: int = this.Stride - 1

    /// Where a vertex's entries start. Lanes beyond the last vertex repeat it.
    member this.At(index: int) : int = this.Stride * min index (this.Count - 1)

/// The stars of `count` vertices from `first` on, arranged for work on one class at a time. No edge may join two vertices
/// of a class. Only what moves through the cells needs `hasCells`.
[<Sealed>]
type internal Stars(complex: Triangulation, classes: int[], first: int, count: int, hasCells: bool) =
    static let byContents =
        { new IEqualityComparer<int[]> with
            member _.Equals(a, b) = MemoryExtensions.SequenceEqual(ReadOnlySpan a, ReadOnlySpan b)

            member _.GetHashCode values =
                let mutable hash = 0

                for value in values do
                    hash <- 31 * hash + value

                hash
        }

    /// Each vertex's link, and the edges and vertices of its star in that link's order.
    static let describe (complex: Triangulation) (first: int, owned: int) : (int -> StarGroup -> int -> unit) * Link[] =
        let cells = complex.Cells
        let start = Array.zeroCreate<int>(complex.VertexCount + 1)
        let corners = Chunks.uninitialized<int> cells.Length

        for vertex in cells do
            start[vertex] <- start[vertex] + 1

        for v in 1 .. complex.VertexCount do
            start[v] <- start[v] + start[v - 1]

        for corner in cells.Length - 1 .. -1 .. 0 do
            start[cells[corner]] <- start[cells[corner]] - 1
            corners[start[cells[corner]]] <- corner

        /// The k-th of the other corners of a vertex's cells.
        let inline far (v: int) (k: int) = corners[start[v] + k / 3] ^^^ (1 + k % 3)

        let links, known =
            ConcurrentDictionary<int[], Link>(byContents), ConcurrentDictionary<int[], Link * int[]>(byContents)

        let recognise =
            Func<int[], Link * int[]>(fun triangles ->
                let order, code = Link.canonical triangles
                links.GetOrAdd(code, Func<int[], Link> Link), order)

        // Most meshes list the cells round a vertex in only a few patterns, so each pattern is recognised once.
        let shapes =
            Chunks.init owned (fun index ->
                let v = first + index
                let triangles = Array.zeroCreate<int>(3 * (start[v + 1] - start[v]))
                let met = Array.zeroCreate<int>(triangles.Length / 6 + 2)
                let mutable count = 0

                for k in 0 .. triangles.Length - 1 do
                    let neighbour = cells[far v k]
                    triangles[k] <- MemoryExtensions.IndexOf(ReadOnlySpan(met, 0, count), neighbour)

                    if triangles[k] < 0 then
                        met[count] <- neighbour
                        triangles[k] <- count
                        count <- count + 1

                known.GetOrAdd(triangles, recognise))

        let write (v: int) (group: StarGroup) (index: int) =
            let table, at = group.Table, group.At index
            let link, order = shapes[v - first]

            let inline between (a: int) (b: int) =
                complex.CellEdges[a / 4 * 6 + Triangulation.edgeBetween (a % 4) (b % 4)]

            for k in 0 .. order.Length - 1 do
                let centre, corner = corners[start[v] + order[k] / 3], far v order[k]
                let next = far v order[if k % 3 = 2 then k - 2 else k + 1]
                table[at + link.Corners[k]] <- between centre corner
                table[at + link.SpokeCount + link.Sides[k]] <- between next (centre ^^^ corner ^^^ next)
                table[at + link.SpokeCount + link.SideCount + link.Corners[k]] <- cells[corner]

                if k % 3 = 0 && group.Cells.Length > 0 then
                    group.Cells[index * link.CellCount + k / 3] <- StarCell(centre, corner, next)

            table[at + 2 * link.SpokeCount + link.SideCount] <- v

        write, Array.map fst shapes

    /// Cuts a class into blocks of neighbouring vertices, and a block into groups. Small blocks share out better, and
    /// large ones fill more lanes.
    let arrange
        (used: uint64[])
        (write: int -> StarGroup -> int -> unit)
        (linkOf: int -> Link, largest: Link)
        (members: int[])
        =
        let size = 8 * Math.Clamp(members.Length / 128, 8, 128)
        let blocks = Array.zeroCreate<StarGroup[]>(Chunks.countOf size members.Length)

        Chunks.run blocks.Length (fun block ->
            let alike = members[block * size .. (block + 1) * size - 1] |> Array.groupBy linkOf

            blocks[block] <-
                alike
                |> Array.map (fun (link, vertices) ->
                    let table =
                        Chunks.uninitialized<int>(vertices.Length * (2 * link.SpokeCount + link.SideCount + 1))

                    let cells =
                        Chunks.uninitialized<StarCell>(if hasCells then vertices.Length * link.CellCount else 0)

                    let group = { Link = link; Count = vertices.Length; Table = table; Cells = cells }
                    vertices |> Array.iteri (fun index v -> write v group index)
                    group))

        let sides = Chunks.uninitialized<int>(size * largest.SideCount)

        let sidesOf (block: int) =
            let mutable count = 0

            for group in blocks[block] do
                for index in 0 .. group.Count - 1 do
                    Array.Copy(group.Table, group.At index + group.Sides, sides, count, group.Link.SideCount)
                    count <- count + group.Link.SideCount

            ArraySegment(sides, 0, count)

        Array.Clear used
        blocks, Schedule(blocks.Length, used, sidesOf)

    let byClass, largest =
        let write, links = describe complex (first, count)
        let largest = links |> Array.maxBy _.SpokeCount
        let used = Chunks.uninitialized<uint64> complex.EdgeCount
        let members = Array.init (Array.max classes + 1) (fun _ -> ResizeArray<int>())

        for v in first .. first + count - 1 do
            members[classes[v]].Add v

        members
        |> Array.map (fun own -> arrange used write ((fun v -> links[v - first]), largest) (own.ToArray())),
        largest

    let everyBlock = byClass |> Array.collect fst

    /// The stars of every vertex.
    new(complex: Triangulation, classes: int[], hasCells: bool) =
        Stars(complex, classes, 0, complex.VertexCount, hasCells)

    /// Gives each vertex in turn the lowest class that none of its earlier neighbours has.
    static member GreedyClasses(complex: Triangulation) : int[] =
        let graph, _ = Sparse.OfEdges(complex.VertexCount, complex.Edges)
        let classes, takenBy = Array.create complex.VertexCount -1, Array.create (complex.VertexCount + 1) -1

        for v in 0 .. complex.VertexCount - 1 do
            for k in graph.Start[v] + 1 .. graph.Start[v + 1] - 1 do
                if graph.Column[k] < v then
                    takenBy[classes[graph.Column[k]]] <- v

            classes[v] <- takenBy |> Array.findIndex (fun taker -> taker <> v)

        classes

    member _.Complex: Triangulation = complex
    member _.First: int = first
    member _.Count: int = count
    member _.Classes: int[] = classes
    member _.ClassCount: int = byClass.Length

    /// The link with the most spokes.
    member _.Largest: Link = largest

    /// Visits the groups of a class on every core. Two stars that share a side are never visited at once, and always
    /// in the same order.
    member _.ForClass(index: int, visit: StarGroup -> unit) : unit =
        let blocks, schedule = byClass[index]
        schedule.Forward(fun block -> Array.iter visit blocks[block])

    /// Visits every group on every core, in any order.
    member _.ForAll(visit: StarGroup -> unit) : unit =
        Chunks.run everyBlock.Length (fun block -> Array.iter visit everyBlock[block])

    /// The three modes of a vertex's link at each of its neighbours. This searches for the vertex, so it is slow.
    member _.ModesAt(vertex: int) : IDictionary<int, float[]> =
        dict
            [
                for group in Array.concat (fst byClass[classes[vertex]]) do
                    for index in 0 .. group.Count - 1 do
                        if group.Table[group.At index + group.Centre] = vertex then
                            let count = group.Link.SpokeCount

                            for a in 0 .. count - 1 ->
                                group.Table[group.At index + group.Neighbours + a],
                                Array.init 3 (fun i -> group.Link.Modes[i * count + a])
            ]
