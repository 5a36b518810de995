namespace Regge.Universes.Evolved

open System
open System.Runtime.CompilerServices
open Regge.Numerics

/// The order of a particle's numbers.
module internal Slot =
    /// Its barycentric coordinates λ at the four corners of its cell.
    [<Literal>]
    let Place = 0

    /// Its velocity, as a covector's values u at those corners. They matter only up to a constant.
    [<Literal>]
    let Velocity = 4

    /// Its proper time since the first slice.
    [<Literal>]
    let Age = 8

    /// Light has none.
    [<Literal>]
    let Mass = 9

    /// The number by which it is known for ever.
    [<Literal>]
    let Number = 10

    [<Literal>]
    let Size = 11

    /// How far apart the numbers of one particle are, in a cell that has so many. One or two lie one after the other. More lie in blocks of four,
    /// which fill a vector with each of their numbers, and the rest of the last block is zero.
    let inline strideOf (count: int) : int = if count <= 2 then 1 else 4

    /// How many numbers they fill.
    let inline lengthOf (count: int) : int = Size * (if count <= 2 then count else (count + 3) &&& ~~~3)

/// The numbers of a cell's `Count` particles, which lie in an array from `First` on.
[<Struct; NoComparison; NoEquality>]
type internal CellNumbers = { Numbers: float[]; First: int; mutable Count: int }

/// The memory of each cell's particles. A *run* of cells shares one array, in the order of the cells. Neighbours in memory are then moved by the same
/// core; were they not, the cores would take lines of the cache from each other, and two would be little faster than one.
///
/// A cell that outgrows its room gets an array of its own until its run is next packed. So threads may change different cells at once.
[<Sealed>]
type internal CellStore(length: int) =
    /// After the cells come two particles' worth of zeros.
    let cells = Array.create (length + 1) { Numbers = Array.zeroCreate (Slot.lengthOf 2); First = 0; Count = 0 }

    let rooms = Array.zeroCreate<int> length
    let runs = Array.create<float[]> (Chunks.countOf CellStore.Run length) [||]

    /// Whether some cell of each run has an array of its own, or too much room.
    let needsPacking = Array.zeroCreate<bool> runs.Length

    /// Blocks have room to grow, and fill whole vectors.
    static let roomFor (count: int) = Slot.lengthOf (if count <= 2 then count else count + 1 + count / 32)
    static let startFrom (free: int) (count: int) = if count <= 2 then free else (free + 3) &&& ~~~3

    /// How many cells a run has. Each array costs a read of its header, and each is packed by one thread.
    static member Run: int = 96

    member _.Cells: CellNumbers[] = cells

    member this.Item
        with get (cell: int): CellNumbers = Raw.get this.Cells cell

    /// A cell if `wanted` is positive, and otherwise the zeros. It takes no branch, which would often be mispredicted.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.OrZeros(cell: int, wanted: int) : CellNumbers =
        Raw.get cells (cell + ((length - cell) &&& ((wanted - 1) >>> 31)))

    /// See Raw.addressOf.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.AddressOf(cell: int) : nativeint =
        let held = this[cell]
        Raw.addressOf held.Numbers held.First

    /// Gives a cell a count, with the first `kept` of its numbers and zeros after them. If it keeps none, the old ones stay where they were.
    member _.Resize(cell: int, count: int, kept: int) : unit =
        let old, needed = cells[cell], Slot.lengthOf count
        let isInRun = old.First > 0

        if
            (kept > 0 || min old.Count count = 0)
            && needed <= rooms[cell]
            && (isInRun || rooms[cell] <= needed + needed / 8)
        then
            Span(old.Numbers, old.First + kept, needed - kept).Clear()
            cells[cell].Count <- count

            if count > 0 && rooms[cell] > roomFor count + 4 * Slot.Size then
                needsPacking[cell / CellStore.Run] <- true
        else
            let own = if count = 0 then [||] else Array.zeroCreate (Slot.lengthOf (count + count / 32))
            Array.Copy(old.Numbers, old.First, own, 0, kept)
            cells[cell] <- { Numbers = own; First = 0; Count = count }
            rooms[cell] <- own.Length
            needsPacking[cell / CellStore.Run] <- true

    member _.NeedsPacking(run: int) : bool = needsPacking[run]

    /// Puts the cells of a run in order in its array, each with room for a count that is at least its own.
    member _.Pack(run: int, countOf: int -> int) : unit =
        let first, old = run * CellStore.Run, runs[run]
        let size = min CellStore.Run (length - first)
        let starts = Array.zeroCreate<int>(size + 1)
        needsPacking[run] <- false

        for k in 0 .. size - 1 do
            let count = countOf (first + k)
            rooms[first + k] <- roomFor count
            starts[k] <- startFrom starts[k] count
            starts[k + 1] <- starts[k] + rooms[first + k]

        let needed = starts[size] + 4

        if needed > old.Length || old.Length > needed + needed / 8 + 4 * Slot.Size then
            runs[run] <- Chunks.uninitialized (if old.Length = 0 then needed else needed + needed / 16)

        // Vectors are fastest at multiples of 32 bytes. If the collector moves the array, only that is lost.
        let numbers = runs[run]
        let lead = 4 - int (Raw.addressOf numbers 0 / 8n &&& 3n)

        let move (k: int) =
            let from, target = cells[first + k], lead + starts[k]

            if target <> from.First || not (obj.ReferenceEquals(from.Numbers, numbers)) then
                Array.Copy(from.Numbers, from.First, numbers, target, Slot.lengthOf from.Count)
                cells[first + k] <- { from with Numbers = numbers; First = target }

        // In this order no cell is overwritten before it has moved.
        for k in 0 .. size - 1 do
            if lead + starts[k] < cells[first + k].First then
                move k

        for k in size - 1 .. -1 .. 0 do
            move k
