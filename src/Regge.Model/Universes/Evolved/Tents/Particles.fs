namespace Regge.Universes.Evolved

open System
open System.IO
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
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

/// Where one particle is held. It is valid until its cell gains or loses any.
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

/// The point masses or the rays in the cells that one process holds. Each cell has an array of its own, so threads may change different cells at
/// once. The order within a cell follows from its history alone, and so no sum depends on the threads or the processes.
[<Sealed>]
type internal Particles(cells: Partition) =
    /// One more than the cells, for NumbersOrZeros.
    let held = Array.create<float[]> (cells.Length + 1) [||]

    let counts = Array.zeroCreate<int> cells.Length

    do held[cells.Length] <- Array.zeroCreate (Slot.lengthOf 2)

    static member inline private In(numbers: float[], count: int, cell: int, index: int) : Particle =
        let at = if count <= 2 then Slot.Size * index else Slot.Size * (index &&& ~~~3) + (index &&& 3)
        { Numbers = numbers; Cell = cell; Index = index; At = at; Stride = Slot.strideOf count }

    /// So many cells in a row are always visited by one thread. A box's planes have whole runs.
    static member inline private Run: int = 24

    member _.Cells: Partition = cells

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Count(cell: int) : int = Raw.get counts cell

    member _.Numbers(cell: int) : float[] = Raw.get held cell

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.At(cell: int, index: int) : Particle = Particles.In(Raw.get held cell, Raw.get counts cell, cell, index)

    /// A cell's array if `wanted` is positive, and otherwise two particles' worth of zeros. It takes no branch, which would often be mispredicted.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.NumbersOrZeros(cell: int, wanted: int) : float[] =
        Raw.get held (cell + ((counts.Length - cell) &&& ((wanted - 1) >>> 31)))

    /// See Raw.addressOf.
    member _.AddressOf(cell: int) : nativeint = Raw.addressOf (&Raw.at held cell)

    /// Gives a cell so many particles. The numbers of any new ones are zero.
    member this.Resize(cell: int, count: int) : unit =
        let old, needed, kept, block = held[cell], Slot.lengthOf count, min counts[cell] count, 4 * Slot.Size

        let isAlike = kept = 0 || Slot.strideOf counts[cell] = Slot.strideOf count

        if isAlike && needed <= old.Length && old.Length <= needed + needed / 8 then
            Array.Clear(old, Slot.lengthOf kept, needed - Slot.lengthOf kept)
        else
            let fresh = if count = 0 then [||] else Array.zeroCreate (needed + needed / (32 * block) * block)

            if isAlike then
                Array.Copy(old, fresh, Slot.lengthOf kept)
            else
                for index in 0 .. kept - 1 do
                    Particles.In(fresh, count, cell, index).CopyFrom(this.At(cell, index))

            held[cell] <- fresh

        counts[cell] <- count

    /// Adds one whose numbers are zero.
    member this.Add(cell: int) : Particle =
        this.Resize(cell, counts[cell] + 1)
        this.At(cell, counts[cell] - 1)

    /// Adds one with no velocity or age, given its barycentric coordinates.
    member this.Add(cell: int, number: int, mass: float, place: float[]) : Particle =
        let added = this.Add cell
        place |> Array.iteri (fun corner x -> added.Set(Slot.Place + corner, x))
        added.Set(Slot.Mass, mass)
        added.Set(Slot.Number, float number)
        added

    /// The last of its cell takes its place.
    member this.Remove(particle: Particle) : unit =
        let last = this.At(particle.Cell, counts[particle.Cell] - 1)
        particle.CopyFrom last

        for slot in 0 .. Slot.Size - 1 do
            last.Set(slot, 0.0)

        this.Resize(particle.Cell, last.Index)

    /// Empties every cell. Their memory is used again.
    member _.Clear() : unit = Array.Clear counts

    member inline this.InCell(cell: int, [<InlineIfLambda>] visit: Particle -> unit) : unit =
        for index in 0 .. this.Count cell - 1 do
            visit (this.At(cell, index))

    /// The sum of a term for each particle in a cell.
    member inline this.SumIn(cell: int, [<InlineIfLambda>] term: Particle -> float) : float =
        Chunks.sumWithin 0 (this.Count cell) (fun index -> term (this.At(cell, index)))

    /// Visits the cells that have any, on every core. A coarse mesh's cells are few and crowded, so they are dealt out a few at a time.
    member _.EachCell(visit: int -> unit) : unit =
        let size = Particles.Run * max 4 (counts.Length / (256 * Particles.Run))

        Chunks.run (Chunks.countOf size counts.Length) (fun chunk ->
            for cell in chunk * size .. min counts.Length ((chunk + 1) * size) - 1 do
                if counts[cell] > 0 then
                    visit cell)

    member inline this.Each([<InlineIfLambda>] visit: Particle -> unit) : unit =
        this.EachCell(fun cell -> this.InCell(cell, visit))

    /// Visits those cells, and returns the sum of their terms over the whole mesh, in which each counts once.
    member this.SumCells(term: int -> float) : float =
        let sums = Array.zeroCreate<float>(counts.Length / Particles.Run + 1)
        this.EachCell(fun cell -> sums[cell / Particles.Run] <- sums[cell / Particles.Run] + term cell)
        cells.Sum(fun cell -> if cell % Particles.Run = 0 then sums[cell / Particles.Run] else 0.0)

    member inline this.Sum([<InlineIfLambda>] term: Particle -> float) : float =
        this.SumCells(fun cell -> this.SumIn(cell, term))

    /// Writes the process's own cells, each as its number, its count and its array. They go in runs that each start with their length. An empty
    /// run is the last.
    member _.Save(writer: BinaryWriter) : unit =
        let run = Buffers.ArrayBufferWriter<float> 8192

        let flush () =
            writer.Write run.WrittenCount
            writer.BaseStream.Write(MemoryMarshal.AsBytes run.WrittenSpan)
            run.ResetWrittenCount()

        for cell in cells.First .. cells.First + cells.Count - 1 do
            if counts[cell] > 0 then
                let length = Slot.lengthOf counts[cell]

                if run.FreeCapacity < length + 2 && run.WrittenCount > 0 then
                    flush ()

                let into = run.GetSpan(length + 2)
                into[0] <- float (cell - cells.First + cells.FirstNumber)
                into[1] <- float counts[cell]
                ReadOnlySpan(held[cell], 0, length).CopyTo(into.Slice 2)
                run.Advance(length + 2)

        if run.WrittenCount > 0 then
            flush ()

        flush ()

    /// Reads what any process has saved, and takes those of its cells that this one owns. They must be empty.
    member this.Load(reader: BinaryReader) : unit =
        let mutable run, length = [||], reader.ReadInt32()

        while length > 0 do
            run <- if run.Length < length then Chunks.uninitialized<float> length else run
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span(run, 0, length)))
            let mutable at = 0

            while at < length do
                let cell, count = int run[at] - cells.FirstNumber + cells.First, int run[at + 1]

                if cells.Owns cell then
                    this.Resize(cell, count)
                    Array.Copy(run, at + 2, held[cell], 0, Slot.lengthOf count)

                at <- at + 2 + Slot.lengthOf count

            length <- reader.ReadInt32()
