namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Numerics

/// Any number of point masses in a cubic box, in the order of their numbers. Every process has them all.
[<NoComparison; NoEquality>]
type internal ParticleSet =
    {
        Mass: float[]
        /// In fractions of the side.
        Position: Triple[]
        /// The peculiar velocity, over c.
        Velocity: Triple[]
    }

/// The particles of a first slice. They are made again for each evolution, which saves keeping them.
[<NoComparison; NoEquality>]
type internal FirstParticles =
    {
        /// In the order of their numbers.
        Masses: DistributedField
        /// Makes those in the process's own cells.
        Create: unit -> Particles
    }

    /// How many all the processes have.
    member this.Total: int = this.Masses.Total

module internal FirstParticles =

    /// Room for a process's own particles and, beside other processes, for those of its border and a few more to come.
    let private room (cells: Partition) (own: int) (total: int) : Particles =
        Particles.WithRoom(if own = total then own else own + own / 16 + 2 * cells.Size)

    /// One at rest at the centroid of each cell that has mass, numbered in the order of those cells.
    let atCentroids (cells: Partition) (cellMass: float[]) : FirstParticles =
        let eachOwn (body: int -> unit) =
            for cell in cells.First .. cells.First + cells.Count - 1 do
                if cellMass[cell] > 0.0 then
                    body cell

        let counted = ref 0
        eachOwn (fun _ -> counted.Value <- counted.Value + 1)
        let count, starts = counted.Value, cells.Peers.Starts counted.Value
        let first, total = starts[cells.Peers.Rank], Array.last starts

        let masses =
            if count = cells.Count then
                ArraySegment(cellMass, cells.First, count)
            else
                ArraySegment(
                    cellMass[cells.First .. cells.First + cells.Count - 1] |> Array.filter (fun mass -> mass > 0.0)
                )

        let create () =
            let particles = room cells count total
            eachOwn (fun cell -> particles.Add(first + particles.Count, cellMass[cell], cell))
            particles

        let held = FieldValues.Of(Constants.particleMass, count, (fun i -> masses[i]))
        { Masses = DistributedField.OfRun(held, total, 0, count, first); Create = create }

    /// Those of a set, each in its cell and at rest. `move` may then give each its velocity, and is told its index.
    let ofSet (layer: Layer, cells: Partition) (set: ParticleSet) (move: Particles -> int -> unit) : FirstParticles =
        let total = set.Mass.Length

        let create () =
            let homes =
                Chunks.init total (fun number -> cells.IndexOf (Boxes.locate layer.Box set.Position[number]).Cell)

            let particles = room cells (homes |> Array.sumBy (fun cell -> if cells.Owns cell then 1 else 0)) total

            for number in 0 .. total - 1 do
                if cells.Owns homes[number] then
                    particles.Add(number, set.Mass[number], homes[number])

            Chunks.each particles.Count (fun i ->
                let far, at =
                    (Boxes.locate layer.Box set.Position[particles.Number[i]]).Weights,
                    Particle.Size * i + Particle.Place

                particles.State[at] <- max 0.0 (1.0 - far.X - far.Y - far.Z)
                particles.State[at + 1] <- far.X
                particles.State[at + 2] <- far.Y
                particles.State[at + 3] <- far.Z
                move particles i)

            particles

        let sent = if cells.Peers.IsFirst then total else 0

        {
            Masses = DistributedField.OfRun(FieldValues(Constants.particleMass, set.Mass), total, 0, sent, 0)
            Create = create
        }
