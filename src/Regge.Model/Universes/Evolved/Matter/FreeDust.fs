namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// Dust as particles that cross the mesh on geodesics, while a lapse keeps the mesh even. `hasTide` is false only in the
/// check that shows the tide to be needed.
[<Sealed>]
type internal FreeDust(mesh: Mesh, border: Border, lambda: float, first: FirstParticles, hasTide: bool) =
    let complex, part, particles = mesh.Complex, border.Stars.Part, first.Create()
    let lists, slicing = CellLists(border, particles), Lapse(border.Stars, lambda)
    let lapse, mass = Array.create complex.VertexCount 1.0, Array.zeroCreate<float> complex.VertexCount
    let weigh () = lists.Deposit((fun i -> particles.Mass[i]), mass)

    do
        lists.ListOwn()
        weigh ()

    let total = part.Vertices.Sum(fun v -> mass[v])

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

    member _.Lists: CellLists = lists

    interface IMatter with
        member _.Exist = true
        member _.Depart(group, first, crossings) = lists.Depart(group, first, crossings.Travellers)
        member _.Arrive(group, first, crossings) = lists.Arrive(group, first, crossings.Travellers)
        member _.Share stage = lists.Share stage
        member _.Mass = mass
        member _.Reverse() = particles.Reverse()

        member _.BeginSlab(slice, level, span, relaxation, ofPoles) =
            let obstacle = slicing.Solve(slice, mass, relaxation, lapse)
            lapse.CopyTo(ofPoles, 0)
            halfTide slice level span
            obstacle

        member _.EndSlab(slice, level, span) =
            lists.List()
            halfTide slice level span
            weigh ()

        member _.Observe slice =
            let expanding = slice.Squared, slicing.Expansion slice

            [|
                mean (fun i -> particles.State[Particle.Size * i + Particle.Age])
                sqrt (mean (fun i -> Flow.speedSquared (Flow.peculiar complex expanding particles i)))
                part.Vertices.Least(fun v -> lapse[v])
            |],
            ParticleFields.values (mesh, part) expanding lapse (particles, first.Total)

        /// The particles' peculiar velocities are shared among the vertices by mass, and interpolated. An empty vertex has none.
        member _.Flow slice =
            let hubble, squared = slicing.Expansion slice, Array.copy slice.Squared

            let velocities =
                Chunks.init particles.Count (fun i ->
                    let struct (covector, _) = Flow.peculiar complex (slice.Squared, hubble) particles i
                    (Boxes.axesOf particles.Cell[i]).Covector covector)

            let atVertices (pick: Triple -> float) =
                let means = byMass (fun i -> pick velocities[i])
                part.Vertices.Each(fun v -> means[v] <- if mass[v] > 0.0 then means[v] / mass[v] else 0.0)
                part.Vertices.Share means
                means

            let x, y, z = atVertices _.X, atVertices _.Y, atVertices _.Z

            MatterFlow(fun places i ->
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
            particles.Save(part.Cells, writer)
            CheckpointBytes.writeOwn writer (part.Vertices, lapse)
            CheckpointBytes.writeOwn writer (part.Vertices, mass)

        member _.Load eachSaved =
            particles.Count <- 0

            eachSaved (fun reader ->
                particles.Load(part.Cells, reader)
                CheckpointBytes.readOwn reader (part.Vertices, lapse)
                CheckpointBytes.readOwn reader (part.Vertices, mass))

            lists.ListOwn()
