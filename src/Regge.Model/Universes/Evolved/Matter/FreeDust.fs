namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// Dust as particles that cross the mesh on geodesics, while a lapse keeps the mesh even. `hasTide` is false only in the
/// check that shows the tide to be needed.
[<Sealed>]
type internal FreeDust(mesh: Mesh, part: Part, lambda: float, particles: Particles, hasTide: bool) =
    let complex, lists, slicing = mesh.Complex, CellLists(part, particles), Lapse(part, lambda)
    let lapse, mass = Array.create complex.VertexCount 1.0, Array.zeroCreate<float> complex.VertexCount

    let weigh () =
        lists.List()
        lists.Deposit((fun i -> particles.Mass[i]), mass)

    do weigh ()
    let total = part.Sum(fun v -> mass[v])

    /// Half of a slab's tide is given before it and half after, with ä/a = (Λ − 4πρ̄)/3.
    let halfTide (slice: Slice) (level: Level) (span: float) =
        if hasTide then
            Flow.kick
                complex
                slice.Squared
                (span / 2.0 * (lambda - 4.0 * Math.PI * total / level.Volume) / 3.0)
                particles

    /// Shares each particle's mass times some value of its own among the vertices.
    let byMass (ofParticle: int -> float) =
        let sums = Array.zeroCreate<float> complex.VertexCount
        lists.Deposit((fun i -> particles.Mass[i] * ofParticle i), sums)
        sums

    /// A mean by mass, which is 0 if there is none.
    let mean (ofParticle: int -> float) =
        if total > 0.0 then lists.Sum(fun i -> particles.Mass[i] * ofParticle i) / total else 0.0

    /// A border passes on the particles that leave its part through these.
    member _.Lists: CellLists = lists

    interface IMatter with
        member _.Exist = true
        member _.Depart(group, first, crossings) = lists.Depart(group, first, crossings.Travellers)
        member _.Arrive(group, first, crossings) = lists.Arrive(group, first, crossings.Travellers)
        member _.Mass = mass
        member _.Reverse() = particles.Reverse()

        member _.BeginSlab(slice, level, span, ofPoles) =
            let obstacle = slicing.Solve(slice, mass, span, lapse)
            lapse.CopyTo(ofPoles, 0)
            halfTide slice level span
            obstacle

        member _.EndSlab(slice, level, span) =
            halfTide slice level span
            weigh ()

        member _.Observe slice =
            let expanding = slice.Squared, slicing.Expansion slice

            [|
                mean (fun i -> particles.State[Particle.Size * i + Particle.Age])
                sqrt (mean (fun i -> Flow.speedSquared (Flow.peculiar complex expanding particles i)))
                part.Least(fun v -> lapse[v])
            |],
            ParticleFields.values mesh expanding lapse particles

        /// The particles' peculiar velocities are shared among the vertices by mass, and interpolated. An empty vertex has none.
        member _.Flow slice =
            let hubble = slicing.Expansion slice

            let velocities =
                Chunks.init particles.Count (fun i ->
                    let struct (covector, _) = Flow.peculiar complex (slice.Squared, hubble) particles i
                    (Boxes.axesOf particles.Cell[i]).Covector covector)

            let atVertices (part: Triple -> float) =
                Array.map2
                    (fun sum own -> if own > 0.0 then sum / own else 0.0)
                    (byMass (fun i -> part velocities[i]))
                    mass

            let x, y, z = atVertices _.X, atVertices _.Y, atVertices _.Z

            MatterFlow(fun squared places i ->
                let cell = places.Cell[i]
                let mutable flow = (Boxes.axesOf cell).Covector((Flow.offset complex squared places i).Times hubble)

                for corner in 0..3 do
                    let v = complex.Cells[4 * cell + corner]

                    flow <-
                        flow.Plus(
                            places.State[Particle.Size * i + Particle.Place + corner],
                            { X = x[v]; Y = y[v]; Z = z[v] }
                        )

                flow)

        member _.Save writer =
            CheckpointBytes.writeNumbers writer particles.Cell
            CheckpointBytes.writeNumbers writer particles.State
            CheckpointBytes.writeNumbers writer lapse
            CheckpointBytes.writeNumbers writer mass

        member _.Load reader =
            CheckpointBytes.readInto reader particles.Cell
            CheckpointBytes.readInto reader particles.State
            CheckpointBytes.readInto reader lapse
            CheckpointBytes.readInto reader mass
            lists.List()
