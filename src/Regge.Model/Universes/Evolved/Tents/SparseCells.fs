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

    /// In the same order, the next vector's cells. Their memory is asked for in two steps, so that neither waits: first where the particles lie, and
    /// later the particles themselves.
    let coming = Array.zeroCreate<int>(4 * largest.CellCount)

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

    static member inline private TransposeAt(block: byref<float>, slot: int) : unit =
        let a, b, c, d =
            SparseCells.Transpose(read &block slot 0n, read &block slot 32n, read &block slot 64n, read &block slot 96n)

        write &block slot 0n a
        write &block slot 32n b
        write &block slot 64n c
        write &block slot 96n d

    /// Asks for a cell's first particle to be brought into the cache. Each pass over the link asks for those of one lane, as a burst would stall the processor.
    static member inline private AskFor(store: CellStore, cell: int) : unit =
        let address = store.AddressOf cell
        Raw.prefetchLines address 2
        Raw.prefetchLines (address + nativeint (8 * Slot.Mass)) 1

    /// The first number of a cell's first or second block.
    static member inline private Block(blocks: Vectors, k: int, index: int) : byref<float> =
        &Unsafe.AsRef<float>(NativePtr.toVoidPtr (blocks.First.At<float>(nativeint (32 * Copy.Size * (2 * k + index)))))

    /// Copies a cell's first or second particle into a lane of its block, or zeros if `count` is too small. Until Launch, its four corners lie side by side.
    static member inline private CopyIn
        (
            store: CellStore,
            cell: StarCell,
            count: int,
            index: int,
            block: byref<float>,
            lane: int,
            toStar: Vector256<int>[]
        ) : unit =
        let held = store.OrZeros(cell.Index, count - index)
        let from = &Raw.run held.Numbers (held.First + Slot.Size * index) Slot.Size
        let place = SparseCells.Permute(Vector256.LoadUnsafe(&Unsafe.Add(&from, Slot.Place)), toStar, cell)
        let velocity = SparseCells.Permute(Vector256.LoadUnsafe(&Unsafe.Add(&from, Slot.Velocity)), toStar, cell)
        let age, mass, own = Unsafe.Add(&from, Slot.Age), Unsafe.Add(&from, Slot.Mass), nativeint lane
        write &block Slot.Place (32n * own) place
        write &block Slot.Velocity (32n * own) velocity
        Unsafe.Add(&Unsafe.Add(&block, own), 4 * Slot.Age) <- age
        Unsafe.Add(&Unsafe.Add(&block, own), 4 * Slot.Mass) <- mass

    /// Finds the cells of one lane's next tent.
    member private _.LookAhead(ahead: Star, count: int, lane: int, store: CellStore) : unit =
        let coming, cells = coming, store.Cells

        for k in 0 .. count - 1 do
            let cell = (ahead.Cell k).Index
            Raw.set coming (4 * k + lane) cell
            Raw.prefetch cells cell

    /// Finds the cells of one lane's tent, and copies in the first particle of each. It appends to `crowded` as Take does.
    member private _.Find
        (group: StarGroup, from: int, lane: int, store: CellStore, crowded: Crowded[], count: int)
        : int =
        let members, counts, blocks, toStar = members, counts, blocks, toStar
        let index = from + first + lane
        let own = group.Star index
        let isUsed = if index < group.Count && first + lane < Lane.Count then -1 else 0
        let mutable count = count

        for k in 0 .. group.Link.CellCount - 1 do
            let cell = own.Cell k
            let mutable copied = store[cell.Index].Count &&& isUsed

            if Slot.strideOf copied > 1 then
                Raw.set crowded count { Own = cell; Lane = first + lane; Place = k }
                count <- count + 1
                copied <- 0

            Raw.set members (4 * k + lane) cell
            Raw.set counts (4 * k + lane) copied
            SparseCells.CopyIn(store, cell, copied, 0, &SparseCells.Block(blocks, k, 0), lane, toStar)

        count

    member private _.CopySeconds(k: int, store: CellStore) : unit =
        for at in 4 * k .. 4 * k + 3 do
            SparseCells.CopyIn(store, members[at], counts[at], 1, &SparseCells.Block(blocks, k, 1), at % 4, toStar)

    /// Copies in the particles of a group's tents from its vertex `from` on, with their corners in the order of the star. The cells that have too many
    /// are appended to the `count` that are in `crowded`, and it returns how many those then are.
    member this.Take(group: StarGroup, from: int, store: CellStore, crowded: Crowded[], count: int) : int =
        let counts, depths = counts, depths
        let mutable count, deepest = count, 0

        for lane in 0..3 do
            this.LookAhead(group.Ahead(from + first + lane), group.Link.CellCount, lane, store)
            count <- this.Find(group, from, lane, store, crowded, count)

        for k in 0 .. group.Link.CellCount - 1 do
            let inline countIn (lane: int) = Raw.get counts (4 * k + lane)
            let depth = min 2 (countIn 0 ||| countIn 1 ||| countIn 2 ||| countIn 3)
            Raw.set depths k depth
            deepest <- deepest ||| depth

            if depth = 2 then
                this.CopySeconds(k, store)

        isEmpty <- deepest = 0
        count

    /// Whether it has copied none.
    member _.IsEmpty: bool = isEmpty

    /// Puts each in its lane and finds its v and E, once the floor is laid.
    member _.Launch(link: Link, store: CellStore) : unit =
        for k in 0 .. link.CellCount - 1 do
            SparseCells.AskFor(store, Raw.get coming (4 * k))

            for index in 0 .. Raw.get depths k - 1 do
                let g = cells.From(Cell.Size * k)
                let block = &SparseCells.Block(blocks, k, index)
                SparseCells.TransposeAt(&block, Slot.Place)
                SparseCells.TransposeAt(&block, Slot.Velocity)
                let v1, v2, v3, energy = velocity &block (0n, 32n, 64n, 96n) (fun i -> Copy.across g i)
                write &block Copy.Raised 0n v1
                write &block Copy.Raised 32n v2
                write &block Copy.Raised 64n v3
                write &block Copy.Raised 96n energy

    /// Copies them back.
    member _.Return(link: Link, store: CellStore) : unit =
        let members, counts, blocks, toCell, records = members, counts, blocks, toCell, store.Cells

        for k in 0 .. link.CellCount - 1 do
            SparseCells.AskFor(store, Raw.get coming (4 * k + 3))

            for index in 0 .. Raw.get depths k - 1 do
                let inline get (slot: int) =
                    let block = &SparseCells.Block(blocks, k, index)
                    read &block slot 0n

                let inline corners (slot: int) =
                    SparseCells.Transpose(get slot, get (slot + 1), get (slot + 2), get (slot + 3))

                let xa, xb, xc, xd = corners Slot.Place
                let ua, ub, uc, ud = corners Slot.Velocity

                let inline put (lane: int) (x: Four) (u: Four) =
                    if Raw.get counts (4 * k + lane) > index then
                        let cell = Raw.get members (4 * k + lane)
                        let x, u = SparseCells.Permute(x, toCell, cell), SparseCells.Permute(u, toCell, cell)
                        let held = Raw.get records cell.Index
                        let own = &Raw.run held.Numbers (held.First + Slot.Size * index) Slot.Size
                        Vector256.StoreUnsafe(x, &Unsafe.Add(&own, Slot.Place))
                        Vector256.StoreUnsafe(u, &Unsafe.Add(&own, Slot.Velocity))
                        Unsafe.Add(&own, Slot.Age) <- (get Slot.Age).GetElement lane

                put 0 xa ua
                put 1 xb ub
                put 2 xc uc
                put 3 xd ud

    /// Writes the PullSums of every cell, in some of the vector's lanes.
    member _.Pull(link: Link, store: CellStore, lanes: Mask, sums: Vectors, found: int[]) : int =
        let inline isChosen (lane: int) = if first + lane < Lane.Count then lanes[first + lane] else 0L
        let chosen, blocks = Vector256.Create(isChosen 0, isChosen 1, isChosen 2, isChosen 3).AsDouble(), blocks
        let mutable left = 0

        for k in 0 .. link.CellCount - 1 do
            SparseCells.AskFor(store, Raw.get coming (4 * k + 1))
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
    member _.Advance(link: Link, store: CellStore, sums: Vectors, found: int[]) : int =
        let mutable left = 0

        for k in 0 .. link.CellCount - 1 do
            SparseCells.AskFor(store, Raw.get coming (4 * k + 2))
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
