namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// Dust as particles that cross the mesh on geodesics, while a lapse keeps the mesh even.
[<Sealed>]
type internal FreeDust(mesh: Mesh, border: Border, lambda: float, first: FirstParticles) =
    let complex, subdomain, particles = mesh.Complex, border.Stars.Subdomain, first.Create()
    let lists, slicing = CellLists(border, particles), Lapse(border.Stars, lambda)
    let lapse, mass = Array.create complex.VertexCount 1.0, Array.zeroCreate<float> complex.VertexCount
    let weigh () = lists.Deposit((fun i -> particles.Mass[i]), mass)

    do
        lists.ListOwn()
        weigh ()

    let total = subdomain.Vertices.Sum(fun v -> mass[v])

    /// Shares each particle's mass times some value of its own among the vertices.
    let byMass (ofParticle: int -> float) =
        let sums = Array.zeroCreate<float> complex.VertexCount
        lists.Deposit((fun i -> particles.Mass[i] * ofParticle i), sums)
        sums

    /// A mean by mass, which is 0 if there is none.
    let mean (ofParticle: int -> float) =
        if total > 0.0 then lists.Sum(fun i -> particles.Mass[i] * ofParticle i) / total else 0.0

    interface IMatter with
        member _.Exist = true
        member _.Depart(group, first, crossings) = lists.Depart(group, first, crossings.TentParticles)
        member _.Arrive(group, first, crossings) = lists.Arrive(group, first, crossings.TentParticles)
        member _.Share stage = lists.Share stage
        member _.Mass = mass
        member _.Free = Some lists

        /// In the cone whose apex is at the proper time 1/H from every vertex, a particle that is at rest gives the edge ij of its cell
        /// −4πH m λ_i λ_j/γ.
        member _.AddFirstMomenta(hubble, slice) =
            for cell in 0 .. complex.CellCount - 1 do
                lists.InCell(
                    cell,
                    fun i ->
                        let gamma = Flow.coneFactor complex (slice.Squared, hubble) particles i

                        for k in 0..5 do
                            let edge, share = complex.CellEdges[6 * cell + k], 4.0 * Flow.edgeWeight particles i k

                            slice.Momentum[edge] <-
                                slice.Momentum[edge] + -Math.PI * hubble * particles.Mass[i] * share / gamma
                )

        member _.Digest() =
            lists.Sum(fun i ->
                let ofState =
                    Chunks.sumWithin 0 Particle.Size (fun k ->
                        particles.State[Particle.Size * i + k] * sqrt (float k + 2.0))

                let cell = float (subdomain.Cells.NumberOf particles.Cell[i])
                particles.Mass[i] * (ofState + sqrt (cell + 2.0)) * sqrt (float particles.Number[i] + 2.0))

        member _.Reverse() = particles.Reverse()

        member _.BeginSlab(slice, relaxation, ofPoles) =
            let obstacle = slicing.Solve(slice, mass, relaxation, lapse)
            lapse.CopyTo(ofPoles, 0)
            obstacle

        member _.EndSlab() =
            lists.List()
            weigh ()

        member _.Observe slice =
            let expanding = slice.Squared, slicing.Expansion slice

            [|
                mean (fun i -> particles.State[Particle.Size * i + Particle.Age])
                sqrt (mean (fun i -> Flow.speedSquared (Flow.peculiar complex expanding particles i)))
                subdomain.Vertices.Least(fun v -> lapse[v])
            |],
            ParticleFields.values (mesh, subdomain) expanding lapse (particles, first.Total)

        /// The particles' peculiar velocities are shared among the vertices by mass, and interpolated. An empty vertex has none.
        member _.Flow slice =
            let hubble, squared = slicing.Expansion slice, Array.copy slice.Squared

            let velocities =
                Chunks.init particles.Count (fun i ->
                    let struct (covector, _) = Flow.peculiar complex (slice.Squared, hubble) particles i
                    (Boxes.axesOf particles.Cell[i]).Covector covector)

            let atVertices (pick: Triple -> float) =
                let means = byMass (fun i -> pick velocities[i])
                subdomain.Vertices.Each(fun v -> means[v] <- if mass[v] > 0.0 then means[v] / mass[v] else 0.0)
                subdomain.Vertices.Share means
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
            particles.Save(subdomain.Cells, writer)
            CheckpointBytes.writeOwn writer (subdomain.Vertices, lapse)
            CheckpointBytes.writeOwn writer (subdomain.Vertices, mass)

        member _.Load eachSaved =
            particles.Count <- 0

            eachSaved (fun reader ->
                particles.Load(subdomain.Cells, reader)
                CheckpointBytes.readOwn reader (subdomain.Vertices, lapse)
                CheckpointBytes.readOwn reader (subdomain.Vertices, mass))

            lists.ListOwn()
