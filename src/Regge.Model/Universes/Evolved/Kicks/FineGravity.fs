namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Lattices
open Regge.Numerics

/// The forces on one level slice.
[<NoComparison; NoEquality>]
type internal Forces =
    {
        /// See KickedSlice.Number.
        Number: int
        /// The softened Newtonian g = −∇φ at each particle, by its number.
        Newtonian: Triple[]
        Strongest: float
        /// The φ that the mesh gives by itself, at each vertex of the whole box.
        OfMesh: float[]
    }

/// Gives the particles of a cubic box the Newtonian force that its mesh misses. With M their mass and a the cube root of the volume, a particle's
/// covector changes at the rate 4πM/a × (g_Newton − g_mesh). So Einstein's equations hold above a cell, and Newton's law below.
[<Sealed>]
type internal FineGravity(target: KickTarget, spacings: float) =
    let complex, layer, particles, subdomain =
        target.Mesh.Complex, target.Mesh.Layer.Value, target.Particles.Listed, target.Stars.Subdomain

    let cubes, masses = layer.Box.X, particles.Gather(subdomain.Cells, 1, (fun i -> particles.Mass[i]))
    let total, softening = Array.sum masses, spacings / Math.Cbrt(float masses.Length)
    let newton = lazy (NewtonianForce(masses.Length, softening))

    /// Ũ, which is a times the binding energy below the mesh.
    let binding = [| 0.0 |]

    let mutable latest: Forces option = None

    /// The kicks at the end of one slab and at the start of the next share their forces.
    let forcesOn (at: KickedSlice) =
        if latest |> Option.forall (fun forces -> forces.Number <> at.Number) then
            let vertices, places =
                subdomain.Vertices, particles.Gather(subdomain.Cells, 1, Flow.position layer complex particles)

            let pulls = newton.Value.At(places, masses, at.Number)

            latest <-
                Some
                    {
                        Number = at.Number
                        Newtonian = pulls
                        Strongest = sqrt (Chunks.largest pulls.Length (fun p -> pulls[p].Dot pulls[p]))
                        OfMesh =
                            VertexGrid.potential
                                cubes
                                (vertices.Peers.Gather(Array.sub target.Mass vertices.First vertices.Count))
                    }

        latest.Value

    /// Σ m γ of the peculiar velocities, less the rest mass.
    let kineticEnergy (at: KickedSlice) =
        target.Particles.Sum(fun i ->
            let struct (covector, inverse) = Flow.peculiar complex (at.Slice.Squared, at.Level.Hubble) particles i
            let squared = covector.Dot(inverse.Times covector)
            particles.Mass[i] * squared / (1.0 + sqrt (1.0 + squared)))

    /// Adds a factor times ∂V/∂s to each edge's momentum. A cell has ∂V/∂s_ij = −V g^ij/2.
    let addPressure (slice: Slice) (factor: float) =
        for cell in 0 .. complex.CellCount - 1 do
            let g, share =
                Flow.inverseMetric complex slice.Squared cell,
                -0.5 * factor * Flow.cellVolume complex slice.Squared cell

            let toFirst = g.Times { X = -1.0; Y = -1.0; Z = -1.0 }

            let inline add (k: int) (product: float) =
                let edge = complex.CellEdges[6 * cell + k]
                slice.Momentum[edge] <- slice.Momentum[edge] + share * product

            add 0 toFirst.X
            add 1 toFirst.Y
            add 2 toFirst.Z
            add 3 g.RowX.Y
            add 4 g.RowX.Z
            add 5 g.RowY.Z

        subdomain.Edges.Share slice.Momentum

    static member Kick(target: KickTarget) : IKick option =
        target.Setup.Softening
        |> Option.filter (fun _ -> target.Stars.Subdomain.Vertices.Sum(fun v -> target.Mass[v]) > 0.0)
        |> Option.map (fun spacings -> FineGravity(target, spacings))

    interface IKick with
        /// The mesh sees the kinetic energy that the kicks give, so it must also see the binding energy that has paid for it. That is the same as
        /// seeing a pressure of a third of its density (Layzer, Astrophys. J. 138, 174).
        member _.Apply(at, span) =
            let forces, side, before = forcesOn at, Math.Cbrt at.Level.Volume, kineticEnergy at
            let impulse = span * 4.0 * Math.PI * total / side

            Chunks.each particles.Count (fun i ->
                let cell = particles.Cell[i]
                let inline potential (k: int) = forces.OfMesh[subdomain.Vertices.NumberOf complex.Cells[4 * cell + k]]
                let first, newtonian = potential 0, (Boxes.axesOf cell).AtCorners forces.Newtonian[particles.Number[i]]
                let againstMesh = { X = potential 1 - first; Y = potential 2 - first; Z = potential 3 - first }
                Flow.push particles i (againstMesh.Plus(0.5 / float cubes, newtonian).Times impulse))

            binding[0] <- binding[0] - side * (kineticEnergy at - before)
            addPressure at.Slice (span * 8.0 * Math.PI * binding[0] / (3.0 * side * at.Level.Volume))

        /// T² ≤ 0.1 ε/(4πρ̄ max|g|), which is Gadget's criterion with η = 0.05 (Springel, astro-ph/0505010, section 4.2).
        member _.LongestSlab(at, _) =
            sqrt (0.1 * softening * at.Level.Volume / (4.0 * Math.PI * total * (forcesOn at).Strongest))
            / target.Setup.Scenario.Fineness

        member _.State = binding
