namespace Regge.Lattices

open System
open System.Collections.Concurrent
open System.Collections.Generic
open Regge
open Regge.Numerics

/// The stars of a subdomain's own vertices, arranged for work on one class at a time. No edge may join two vertices of a class. Only what
/// moves through the cells needs `hasCells`.
///
/// A class adds to the momenta of its links' sides in *stages*, after each of which the processes share what has changed. In a box these are its
/// even planes and then its odd ones, as two stars of one class share a side only if they are in one plane or in neighbouring ones. So an edge's
/// momentum is added up in the same order however the box is cut. Any other mesh is one plane, and has one stage for each class.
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
        let cells, bins = complex.Cells, Bins(complex.VertexCount, complex.Cells)
        let start, corners = bins.Starts, bins.Order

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

    /// Where the entries of each of some original stars start in a table, and the table.
    let tableOf (write: int -> int[] -> int -> unit) (link: Link) (vertices: int[]) : Dictionary<int, int> * int[] =
        let stride = 2 * link.SpokeCount + link.SideCount + 1 + (if hasCells then link.CellCount else 0)
        let starts, table = Dictionary<int, int> vertices.Length, Chunks.uninitialized<int>(stride * vertices.Length)

        for index in 0 .. vertices.Length - 1 do
            starts[vertices[index]] <- stride * index
            write vertices[index] table (stride * index)

        starts, table

    let groupOf (link: Link) (starts: Dictionary<int, int>, table: int[]) (vertices: int[]) : StarGroup =
        let places = Array.zeroCreate<int>(2 * vertices.Length)

        for index in 0 .. vertices.Length - 1 do
            let source = original vertices[index]
            places[2 * index] <- starts[source]
            places[2 * index + 1] <- vertices[index] - source

        { Link = link; Count = vertices.Length; Table = table; Places = places; Next = None }

    /// Cuts a plane of one class into blocks of neighbouring vertices. Small blocks share out better, and large ones fill more lanes where the
    /// links differ. A box has only one link in a class, so its blocks may be as small as a vector, and their size changes no sum.
    let cut (members: int[]) : int[][] =
        if subdomain.Layer.IsNone then
            Array.chunkBySize (8 * Math.Clamp(members.Length / 128, 8, 128)) members
        else
            // A class has at least 64 blocks if it can.
            let vectors = Math.Clamp(own.Count / (4 * 64 * Lanes.Lane.Count), 1, 64)
            Array.chunkBySize (vectors * Lanes.Lane.Count) members

    /// The groups of each plane of each class.
    let byPlane =
        let write, linkOf = describe ()
        let classCount, planes = (if subdomain.Layer.IsSome then 4 else Array.max classes + 1), own.Planes.Count
        let members = Array.init (classCount * planes) (fun _ -> ResizeArray<int>())

        for v in own.First .. own.First + own.Count - 1 do
            members[classes[v] * planes + (v - own.First) / own.Size].Add v

        let blocks = members |> Array.map (fun plane -> cut (plane.ToArray()))
        let groups = blocks |> Array.map (fun plane -> Array.zeroCreate<StarGroup[]> plane.Length)
        let places = blocks |> Array.mapi (fun plane -> Array.mapi (fun block _ -> plane, block)) |> Array.concat

        // The groups of a box share one small table for each link, which then stays in the cache.
        let shared = Dictionary<Link, Dictionary<int, int> * int[]>(HashIdentity.Reference)

        if subdomain.Layer.IsSome then
            let originals = HashSet<int>()

            for v in own.First .. own.First + own.Count - 1 do
                originals.Add(original v) |> ignore

            for link, vertices in Seq.toArray originals |> Array.groupBy linkOf do
                shared[link] <- tableOf write link vertices

        let tableFor (link: Link) (vertices: int[]) =
            if subdomain.Layer.IsSome then shared[link] else tableOf write link vertices

        Chunks.run places.Length (fun k ->
            let plane, block = places[k]

            groups[plane].[block] <-
                blocks[plane].[block]
                |> Array.groupBy linkOf
                |> Array.map (fun (link, vertices) -> groupOf link (tableFor link vertices) vertices))

        Array.init classCount (fun index -> Array.sub groups (index * planes) planes |> Array.map Array.concat)

    let byClass = byPlane |> Array.map Array.concat
    let everyGroup = Array.concat byClass

    /// A process may have no stars, and no link is smaller than a tetrahedron's surface.
    let largest =
        Array.append [| Link [| 0; 1; 2; 0; 3; 1; 0; 2; 3; 1; 3; 2 |] |] (everyGroup |> Array.map _.Link)
        |> Array.maxBy _.SpokeCount

    let byStage =
        Array.init (stagesOfClass * byClass.Length) (fun stage ->
            let planes = byPlane[stage / stagesOfClass]
            [| for plane in stage % stagesOfClass .. stagesOfClass .. planes.Length - 1 -> planes[plane] |])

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
    member _.ClassCount: int = byClass.Length
    member _.StageCount: int = byStage.Length

    /// The stages of a class, in order.
    member _.StagesOf(index: int) : int[] = Array.init stagesOfClass ((+) (stagesOfClass * index))

    /// The link with the most spokes.
    member _.Largest: Link = largest

    /// The groups of each of a stage's planes. Those of two planes share no side.
    member _.PlanesOf(stage: int) : StarGroup[][] = byStage[stage]

    member _.GroupsOf(stage: int) : StarGroup[] = Array.concat byStage[stage]

    /// The first group of a class, if at least 32 of the class have its link. In a box they all have.
    member _.TypicalOf(index: int) : StarGroup option =
        Array.tryHead byClass[index]
        |> Option.filter (fun group -> subdomain.Layer.IsSome || group.Count >= 32)

    /// Visits the groups of a class on every core, in any order.
    member _.ForClass(index: int, visit: StarGroup -> unit) : unit =
        let groups = byClass[index]
        Chunks.run groups.Length (fun group -> visit groups[group])

    /// The same for every group.
    member _.ForAll(visit: StarGroup -> unit) : unit =
        Chunks.run everyGroup.Length (fun group -> visit everyGroup[group])

    /// The three modes of a vertex's link at each of its neighbours. This searches for the vertex, so it is slow.
    member _.ModesAt(vertex: int) : IDictionary<int, float[]> =
        dict
            [
                for group in byClass[classes[vertex]] do
                    for index in 0 .. group.Count - 1 do
                        if group.Star(index).Centre = vertex then
                            let count = group.Link.SpokeCount

                            for a in 0 .. count - 1 ->
                                group.Star(index).Neighbour a, Array.init 3 (fun i -> group.Link.Modes[i * count + a])
            ]
