namespace Regge.Universes.Evolved

open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Where the moves of a group leave what they add to the momenta of their links' sides: in `Values` from `First` on, a vector for each side.
[<NoComparison; NoEquality>]
type internal SideParts =
    {
        Group: StarGroup
        Values: float[]
        First: int
    }

    /// Takes those of the vector from the vertex `first` on.
    member this.Put(first: int, parts: Vectors) : unit =
        let start, values = this.First + first * this.Group.Link.SideCount, this.Values

        for side in 0 .. this.Group.Link.SideCount - 1 do
            Vector.StoreUnsafe(parts[side], &Raw.run values (start + side * Lane.Count) Lane.Count)

    member this.AddTo(momentum: float[]) : unit =
        let spokes, sides, values = this.Group.Link.SpokeCount, this.Group.Link.SideCount, this.Values

        for index in 0 .. this.Group.Count - 1 do
            let star, first = this.Group.Star index, this.First + (index &&& -Lane.Count) * sides + index % Lane.Count

            let ahead = this.Group.Star(index + 8)

            // The moves have pushed both out of the cache. Neighbouring sides mostly share a line.
            for k in 0 .. sides / 4 - 1 do
                Raw.prefetch momentum (ahead.Edge(spokes + 4 * k))

            for k in 0 .. sides / 16 do
                Raw.prefetchLines (Raw.addressOf values (this.First + (index + 8) * sides + 16 * k)) 2

            for side in 0 .. sides - 1 do
                Raw.add momentum (star.Edge(spokes + side)) (Raw.get values (first + side * Lane.Count))

/// Some of the planes of one stage.
[<NoComparison; NoEquality>]
type internal PlaneRun<'Group> = { Stage: int; Planes: 'Group[][]; EndsStage: bool }

/// Several tents of a class share a side, but none of them reads its momentum. So each leaves its part, which lets many run at once, and the parts are
/// then added in the order of the stars. A small class is moved all at once. A large one goes in batches of planes, which use the same memory in turn.
[<Sealed>]
type internal SideMomenta(stars: Stars) =
    /// A plane with fewer parts than the first is not worth a core of its own, and a batch has about the second.
    static let worthSharing, batchSize = 1024, 600_000

    let sizeOf (group: StarGroup) = Chunks.countOf Lane.Count group.Count * Lane.Count * group.Link.SideCount
    let sizeOfPlanes (planes: StarGroup[][]) = planes |> Array.sumBy (Array.sumBy sizeOf)
    let sizeOfRuns (runs: PlaneRun<StarGroup>[]) = runs |> Array.sumBy (fun run -> sizeOfPlanes run.Planes)

    /// A process without planes must still end each stage.
    let runsOf (stage: int) =
        let planes = stars.PlanesOf stage

        let runs =
            if planes.Length = 0 then
                [| planes |]
            else
                Array.splitInto (max 1 (sizeOfPlanes planes / batchSize)) planes

        runs |> Array.mapi (fun k own -> { Stage = stage; Planes = own; EndsStage = k = runs.Length - 1 })

    /// The batches of each class.
    let planned =
        Array.init stars.ClassCount (fun index ->
            let runs = Array.collect runsOf (stars.StagesOf index)
            if sizeOfRuns runs <= batchSize then [| runs |] else Array.map Array.singleton runs)

    let values = Chunks.uninitialized<float>(Array.concat planned |> Array.map sizeOfRuns |> Array.max)

    let place (batch: PlaneRun<StarGroup>[]) =
        let next = ref 0

        let partsOf (group: StarGroup) =
            next.Value <- next.Value + sizeOf group
            { Group = group; Values = values; First = next.Value - sizeOf group }

        let runs =
            batch
            |> Array.map (fun run ->
                {
                    Stage = run.Stage
                    Planes = run.Planes |> Array.map (Array.map partsOf)
                    EndsStage = run.EndsStage
                })

        // In the order of their vertices, each core's groups fill one part of the mesh, and the same part in every class. So few particles change caches.
        let ordered = runs |> Array.collect (fun run -> Array.concat run.Planes) |> Array.sortBy _.Group.Star(0).Centre

        let followed (k: int) (parts: SideParts) =
            let next = Array.tryItem (k + 1) ordered |> Option.map _.Group

            { parts with
                Group.Next = next |> Option.filter (fun group -> obj.ReferenceEquals(group.Link, parts.Group.Link))
            }

        Array.mapi followed ordered, runs

    let batches = planned |> Array.map (Array.map place)

    /// Lets `move` work on the groups of a class on every core, adds what they leave, and tells `ended` of each stage once all of it has been added.
    member _.Move(index: int, slice: Slice, move: SideParts -> unit, ended: int -> unit) : unit =
        let add (plane: SideParts[]) = plane |> Array.iter _.AddTo(slice.Momentum)

        for groups, runs in batches[index] do
            Chunks.run groups.Length (fun k -> move groups[k])

            for run in runs do
                if values.Length < 2 * worthSharing * run.Planes.Length then
                    Array.iter add run.Planes
                else
                    Chunks.run run.Planes.Length (fun k -> add run.Planes[k])

                if run.EndsStage then
                    ended run.Stage
