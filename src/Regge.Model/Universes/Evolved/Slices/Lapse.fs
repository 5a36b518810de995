namespace Regge.Universes.Evolved

open System
open System.Threading
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The lapse N that keeps the expansion even, which is the slicing of constant mean curvature (Smarr and York, Phys. Rev. D
/// 17, 2529). Poles of equal proper time would fall together as the dust does. By Raychaudhuri's equation, the expansion
/// H_v at each vertex comes to a common value after a slab of span T if
///
///     (L + diag(V (3H² − Λ) + 4πM)) N = V (3 (H_v − H)/T + c),     with c such that Σ V N = Σ V.
///
/// L_ab = Σ_cells volume · g^ab is the Laplacian of finite elements, V is a vertex's Voronoi volume, and M its mass. With d
/// the height of the two circumcentres above a triangle, 6 V_v = Σ_spokes s Σ_triangles d ∂|A|/∂s, and 6 V_v H_v = −Σ_spokes s p.
[<Sealed>]
type internal Lapse(part: Part, lambda: float) =
    let stars, complex = part.Stars, part.Stars.Complex
    let laplacian, slots = Sparse.OfEdges(complex.VertexCount, complex.Edges)
    let perVertex () = Array.zeroCreate<float> complex.VertexCount

    /// V, and V H_v.
    let volume, swelling = perVertex (), perVertex ()

    let potential, residual, direction, image = perVertex (), perVertex (), perVertex (), perVertex ()

    let spaces =
        new ThreadLocal<_>(fun () ->
            let floor, largest = Floor stars.Largest, stars.Largest

            floor,
            floor.Arena.Take largest.SideCount,
            floor.Arena.Take largest.SpokeCount,
            floor.Arena.Take largest.SpokeCount)

    let measureStars (slice: Slice) (group: StarGroup) (first: int) =
        let link, (floor, heights, momenta, couplings) = group.Link, spaces.Value
        let mutable ofVolume, ofSwelling, diagonal = Lane.Zero, Lane.Zero, Lane.Zero
        floor.Lay(group, first, slice.Squared)
        Floor.Gather(group, first, 0, link.SpokeCount, slice.Momentum, momenta)
        Level.circumcentreHeights floor link heights

        for side in 0 .. link.SideCount - 1 do
            let a, b, product =
                floor.Spokes[link.Ends[2 * side]], floor.Spokes[link.Ends[2 * side + 1]], floor.Products[side]

            ofVolume <- ofVolume + heights[side] * floor.Slopes[side] * (a * (b - product) + b * (a - product))

        for a in 0 .. link.SpokeCount - 1 do
            ofSwelling <- ofSwelling - floor.Spokes[a] * momenta[a]
            couplings[a] <- Lane.Zero

        for index in 0 .. link.CellCount - 1 do
            let cell = floor.Cells.From(Cell.Size * index)

            Cell.eachCorner (fun i j k ->
                let a = link.Corners[3 * index + i]
                couplings[a] <- fma cell[Cell.SixVolumes] (Cell.toCentre cell (i, j, k)) couplings[a])

        for a in 0 .. link.SpokeCount - 1 do
            diagonal <- diagonal - couplings[a]

        for lane in 0 .. min Lane.Count (group.Count - first) - 1 do
            let at = group.At(first + lane)
            let v = group.Table[at + group.Centre]
            volume[v] <- ofVolume[lane] / 6.0
            swelling[v] <- ofSwelling[lane] / 6.0
            laplacian.Value[laplacian.Start[v]] <- diagonal[lane] / 6.0

            for a in 0 .. link.SpokeCount - 1 do
                let edge = group.Table[at + a]

                laplacian.Value[slots[if complex.Edges[2 * edge] = v then 2 * edge else 2 * edge + 1]] <-
                    couplings.Get(a, lane) / 6.0

    /// Conjugate gradients among the changes of N that keep Σ V N, with the Laplacian's diagonal as the preconditioner
    /// (Gould, Hribar and Nocedal, SIAM J. Sci. Comput. 23, 1376). The operator need be positive only among those changes. Returns
    /// whether it has been.
    let iterate (lapse: float[]) : bool =
        let inline overDiagonal (v: int) (x: float) = x / laplacian.Value[laplacian.Start[v]]
        let volumeNorm = part.Sum(fun v -> overDiagonal v (volume[v] * volume[v]))

        // Takes from the residual the multiple of V that c stands for, and returns its squared norm.
        let project () =
            let c = part.Sum(fun v -> overDiagonal v (volume[v] * residual[v])) / volumeNorm

            part.Sum(fun v ->
                residual[v] <- residual[v] - c * volume[v]
                overDiagonal v (residual[v] * residual[v]))

        let first = project ()

        // The second term is a change in N of about its rounding.
        let goal = 1e-22 * first + 1e-34 * part.Sum(fun v -> laplacian.Value[laplacian.Start[v]])

        let rec improve (left: int) (norm: float) (kept: float) =
            if norm <= goal then
                true
            else
                part.Each(fun v -> direction[v] <- overDiagonal v residual[v] + kept * direction[v])
                part.Border.ShareVertices direction

                let curvature =
                    part.Sum(fun v ->
                        image[v] <- laplacian.Row(v, direction) + potential[v] * direction[v]
                        image[v] * direction[v])

                part.Each(fun v ->
                    lapse[v] <- lapse[v] + norm / curvature * direction[v]
                    residual[v] <- residual[v] - norm / curvature * image[v])

                let next = project ()
                curvature > 0.0 && left > 0 && improve (left - 1) next (next / norm)

        Array.Clear direction
        improve 20_000 first 0.0

    /// An evolution ends where the lapse falls below this.
    static member Least: float = 0.5

    /// Measures a level slice, and returns its mean expansion H = Σ V H_v / Σ V.
    member _.Expansion(slice: Slice) : float =
        stars.ForAll(fun group ->
            for first in 0 .. Lane.Count .. group.Count - 1 do
                measureStars slice group first)

        part.Sum(fun v -> swelling[v]) / part.Sum(fun v -> volume[v])

    /// Writes the lapse of a slab from a level slice on which the vertices feel some masses.
    member this.Solve(slice: Slice, mass: float[], span: float, lapse: float[]) : Obstacle option =
        let hubble = this.Expansion slice

        // It starts from N = 1, which L takes to zero.
        part.Each(fun v ->
            lapse[v] <- 1.0
            potential[v] <- volume[v] * (3.0 * hubble * hubble - lambda) + 4.0 * Math.PI * mass[v]
            residual[v] <- 3.0 * (swelling[v] - hubble * volume[v]) / span - potential[v])

        if iterate lapse then
            let vertex, least = part.Lowest lapse
            if least >= Lapse.Least then None else Some(Obstacle.LowLapse(vertex, least))
        else
            Some(Obstacle.NoLapse(fst (part.Lowest potential)))
