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

            for side in 0 .. sides - 1 do
                Raw.add momentum (star.Edge(spokes + side)) (Raw.get values (first + side * Lane.Count))

/// Several tents of a class share a side, but none of them reads its momentum. So each leaves its part, which lets many run at once, and the parts are
/// then added in the order of the stars. A small class is moved all at once. A large one goes in batches of planes, which use the same memory in turn.
[<Sealed>]
type internal SideMomenta(stars: Stars) =
    /// A plane with fewer parts than the first is not worth a core of its own, and a batch has about the second.
    static let worthSharing, batchSize = 4096, 600_000

    let sizeOf (group: StarGroup) = Chunks.countOf Lane.Count group.Count * Lane.Count * group.Link.SideCount
    let sizeOfPlanes (planes: StarGroup[][]) = planes |> Array.sumBy (Array.sumBy sizeOf)

    /// The batches of each class. Each has its planes, as runs that each belong to one stage and say whether they end it.
    let planned =
        Array.init stars.ClassCount (fun index ->
            let stages = stars.StagesOf index

            let runsOf (stage: int) =
                let planes = stars.PlanesOf stage
                let runs = planes |> Array.splitInto (max 1 (sizeOfPlanes planes / batchSize))

                Array.init (max 1 runs.Length) (fun k ->
                    stage, (if runs.Length = 0 then [||] else runs[k]), k >= runs.Length - 1)

            let runs = Array.collect runsOf stages

            if sizeOfPlanes (Array.collect stars.PlanesOf stages) <= batchSize then
                [| runs |]
            else
                Array.map Array.singleton runs)

    let values =
        let sizes = Array.concat planned |> Array.map (Array.sumBy (fun (_, planes, _) -> sizeOfPlanes planes))
        Chunks.uninitialized<float>(Array.max sizes)

    let place (batch: (int * StarGroup[][] * bool)[]) =
        let next = ref 0

        let partsOf (group: StarGroup) =
            next.Value <- next.Value + sizeOf group
            { Group = group; Values = values; First = next.Value - sizeOf group }

        let runs =
            batch
            |> Array.map (fun (stage, planes, isLast) -> stage, planes |> Array.map (Array.map partsOf), isLast)

        runs |> Array.collect (fun (_, planes, _) -> Array.concat planes), runs

    let batches = planned |> Array.map (Array.map place)

    /// Lets `move` work on the groups of a class on every core, adds what they leave, and tells `ended` of each stage once all of it has been added.
    member _.Move(index: int, slice: Slice, move: SideParts -> unit, ended: int -> unit) : unit =
        for groups, runs in batches[index] do
            Chunks.run groups.Length (fun k -> move groups[k])

            for stage, planes, isLast in runs do
                let add (plane: SideParts[]) = plane |> Array.iter _.AddTo(slice.Momentum)

                if values.Length < 2 * worthSharing * planes.Length then
                    Array.iter add planes
                else
                    Chunks.run planes.Length (fun k -> add planes[k])

                if isLast then
                    ended stage
