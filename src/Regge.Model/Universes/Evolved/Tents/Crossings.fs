namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The paths that cross the tents in a vector's lanes, and their pull on those tents. It is one thread's scratch space.
///
/// Path.carry would do for every path. But the pull of those that meet no wall follows from four sums for each cell, wherever the top is. So the
/// particles are read once before Newton's method and moved once after it, and its iterations trace only the few that are near a wall.
[<Sealed>]
type internal Crossings(tent: Tent, largest: Link) =
    /// The particles are read again if the products k have changed by this much over the largest g. That changes β, and h times a velocity, by at most
    /// three times as much, and moves the end of a path by at most six times that.
    static let slack = StraightPaths.Margin / 20.0

    let arena, floor = tent.Floor.Arena, tent.Floor
    let pullSums = arena.Take(StraightPaths.PullSums * largest.CellCount)
    let roofSums = arena.Take(StraightPaths.RoofSums * largest.CellCount)

    /// The products as they were when the particles were read, and the largest g^ii of the floor.
    let readProducts, steepest = arena.Take largest.SpokeCount, arena.Take 1

    /// In each lane, the particles that are near a wall; and when they land, those that meet one.
    let near = Array.init Lane.Count (fun _ -> ResizeArray<TentParticle>())

    /// The pull of the paths that have been traced, and the mass of those that have changed their cell.
    let traced, bentMass = Pull.On arena largest, arena.Take 1

    /// The pull of all the paths on the pole, by cell.
    let onPole = arena.Take largest.CellCount

    let inTents = TentParticles(tent, largest)
    let mutable lines, group, first = Unchecked.defaultof<WorldLines>, Unchecked.defaultof<StarGroup>, 0
    let mutable unread, isEmpty, hasTraced = Mask.Zero, true, false

    let forgetTraced () =
        if hasTraced then
            traced.Clear(largest, Mask.AllBitsSet)
            bentMass[0] <- Lane.Zero
            hasTraced <- false

    member _.IsEmpty: bool = isEmpty

    /// The lanes in which so much mass meets a wall that it slows Newton's method. Its share in the Jacobian is about 4πm/l.
    member _.Bent: Mask = exceeds (splat (4.0 * Math.PI) * bentMass[0]) (splat 1e-5 * root floor.Spokes[0])

    /// Turns to the tents of a group, from its vertex `from` on.
    member _.Begin(crossing: WorldLines, stars: StarGroup, from: int) : unit =
        lines <- crossing
        group <- stars
        first <- from
        unread <- Mask.AllBitsSet
        isEmpty <- not (inTents.Begin(crossing.Particles, stars, from))
        steepest[0] <- Lane.Zero
        forgetTraced ()

    /// Finds the particles' velocities, once the floor is laid.
    member _.Launch() : unit = inTents.Launch()

    /// Reads those of some lanes that have not been read, or whose tops have moved too far since.
    member private _.ReadStale(link: Link, lanes: Mask) : unit =
        let mutable moved, most = Lane.Zero, steepest[0]

        for index in 0 .. (if inNoLane (lanes &&& unread) then 0 else link.CellCount) - 1 do
            let g = floor.Cells.From(Cell.Size * index + Cell.Diagonal)
            most <- greater most (greater g[0] (greater g[1] g[2]))

        for a in 0 .. link.SpokeCount - 1 do
            moved <- greater moved (Vector.Abs(tent.Products[a] - readProducts[a]))

        let stale = lanes &&& (unread ||| exceeds (moved * most) (splat slack))
        steepest[0] <- most

        if not (inNoLane stale) then
            unread <- except unread stale

            for a in 0 .. link.SpokeCount - 1 do
                readProducts[a] <- choose stale tent.Products[a] readProducts[a]

            for lane in 0 .. Lane.Count - 1 do
                if stale[lane] <> 0L then
                    near[lane].Clear()

            inTents.Pull(stale, pullSums, near)

    /// Traces the paths that are near walls, in some lanes. Returns those in which one has not reached the roof.
    member private _.Trace(link: Link, lanes: Mask) : Mask =
        let mutable lost = Mask.Zero

        if hasTraced then
            traced.Clear(link, lanes)
            bentMass[0] <- choose lanes Lane.Zero bentMass[0]

        for lane in 0 .. Lane.Count - 1 do
            for i in 0 .. (if lanes[lane] = 0L then 0 else near[lane].Count) - 1 do
                let mutable particle = near[lane].[i]
                hasTraced <- true

                if not (Path.carry (tent, link, lane, traced, &particle, null)) then
                    lost <- Vector.WithElement(lost, lane, -1L)

                if particle.Cell <> near[lane].[i].Cell then
                    bentMass.Add(0, lane, particle.Mass)

        lost

    /// Adds the paths' part of ∂S/∂s_va, in the tents as last evaluated. Only in the lanes of `tracing` are paths traced again; the others keep
    /// those that they have. Returns the lanes in which a path has not reached the roof.
    member this.AddToOldSpokes(link: Link, tracing: Mask, sums: Vectors) : Mask =
        this.ReadStale(link, tracing)
        let lost, scale = this.Trace(link, tracing), splat (4.0 * Math.PI)
        let tops, corners, pullSums, onPole, ofTraced = tent.Tops, link.Corners, pullSums, onPole, traced.OnPole

        // A straight path gives −4πm Δτ w₀ w_i = 4πm λ₀ w_i, where w_top = E/h and w_i = v_i − β_i w_top.
        for index in 0 .. link.CellCount - 1 do
            let top, own = tops.From(Top.Size * index), pullSums.From(StraightPaths.PullSums * index)
            let onTop = own[3] * top[Top.InverseHeight]
            onPole[index] <- fma scale onTop ofTraced[index]

            Cell.eachCorner (fun i _ _ ->
                let a = Raw.get corners (3 * index + i)
                sums[a] <- fma scale (own[i] - top[i] * onTop) sums[a])

        for a in 0 .. link.SpokeCount - 1 do
            sums[a] <- sums[a] + traced.OnOldSpokes[a]

        lost

    /// Adds that part's derivative by k_b to a matrix that is held by columns. For a path that meets no wall it is exactly
    /// −n^ab times the pull on the pole. For the others that is close, so Newton's method converges almost quadratically.
    member _.Differentiate(link: Link, order: int, matrix: Vectors) : unit =
        for index in 0 .. link.CellCount - 1 do
            let cell, top = tent.Floor.Cells.From(Cell.Size * index), tent.Tops.From(Top.Size * index)
            let weight, inverseSquare = onPole[index], top[Top.InverseHeight] * top[Top.InverseHeight]

            Cell.eachCorner (fun i j l ->
                let a, b = Raw.get link.Corners (3 * index + i), Raw.get link.Corners (3 * index + j)
                let own = weight * (top[i] * top[i] * inverseSquare - cell[Cell.Diagonal + i])
                let shared = weight * (top[i] * top[j] * inverseSquare - cell[Cell.Across + l])
                matrix[a * order + a] <- matrix[a * order + a] + own
                matrix[a * order + b] <- matrix[a * order + b] + shared
                matrix[b * order + a] <- matrix[b * order + a] + shared)

    member private _.ReportPaths(lane: int, watcher: PathWatcher) : unit =
        let star, link = group.Star(first + lane), group.Link
        let unused = Pull.On (Arena()) link

        for k in 0 .. link.CellCount - 1 do
            for index in 0 .. lines.Particles.Count (star.Cell k).Index - 1 do
                let mutable moved =
                    StraightPaths.onFloor (lines.Particles.At((star.Cell k).Index, index)) (star.Cell k) k

                let pieces = ResizeArray()
                Path.carry (tent, link, lane, unused, &moved, pieces) |> ignore
                watcher.Invoke(link, star, moved.Number, moved.Mass, pieces.ToArray())

    /// Adds a particle on the roof to the cell that it has reached.
    member private _.Arrive(star: Star, from: inref<TentParticle>) : unit =
        let cell = star.Cell from.Cell
        let added = lines.Particles.Add cell.Index

        let inline atCorner (corner: int) (x: float) (u: float) =
            added.Set(Slot.Place + corner, x)
            added.Set(Slot.Velocity + corner, u)

        atCorner cell.Centre from.X0 0.0
        atCorner cell.First from.X1 from.U1
        atCorner cell.Second from.X2 from.U2
        atCorner cell.Third from.X3 from.U3
        added.Set(Slot.Age, from.Age)
        added.Set(Slot.Mass, from.Mass)
        added.Set(Slot.Number, float from.Number)

        if lines.News.IsShared cell.Index then
            lines.News.Added added

    /// Tells the neighbouring processes of the simplices over the cells that they share with a lane's tent.
    member private _.Announce(lane: int) : unit =
        for k in 0 .. group.Link.CellCount - 1 do
            let cell = group.Star(first + lane).Cell k

            if lines.News.IsShared cell.Index && lines.Particles.Count cell.Index > 0 then
                lines.News.Advanced(
                    cell,
                    floor.Cells.From(Cell.Size * k).FromLane lane,
                    tent.Tops.From(Top.Size * k).FromLane lane
                )

    /// Puts the particles on the roof, under the tops as they are now. Returns the lanes in which one has not got there.
    member this.Land() : Mask =
        let lanes = min Lane.Count (group.Count - first)
        let mutable lost = Mask.Zero
        forgetTraced ()

        for lane in 0 .. lanes - 1 do
            near[lane].Clear()

            if lines.Watcher.IsSome then
                this.ReportPaths(lane, lines.Watcher.Value)

            if lines.News.HasNeighbours then
                this.Announce lane

        inTents.Advance(roofSums, near)

        for lane in 0 .. lanes - 1 do
            for i in 0 .. near[lane].Count - 1 do
                let mutable particle = near[lane].[i]
                hasTraced <- true

                if not (Path.carry (tent, group.Link, lane, traced, &particle, null)) then
                    lost <- Vector.WithElement(lost, lane, -1L)

                this.Arrive(group.Star(first + lane), &particle)

        lost

    /// Once they have landed, adds their parts of ∂S/∂s_v′a and ∂S/∂s_ab, and returns their part of ∂S/∂τ.
    member _.AddToRoof(link: Link, tau: Lane, ofSpokes: Vectors, ofSides: Vectors) : Lane =
        let scale, corners, sides = splat (-4.0 * Math.PI), link.Corners, link.Sides
        let mutable ofPole = Lane.Zero

        for index in 0 .. link.CellCount - 1 do
            let own = roofSums.From(StraightPaths.RoofSums * index)
            ofPole <- ofPole + onPole[index]

            Cell.eachCorner (fun i _ _ ->
                let a, side = Raw.get corners (3 * index + i), Raw.get sides (3 * index + i)
                ofSpokes[a] <- fma scale own[i] ofSpokes[a]
                ofSides[side] <- fma scale own[3 + i] ofSides[side])

        if hasTraced then
            for a in 0 .. link.SpokeCount - 1 do
                ofSpokes[a] <- ofSpokes[a] + traced.OnNewSpokes[a]

            for side in 0 .. link.SideCount - 1 do
                ofSides[side] <- ofSides[side] + traced.OnSides[side]

        // The pole's squared length is −τ².
        -((tau + tau) * ofPole)
