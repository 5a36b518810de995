namespace Regge.Universes.Evolved

open Regge.Lattices
open Regge.Numerics

/// Where each number of a particle lies among its own in Particles.State.
module internal Particle =
    /// Its barycentric coordinates λ at the four corners of its cell.
    [<Literal>]
    let Place = 0

    /// Its velocity, as a covector's values u at those corners. They matter only up to a constant.
    [<Literal>]
    let Velocity = 4

    /// Its proper time since the first slice.
    [<Literal>]
    let Age = 8

    [<Literal>]
    let Size = 9

/// Point masses on a slice. A particle keeps its number for ever.
[<NoComparison; NoEquality>]
type internal Particles =
    {
        Mass: float[]
        Cell: int[]
        State: float[]
    }

    member this.Count: int = this.Mass.Length

    /// Particles at rest, at the centroids of their cells.
    static member AtCentroids(mass: float[], cells: int[]) : Particles =
        let state =
            Chunks.init (Particle.Size * mass.Length) (fun k ->
                if k % Particle.Size < Particle.Velocity then 0.25 else 0.0)

        { Mass = mass; Cell = Array.copy cells; State = state }

    member this.CopyTo(other: Particles) : unit =
        this.Cell.CopyTo(other.Cell, 0)
        this.State.CopyTo(other.State, 0)

    /// Turns time round.
    member this.Reverse() : unit =
        Chunks.each this.Count (fun i ->
            for k in Particle.Size * i + Particle.Velocity .. Particle.Size * i + Particle.Velocity + 3 do
                this.State[k] <- 0.0 - this.State[k])

/// A list of the particles in each cell, through which tents take them up and put them down. Any cell may be empty or crowded.
[<Sealed>]
type internal CellLists(part: Part, first: Particles) =
    let heads, next = Chunks.uninitialized<int> part.Stars.Complex.CellCount, Chunks.uninitialized<int> first.Count
    let mutable listed = first

    member _.Listed: Particles = listed

    /// Lists some particles, in the order of their numbers. So no sum depends on how they came to be where they are.
    member _.List(particles: Particles) : unit =
        listed <- particles
        System.Array.Fill(heads, -1)

        for i in particles.Count - 1 .. -1 .. 0 do
            next[i] <- heads[particles.Cell[i]]
            heads[particles.Cell[i]] <- i

    /// Writes Σ λ_v · amount at each vertex v, over the particles in its cells. That shares each particle's amount among its
    /// cell's corners.
    member _.Deposit(amount: float[], sums: float[]) : unit =
        part.Stars.ForAll(fun group ->
            for index in 0 .. group.Count - 1 do
                let mutable sum = 0.0

                for k in 0 .. group.Link.CellCount - 1 do
                    let cell = group.CellAt(index, k)
                    let mutable i = heads[cell.Index]

                    while i >= 0 do
                        sum <- sum + amount[i] * listed.State[Particle.Size * i + Particle.Place + cell.Centre]
                        i <- next[i]

                sums[group.Table[group.At index + group.Centre]] <- sum)

    member _.Depart(group: StarGroup, first: int, travellers: Travellers) : unit =
        let state, mass, heads, next = listed.State, listed.Mass, heads, next

        for k in 0 .. group.Link.CellCount - 1 do
            travellers.Open k

            for lane in 0 .. min Lanes.Lane.Count (group.Count - first) - 1 do
                let cell = group.CellAt(first + lane, k)
                let mutable i = Raw.get heads cell.Index
                let mutable rank = 0

                while i >= 0 do
                    let slot, own = travellers.Add(k, rank, lane, i), Particle.Size * i
                    let atCentre = Raw.get state (own + Particle.Velocity + cell.Centre)

                    let inline copy (corner: int) (far: int) =
                        slot.Put(Slot.Place + 1 + far, lane, Raw.get state (own + Particle.Place + corner))
                        slot.Put(Slot.Velocity + far, lane, Raw.get state (own + Particle.Velocity + corner) - atCentre)

                    slot.Put(Slot.Place, lane, Raw.get state (own + Particle.Place + cell.Centre))
                    copy cell.First 0
                    copy cell.Second 1
                    copy cell.Third 2
                    slot.Put(Slot.Age, lane, Raw.get state (own + Particle.Age))
                    slot.Put(Slot.Mass, lane, Raw.get mass i)
                    i <- Raw.get next i
                    rank <- rank + 1

    /// Takes a particle out of its cell's list, and puts it at the head of another's.
    member private _.Transfer(i: int, cell: int) : unit =
        let old = listed.Cell[i]

        if heads[old] = i then
            heads[old] <- next[i]
        else
            let mutable before = heads[old]

            while next[before] <> i do
                before <- next[before]

            next[before] <- next[i]

        listed.Cell[i] <- cell
        next[i] <- heads[cell]
        heads[cell] <- i

    member this.Arrive(group: StarGroup, first: int, travellers: Travellers) : unit =
        let state = listed.State

        for k in 0 .. group.Link.CellCount - 1 do
            for number in travellers.FirstSlot k .. travellers.FirstSlot(k + 1) - 1 do
                for lane in 0 .. Lanes.Lane.Count - 1 do
                    let i = travellers.Name(number, lane)

                    if i >= 0 then
                        let slot, reached, own = travellers.At number, travellers.Cell(number, lane), Particle.Size * i
                        let cell = group.CellAt(first + lane, reached)

                        let inline copy (corner: int) (far: int) =
                            Raw.set state (own + Particle.Place + corner) (slot.Get(Slot.Place + 1 + far, lane))
                            Raw.set state (own + Particle.Velocity + corner) (slot.Get(Slot.Velocity + far, lane))

                        Raw.set state (own + Particle.Place + cell.Centre) (slot.Get(Slot.Place, lane))
                        Raw.set state (own + Particle.Velocity + cell.Centre) 0.0
                        copy cell.First 0
                        copy cell.Second 1
                        copy cell.Third 2
                        Raw.set state (own + Particle.Age) (slot.Get(Slot.Age, lane))

                        if reached <> k then
                            this.Transfer(i, cell.Index)
