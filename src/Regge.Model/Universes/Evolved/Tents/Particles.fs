namespace Regge.Universes.Evolved

open System
open System.IO
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open Regge.Numerics

/// Where one particle is held. It is valid until its cell gains or loses any, or is packed.
[<Struct; NoComparison; NoEquality>]
type internal Particle =
    {
        Numbers: float[]
        Cell: int
        /// Its place among those of its cell.
        Index: int
        At: int
        Stride: int
    }

/// These are extensions for the same reason as Pointer's.
[<AutoOpen>]
module internal ParticleMembers =
    type Particle with

        member inline this.Get(slot: int) : float = Raw.get this.Numbers (this.At + slot * this.Stride)

        member inline this.Set(slot: int, value: float) : unit =
            Raw.set this.Numbers (this.At + slot * this.Stride) value

        member this.CopyFrom(other: Particle) : unit =
            for slot in 0 .. Slot.Size - 1 do
                this.Set(slot, other.Get slot)

        member inline this.Place(corner: int) : float = this.Get(Slot.Place + corner)
        member inline this.Velocity(corner: int) : float = this.Get(Slot.Velocity + corner)
        member inline this.Age: float = this.Get Slot.Age
        member inline this.Mass: float = this.Get Slot.Mass
        member inline this.Number: int = int (this.Get Slot.Number)

        /// u at the corners 1, 2 and 3, less that at corner 0.
        member inline this.Covector: Triple =
            let first = this.Velocity 0
            { X = this.Velocity 1 - first; Y = this.Velocity 2 - first; Z = this.Velocity 3 - first }

/// The point masses or the rays in the cells that one process holds. Threads may change different cells at once. The order within a cell follows from its
/// history alone, and so no sum depends on the threads or the processes.
[<Sealed>]
type internal Particles(cells: Partition) =
    let store = CellStore cells.Length

    /// Visits the runs of cells on every core. A coarse mesh's cells are few and crowded, so they are dealt out a few at a time.
    let eachRun (visit: int -> unit) =
        let runs = Chunks.countOf CellStore.Run cells.Length
        let size = max 1 (runs / 256)

        Chunks.run (Chunks.countOf size runs) (fun chunk ->
            for run in chunk * size .. min runs ((chunk + 1) * size) - 1 do
                visit run)

    let pack (run: int) =
        if store.NeedsPacking run then
            store.Pack(run, (fun cell -> store[cell].Count))

    static member inline private In(held: CellNumbers, cell: int, index: int) : Particle =
        let at =
            if held.Count <= 2 then
                Slot.Size * index
            else
                Slot.Size * (index &&& ~~~3) + (index &&& 3)

        {
            Numbers = held.Numbers
            Cell = cell
            Index = index
            At = held.First + at
            Stride = Slot.strideOf held.Count
        }

    member _.Cells: Partition = cells

    /// For the kernels, which read the numbers where they lie.
    member _.Store: CellStore = store

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Count(cell: int) : int = store[cell].Count

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.At(cell: int, index: int) : Particle = Particles.In(store[cell], cell, index)

    /// Gives a cell so many particles. The numbers of any new ones are zero.
    member this.Resize(cell: int, count: int) : unit =
        let old = store[cell]
        let kept = min old.Count count

        if Slot.strideOf old.Count = Slot.strideOf count then
            store.Resize(cell, count, Slot.lengthOf kept)
        else
            store.Resize(cell, count, 0)

            for index in 0 .. kept - 1 do
                this.At(cell, index).CopyFrom(Particles.In(old, cell, index))

    /// Makes room in each cell for a count that is at least its own.
    member _.Reserve(countOf: int -> int) : unit = eachRun (fun run -> store.Pack(run, countOf))

    /// Brings the cells that have grown back among their neighbours in memory. It changes no particle.
    member _.Pack() : unit = eachRun pack

    /// Adds one whose numbers are zero.
    member this.Add(cell: int) : Particle =
        this.Resize(cell, this.Count cell + 1)
        this.At(cell, this.Count cell - 1)

    /// Adds one with no velocity or age, given its barycentric coordinates.
    member this.Add(cell: int, number: int, mass: float, place: float[]) : Particle =
        let added = this.Add cell
        place |> Array.iteri (fun corner x -> added.Set(Slot.Place + corner, x))
        added.Set(Slot.Mass, mass)
        added.Set(Slot.Number, float number)
        added

    /// The last of its cell takes its place.
    member this.Remove(particle: Particle) : unit =
        let last = this.At(particle.Cell, this.Count particle.Cell - 1)
        particle.CopyFrom last

        for slot in 0 .. Slot.Size - 1 do
            last.Set(slot, 0.0)

        this.Resize(particle.Cell, last.Index)

    /// Empties every cell. Their memory is used again.
    member this.Clear() : unit = this.EachCell(fun cell -> store.Resize(cell, 0, 0))

    member inline this.InCell(cell: int, [<InlineIfLambda>] visit: Particle -> unit) : unit =
        for index in 0 .. this.Count cell - 1 do
            visit (this.At(cell, index))

    /// The sum of a term for each particle in a cell.
    member inline this.SumIn(cell: int, [<InlineIfLambda>] term: Particle -> float) : float =
        Chunks.sumWithin 0 (this.Count cell) (fun index -> term (this.At(cell, index)))

    /// Visits the cells that have any, on every core. One thread has all of a run.
    member _.EachCell(visit: int -> unit) : unit =
        eachRun (fun run ->
            for cell in run * CellStore.Run .. min cells.Length ((run + 1) * CellStore.Run) - 1 do
                if store[cell].Count > 0 then
                    visit cell)

    member inline this.Each([<InlineIfLambda>] visit: Particle -> unit) : unit =
        this.EachCell(fun cell -> this.InCell(cell, visit))

    /// Visits those cells, and returns the sum of their terms over the whole mesh, in which each counts once.
    member this.SumCells(term: int -> float) : float =
        // So many cells in a row are added first. A run holds whole rows, and so does a plane of a box.
        let row = 24
        let sums = Array.zeroCreate<float>(cells.Length / row + 1)
        this.EachCell(fun cell -> sums[cell / row] <- sums[cell / row] + term cell)
        cells.Sum(fun cell -> if cell % row = 0 then sums[cell / row] else 0.0)

    member inline this.Sum([<InlineIfLambda>] term: Particle -> float) : float =
        this.SumCells(fun cell -> this.SumIn(cell, term))

    /// Writes the process's own cells, each as its number, its count and its numbers. They go in batches that each start with their length. An
    /// empty batch is the last.
    member _.Save(writer: BinaryWriter) : unit =
        let batch = Buffers.ArrayBufferWriter<float> 8192

        let flush () =
            writer.Write batch.WrittenCount
            writer.BaseStream.Write(MemoryMarshal.AsBytes batch.WrittenSpan)
            batch.ResetWrittenCount()

        for cell in cells.First .. cells.First + cells.Count - 1 do
            let held = store[cell]

            if held.Count > 0 then
                let length = Slot.lengthOf held.Count

                if batch.FreeCapacity < length + 2 && batch.WrittenCount > 0 then
                    flush ()

                let into = batch.GetSpan(length + 2)
                into[0] <- float (cell - cells.First + cells.FirstNumber)
                into[1] <- float held.Count
                ReadOnlySpan(held.Numbers, held.First, length).CopyTo(into.Slice 2)
                batch.Advance(length + 2)

        if batch.WrittenCount > 0 then
            flush ()

        flush ()

    /// Reads what any process has saved, and takes those of its cells that this one owns. They must be empty.
    member _.Load(reader: BinaryReader) : unit =
        let mutable batch, length, run = [||], reader.ReadInt32(), cells.First / CellStore.Run

        while length > 0 do
            batch <- if batch.Length < length then Chunks.uninitialized<float> length else batch
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span(batch, 0, length)))
            let mutable at = 0

            while at < length do
                let cell, count = int batch[at] - cells.FirstNumber + cells.First, int batch[at + 1]

                if cells.Owns cell then
                    // Each run is packed once it is whole, so that the particles are never held twice.
                    if cell / CellStore.Run <> run then
                        pack run
                        run <- cell / CellStore.Run

                    store.Resize(cell, count, 0)

                    ReadOnlySpan(batch, at + 2, Slot.lengthOf count)
                        .CopyTo(store[cell].Numbers.AsSpan store[cell].First)

                at <- at + 2 + Slot.lengthOf count

            length <- reader.ReadInt32()
