namespace Regge.Universes.Evolved

open System
open System.Collections.Generic
open Regge.Lattices
open Regge.Numerics

/// The particles of one process: those in the cells of all its stars. So a cell on a border has the same ones in two processes. Its *own* are those in
/// the cells that it owns, which are the cells of its stars of class 0.
[<Sealed>]
type internal CellLists(border: Border) =
    let stars, cells = border.Stars, border.Stars.Subdomain.Cells
    let particles = Particles cells
    let news = BorderNews(particles, border.Ways)

    /// The cells shared with the neighbour on each way: those that this process owns, and those that the neighbour does.
    let shared = border.SharedCells |> Array.map (Array.partition cells.Owns)

    member _.Listed: Particles = particles
    member _.Stars: Stars = stars
    member _.Lines: WorldLines = { Particles = particles; News = news; Watcher = None }

    /// Empties every cell, lets `fill` add to the process's own, and gives the neighbours their copies.
    member _.Replace(fill: Particles -> unit) : unit =
        particles.Clear()
        fill particles

        // They go a part at a time, as the messages' memory is kept.
        let parts =
            1
            + int (cells.Peers.Greatest(float (shared |> Array.sumBy (fst >> Array.sumBy particles.Count))))
              / 16384

        for part in 0 .. parts - 1 do
            for own, _ in shared do
                for k in part..parts .. own.Length - 1 do
                    particles.InCell(own[k], news.Added)

            news.Exchange()

        particles.Pack()

    /// Writes Σ λ_v · amount at each vertex v, over the particles in its cells. That shares each particle's amount among its
    /// cell's corners.
    member inline this.Deposit([<InlineIfLambda>] amount: Particle -> float, sums: float[]) : unit =
        let listed = this.Listed

        this.Stars.ForAll(fun group ->
            for index in 0 .. group.Count - 1 do
                let star, ahead = group.Star index, group.Star(index + 2)

                sums[star.Centre] <-
                    Chunks.sumWithin 0 group.Link.CellCount (fun k ->
                        let cell = star.Cell k
                        Raw.prefetchLines (listed.Store.AddressOf (ahead.Cell k).Index) 2
                        listed.SumIn(cell.Index, (fun particle -> amount particle * particle.Place cell.Centre))))

    /// Where each own cell's particles start in a list of all the own ones, and then where the last end. The lists of the processes, one after
    /// another, have the particles in one order however many the processes are.
    member _.Starts() : int[] =
        let starts = Array.zeroCreate<int>(cells.Count + 1)

        for k in 0 .. cells.Count - 1 do
            starts[k + 1] <- starts[k] + particles.Count(cells.First + k)

        starts

    /// How many are the process's own.
    member _.OwnCount: int =
        int (Chunks.sumWithin cells.First (cells.First + cells.Count) (fun cell -> float (particles.Count cell)))

    /// That list, of a value that `ofCell` gives for the particles of each cell.
    member this.List(ofCell: int -> Particle -> 'T) : 'T[] =
        let starts = this.Starts()
        Garbage.beforeStage starts[cells.Count]
        let values = Chunks.uninitialized<'T> starts[cells.Count]

        particles.EachCell(fun cell ->
            if cells.Owns cell then
                let first, value = starts[cell - cells.First], ofCell cell
                particles.InCell(cell, (fun particle -> values[first + particle.Index] <- value particle)))

        values

    /// From such a list, a function that gives the values of any cell's particles. The neighbours send those of the cells that they own.
    member this.ByCell(values: Plain<'T>[]) : int -> ArraySegment<'T> =
        let starts, others = this.Starts(), Dictionary<int, ArraySegment<'T>>()
        let ofOwn (cell: int) = ArraySegment(values, starts[cell - cells.First], particles.Count cell)

        for way, (target, source) in Array.indexed cells.Planes.Neighbours do
            let message = fst shared[way] |> Array.collect (fun cell -> (ofOwn cell).ToArray())
            let mutable rest = ArraySegment(cells.Peers.Exchange(target, ReadOnlySpan message, source).ToArray())

            for cell in snd shared[1 - way] do
                others[cell] <- rest.Slice(0, particles.Count cell)
                rest <- rest.Slice(particles.Count cell)

        fun cell -> if cells.Owns cell then ofOwn cell else others[cell]

    /// Finds something of those whose numbers are multiples of `every`. Every process gets them all, in the order of their numbers, so it is only
    /// for a few.
    member _.Gather(every: int, value: Particle -> Plain<'T>) : 'T[] =
        let own = ResizeArray<Particle>()

        for cell in cells.First .. cells.First + cells.Count - 1 do
            particles.InCell(
                cell,
                (fun particle ->
                    if particle.Number % every = 0 then
                        own.Add particle)
            )

        let numbers = cells.Peers.Gather(Chunks.init own.Count (fun k -> own[k].Number))
        let values = cells.Peers.Gather(Chunks.init own.Count (fun k -> value own[k]))
        let sorted = Chunks.uninitialized<'T> values.Length
        Chunks.each values.Length (fun k -> sorted[numbers[k] / every] <- values[k])
        sorted
