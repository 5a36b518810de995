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

    /// Turns time round.
    member this.Reverse() : unit =
        Chunks.each this.Count (fun i ->
            for k in Particle.Size * i + Particle.Velocity .. Particle.Size * i + Particle.Velocity + 3 do
                this.State[k] <- 0.0 - this.State[k])

/// A list of the particles in each cell, through which tents take them up and put them down. Any cell may be empty or crowded.
[<Sealed>]
type internal CellLists(part: Part, listed: Particles) =
    let heads, next = Chunks.uninitialized<int> part.Stars.Complex.CellCount, Chunks.uninitialized<int> listed.Count

    member _.Listed: Particles = listed

    /// Lists the particles afresh, in the order of their numbers. So no sum depends on how they came to be where they are.
    member _.List() : unit =
        let particles = listed
        System.Array.Fill(heads, -1)

        for i in particles.Count - 1 .. -1 .. 0 do
            next[i] <- heads[particles.Cell[i]]
            heads[particles.Cell[i]] <- i

    /// Asks for the first particle in each cell of a star to be brought into the cache.
    member private _.Prefetch(group: StarGroup, index: int) : unit =
        let star, heads, next, state, mass = group.Star index, heads, next, listed.State, listed.Mass

        for k in 0 .. (if index < group.Count then group.Link.CellCount else 0) - 1 do
            let i = Raw.get heads (star.Cell k).Index

            if i >= 0 then
                Raw.prefetch state (Particle.Size * i)
                Raw.prefetch state (Particle.Size * i + Particle.Age)
                Raw.prefetch mass i
                Raw.prefetch next i

    /// Writes Σ λ_v · amount at each vertex v, over the particles in its cells. That shares each particle's amount among its
    /// cell's corners.
    member this.Deposit(amount: int -> float, sums: float[]) : unit =
        part.Stars.ForAll(fun group ->
            for index in 0 .. group.Count - 1 do
                this.Prefetch(group, index + 2)
                let star = group.Star index
                let mutable sum = 0.0

                for k in 0 .. group.Link.CellCount - 1 do
                    let cell = star.Cell k
                    let mutable i = heads[cell.Index]

                    while i >= 0 do
                        sum <- sum + amount i * listed.State[Particle.Size * i + Particle.Place + cell.Centre]
                        i <- next[i]

                sums[star.Centre] <- sum)

    /// The sum of an amount over the particles of the whole slice. A cell counts for the vertex at its corner 0.
    member _.Sum(amount: int -> float) : float =
        let sums = Array.zeroCreate<float> part.Stars.Complex.VertexCount

        part.Stars.ForAll(fun group ->
            for index in 0 .. group.Count - 1 do
                let star = group.Star index

                for k in 0 .. group.Link.CellCount - 1 do
                    let mutable i = if star.Cell(k).Centre = 0 then heads[star.Cell(k).Index] else -1

                    while i >= 0 do
                        sums[star.Centre] <- sums[star.Centre] + amount i
                        i <- next[i])

        part.Sum(fun v -> sums[v])

    member this.Depart(group: StarGroup, first: int, travellers: Travellers) : unit =
        let state, mass, heads, next = listed.State, listed.Mass, heads, next
        travellers.Clear()

        for lane in 0 .. min Lanes.Lane.Count (group.Count - first) - 1 do
            this.Prefetch(group, first + lane + Lanes.Lane.Count)
            let star = group.Star(first + lane)

            for k in 0 .. group.Link.CellCount - 1 do
                let cell = star.Cell k
                let mutable i = Raw.get heads cell.Index
                let mutable last = -1

                while i >= 0 do
                    let free = if last < 0 then travellers.First k else travellers.Next last
                    last <- if free < 0 then travellers.Extend(k, last) else free
                    let slot, own = travellers.At(last).FromLane lane, Particle.Size * i
                    let atCentre = Raw.get state (own + cell.Centre + Particle.Velocity)

                    let inline copy (corner: int) (far: int) =
                        slot.Put(Slot.Place + 1 + far, 0, Raw.get state (own + corner + Particle.Place))
                        slot.Put(Slot.Velocity + far, 0, Raw.get state (own + corner + Particle.Velocity) - atCentre)

                    slot.Put(Slot.Place, 0, Raw.get state (own + cell.Centre + Particle.Place))
                    copy cell.First 0
                    copy cell.Second 1
                    copy cell.Third 2
                    slot.Put(Slot.Age, 0, Raw.get state (own + Particle.Age))
                    slot.Put(Slot.Mass, 0, Raw.get mass i)
                    slot.PutWhole(Slot.Name, 0, i)
                    i <- Raw.get next i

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

        for lane in 0 .. min Lanes.Lane.Count (group.Count - first) - 1 do
            let star = group.Star(first + lane)

            for k in 0 .. group.Link.CellCount - 1 do
                travellers.Each(
                    k,
                    fun _ whole ->
                        let slot = whole.FromLane lane
                        let i, reached = slot.GetWhole(Slot.Name, 0), slot.GetWhole(Slot.Cell, 0)

                        if i >= 0 then
                            let cell, own = star.Cell reached, Particle.Size * i

                            let inline copy (corner: int) (far: int) =
                                Raw.set state (own + corner + Particle.Place) (slot.Get(Slot.Place + 1 + far, 0))
                                Raw.set state (own + corner + Particle.Velocity) (slot.Get(Slot.Velocity + far, 0))

                            Raw.set state (own + cell.Centre + Particle.Place) (slot.Get(Slot.Place, 0))
                            Raw.set state (own + cell.Centre + Particle.Velocity) 0.0
                            copy cell.First 0
                            copy cell.Second 1
                            copy cell.Third 2
                            Raw.set state (own + Particle.Age) (slot.Get(Slot.Age, 0))

                            if reached <> k then
                                this.Transfer(i, cell.Index)
                )
