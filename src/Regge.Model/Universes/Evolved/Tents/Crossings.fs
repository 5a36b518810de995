namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The paths that cross the tents in a vector's lanes, and their pull on those tents. It is one thread's scratch space.
///
/// Path.carry would do for every path. But nearly all meet no wall, and are then the one straight piece from the floor to the
/// roof, with w = dλ/dτ and Δτ = −λ₀/w₀. Those are worked in the lanes, and only the others go to Path.carry.
[<Sealed>]
type internal Crossings(tent: Tent, largest: Link) =
    let arena = tent.Floor.Arena
    let inTents = TentParticles(arena, largest.CellCount)

    /// The pull of the paths that meet walls, and where each ends, by its slot and lane.
    let bent, arrivals = Pull.On arena largest, ResizeArray<struct (int * int * TentParticle)>()

    /// The pull of all the paths on the pole, by cell.
    let onPole = arena.Take largest.CellCount

    /// w at the top and at the three far corners, and −w at the foot, for a slot's paths from the floor.
    static member inline private Rates(slot: Vectors, top: Vectors) : Lane * Lane * Lane * Lane * Lane =
        let wTop = slot[Slot.Energy] * top[Top.InverseHeight]

        let w1, w2, w3 =
            slot[Slot.Along] - top[0] * wTop, slot[Slot.Along + 1] - top[1] * wTop, slot[Slot.Along + 2] - top[2] * wTop

        wTop, w1, w2, w3, wTop + w1 + w2 + w3

    member _.TentParticles: TentParticles = inTents
    member _.IsEmpty: bool = inTents.IsEmpty

    /// The lanes in which a path meets a wall.
    member _.Bent: Mask =
        let mutable lanes = Mask.Zero

        for struct (_, lane, _) in arrivals do
            lanes <- Vector.WithElement(lanes, lane, -1L)

        lanes

    /// If it is set, this is told the lane, the name and the pieces of each path when a move is made. The audit sets it.
    member val OnPath: (int -> int -> float -> PathPiece[] -> unit) option = None with get, set

    /// Finds the velocities on the floor, once it is laid and the particles are on it. Light has no mass.
    member _.Launch(link: Link) : unit =
        if arrivals.Count > 0 then
            arrivals.Clear()
            bent.Clear(largest, Mask.AllBitsSet)

        for index in 0 .. link.CellCount - 1 do
            let cell = tent.Floor.Cells.From(Cell.Size * index)

            inTents.Each(
                index,
                fun _ slot ->
                    let u, v = slot.From Slot.Velocity, slot.From Slot.Along
                    Cell.eachCorner (fun i j l -> v[i] <- Cell.raise cell (i, j, l) (u[i], u[j], u[l]))
                    let shell = whereGreater slot[Slot.Mass] Lane.Zero Lane.One Lane.Zero
                    slot[Slot.Energy] <- root (fma u[0] v[0] (fma u[1] v[1] (fma u[2] v[2] shell)))
                    slot[Slot.MeetsWall] <- Lane.Zero
            )

    /// Carries the paths that meet walls, in some lanes. Returns those in which one has not reached the roof.
    member private _.Carry(link: Link, lanes: Mask) : Mask =
        let mutable lost = Mask.Zero

        for index in 0 .. link.CellCount - 1 do
            let mutable number = inTents.First index

            while number >= 0 do
                let found = lanes &&& Vector.AsVectorInt64(inTents.At(number)[Slot.MeetsWall])

                for lane in 0 .. (if inNoLane found then 0 else Lane.Count) - 1 do
                    if found[lane] <> 0L then
                        let mutable particle = inTents.Read(number, lane)

                        if not (Path.carry (tent, link, lane, bent, &particle, null)) then
                            lost <- Vector.WithElement(lost, lane, -1L)

                        arrivals.Add(struct (number, lane, particle))

                number <- inTents.Next number

        lost

    member private _.Forget(link: Link, lanes: Mask) : unit =
        let mutable kept = 0
        bent.Clear(link, lanes)

        for i in 0 .. arrivals.Count - 1 do
            let struct (_, lane, _) = arrivals[i]

            if lanes[lane] = 0L then
                arrivals[kept] <- arrivals[i]
                kept <- kept + 1

        arrivals.RemoveRange(kept, arrivals.Count - kept)

    /// Adds the paths' part of ∂S/∂s_va, in the tents as last evaluated. Only in the lanes of `tracing` are paths looked for that
    /// meet walls; the others keep those that they have. Returns the lanes in which a path has not reached the roof.
    member this.AddToOldSpokes(link: Link, tracing: Mask, sums: Vectors) : Mask =
        let mutable anyFound = Mask.Zero

        if arrivals.Count > 0 then
            this.Forget(link, tracing)

        for index in 0 .. link.CellCount - 1 do
            let top = tent.Tops.From(Top.Size * index)
            let mutable on1, on2, on3, onTop = Lane.Zero, Lane.Zero, Lane.Zero, Lane.Zero
            let mutable number = inTents.First index

            while number >= 0 do
                let slot = inTents.At number
                let x, (wTop, w1, w2, w3, fall) = slot.From Slot.Place, Crossings.Rates(slot, top)

                let nearest =
                    lesser (fma x[1] fall (x[0] * w1)) (lesser (fma x[2] fall (x[0] * w2)) (fma x[3] fall (x[0] * w3)))

                let found = tracing &&& exceeds (splat -Path.Rounding * fall) nearest
                let meetsWall = found ||| except (Vector.AsVectorInt64 slot[Slot.MeetsWall]) tracing
                slot[Slot.MeetsWall] <- Vector.AsVectorDouble meetsWall

                // −4πm Δτ w₀ = 4πm λ₀.
                let weight = choose meetsWall Lane.Zero (splat (4.0 * Math.PI) * slot[Slot.Mass] * x[0])
                on1 <- fma weight w1 on1
                on2 <- fma weight w2 on2
                on3 <- fma weight w3 on3
                onTop <- fma weight wTop onTop

                anyFound <- anyFound ||| found
                number <- inTents.Next number

            let inline spoke i = Raw.get link.Corners (3 * index + i)
            sums[spoke 0] <- sums[spoke 0] + on1
            sums[spoke 1] <- sums[spoke 1] + on2
            sums[spoke 2] <- sums[spoke 2] + on3
            onPole[index] <- onTop

        let lost = if inNoLane anyFound then anyFound else this.Carry(link, tracing)

        if arrivals.Count > 0 then
            for a in 0 .. link.SpokeCount - 1 do
                sums[a] <- sums[a] + bent.OnOldSpokes[a]

            for index in 0 .. link.CellCount - 1 do
                onPole[index] <- onPole[index] + bent.OnPole[index]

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

    member private _.ReportPaths(link: Link, onPath: int -> int -> float -> PathPiece[] -> unit) : unit =
        let unused = Pull.On (Arena()) link

        for index in 0 .. link.CellCount - 1 do
            inTents.Each(
                index,
                fun number slot ->
                    for lane in 0 .. Lane.Count - 1 do
                        if slot.GetWhole(Slot.Name, lane) >= 0 then
                            let moved, pieces = [| inTents.Read(number, lane) |], ResizeArray()
                            Path.carry (tent, link, lane, unused, &moved[0], pieces) |> ignore
                            onPath lane (slot.GetWhole(Slot.Name, lane)) moved[0].Mass (pieces.ToArray())
            )

    /// Puts the particles on the roof. It adds their parts of ∂S/∂s_v′a and ∂S/∂s_ab, and returns their part of ∂S/∂τ.
    member this.Land(link: Link, tau: Lane, ofSpokes: Vectors, ofSides: Vectors) : Lane =
        let mutable ofPole = Lane.Zero

        if this.OnPath.IsSome then
            this.ReportPaths(link, this.OnPath.Value)

        for index in 0 .. link.CellCount - 1 do
            let top = tent.Tops.From(Top.Size * index)
            ofPole <- ofPole + onPole[index]

            inTents.Each(
                index,
                fun _ slot ->
                    let x, u = slot.From Slot.Place, slot.From Slot.Velocity
                    let wTop, w1, w2, w3, fall = Crossings.Rates(slot, top)
                    let time = whereGreater x[0] Lane.Zero (x[0] / fall) Lane.Zero
                    let uTop = fma top[0] u[0] (fma top[1] u[1] (top[2] * u[2])) - top[Top.Height] * slot[Slot.Energy]

                    let weight =
                        choose
                            (Vector.AsVectorInt64 slot[Slot.MeetsWall])
                            Lane.Zero
                            (splat (-4.0 * Math.PI) * slot[Slot.Mass] * time)

                    // A coordinate can be negative here by rounding alone.
                    let inline arrive (i: int) (own: Lane) (others: Lane) =
                        let a, side = Raw.get link.Corners (3 * index + i), Raw.get link.Sides (3 * index + i)
                        ofSpokes[a] <- fma (weight * wTop) own ofSpokes[a]
                        ofSides[side] <- fma weight others ofSides[side]
                        x[i + 1] <- greater (fma time own x[i + 1]) Lane.Zero
                        u[i] <- u[i] - uTop

                    arrive 0 w1 (w2 * w3)
                    arrive 1 w2 (w1 * w3)
                    arrive 2 w3 (w1 * w2)
                    x[0] <- time * wTop
                    slot[Slot.Age] <- slot[Slot.Age] + time

                    // The sum is 1 but for rounding, which one step of Newton's method for its reciprocal keeps from adding up.
                    let scale = splat 2.0 - (x[0] + x[1] + x[2] + x[3])

                    x[0] <- scale * x[0]
                    Cell.eachCorner (fun i _ _ -> x[i + 1] <- scale * x[i + 1])
            )

        for struct (number, lane, particle) in arrivals do
            inTents.Write(number, lane, particle)

        for a in 0 .. link.SpokeCount - 1 do
            ofSpokes[a] <- ofSpokes[a] + bent.OnNewSpokes[a]

        for side in 0 .. link.SideCount - 1 do
            ofSides[side] <- ofSides[side] + bent.OnSides[side]

        // The pole's squared length is −τ².
        -((tau + tau) * ofPole)

/// Whatever moves through the mesh on geodesics. The moves of one class share no cell, so they may call this together.
type internal IWorldLines =
    /// Whether there are any.
    abstract Exist: bool

    /// Puts on the tents' floors all that is in the cells at a group's vertices, one in each lane from `first` on.
    abstract Depart: group: StarGroup * first: int * Crossings -> unit

    /// Takes it back from the roofs, once the moves are made.
    abstract Arrive: group: StarGroup * first: int * Crossings -> unit

    /// After a stage of moves, exchanges with the neighbouring processes what is in the cells that they share.
    abstract Share: stage: int -> unit
