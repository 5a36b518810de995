namespace Regge.Lattices

open System
open System.Collections.Concurrent
open System.Collections.Generic
open Regge
open Regge.Numerics

/// The stars of `count` vertices from `first` on, arranged for work on one class at a time. No edge may join two vertices
/// of a class. Only what moves through the cells needs `hasCells`. The triangulation may be that of a `box`.
[<Sealed>]
type internal Stars(complex: Triangulation, classes: int[], first: int, count: int, hasCells: bool, box: Box option) =
    static let byContents =
        { new IEqualityComparer<int[]> with
            member _.Equals(a, b) = MemoryExtensions.SequenceEqual(ReadOnlySpan a, ReadOnlySpan b)

            member _.GetHashCode values =
                let mutable hash = 0

                for value in values do
                    hash <- 31 * hash + value

                hash
        }

    /// The vertex whose entries a star uses.
    let original: int -> int = box |> Option.fold (fun _ -> Boxes.original) id

    /// A function that writes an original star's entries into a table, and one that gives any vertex's link.
    let describe () : (int -> int[] -> int -> unit) * (int -> Link) =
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
            let shapeAt (v: int) =
                // A box's cells come in 24 kinds. In the order of those, all the stars of a class are numbered alike.
                if box.IsSome then
                    let own = corners[start[v] .. start[v + 1] - 1] |> Array.sortBy (fun corner -> corner % (4 * 24))
                    own.CopyTo(corners, start[v])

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

                known.GetOrAdd(triangles, recognise)

            Chunks.init complex.VertexCount (fun v -> if original v = v then shapeAt v else Unchecked.defaultof<_>)

        let write (v: int) (table: int[]) (at: int) =
            let link, order = shapes[v]
            let atCentre = at + 2 * link.SpokeCount + link.SideCount

            let inline between (a: int) (b: int) =
                complex.CellEdges[a / 4 * 6 + Triangulation.edgeBetween (a % 4) (b % 4)]

            for k in 0 .. order.Length - 1 do
                let centre, corner = corners[start[v] + order[k] / 3], far v order[k]
                let next = far v order[if k % 3 = 2 then k - 2 else k + 1]
                table[at + link.Corners[k]] <- between centre corner
                table[at + link.SpokeCount + link.Sides[k]] <- between next (centre ^^^ corner ^^^ next)
                table[at + link.SpokeCount + link.SideCount + link.Corners[k]] <- cells[corner]

                if k % 3 = 0 && hasCells then
                    table[atCentre + 1 + k / 3] <- StarCell.Of(centre, corner, next).Bits

            table[atCentre] <- v

        write, (fun v -> fst shapes[original v])

    let groupOf (write: int -> int[] -> int -> unit) (link: Link, vertices: int[]) : StarGroup =
        let stride = 2 * link.SpokeCount + link.SideCount + 1 + (if hasCells then link.CellCount else 0)
        let starts, places = Dictionary<int, int>(), Array.zeroCreate<int>(2 * vertices.Length)

        for index in 0 .. vertices.Length - 1 do
            let own = original vertices[index]
            starts.TryAdd(own, stride * starts.Count) |> ignore
            places[2 * index] <- starts[own]
            places[2 * index + 1] <- vertices[index] - own

        let table = Chunks.uninitialized<int>(stride * starts.Count)

        for KeyValue(v, at) in starts do
            write v table at

        { Link = link; Count = vertices.Length; Table = table; Places = places }

    /// Cuts a class into blocks of neighbouring vertices, and a block into groups. Small blocks share out better, and
    /// large ones fill more lanes.
    let arrange
        (used: uint64[])
        (write: int -> int[] -> int -> unit)
        (linkOf: int -> Link, largest: Link)
        (members: int[])
        =
        let size = 8 * Math.Clamp(members.Length / 128, 8, 128)
        let blocks = Array.zeroCreate<StarGroup[]>(Chunks.countOf size members.Length)

        Chunks.run blocks.Length (fun block ->
            let alike = members[block * size .. (block + 1) * size - 1] |> Array.groupBy linkOf
            blocks[block] <- Array.map (groupOf write) alike)

        let sides = Chunks.uninitialized<int>(size * largest.SideCount)

        let sidesOf (block: int) =
            let mutable count = 0

            for group in blocks[block] do
                for index in 0 .. group.Count - 1 do
                    let star = group.Star index

                    for side in 0 .. group.Link.SideCount - 1 do
                        sides[count] <- star.Edge(group.Link.SpokeCount + side)
                        count <- count + 1

            ArraySegment(sides, 0, count)

        Array.Clear used
        blocks, Schedule(blocks.Length, used, sidesOf)

    let byClass, largest =
        let write, linkOf = describe ()
        let largest = Chunks.init count (fun i -> linkOf (first + i)) |> Array.maxBy _.SpokeCount
        let used = Chunks.uninitialized<uint64> complex.EdgeCount
        let members = Array.init (Array.max classes + 1) (fun _ -> ResizeArray<int>())

        for v in first .. first + count - 1 do
            members[classes[v]].Add v

        members |> Array.map (fun own -> arrange used write (linkOf, largest) (own.ToArray())), largest

    let everyBlock = byClass |> Array.collect fst

    /// The stars of every vertex.
    new(complex: Triangulation, classes: int[], hasCells: bool) =
        Stars(complex, classes, 0, complex.VertexCount, hasCells, None)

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

    /// The first group of a class.
    member _.FirstOf(index: int) : StarGroup option = fst byClass[index] |> Array.tryHead |> Option.map Array.head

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
                        if group.Star(index).Centre = vertex then
                            let count = group.Link.SpokeCount

                            for a in 0 .. count - 1 ->
                                group.Star(index).Neighbour a, Array.init 3 (fun i -> group.Link.Modes[i * count + a])
            ]
