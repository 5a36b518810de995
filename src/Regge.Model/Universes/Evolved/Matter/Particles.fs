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
        let state = Chunks.init (Particle.Size * mass.Length) (fun k -> if k % Particle.Size < Particle.Velocity then 0.25 else 0.0)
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

    member _.Depart(group: StarGroup, index: int, lane: int, crossings: Crossings) : unit =
        let state, mass = listed.State, listed.Mass

        for k in 0 .. group.Link.CellCount - 1 do
            let cell = group.CellAt(index, k)
            let mutable i = Raw.get heads cell.Index

            while i >= 0 do
                let place, velocity = Particle.Size * i + Particle.Place, Particle.Size * i + Particle.Velocity
                let atCentre = Raw.get state (velocity + cell.Centre)

                let traveller =
                    {
                        Id = i
                        Cell = k
                        X0 = Raw.get state (place + cell.Centre)
                        X1 = Raw.get state (place + cell.First)
                        X2 = Raw.get state (place + cell.Second)
                        X3 = Raw.get state (place + cell.Third)
                        U1 = Raw.get state (velocity + cell.First) - atCentre
                        U2 = Raw.get state (velocity + cell.Second) - atCentre
                        U3 = Raw.get state (velocity + cell.Third) - atCentre
                        Age = Raw.get state (Particle.Size * i + Particle.Age)
                        Mass = Raw.get mass i
                    }

                crossings.Add(lane, &traveller)
                i <- Raw.get next i

    member _.Arrive(group: StarGroup, index: int, lane: int, crossings: Crossings) : unit =
        let state = listed.State
        let arrivals = crossings.Arrivals lane

        for k in 0 .. group.Link.CellCount - 1 do
            heads[group.CellAt(index, k).Index] <- -1

        for n in arrivals.Length - 1 .. -1 .. 0 do
            let arrived = &arrivals[n]
            let i, cell = arrived.Id, group.CellAt(index, arrived.Cell)
            let place, velocity = Particle.Size * i + Particle.Place, Particle.Size * i + Particle.Velocity
            Raw.set state (place + cell.Centre) arrived.X0
            Raw.set state (place + cell.First) arrived.X1
            Raw.set state (place + cell.Second) arrived.X2
            Raw.set state (place + cell.Third) arrived.X3
            Raw.set state (velocity + cell.Centre) 0.0
            Raw.set state (velocity + cell.First) arrived.U1
            Raw.set state (velocity + cell.Second) arrived.U2
            Raw.set state (velocity + cell.Third) arrived.U3
            Raw.set state (Particle.Size * i + Particle.Age) arrived.Age
            listed.Cell[i] <- cell.Index
            next[i] <- heads[cell.Index]
            heads[cell.Index] <- i
