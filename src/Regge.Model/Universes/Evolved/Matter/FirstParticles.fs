namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Numerics
open Regge.Universes

/// Any number of point masses in a cubic box. Each process has a run of them, and they are numbered in the order of those runs.
[<NoComparison; NoEquality>]
type internal ParticleSet =
    {
        Mass: float[]
        /// In fractions of the side.
        Position: Triple[]
        /// The peculiar velocity, over c.
        Velocity: Triple[]
    }

/// The particles of a first slice. Each evolution gets them afresh, which saves keeping them in memory.
[<NoComparison; NoEquality>]
type internal FirstParticles =
    {
        /// In the order of their numbers.
        Masses: DistributedField
        /// Adds those of the process's own cells.
        Fill: Particles -> unit
    }

    /// How many all the processes have.
    member this.Total: int = this.Masses.Total

module internal FirstParticles =

    let private massesOf (peers: Peers) (masses: ArraySegment<float>) : DistributedField =
        DistributedField.InTurn(peers, FieldValues.Of(Constants.particleMass, masses.Count, (fun i -> masses[i])))

    /// One at rest at the centroid of each cell that has mass, numbered in the order of those cells.
    let atCentroids (cells: Partition) (cellMass: float[]) : FirstParticles =
        let own, centroid = ArraySegment(cellMass, cells.First, cells.Count), Array.create 4 0.25
        let isHeavy (mass: float) = mass > 0.0

        let masses =
            massesOf
                cells.Peers
                (if own.AsSpan().Contains 0.0 then
                     ArraySegment(Array.filter isHeavy (own.ToArray()))
                 else
                     own)

        let fill (particles: Particles) =
            let mutable number = masses.NumberOf 0
            particles.Reserve(fun cell -> if cells.Owns cell && isHeavy cellMass[cell] then 1 else 0)

            for cell in cells.First .. cells.First + cells.Count - 1 do
                if isHeavy cellMass[cell] then
                    particles.Add(cell, number, cellMass[cell], centroid) |> ignore
                    number <- number + 1

        { Masses = masses; Fill = fill }

    /// Sends each particle of a set to the process that owns its cell, where they are added in the order of their numbers. For now, the covector of
    /// each is its velocity along the box's axes.
    let place (layer: Layer) (set: ParticleSet) (particles: Particles) : unit =
        let cells, count = particles.Cells, set.Mass.Length
        let locate (position: Triple) = Boxes.locate layer.Box (position.Plus(-1.0, layer.Origin))
        let homes = Chunks.init count (fun i -> (locate set.Position[i]).Cell)
        let ranks, first = Array.init cells.Peers.Count Array.singleton, (cells.Peers.Starts count)[cells.Peers.Rank]
        let delivery = Delivery(cells.Peers, count, (fun i -> ranks[layer.Planes.OwnerOf(homes[i] / cells.Size)]))
        Garbage.beforeStage delivery.Count
        let bins = Bins(cells.Length, delivery.Send homes |> Array.map cells.IndexOf)

        Garbage.beforeStage delivery.Count

        let countIn (cell: int) = bins.Starts[cell + 1] - bins.Starts[cell]
        particles.Reserve countIn

        for cell in 0 .. cells.Length - 1 do
            particles.Resize(cell, countIn cell)

        let inline take (values: 'T[]) (put: Particle -> 'T -> unit) =
            let received = delivery.Send values

            particles.Each(fun particle ->
                put particle received[bins.Order[bins.Starts[particle.Cell] + particle.Index]])

        take (Chunks.init count ((+) first)) (fun particle number -> particle.Set(Slot.Number, float number))
        take set.Mass (fun particle mass -> particle.Set(Slot.Mass, mass))
        take set.Velocity Flow.push

        take set.Position (fun particle position ->
            let far = (locate position).Weights
            particle.Set(Slot.Place, max 0.0 (1.0 - far.X - far.Y - far.Z))
            particle.Set(Slot.Place + 1, far.X)
            particle.Set(Slot.Place + 2, far.Y)
            particle.Set(Slot.Place + 3, far.Z))

    /// Keeps some particles in a scratch stream. `masses` are those of the process's run of their numbers.
    let stored (newScratch: int64 -> IO.Stream) (masses: float[]) (particles: Particles) : FirstParticles =
        let stream = CheckpointBytes.scratchOf newScratch particles.Save

        {
            Masses = massesOf particles.Cells.Peers (ArraySegment masses)
            Fill = fun empty -> lock stream (fun () -> empty.Load(CheckpointBytes.fromStart stream))
        }
