namespace Regge.Universes.Evolved

open System.Runtime.CompilerServices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Where each number of a particle lies in its slot. See TentParticle for their meaning.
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

    /// Its owner's name for it, which is −1 in an empty lane. This and the next are whole numbers.
    [<Literal>]
    let Name = 9

    /// The cell of the link that it is in: its slot's, until it has been put on the roof.
    [<Literal>]
    let Cell = 10

    /// The velocity's three components along the floor, g u, and then its energy.
    [<Literal>]
    let Along = 11

    [<Literal>]
    let Energy = 14

    /// All ones where the path meets a wall.
    [<Literal>]
    let MeetsWall = 15

    [<Literal>]
    let Size = 16

/// The particles in the tents of a vector's lanes. A slot holds at most one for each lane, all in the same cell of the link, so
/// that they can be worked on together. A cell has a chain of as many slots as its most crowded lane needs.
[<Sealed>]
type internal TentParticles(arena: Arena, mostCells: int) =
    let mutable capacity = 2 * mostCells
    let mutable slots = arena.Take(Slot.Size * capacity)
    let mutable count = 0

    /// The first slot of each cell, and then the one that follows each slot. −1 ends a chain.
    let mutable chains = Array.create (mostCells + capacity) -1

    member _.IsEmpty: bool = count = 0

    member _.First(cell: int) : int = Raw.get chains cell
    member _.Next(slot: int) : int = Raw.get chains (mostCells + slot)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.At(slot: int) : Vectors = slots.From(Slot.Size * slot)

    /// Does something with the number and the contents of each of a cell's slots.
    member inline this.Each(cell: int, [<InlineIfLambda>] body: int -> Vectors -> unit) : unit =
        let mutable number = this.First cell

        while number >= 0 do
            body number (this.At number)
            number <- this.Next number

    member _.Clear() : unit =
        System.Array.Fill(chains, -1, 0, mostCells)
        count <- 0

    member private _.Grow() : unit =
        let larger = arena.Take(2 * Slot.Size * capacity)

        for i in 0 .. Slot.Size * capacity - 1 do
            larger[i] <- slots[i]

        capacity <- 2 * capacity
        slots <- larger
        System.Array.Resize(&chains, mostCells + capacity)

    /// Adds a slot to a cell's chain, after the slot `last` or, if that is −1, as its first. An empty lane has no mass, and is
    /// already on the roof.
    member this.Extend(cell: int, last: int) : int =
        if count = capacity then
            this.Grow()

        let slot = this.At count

        for i in 0 .. Slot.Age do
            slot[i] <- Lane.Zero

        slot[Slot.Name] <- whole -1
        slot[Slot.Cell] <- whole cell
        chains[if last < 0 then cell else mostCells + last] <- count
        chains[mostCells + count] <- -1
        count <- count + 1
        count - 1

    /// The slot after `last` in a cell's chain, or its first if that is −1. It is added if there is none.
    member inline this.Following(cell: int, last: int) : int =
        let known = if last < 0 then this.First cell else this.Next last
        if known < 0 then this.Extend(cell, last) else known

    member this.Read(slot: int, lane: int) : TentParticle =
        let numbers = this.At slot
        let inline get (index: int) = numbers.Get(index, lane)

        {
            Cell = numbers.GetWhole(Slot.Cell, lane)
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

    member this.Write(slot: int, lane: int, particle: TentParticle) : unit =
        let numbers = this.At slot
        let inline put (index: int) (value: float) = numbers.Put(index, lane, value)
        numbers.PutWhole(Slot.Cell, lane, particle.Cell)
        put Slot.Place particle.X0
        put (Slot.Place + 1) particle.X1
        put (Slot.Place + 2) particle.X2
        put (Slot.Place + 3) particle.X3
        put Slot.Velocity particle.U1
        put (Slot.Velocity + 1) particle.U2
        put (Slot.Velocity + 2) particle.U3
        put Slot.Age particle.Age
