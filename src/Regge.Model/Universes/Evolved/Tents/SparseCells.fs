namespace Regge.Universes.Evolved

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86
open Microsoft.FSharp.NativeInterop
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes
open Regge.Universes.Evolved.StraightPaths

// Pointers into scratch space.
#nowarn "9"

/// A copied particle has v and E where its number would be.
module private Copy =
    [<Literal>]
    let Raised = 10

    [<Literal>]
    let Size = 14

    /// One of a cell's numbers, in each of the four tents.
    let inline across (values: Vectors) (index: int) : Four = values.GetFour index

/// A cell that has its own blocks, with its tent's lane and its place in the link.
[<Struct; NoComparison; NoEquality>]
type internal Crowded = { Own: StarCell; Lane: int; Place: int }

/// The straight paths of the cells that have only one or two particles, in four of a vector's tents from the lane `first` on. Such a cell would not fill
/// a block. So its particles are copied into blocks that have a tent in each lane, two for each cell of the link. A particle's *index* here is
/// 8 × that cell + 4 × its own index + its lane.
///
/// As in CrowdedCell, each function puts the indices of the paths that it has left out in `found`, and returns how many they are.
[<Sealed>]
type internal SparseCells(tent: Tent, largest: Link, first: int) =
    let blocks = tent.Floor.Arena.Take(Chunks.countOf Lane.Count (8 * Copy.Size * largest.CellCount))

    /// For each cell of the link and each lane, the cell itself and how many of its particles are copied; and the most of those for each cell.
    let members, counts, depths =
        Array.zeroCreate<StarCell>(4 * largest.CellCount),
        Array.zeroCreate<int>(4 * largest.CellCount),
        Array.zeroCreate<int> largest.CellCount

    /// In the same order, the addresses of the next vector's particles.
    let coming = Array.zeroCreate<nativeint>(4 * largest.CellCount)

    /// For each value of a StarCell's last six bits, a permutation of four doubles as eight halves.
    static let permutations (arrange: int[] -> int[]) =
        Array.init 64 (fun bits ->
            let cell = { Bits = bits }
            let corners = arrange [| cell.Centre; cell.First; cell.Second; cell.Third |]
            Vector256.Create<int>(Array.init 8 (fun half -> 2 * corners[half / 2] + half % 2)))

    static let toStar, toCell =
        permutations id, permutations (fun corners -> Array.init 4 (fun k -> Array.IndexOf(corners, k)))

    let mutable isEmpty = true

    /// With the lane in which the first tent is as lane 0.
    let cells, tops = tent.Floor.Cells.FromLane first, tent.Tops.FromLane first

    static member inline private Permute(values: Four, orders: Vector256<int>[], cell: StarCell) : Four =
        Vector256.ShuffleNative(values.AsSingle(), Raw.get orders (cell.Bits &&& 63)).AsDouble()

    static member inline private Transpose(a: Four, b: Four, c: Four, d: Four) : Four * Four * Four * Four =
        let inline pairs (x: Four) (y: Four) (k: int) =
            if not Avx.IsSupported then
                Vector256.Create(x.GetElement k, y.GetElement k, x.GetElement(k + 2), y.GetElement(k + 2))
            elif k = 0 then
                Avx.UnpackLow(x, y)
            else
                Avx.UnpackHigh(x, y)

        let even, odd, evenLater, oddLater = pairs a b 0, pairs a b 1, pairs c d 0, pairs c d 1

        even.WithUpper(evenLater.GetLower()),
        odd.WithUpper(oddLater.GetLower()),
        evenLater.WithLower(even.GetUpper()),
        oddLater.WithLower(odd.GetUpper())

    /// The first number of a cell's first or second block.
    static member inline private Block(blocks: Vectors, k: int, index: int) : byref<float> =
        &Unsafe.AsRef<float>(NativePtr.toVoidPtr (blocks.First.At<float>(nativeint (32 * Copy.Size * (2 * k + index)))))

    /// Finds the cells of one lane's tent, and where the next vector has its own. The loop is short, so many of its reads wait for memory together.
    member private _.Find(group: StarGroup, index: int, lane: int, particles: Particles) : unit =
        let members, counts, coming = members, counts, coming
        let own, ahead = group.Star index, group.Star(index + Lane.Count)
        let isUsed = if index < group.Count && first + lane < Lane.Count then -1 else 0

        for k in 0 .. group.Link.CellCount - 1 do
            let cell = own.Cell k
            Raw.set members (4 * k + lane) cell
            Raw.set counts (4 * k + lane) (particles.Count cell.Index &&& isUsed)
            Raw.set coming (4 * k + lane) (particles.AddressOf (ahead.Cell k).Index)

    /// Copies in the particles of a group's tents from its vertex `from` on, with their corners in the order of the star. The cells that have too many
    /// are appended to the `count` that are in `crowded`, and it returns how many those then are.
    member this.Take(group: StarGroup, from: int, particles: Particles, crowded: Crowded[], count: int) : int =
        let members, counts, coming, blocks, toStar = members, counts, coming, blocks, toStar
        let mutable count = count
        isEmpty <- true

        for lane in 0..3 do
            this.Find(group, from + first + lane, lane, particles)

        for k in 0 .. group.Link.CellCount - 1 do
            let inline countIn (lane: int) = Raw.get counts (4 * k + lane)
            let inline cell (lane: int) = Raw.get members (4 * k + lane)

            // The next vector's particles are asked for a few at a time, as a burst would stall the processor.
            for lane in 0..3 do
                Raw.prefetchLines (Raw.get coming (4 * k + lane)) 2

            for lane in 0 .. (if (countIn 0 ||| countIn 1 ||| countIn 2 ||| countIn 3) > 2 then 3 else -1) do
                if Slot.strideOf (countIn lane) > 1 then
                    Raw.set crowded count { Own = cell lane; Lane = first + lane; Place = k }
                    Raw.set counts (4 * k + lane) 0
                    count <- count + 1

            let depth = min 2 (countIn 0 ||| countIn 1 ||| countIn 2 ||| countIn 3)
            Raw.set depths k depth

            for index in 0 .. depth - 1 do
                let inline numbers (lane: int) = particles.NumbersOrZeros((cell lane).Index, countIn lane - index)
                let a, b, c, d, own = numbers 0, numbers 1, numbers 2, numbers 3, Slot.Size * index

                let inline put (slot: int) (values: Four) =
                    let block = &SparseCells.Block(blocks, k, index)
                    write &block slot 0n values

                let inline corners (slot: int) =
                    let inline turned (numbers: float[]) (lane: int) =
                        SparseCells.Permute(Vector256.LoadUnsafe(&Raw.run numbers (own + slot) 4), toStar, cell lane)

                    let centre, first, second, third =
                        SparseCells.Transpose(turned a 0, turned b 1, turned c 2, turned d 3)

                    put slot centre
                    put (slot + 1) first
                    put (slot + 2) second
                    put (slot + 3) third

                let inline across (at: int) = Vector256.Create(Raw.get a at, Raw.get b at, Raw.get c at, Raw.get d at)
                corners Slot.Place
                corners Slot.Velocity
                put Slot.Age (across (own + Slot.Age))
                put Slot.Mass (across (own + Slot.Mass))
                isEmpty <- false

        count

    /// Whether it has copied none.
    member _.IsEmpty: bool = isEmpty

    /// Finds their v and E, once the floor is laid.
    member _.Launch(link: Link) : unit =
        for k in 0 .. link.CellCount - 1 do
            for index in 0 .. Raw.get depths k - 1 do
                let g = cells.From(Cell.Size * k)
                let block = &SparseCells.Block(blocks, k, index)
                let v1, v2, v3, energy = velocity &block (0n, 32n, 64n, 96n) (fun i -> Copy.across g i)
                write &block Copy.Raised 0n v1
                write &block Copy.Raised 32n v2
                write &block Copy.Raised 64n v3
                write &block Copy.Raised 96n energy

    /// Copies them back.
    member _.Return(link: Link, particles: Particles) : unit =
        let members, counts, blocks, toCell = members, counts, blocks, toCell

        for k in 0 .. link.CellCount - 1 do
            for index in 0 .. Raw.get depths k - 1 do
                let inline get (slot: int) =
                    let block = &SparseCells.Block(blocks, k, index)
                    read &block slot 0n

                let own = Slot.Size * index

                let inline corners (slot: int) =
                    SparseCells.Transpose(get slot, get (slot + 1), get (slot + 2), get (slot + 3))

                let xa, xb, xc, xd = corners Slot.Place
                let ua, ub, uc, ud = corners Slot.Velocity

                let inline put (lane: int) (x: Four) (u: Four) =
                    if Raw.get counts (4 * k + lane) > index then
                        let cell = Raw.get members (4 * k + lane)
                        let numbers = particles.Numbers cell.Index

                        Vector256.StoreUnsafe(
                            SparseCells.Permute(x, toCell, cell),
                            &Raw.run numbers (own + Slot.Place) 4
                        )

                        Vector256.StoreUnsafe(
                            SparseCells.Permute(u, toCell, cell),
                            &Raw.run numbers (own + Slot.Velocity) 4
                        )

                        Raw.set numbers (own + Slot.Age) ((get Slot.Age).GetElement lane)

                put 0 xa ua
                put 1 xb ub
                put 2 xc uc
                put 3 xd ud

    /// Writes the PullSums of every cell, in some of the vector's lanes.
    member _.Pull(link: Link, lanes: Mask, sums: Vectors, found: int[]) : int =
        let inline isChosen (lane: int) = if first + lane < Lane.Count then lanes[first + lane] else 0L
        let chosen, blocks = Vector256.Create(isChosen 0, isChosen 1, isChosen 2, isChosen 3).AsDouble(), blocks
        let mutable left = 0

        for k in 0 .. link.CellCount - 1 do
            let top, own = tops.From(Top.Size * k), sums.From(PullSums * k).FromLane first
            let mutable on1, on2, on3, onTop = Four.Zero, Four.Zero, Four.Zero, Four.Zero

            for index in 0 .. Raw.get depths k - 1 do
                let block = &SparseCells.Block(blocks, k, index)
                let v1, v2 = read &block Copy.Raised 0n, read &block Copy.Raised 32n
                let v3, energy = read &block Copy.Raised 64n, read &block Copy.Raised 96n
                let isNear, weight = pull &block (0n, 32n, 64n, 96n) (fun i -> Copy.across top i) (v1, v2, v3, energy)
                on1 <- fma weight v1 on1
                on2 <- fma weight v2 on2
                on3 <- fma weight v3 on3
                onTop <- fma weight energy onTop
                left <- note (isNear &&& chosen) (8 * k + 4 * index) found left

            own.PutFour(0, Vector256.ConditionalSelect(chosen, on1, own.GetFour 0))
            own.PutFour(1, Vector256.ConditionalSelect(chosen, on2, own.GetFour 1))
            own.PutFour(2, Vector256.ConditionalSelect(chosen, on3, own.GetFour 2))
            own.PutFour(3, Vector256.ConditionalSelect(chosen, onTop, own.GetFour 3))

        left

    /// Puts the copies whose paths meet no wall on the roof, and writes the RoofSums of every cell.
    member _.Advance(link: Link, sums: Vectors, found: int[]) : int =
        let mutable left = 0

        for k in 0 .. link.CellCount - 1 do
            let top, own = tops.From(Top.Size * k), sums.From(RoofSums * k).FromLane first

            let mutable on1, on2, on3, on23, on13, on12 =
                Four.Zero, Four.Zero, Four.Zero, Four.Zero, Four.Zero, Four.Zero

            for index in 0 .. Raw.get depths k - 1 do
                let block = &SparseCells.Block(blocks, k, index)
                let v1, v2 = read &block Copy.Raised 0n, read &block Copy.Raised 32n
                let v3, energy = read &block Copy.Raised 64n, read &block Copy.Raised 96n

                let meetsWall, weight, wTop, w1, w2, w3 =
                    advance &block (0n, 32n, 64n, 96n) (fun i -> Copy.across top i) (v1, v2, v3, energy)

                on1 <- fma (weight * wTop) w1 on1
                on2 <- fma (weight * wTop) w2 on2
                on3 <- fma (weight * wTop) w3 on3
                on23 <- fma (weight * w3) w2 on23
                on13 <- fma (weight * w3) w1 on13
                on12 <- fma (weight * w2) w1 on12
                left <- note meetsWall (8 * k + 4 * index) found left

            own.PutFour(0, on1)
            own.PutFour(1, on2)
            own.PutFour(2, on3)
            own.PutFour(3, on23)
            own.PutFour(4, on13)
            own.PutFour(5, on12)

        left
