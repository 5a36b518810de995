namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// Dust as particles that cross the mesh on geodesics, while a lapse keeps the mesh even.
[<Sealed>]
type internal FreeDust(mesh: Mesh, border: Border, lambda: float, first: FirstParticles) =
    let complex, subdomain, lists, slicing =
        mesh.Complex, border.Stars.Subdomain, CellLists border, Lapse(border.Stars, lambda)

    let lapse, mass = Array.create complex.VertexCount 1.0, Array.zeroCreate<float> complex.VertexCount
    let particles = lists.Listed
    let weigh () = lists.Deposit(_.Mass, mass)

    do
        lists.Replace first.Fill
        weigh ()

    let total = subdomain.Vertices.Sum(fun v -> mass[v])

    /// A mean by mass, which is 0 if there is none.
    let mean (value: Particle -> float) =
        if total > 0.0 then
            particles.Sum(fun particle -> particle.Mass * value particle) / total
        else
            0.0

    interface IMatter with
        member _.Mass = mass
        member _.Free = Some lists

        /// In the cone whose apex is at the proper time 1/H from every vertex, a particle that is at rest gives the edge ij of its cell
        /// −4πH m λ_i λ_j/γ.
        member _.AddFirstMomenta(hubble, slice) =
            for cell in 0 .. complex.CellCount - 1 do
                particles.InCell(
                    cell,
                    fun particle ->
                        let gamma = Flow.coneFactor complex (slice.Squared, hubble) particle

                        for k in 0..5 do
                            let edge, share = complex.CellEdges[6 * cell + k], 4.0 * Flow.edgeWeight particle k

                            slice.Momentum[edge] <-
                                slice.Momentum[edge] + -Math.PI * hubble * particle.Mass * share / gamma
                )

        member _.Digest() =
            particles.Sum(fun particle ->
                let ofState = Chunks.sumWithin 0 Slot.Mass (fun slot -> particle.Get slot * sqrt (float slot + 2.0))
                let cell = float (subdomain.Cells.NumberOf particle.Cell)
                particle.Mass * (ofState + sqrt (cell + 2.0)) * sqrt (float particle.Number + 2.0))

        member _.Reverse() =
            particles.Each(fun particle ->
                for corner in 0..3 do
                    particle.Set(Slot.Velocity + corner, 0.0 - particle.Velocity corner))

        member _.BeginSlab(slice, relaxation, ofPoles) =
            let obstacle = slicing.Solve(slice, mass, relaxation, lapse)
            lapse.CopyTo(ofPoles, 0)
            obstacle

        member _.EndSlab() =
            particles.Pack()
            weigh ()

        member _.Observe slice =
            let expanding = slice.Squared, slicing.Expansion slice

            [|
                mean _.Age
                sqrt (mean (fun particle -> Flow.speedSquared (Flow.peculiar complex expanding particle)))
                subdomain.Vertices.Least(fun v -> lapse[v])
            |],
            ParticleFields.values (mesh, subdomain) expanding lapse (lists, first.Total)

        member _.Flow slice =
            let hubble, squared = slicing.Expansion slice, Array.copy slice.Squared

            MatterFlow(
                MeanFlow.atVertices lists mass (squared, hubble) |> MeanFlow.between complex,
                fun place -> (Boxes.axesOf place.Cell).Covector((Flow.offset complex squared place).Times hubble)
            )

        member _.Save writer =
            particles.Save writer
            CheckpointBytes.writeOwn writer (subdomain.Vertices, lapse)
            CheckpointBytes.writeOwn writer (subdomain.Vertices, mass)

        member _.Load eachSaved =
            lists.Replace(fun empty ->
                eachSaved (fun reader ->
                    empty.Load reader
                    CheckpointBytes.readOwn reader (subdomain.Vertices, lapse)
                    CheckpointBytes.readOwn reader (subdomain.Vertices, mass)))
