namespace Regge.Universes.Evolved

open System
open System.IO
open System.Runtime.InteropServices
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

    /// A particle is sent and stored as its number, its cell's number, its mass and its state.
    [<Literal>]
    let Packed = 12

    /// The number of one that has gone to another process.
    [<Literal>]
    let Gone = Int32.MaxValue

/// The point masses that one process holds of a slice. A particle keeps its number for ever, but not its index. The arrays may have
/// room for more.
[<NoComparison; NoEquality>]
type internal Particles =
    {
        mutable Count: int
        mutable Number: int[]
        mutable Mass: float[]
        mutable Cell: int[]
        mutable State: float[]
    }

    static member WithRoom(room: int) : Particles =
        {
            Count = 0
            Number = Chunks.uninitialized room
            Mass = Chunks.uninitialized room
            Cell = Chunks.uninitialized room
            State = Chunks.uninitialized (Particle.Size * room)
        }

    /// Makes a place for one more, and returns its index.
    member this.Extend() : int =
        if this.Count = this.Cell.Length then
            let room = this.Count + this.Count / 8 + 64
            Array.Resize(&this.Number, room)
            Array.Resize(&this.Mass, room)
            Array.Resize(&this.Cell, room)
            Array.Resize(&this.State, Particle.Size * room)

        this.Count <- this.Count + 1
        this.Count - 1

    /// Adds one at rest at the centroid of a cell. Its state can then be changed.
    member this.Add(number: int, mass: float, cell: int) : unit =
        let i = this.Extend()
        this.Number[i] <- number
        this.Mass[i] <- mass
        this.Cell[i] <- cell

        for k in 0 .. Particle.Size - 1 do
            this.State[Particle.Size * i + k] <- if k < Particle.Velocity then 0.25 else 0.0

    /// `cell` is what its cell is to be called.
    member this.Pack(i: int, cell: int, into: Span<float>) : unit =
        into[0] <- float this.Number[i]
        into[1] <- float cell
        into[2] <- this.Mass[i]
        ReadOnlySpan(this.State, Particle.Size * i, Particle.Size).CopyTo(into.Slice 3)

    member this.Unpack(i: int, cell: int, from: ReadOnlySpan<float>) : unit =
        this.Number[i] <- int from[0]
        this.Cell[i] <- cell
        this.Mass[i] <- from[2]
        from.Slice(3, Particle.Size).CopyTo(Span(this.State, Particle.Size * i, Particle.Size))

    /// The index of the first whose number is at least so much, once they are sorted.
    member this.IndexFrom(number: int) : int =
        let found = Array.BinarySearch(this.Number, 0, this.Count, number)
        if found < 0 then ~~~found else found

    /// Puts them in the order of their numbers, in place, and drops those that have gone. `sources` is scratch space, with a place for each.
    member this.Sort(sources: int[]) : unit =
        let numbers, state = this.Number, this.State

        if
            Chunks.largest (max 1 this.Count) (fun i -> if i > 0 && numbers[i] < numbers[i - 1] then 1.0 else 0.0) > 0.0
        then
            let held = Array.zeroCreate<float> Particle.Size
            Chunks.each this.Count (fun i -> sources[i] <- i)
            Array.Sort(numbers, sources, 0, this.Count)

            // Each cycle of the permutation is followed once.
            for start in 0 .. this.Count - 1 do
                let mass, cell = this.Mass[start], this.Cell[start]
                let mutable i = start
                Array.Copy(state, Particle.Size * start, held, 0, Particle.Size)

                while sources[i] <> i do
                    let source = sources[i]
                    let from, at = if source = start then held, 0 else state, Particle.Size * source
                    Array.Copy(from, at, state, Particle.Size * i, Particle.Size)
                    this.Mass[i] <- if source = start then mass else this.Mass[source]
                    this.Cell[i] <- if source = start then cell else this.Cell[source]
                    sources[i] <- i
                    i <- source

        while this.Count > 0 && numbers[this.Count - 1] = Particle.Gone do
            this.Count <- this.Count - 1

    /// Finds something of those whose numbers are multiples of `every`, each in the process that owns its cell. Every process gets them all, in
    /// the order of their numbers.
    member this.Gather(cells: Partition, every: int, value: int -> Plain<'T>) : 'T[] =
        let own = ResizeArray<int>(this.Count / every)

        for i in 0 .. this.Count - 1 do
            if this.Number[i] <> Particle.Gone && this.Number[i] % every = 0 && cells.Owns this.Cell[i] then
                own.Add i

        let numbers = cells.Peers.Gather(Chunks.init own.Count (fun k -> this.Number[own[k]]))
        let values = cells.Peers.Gather(Chunks.init own.Count (fun k -> value own[k]))
        let sorted = Chunks.uninitialized<'T> values.Length
        Chunks.each values.Length (fun k -> sorted[numbers[k] / every] <- values[k])
        sorted

    /// Turns time round.
    member this.Reverse() : unit =
        Chunks.each this.Count (fun i ->
            for k in Particle.Size * i + Particle.Velocity .. Particle.Size * i + Particle.Velocity + 3 do
                this.State[k] <- 0.0 - this.State[k])

    /// Writes those in the process's own cells, in runs that each start with their length. An empty run is the last.
    member this.Save(cells: Partition, writer: BinaryWriter) : unit =
        let run, offset = Chunks.uninitialized<float>(512 * Particle.Packed), cells.NumberOf cells.First - cells.First
        let mutable i = 0
        let mutable count = -1

        while count <> 0 do
            count <- 0

            while i < this.Count && count < run.Length do
                if cells.Owns this.Cell[i] then
                    this.Pack(i, this.Cell[i] + offset, Span(run, count, Particle.Packed))
                    count <- count + Particle.Packed

                i <- i + 1

            writer.Write count
            writer.BaseStream.Write(MemoryMarshal.AsBytes(ReadOnlySpan(run, 0, count)))

    /// Reads what any process has saved, and adds those that are in this one's own cells.
    member this.Load(cells: Partition, reader: BinaryReader) : unit =
        let run, offset = Chunks.uninitialized<float>(512 * Particle.Packed), cells.NumberOf cells.First - cells.First
        let mutable count = -1

        while count <> 0 do
            count <- reader.ReadInt32()
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span(run, 0, count)))

            for at in 0 .. Particle.Packed .. count - 1 do
                if cells.Owns(int run[at + 1] - offset) then
                    this.Unpack(this.Extend(), int run[at + 1] - offset, ReadOnlySpan(run, at, Particle.Packed))
