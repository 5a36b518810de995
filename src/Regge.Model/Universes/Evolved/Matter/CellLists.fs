namespace Regge.Universes.Evolved

open System
open Regge.Lattices
open Regge.Numerics

/// A list of the particles in each cell, through which tents take them up and put them down. Any cell may be empty or crowded. A
/// process lists those in the cells of all its stars, so a cell on a border has the same list in two.
[<Sealed>]
type internal CellLists(border: Border, listed: Particles) =
    let stars, cells = border.Stars, border.Stars.Subdomain.Cells
    let heads = Chunks.uninitialized<int> stars.Complex.CellCount
    let fourLanes = FourLanes()
    let mutable next = Chunks.uninitialized<int> listed.Cell.Length

    /// The indices of particles that have gone to another process.
    let free = ResizeArray<int>()

    let keepUp () =
        if next.Length < listed.Cell.Length then
            Array.Resize(&next, listed.Cell.Length)

    let push (i: int) =
        next[i] <- heads[listed.Cell[i]]
        heads[listed.Cell[i]] <- i

    let pack (changes: Changes) (message: Buffers.IBufferWriter<float>) =
        for place in 0 .. changes.Cells.Length - 1 do
            let mutable i = heads[changes.Cells[place]]

            while i >= 0 do
                listed.Pack(i, place, message.GetSpan Particle.Packed)
                message.Advance Particle.Packed
                i <- next[i]

    /// Most particles have stayed in their cell, and get the index that they had.
    let unpack =
        Unpacking(fun changes message ->
            for cell in changes.Cells do
                while heads[cell] >= 0 do
                    free.Add heads[cell]
                    listed.Number[heads[cell]] <- Particle.Gone
                    heads[cell] <- next[heads[cell]]

            for at in message.Length - Particle.Packed .. -Particle.Packed .. 0 do
                if free.Count = 0 then
                    free.Add(listed.Extend())
                    keepUp ()

                let i = free[free.Count - 1]
                free.RemoveAt(free.Count - 1)
                listed.Unpack(i, changes.Cells[int message[at + 1]], message.Slice at)
                push i)

    member _.Listed: Particles = listed

    /// The first particle in a cell, and the one after another in its cell. −1 ends a list.
    member _.First(cell: int) : int = heads[cell]

    member _.Next(i: int) : int = next[i]

    /// Lists the particles afresh, in the order of their numbers. So no sum depends on how they came to be where they are.
    member _.List() : unit =
        keepUp ()
        listed.Sort next
        free.Clear()
        Array.Fill(heads, -1)

        for i in listed.Count - 1 .. -1 .. 0 do
            push i

    /// See IWorldLines.
    member _.Share(stage: int) : unit = border.Exchange(stage, pack, unpack)

    /// Lists the particles when each process has only those of its own cells, which are the cells of its stars of class 0.
    member this.ListOwn() : unit =
        this.List()

        if border.Exists then
            stars.StagesOf 0 |> Array.iter this.Share
            this.List()

    /// Asks for the first particle in each cell of a star to be brought into the cache.
    member private _.Prefetch(group: StarGroup, index: int) : unit =
        let star, heads, next = group.Star index, heads, next

        for k in 0 .. (if index < group.Count then group.Link.CellCount else 0) - 1 do
            FourLanes.Prefetch(listed.State, listed.Mass, next, Raw.get heads (star.Cell k).Index)

    /// Visits the particles in a cell.
    member inline this.InCell(cell: int, [<InlineIfLambda>] visit: int -> unit) : unit =
        let mutable i = this.First cell

        while i >= 0 do
            visit i
            i <- this.Next i

    /// Adds a term for each particle in a cell to a sum.
    member inline this.AddUp(cell: int, sum: float, [<InlineIfLambda>] term: int -> float) : float =
        let mutable total, i = sum, this.First cell

        while i >= 0 do
            total <- total + term i
            i <- this.Next i

        total

    /// Writes Σ λ_v · amount at each vertex v, over the particles in its cells. That shares each particle's amount among its
    /// cell's corners.
    member this.Deposit(amount: int -> float, sums: float[]) : unit =
        stars.ForAll(fun group ->
            for index in 0 .. group.Count - 1 do
                this.Prefetch(group, index + 2)
                let star, state = group.Star index, listed.State
                let mutable sum = 0.0

                for k in 0 .. group.Link.CellCount - 1 do
                    let cell = star.Cell k
                    let corner = Particle.Place + cell.Centre
                    sum <- this.AddUp(cell.Index, sum, (fun i -> amount i * state[Particle.Size * i + corner]))

                sums[star.Centre] <- sum)

    /// The sum of an amount over the particles of the whole slice.
    member this.Sum(amount: int -> float) : float = cells.Sum(fun cell -> this.AddUp(cell, 0.0, amount))

    member private _.DepartLane(star: Star, cells: int, lane: int, inTents: TentParticles) : unit =
        let state, mass, heads, next = listed.State, listed.Mass, heads, next

        for k in 0 .. cells - 1 do
            let cell = star.Cell k
            let mutable i = Raw.get heads cell.Index
            let mutable last = -1

            while i >= 0 do
                last <- inTents.Following(k, last)
                let slot, own = inTents.At(last).FromLane lane, Particle.Size * i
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

    member this.Depart(group: StarGroup, first: int, inTents: TentParticles) : unit =
        inTents.Clear()

        for lane in 0 .. min Lanes.Lane.Count (group.Count - first) - 1 do
            if not FourLanes.IsSupported then
                this.Prefetch(group, first + lane + Lanes.Lane.Count)
                this.DepartLane(group.Star(first + lane), group.Link.CellCount, lane, inTents)
            elif lane % 4 = 0 then
                fourLanes.Depart(group, first, lane, inTents, listed, heads, next)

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
        push i

    /// Lists each particle of a lane in the cell that it has reached. With `copies`, it also takes the particle's state from there.
    member private this.ArriveLane(star: Star, cells: int, lane: int, inTents: TentParticles, copies: bool) : unit =
        let state = listed.State

        for k in 0 .. cells - 1 do
            inTents.Each(
                k,
                fun _ whole ->
                    let slot = whole.FromLane lane
                    let i, reached = slot.GetWhole(Slot.Name, 0), slot.GetWhole(Slot.Cell, 0)

                    if i >= 0 && copies then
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
                        this.Transfer(i, (star.Cell reached).Index)
            )

    member this.Arrive(group: StarGroup, first: int, inTents: TentParticles) : unit =
        let mutable isLeft = true

        for lane in 0 .. min Lanes.Lane.Count (group.Count - first) - 1 do
            if FourLanes.IsSupported && lane % 4 = 0 then
                isLeft <- fourLanes.Arrive(group, first, lane, inTents, listed)

            if isLeft then
                this.ArriveLane(
                    group.Star(first + lane),
                    group.Link.CellCount,
                    lane,
                    inTents,
                    not FourLanes.IsSupported
                )
