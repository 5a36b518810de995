namespace Regge.Lattices

open System
open System.Collections.Concurrent
open System.Collections.Generic
open Regge
open Regge.Numerics

/// The stars of a subdomain's own vertices, arranged for work on one class at a time. No edge may join two vertices of a class. Only what
/// moves through the cells needs `hasCells`.
///
/// A class is worked in *stages*, after each of which the processes share what has changed. In a box these are its even planes and
/// then its odd ones, as two stars of one class share a side only if they are in one plane or in neighbouring ones. So an edge's
/// momentum is added up in the same order however the box is cut. Any other mesh has one stage for each class.
[<Sealed>]
type internal Stars(complex: Triangulation, classes: int[], subdomain: Subdomain, hasCells: bool) =
    static let byContents =
        { new IEqualityComparer<int[]> with
            member _.Equals(a, b) = MemoryExtensions.SequenceEqual(ReadOnlySpan a, ReadOnlySpan b)

            member _.GetHashCode values =
                let mutable hash = 0

                for value in values do
                    hash <- 31 * hash + value

                hash
        }

    let own, stagesOfClass = subdomain.Vertices, (if subdomain.Layer.IsSome then 2 else 1)

    /// The vertex whose entries a star uses.
    let original: int -> int = subdomain.Layer |> Option.fold (fun _ -> Boxes.original) id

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
                if subdomain.Layer.IsSome then
                    let sorted = corners[start[v] .. start[v + 1] - 1] |> Array.sortBy (fun corner -> corner % (4 * 24))
                    sorted.CopyTo(corners, start[v])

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
            let source = original vertices[index]
            starts.TryAdd(source, stride * starts.Count) |> ignore
            places[2 * index] <- starts[source]
            places[2 * index + 1] <- vertices[index] - source

        let table = Chunks.uninitialized<int>(stride * starts.Count)

        for KeyValue(v, at) in starts do
            write v table at

        { Link = link; Count = vertices.Length; Table = table; Places = places }

    /// Cuts a stage into blocks of neighbouring vertices. Small blocks share out better, and large ones fill more lanes. Each
    /// plane of a box is cut alike, and into an even number of blocks, so that two colours serve.
    let cut (members: int[]) : int[][] =
        let ofPlane = own.Size / 4

        if subdomain.Layer.IsNone then
            Array.chunkBySize (8 * Math.Clamp(members.Length / 128, 8, 128)) members
        elif ofPlane <= 512 then
            Array.chunkBySize (ofPlane * max 1 (64 / ofPlane)) members
        else
            let size = 8 * Chunks.countOf (16 * Chunks.countOf 1024 ofPlane) ofPlane
            Array.chunkBySize ofPlane members |> Array.collect (Array.chunkBySize size)

    /// The groups of each block of a stage, and an order for the blocks.
    let arrange
        (used: uint64[])
        (write: int -> int[] -> int -> unit)
        (linkOf: int -> Link, largest: Link)
        (members: int[])
        =
        let vertices = cut members
        let blocks = Array.zeroCreate<StarGroup[]> vertices.Length

        Chunks.run blocks.Length (fun block ->
            blocks[block] <- vertices[block] |> Array.groupBy linkOf |> Array.map (groupOf write))

        let sides =
            Chunks.uninitialized<int>(
                (vertices |> Array.fold (fun most block -> max most block.Length) 0) * largest.SideCount
            )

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
        blocks, Schedule.Greedy(blocks.Length, used, sidesOf)

    let byStage, largest =
        let write, linkOf = describe ()
        let largest = Chunks.init own.Count (fun i -> linkOf (own.First + i)) |> Array.maxBy _.SpokeCount
        let used = Chunks.uninitialized<uint64> complex.EdgeCount
        let members = Array.init (stagesOfClass * (Array.max classes + 1)) (fun _ -> ResizeArray<int>())

        for i in 0 .. own.Count - 1 do
            members[stagesOfClass * classes[own.First + i] + i / own.Size % stagesOfClass].Add(own.First + i)

        members |> Array.map (fun stage -> arrange used write (linkOf, largest) (stage.ToArray())), largest

    let everyBlock = byStage |> Array.collect fst

    /// The stars of a mesh in one piece.
    new(complex: Triangulation, classes: int[], hasCells: bool) =
        Stars(complex, classes, Subdomain.Whole complex, hasCells)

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
    member _.Subdomain: Subdomain = subdomain
    member _.HasCells: bool = hasCells
    member _.Classes: int[] = classes
    member _.ClassCount: int = byStage.Length / stagesOfClass
    member _.StageCount: int = byStage.Length

    /// The stages of a class, in order.
    member _.StagesOf(index: int) : int[] = Array.init stagesOfClass ((+) (stagesOfClass * index))

    /// The link with the most spokes.
    member _.Largest: Link = largest

    member _.GroupsOf(stage: int) : StarGroup[] = Array.concat (fst byStage[stage])

    /// The first group of a class, if at least 32 of the class have its link. In a box they all have.
    member _.TypicalOf(index: int) : StarGroup option =
        fst byStage[stagesOfClass * index]
        |> Array.tryHead
        |> Option.map Array.head
        |> Option.filter (fun group -> subdomain.Layer.IsSome || group.Count >= 32)

    /// Visits the groups of a stage on every core. Two stars that share a side are never visited at once, and always
    /// in the same order.
    member _.ForStage(stage: int, visit: StarGroup -> unit) : unit =
        let blocks, schedule = byStage[stage]
        schedule.Forward(fun block -> Array.iter visit blocks[block])

    /// Visits every group on every core, in any order.
    member _.ForAll(visit: StarGroup -> unit) : unit =
        Chunks.run everyBlock.Length (fun block -> Array.iter visit everyBlock[block])

    /// The three modes of a vertex's link at each of its neighbours. This searches for the vertex, so it is slow.
    member this.ModesAt(vertex: int) : IDictionary<int, float[]> =
        dict
            [
                for group in Array.collect this.GroupsOf (this.StagesOf classes[vertex]) do
                    for index in 0 .. group.Count - 1 do
                        if group.Star(index).Centre = vertex then
                            let count = group.Link.SpokeCount

                            for a in 0 .. count - 1 ->
                                group.Star(index).Neighbour a, Array.init 3 (fun i -> group.Link.Modes[i * count + a])
            ]
