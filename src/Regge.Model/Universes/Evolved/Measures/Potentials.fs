namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Numerics
open Regge.Universes

/// The Fourier coefficients of the potential Φ and of each component of the frame dragging B, for each wave of some shells. They are those of the
/// Poisson gauge, ds² = −(1 + 2Ψ) dt² + 2B·dx dt + (1 − 2Φ) dx², where B has no divergence (Bertschinger, astro-ph/9503125, section 4.4).
[<NoComparison; NoEquality>]
type internal Potentials = { Phi: Complex[]; B: Complex[][] }

/// Finds them from the lattice's lengths and momenta, and again from the particles. The two routes share no number but the slice's volume and H.
module internal Potentials =

    /// Linear theory's constraints on a slice of even expansion, from the coefficients of ³R and of J, which is 8π times the density of momentum.
    /// With κ the proper wave vector,
    ///
    ///     Φ = −(³R/4 + 1.5 i H κ·J/κ²)/κ²,     B = −2 (J − κ (κ·J)/κ²)/κ².
    let private ofSources
        (shells: Shells)
        (level: Level)
        (curvature: Waves -> Complex)
        (current: (Waves -> Complex)[])
        : Potentials =
        let waves, unit = shells.Waves, 2.0 * Math.PI / Math.Cbrt level.Volume

        let found =
            {
                Phi = Array.zeroCreate waves.Length
                B = Array.init 3 (fun _ -> Array.zeroCreate waves.Length)
            }

        Chunks.each waves.Length (fun i ->
            let k, j = waves[i].Vector.Times unit, current |> Array.map (fun part -> part waves[i])
            let squared = k.Dot k
            let along = (k.X * j[0] + k.Y * j[1] + k.Z * j[2]) / squared
            found.Phi[i] <- -(curvature waves[i] / 4.0 + Complex(0.0, 1.5 * level.Hubble) * along) / squared

            for axis, part in Array.indexed [| k.X; k.Y; k.Z |] do
                found.B[axis].[i] <- -2.0 * (j[axis] - part * along) / squared)

        found

    /// At each own vertex, a sum over its 14 spokes. A term is given the spoke's edge, and 1 if the vertex is its head or −1 if it leaves the vertex.
    let private overSpokes (universe: Universe) (term: int -> float -> float) : float[] =
        let layer, sums = universe.Mesh.Layer.Value, Array.zeroCreate<float> universe.Mesh.VertexCount

        universe.Vertices.Each(fun v ->
            sums[v] <-
                Chunks.sumWithin 0 7 (fun k ->
                    term (7 * v + k) -1.0 + term (7 * Boxes.neighbour layer v (7 + k) + k) 1.0))

        sums

    /// ³R times the volume of each vertex that the process holds, which is Σ l δ over its edges (Regge, Nuovo Cimento 19, 558).
    let curvatures (universe: Universe) (slice: Slice) : float[] =
        let deficits = Chunks.uninitialized<float> slice.Squared.Length
        General.Cone.deficits universe.Stars.Complex slice.Squared 0.0 deficits
        universe.Subdomain.Edges.Share deficits
        let sums = overSpokes universe (fun edge _ -> sqrt slice.Squared[edge] * deficits[edge])
        universe.Vertices.Share sums
        sums

    /// With a the box's side, a vertex has the current a Σ ±2Δ (p − p⁰), where p⁰ are the momenta of even expansion. Each wave is divided by the mesh's window.
    let ofLattice (universe: Universe) (shells: Shells) (at: Snapshot) (curvatures: float[]) : Potentials =
        let box, side = universe.Mesh.Box.Value, Math.Cbrt at.Level.Volume
        let even = { at.Slice with Momentum = Array.zeroCreate at.Slice.Momentum.Length }
        Momenta.ofCone universe.Stars at.Level.Hubble even (Chunks.uninitialized even.Momentum.Length)
        at.Matter.AddFirstMomenta(at.Level.Hubble, even)
        let excess = Array.map2 (-) at.Slice.Momentum even.Momentum
        universe.Subdomain.Edges.Share excess

        let coefficients (amounts: float[]) =
            let sumAt = VertexGrid.transform universe.Vertices (Array.get amounts)
            fun wave -> sumAt wave / (at.Level.Volume * VertexGrid.window box.X wave)

        let current (axis: int) =
            overSpokes universe (fun edge sign -> 2.0 * sign * side * Boxes.edgeVector box edge axis * excess[edge])

        ofSources shells at.Level (coefficients curvatures) (Array.init 3 (current >> coefficients))

    /// Here ³R = 16πρ and J = 8πρv, where ρ is the particles' mass over the true volume of their cells. The grid for their clouds repeats as the mesh does.
    let ofParticles (universe: Universe) (shells: Shells) (at: Snapshot) : Potentials =
        let lists, complex, layer = at.Matter.Free.Value, universe.Mesh.Complex, universe.Mesh.Layer.Value
        let cubes, volumeOf = layer.Box.X, Flow.cellVolume complex at.Slice.Squared
        let total = lists.Listed.SumCells(fun cell -> lists.Listed.SumIn(cell, _.Mass) / volumeOf cell)
        let along = int (Math.Round(Math.Cbrt universe.Setup.Particles))
        let grid = CloudGrid(universe.Subdomain.Peers, 4 * cubes * max 1 (along / (2 * cubes)))

        let pointsOf (weight: Particle -> float) =
            lists.List(fun cell ->
                let position, scale = Flow.positionIn layer complex cell, 1.0 / (volumeOf cell * total)
                fun particle -> CloudGrid.Point(position particle, scale * particle.Mass * weight particle))

        let sumsOf (factor: float) (weight: Particle -> float) =
            let points = pointsOf weight
            let cut, delivery = grid.Deal points
            let sumAt = grid.Sums(cut, delivery.Send points, cubes / 2)
            fun wave -> factor * Math.PI * total / float universe.Subdomain.Cells.Total * sumAt wave

        let velocity (particle: Particle) =
            Flow.peculiar complex (at.Slice.Squared, at.Level.Hubble) particle |> Flow.alongAxes particle.Cell

        ofSources
            shells
            at.Level
            (sumsOf 16.0 (fun _ -> 1.0))
            [| sumsOf 8.0 (velocity >> _.X); sumsOf 8.0 (velocity >> _.Y); sumsOf 8.0 (velocity >> _.Z) |]
