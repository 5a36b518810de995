namespace Regge.Universes.Evolved

open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The particles in the tents of a vector's lanes, as far as their paths are straight. It is one thread's scratch space.
[<Sealed>]
type internal TentParticles(tent: Tent, largest: Link) =
    let sparse = Array.init (Chunks.countOf 4 Lane.Count) (fun k -> SparseCells(tent, largest, 4 * k))

    let crowded = Array.zeroCreate<Crowded>(Lane.Count * largest.CellCount)
    let mutable crowdedCount = 0
    let mutable found = Array.zeroCreate<int>(8 * largest.CellCount)
    let mutable particles, group, first = Unchecked.defaultof<Particles>, Unchecked.defaultof<StarGroup>, 0

    let cellAt (lane: int) (k: int) = group.Star(first + lane).Cell k

    let seen (lane: int) (k: int) (index: int) =
        StraightPaths.onFloor (particles.At((cellAt lane k).Index, index)) (cellAt lane k) k

    /// A cell's g, its top, and its sums among some of which it has `size`.
    static member inline private OfCell
        (tent: Tent, lane: int, k: int, sums: Vectors, size: int)
        : Vectors * Vectors * Vectors =
        tent.Floor.Cells.From(Cell.Size * k).FromLane lane,
        tent.Tops.From(Top.Size * k).FromLane lane,
        sums.From(size * k).FromLane lane

    /// Turns to the tents of a group, from its vertex `from` on. Returns whether they have any particles.
    member _.Begin(held: Particles, stars: StarGroup, from: int) : bool =
        let mutable any = false
        particles <- held
        group <- stars
        first <- from
        crowdedCount <- 0

        for cells in sparse do
            crowdedCount <- cells.Take(stars, from, held.Store, crowded, crowdedCount)
            any <- any || not cells.IsEmpty

        for i in 0 .. crowdedCount - 1 do
            if held.Count crowded[i].Own.Index > found.Length then
                found <- Array.zeroCreate (2 * held.Count crowded[i].Own.Index)

        any || crowdedCount > 0

    /// It must follow once the floor is laid.
    member _.Launch() : unit =
        for cells in sparse do
            cells.Launch(group.Link, particles.Store)

    /// Writes the PullSums of some lanes, and adds the particles that are near a wall to the list of their lane.
    member _.Pull(lanes: Mask, sums: Vectors, near: ResizeArray<TentParticle>[]) : unit =
        for part in 0 .. sparse.Length - 1 do
            for i in 0 .. sparse[part].Pull(group.Link, particles.Store, lanes, sums, found) - 1 do
                let lane = 4 * part + found[i] % 4
                near[lane].Add(seen lane (found[i] / 8) (found[i] / 4 % 2))

        for i in 0 .. crowdedCount - 1 do
            let { Own = cell; Lane = lane; Place = k } = crowded[i]

            if lanes[lane] <> 0L then
                let ahead = particles.Store[crowded[min (i + 2) (crowdedCount - 1)].Own.Index]
                let g, top, own = TentParticles.OfCell(tent, lane, k, sums, StraightPaths.PullSums)

                let left = CrowdedCell.pull (particles.Store[cell.Index], cell) (g, top, own) found ahead

                for j in 0 .. left - 1 do
                    near[lane].Add(seen lane k found[j])

    /// Puts the particles on the roof, and writes their RoofSums. Those whose paths meet a wall are taken out of their cells, from the last in each to
    /// the first, and added to the list of their lane.
    member _.Advance(sums: Vectors, leaving: ResizeArray<TentParticle>[]) : unit =
        let takeOut (lane: int) (k: int) (index: int) =
            leaving[lane].Add(seen lane k index)
            particles.Remove(particles.At((cellAt lane k).Index, index))

        for part in 0 .. sparse.Length - 1 do
            let left = sparse[part].Advance(group.Link, particles.Store, sums, found)
            sparse[part].Return(group.Link, particles.Store)

            for i in left - 1 .. -1 .. 0 do
                takeOut (4 * part + found[i] % 4) (found[i] / 8) (found[i] / 4 % 2)

        for i in 0 .. crowdedCount - 1 do
            let { Own = cell; Lane = lane; Place = k } = crowded[i]
            let g, top, own = TentParticles.OfCell(tent, lane, k, sums, StraightPaths.RoofSums)

            let left = CrowdedCell.advance (particles.Store[cell.Index], cell) (g, top, own) found

            for j in left - 1 .. -1 .. 0 do
                takeOut lane k found[j]
