namespace Regge.Universes.Evolved

open System.Runtime.CompilerServices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Where each number of a traveller lies in its slot. See Traveller for their meaning.
module internal Slot =
    /// λ₀ to λ₃.
    [<Literal>]
    let Place = 0

    /// u₁ to u₃.
    [<Literal>]
    let Velocity = 4

    [<Literal>]
    let Mass = 7

    [<Literal>]
    let Age = 8

    /// The velocity's three components along the floor, g u, and then its energy.
    [<Literal>]
    let Along = 9

    [<Literal>]
    let Energy = 12

    /// All ones where the path meets a wall.
    [<Literal>]
    let MeetsWall = 13

    [<Literal>]
    let Size = 14

/// The travellers in the tents of a vector's lanes. A slot holds at most one for each lane, all in the same cell of the link, so
/// that they can be worked on together. A cell has as many slots as its most crowded lane needs.
[<Sealed>]
type internal Travellers(arena: Arena, mostCells: int) =
    let firstSlots = Array.zeroCreate<int>(mostCells + 1)
    let mutable capacity = 2 * mostCells
    let mutable slots = arena.Take(Slot.Size * capacity)
    let mutable names = Array.zeroCreate<int>(capacity * Lane.Count)
    let mutable cells = Array.zeroCreate<int>(capacity * Lane.Count)
    let mutable count = 0

    member _.IsEmpty: bool = count = 0

    /// A cell's slots end where the next cell's begin.
    member _.FirstSlot(cell: int) : int = Raw.get firstSlots cell

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.At(slot: int) : Vectors = slots.From(Slot.Size * slot)

    /// Its owner's name for the traveller in a lane of a slot; −1 if there is none.
    member _.Name(slot: int, lane: int) : int = Raw.get names (slot * Lane.Count + lane)

    /// The cell of the link that it is in: its slot's, until it has been put on the roof.
    member _.Cell(slot: int, lane: int) : byref<int> = &Raw.at cells (slot * Lane.Count + lane)

    /// Cells are filled in order from 0, and each is opened first.
    member _.Open(cell: int) : unit =
        count <- if cell = 0 then 0 else count
        firstSlots[cell] <- count
        firstSlots[cell + 1] <- count

    member private _.Grow() : unit =
        let larger = arena.Take(2 * Slot.Size * capacity)

        for i in 0 .. Slot.Size * capacity - 1 do
            larger[i] <- slots[i]

        capacity <- 2 * capacity
        slots <- larger
        System.Array.Resize(&names, capacity * Lane.Count)
        System.Array.Resize(&cells, capacity * Lane.Count)

    /// Adds a slot to the open cell. An empty lane has no mass, and is already on the roof.
    member this.Extend(cell: int) : unit =
        if count = capacity then
            this.Grow()

        let slot = this.At count

        for i in 0 .. Slot.Age do
            slot[i] <- Lane.Zero

        for at in count * Lane.Count .. (count + 1) * Lane.Count - 1 do
            names[at] <- -1
            cells[at] <- cell

        count <- count + 1
        firstSlots[cell + 1] <- count

    /// The slot for a lane's traveller that has `rank` others before it in the open cell. The caller fills it in.
    member inline this.Add(cell: int, rank: int, lane: int, name: int) : Vectors =
        let slot = this.FirstSlot cell + rank

        if slot = this.FirstSlot(cell + 1) then
            this.Extend cell

        this.SetName(slot, lane, name)
        this.At slot

    member _.SetName(slot: int, lane: int, name: int) : unit = names[slot * Lane.Count + lane] <- name

    member this.Read(slot: int, lane: int) : Traveller =
        let numbers = this.At slot
        let inline get (index: int) = numbers.Get(index, lane)

        {
            Cell = this.Cell(slot, lane)
            X0 = get Slot.Place
            X1 = get (Slot.Place + 1)
            X2 = get (Slot.Place + 2)
            X3 = get (Slot.Place + 3)
            U1 = get Slot.Velocity
            U2 = get (Slot.Velocity + 1)
            U3 = get (Slot.Velocity + 2)
            Age = get Slot.Age
            Mass = get Slot.Mass
        }

    member this.Write(slot: int, lane: int, traveller: Traveller) : unit =
        let numbers = this.At slot
        let inline put (index: int) (value: float) = numbers.Put(index, lane, value)
        this.Cell(slot, lane) <- traveller.Cell
        put Slot.Place traveller.X0
        put (Slot.Place + 1) traveller.X1
        put (Slot.Place + 2) traveller.X2
        put (Slot.Place + 3) traveller.X3
        put Slot.Velocity traveller.U1
        put (Slot.Velocity + 1) traveller.U2
        put (Slot.Velocity + 2) traveller.U3
        put Slot.Age traveller.Age
