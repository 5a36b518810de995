namespace Regge.Universes.Evolved

open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// What the moves of one class add to the momenta of their links' sides. Several tents share a side, but no move of the class reads it. So each leaves
/// its part here, which lets them all run at once, and the parts are then added in the order of the stars.
[<Sealed>]
type internal SideMomenta(stars: Stars) =
    /// With fewer parts than this in a plane, the other cores would take longer to wake than they save.
    static let worthSharing = 4096

    let parts = Chunks.uninitialized<float> stars.SidesOfClass

    let addPlane (momentum: float[]) (groups: StarGroup[]) =
        for group in groups do
            let spokes, sides, parts = group.Link.SpokeCount, group.Link.SideCount, parts

            for index in 0 .. group.Count - 1 do
                let star, first =
                    group.Star index, group.FirstSide + (index &&& -Lane.Count) * sides + index % Lane.Count

                for side in 0 .. sides - 1 do
                    Raw.add momentum (star.Edge(spokes + side)) (Raw.get parts (first + side * Lane.Count))

    /// Takes the parts of a vector of a group's stars, from its vertex `first` on.
    member _.Put(group: StarGroup, first: int, values: Vectors) : unit =
        let start, parts = group.FirstSide + first * group.Link.SideCount, parts

        for side in 0 .. group.Link.SideCount - 1 do
            Vector.StoreUnsafe(values[side], &Raw.run parts (start + side * Lane.Count) Lane.Count)

    member _.AddTo(slice: Slice, stage: int) : unit =
        let planes = stars.PlanesOf stage

        if parts.Length < 2 * worthSharing * planes.Length then
            Array.iter (addPlane slice.Momentum) planes
        else
            Chunks.run planes.Length (fun plane -> addPlane slice.Momentum planes[plane])
