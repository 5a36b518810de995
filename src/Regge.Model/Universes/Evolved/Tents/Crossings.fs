namespace Regge.Universes.Evolved

open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The paths that cross the tents in a vector's lanes, and their pull on those tents. It is one thread's scratch space.
[<Sealed>]
type internal Crossings(tent: Tent, largest: Link) =
    let take = tent.Floor.Arena.Take

    let newPull () =
        {
            OnOldSpokes = take largest.SpokeCount
            OnNewSpokes = take largest.SpokeCount
            OnSides = take largest.SideCount
            OnPole = take largest.CellCount
        }

    let pull, unusedPull = newPull (), lazy (newPull ())
    let mutable onFloor = Array.zeroCreate<Traveller> 256
    let mutable onRoof = Array.zeroCreate<Traveller> 256

    /// The travellers of a lane end where those of the next begin.
    let limits = Array.zeroCreate<int>(Lane.Count + 1)

    let mutable count = 0

    member _.IsEmpty: bool = count = 0

    member _.Clear() : unit =
        count <- 0
        System.Array.Clear limits

    /// Puts a traveller on the floor of a lane's tent. Lanes must be filled in order.
    member _.Add(lane: int, traveller: inref<Traveller>) : unit =
        if count = onFloor.Length then
            System.Array.Resize(&onFloor, 2 * count)
            System.Array.Resize(&onRoof, 2 * count)

        onFloor[count] <- traveller
        count <- count + 1

        for later in lane + 1 .. Lane.Count do
            limits[later] <- count

    /// A lane's travellers as they reached the roof in the last trace.
    member _.Arrivals(lane: int) : System.ReadOnlySpan<Traveller> =
        System.ReadOnlySpan(onRoof, limits[lane], limits[lane + 1] - limits[lane])

    /// Traces the paths in some lanes through their tents as last evaluated. The other lanes keep their paths. Returns the
    /// lanes in which a path has not reached the roof.
    member _.Trace(link: Link, lanes: Mask) : Mask =
        let inline clear (length: int) (sums: Vectors) =
            for i in 0 .. length - 1 do
                sums[i] <- choose lanes Lane.Zero sums[i]

        clear link.SpokeCount pull.OnOldSpokes
        clear link.SpokeCount pull.OnNewSpokes
        clear link.SideCount pull.OnSides
        clear link.CellCount pull.OnPole
        let mutable lost = Mask.Zero

        for lane in 0 .. Lane.Count - 1 do
            if lanes[lane] <> 0L then
                for i in limits[lane] .. limits[lane + 1] - 1 do
                    onRoof[i] <- onFloor[i]

                    if not (Path.carry (tent, link, lane, pull, &onRoof[i], null)) then
                        lost <- Vector.WithElement(lost, lane, -1L)

        lost

    /// The pieces of each path in a lane, for the audit.
    member _.Pieces(link: Link, lane: int) : (Traveller * PathPiece[]) list =
        [
            for i in limits[lane] .. limits[lane + 1] - 1 do
                let moved, pieces = [| onFloor[i] |], ResizeArray()
                Path.carry (tent, link, lane, unusedPull.Value, &moved[0], pieces) |> ignore
                onFloor[i], pieces.ToArray()
        ]

    /// Adds the paths' part of ∂S/∂s_va.
    member _.AddToOldSpokes(link: Link, sums: Vectors) : unit =
        for a in 0 .. link.SpokeCount - 1 do
            sums[a] <- sums[a] + pull.OnOldSpokes[a]

    /// Adds that part's derivative by k_b to a matrix that is held by columns. For a path that meets no wall it is exactly
    /// −n^ab times the pull on the pole. For the others that is close, so Newton's method converges almost quadratically.
    member _.Differentiate(link: Link, order: int, matrix: Vectors) : unit =
        for index in 0 .. link.CellCount - 1 do
            let cell, top = tent.Floor.Cells.From(Cell.Size * index), tent.Tops.From(Top.Size * index)
            let weight, inverseSquare = pull.OnPole[index], top[Top.InverseHeight] * top[Top.InverseHeight]

            Cell.eachCorner (fun i j l ->
                let a, b = Raw.get link.Corners (3 * index + i), Raw.get link.Corners (3 * index + j)
                let own = weight * (top[i] * top[i] * inverseSquare - cell[Cell.Diagonal + i])
                let shared = weight * (top[i] * top[j] * inverseSquare - cell[Cell.Across + l])
                matrix[a * order + a] <- matrix[a * order + a] + own
                matrix[a * order + b] <- matrix[a * order + b] + shared
                matrix[b * order + a] <- matrix[b * order + a] + shared)

    /// Adds the paths' parts of ∂S/∂s_v′a and ∂S/∂s_ab, and returns their part of ∂S/∂τ.
    member _.AddMomenta(link: Link, tau: Lane, ofSpokes: Vectors, ofSides: Vectors) : Lane =
        let mutable onPole = Lane.Zero

        for a in 0 .. link.SpokeCount - 1 do
            ofSpokes[a] <- ofSpokes[a] + pull.OnNewSpokes[a]

        for side in 0 .. link.SideCount - 1 do
            ofSides[side] <- ofSides[side] + pull.OnSides[side]

        for index in 0 .. link.CellCount - 1 do
            onPole <- onPole + pull.OnPole[index]

        // The pole's squared length is −τ².
        -((tau + tau) * onPole)

/// Whatever moves through the mesh on geodesics. The moves of one class share no cell, so they may call this together.
type internal IWorldLines =
    /// Whether there are any.
    abstract Exist: bool

    /// Puts on the floor of a lane's tent all that is in the cells at a group's vertex.
    abstract Depart: group: StarGroup * index: int * lane: int * Crossings -> unit

    /// Takes it back from the roof, once the move is made.
    abstract Arrive: group: StarGroup * index: int * lane: int * Crossings -> unit
