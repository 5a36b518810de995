namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Lattices
open Regge.Numerics

/// The forces on one level slice.
[<NoComparison; NoEquality>]
type internal Forces =
    {
        /// See KickedSlice.Number.
        Number: int
        /// The softened Newtonian g = −∇φ at the particles of each cell.
        Newtonian: int -> ArraySegment<Vector4>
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

    let cubes, peers, total = layer.Box.X, subdomain.Peers, particles.Sum _.Mass
    let count = particles.SumCells(particles.Count >> float)
    let softening = spacings / Math.Cbrt count
    let newton = lazy (NewtonianForce(peers, int count, softening))

    /// Ũ, which is a times the binding energy below the mesh.
    let binding = [| 0.0 |]

    let mutable latest: Forces option = None

    /// The kicks at the end of one slab and at the start of the next share their forces.
    let forcesOn (at: KickedSlice) =
        if latest |> Option.forall (fun forces -> forces.Number <> at.Number) then
            latest <- None

            let points =
                target.Particles.List(fun cell ->
                    let position = Flow.positionIn layer complex cell
                    fun particle -> CloudGrid.Point(position particle, particle.Mass / total))

            let pulls, vertices = newton.Value.At(points, at.Number), subdomain.Vertices

            let strongest =
                Chunks.largest pulls.Length (fun p ->
                    float (pulls[p].X * pulls[p].X + pulls[p].Y * pulls[p].Y + pulls[p].Z * pulls[p].Z))

            latest <-
                Some
                    {
                        Number = at.Number
                        Newtonian = target.Particles.ByCell pulls
                        Strongest = sqrt (peers.Greatest strongest)
                        OfMesh =
                            VertexGrid.potential
                                cubes
                                (peers.Gather(Array.sub target.Mass vertices.First vertices.Count))
                    }

        latest.Value

    /// Kicks a cell's particles, and returns what that adds to Σ m γ of their peculiar velocities.
    let kickCell (at: KickedSlice) (forces: Forces) (impulse: float) (cell: int) =
        let inline potential (k: int) = forces.OfMesh[subdomain.Vertices.NumberOf complex.Cells[4 * cell + k]]

        let againstMesh =
            {
                X = potential 1 - potential 0
                Y = potential 2 - potential 0
                Z = potential 3 - potential 0
            }

        let lengths, g = Flow.lengths complex at.Slice.Squared cell, Flow.inverseMetric complex at.Slice.Squared cell
        let axes, pulls, hubble, halfCube = Boxes.axesOf cell, forces.Newtonian cell, at.Level.Hubble, 0.5 / float cubes
        let inline norm (u: Triple) = u.X * u.Dot g.RowX + u.Y * u.Dot g.RowY + u.Z * u.Dot g.RowZ

        particles.SumIn(
            cell,
            fun particle ->
                let pull = pulls[particle.Index]
                let own = { X = float pull.X; Y = float pull.Y; Z = float pull.Z }

                let change =
                    againstMesh.Plus(halfCube, { X = own.Dot axes.A; Y = own.Dot axes.B; Z = own.Dot axes.C }).Times
                        impulse

                let peculiar = particle.Covector.Plus(-hubble, Flow.offsetIn lengths particle)
                let before, after = norm peculiar, norm (peculiar.Plus(1.0, change))
                Flow.push particle change
                particle.Mass * (after - before) / (sqrt (1.0 + before) + sqrt (1.0 + after))
        )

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
            let side = Math.Cbrt at.Level.Volume

            binding[0] <-
                binding[0]
                - side * particles.SumCells(kickCell at (forcesOn at) (span * 4.0 * Math.PI * total / side))

            addPressure at.Slice (span * 8.0 * Math.PI * binding[0] / (3.0 * side * at.Level.Volume))

        /// T² ≤ 0.1 ε/(4πρ̄ max|g|), which is Gadget's criterion with η = 0.05 (Springel, astro-ph/0505010, section 4.2).
        member _.LongestSlab(at, _) =
            sqrt (0.1 * softening * at.Level.Volume / (4.0 * Math.PI * total * (forcesOn at).Strongest))
            / target.Setup.Scenario.Fineness

        member _.State = binding
