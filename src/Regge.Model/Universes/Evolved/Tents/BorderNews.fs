namespace Regge.Universes.Evolved

open System
open System.Buffers
open System.Threading
open Regge.Lattices
open Regge.Numerics

/// What a process tells its neighbours of the cells that they share. Both hold the particles of such a cell. So one whose tent has moved them sends
/// only the simplex above the cell, with which the other moves its own copies to the same bits, and the few particles that have come through a wall.
///
/// `ways` has the way to the neighbour that shares each cell, or −1. It is empty if there is no neighbour.
[<Sealed>]
type internal BorderNews(particles: Particles, ways: sbyte[]) =
    /// An item is its cell and then 11 numbers, which are a particle's or a simplex's.
    static let size = 1 + Slot.Size

    let cells, arena = particles.Cells, Arena()
    let g, top, sums = arena.Take Cell.Size, arena.Take Top.Size, arena.Take StraightPaths.RoofSums
    let message, block = ArrayBufferWriter<float>(), Array.zeroCreate<float>(4 * Slot.Size)
    let mutable found: int[] = [||]

    /// For each way. The order matters only within a cell, and one thread has all of a cell's items.
    let items =
        new ThreadLocal<_>((fun () -> Array.init 2 (fun _ -> ArrayBufferWriter<float>())), trackAllValues = true)

    /// Does to a cell what TentParticles.Advance has done in the neighbour. One or two particles are put in a block for that.
    let advance (cell: StarCell) =
        let count = particles.Count cell.Index
        let copied = if Slot.strideOf count = 1 then count else 0

        let held =
            if Slot.strideOf count = 1 then
                { Numbers = block; First = 0; Count = count }
            else
                particles.Store[cell.Index]

        let inBlock (index: int) = { Numbers = block; Cell = cell.Index; Index = index; At = index; Stride = 4 }
        found <- if count > found.Length then Array.zeroCreate (2 * count) else found
        Array.Clear block

        for index in 0 .. copied - 1 do
            (inBlock index).CopyFrom(particles.At(cell.Index, index))

        let left = CrowdedCell.advance (held, cell) (g, top, sums) found
        GC.KeepAlive arena

        for index in 0 .. copied - 1 do
            particles.At(cell.Index, index).CopyFrom(inBlock index)

        for i in left - 1 .. -1 .. 0 do
            particles.Remove(particles.At(cell.Index, found[i]))

    member _.HasNeighbours: bool = ways.Length > 0
    member _.IsShared(cell: int) : bool = ways.Length > 0 && ways[cell] >= 0y

    /// Tells of a particle that has been added to a shared cell.
    member _.Added(particle: Particle) : unit =
        let writer = items.Value[int ways[particle.Cell]]
        let item = writer.GetSpan size
        item[0] <- float ~~~(cells.NumberOf particle.Cell)

        for slot in 0 .. Slot.Size - 1 do
            item[1 + slot] <- particle.Get slot

        writer.Advance size

    /// Tells of the simplex through which a shared cell's particles are about to go.
    member _.Advanced(cell: StarCell, ofCell: Vectors, ofTop: Vectors) : unit =
        let writer = items.Value[int ways[cell.Index]]
        let item = writer.GetSpan size
        item[0] <- 64.0 * float (cells.NumberOf cell.Index) + float (cell.Bits &&& 63)

        for k in 0..10 do
            item[1 + k] <- if k < 6 then ofCell.Get(k, 0) else ofTop.Get(k - 6, 0)

        writer.Advance size

    member private _.Follow(item: ReadOnlySpan<float>) : unit =
        if item[0] < 0.0 then
            let added = particles.Add(cells.IndexOf ~~~(int item[0]))

            for slot in 0 .. Slot.Size - 1 do
                added.Set(slot, item[1 + slot])
        else
            for k in 0..10 do
                if k < 6 then g.Put(k, 0, item[1 + k]) else top.Put(k - 6, 0, item[1 + k])

            advance
                {
                    Bits = (cells.IndexOf(int (int64 item[0] >>> 6)) <<< 6) ||| int (int64 item[0] &&& 63L)
                }

    /// Sends the neighbours all that is new, and does what they have done.
    member this.Exchange() : unit =
        for way in 0 .. cells.Planes.Neighbours.Length - 1 do
            let target, source = cells.Planes.Neighbours[way]
            message.ResetWrittenCount()

            for own in items.Values do
                BuffersExtensions.Write(message, own[way].WrittenSpan)
                own[way].ResetWrittenCount()

            let received = cells.Peers.Exchange(target, message.WrittenSpan, source)

            for at in 0..size .. received.Length - 1 do
                this.Follow(received.Slice(at, size))

/// Is told the star, the number, the mass and the pieces of each path, when its move is made.
type internal PathWatcher = delegate of link: Link * star: Star * number: int * mass: float * PathPiece[] -> unit

/// Whatever moves through the mesh on geodesics. The moves of one class share no cell, so they may use this together.
[<NoComparison; NoEquality>]
type internal WorldLines =
    {
        Particles: Particles
        /// To be exchanged after each class.
        News: BorderNews
        /// Only the audit has one.
        Watcher: PathWatcher option
    }
