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
type internal Lapse(stars: Stars, lambda: float) =
    let vertices, complex = stars.Subdomain.Vertices, stars.Complex

    /// A row has its vertex's neighbours in the order of the spokes.
    let laplacian =
        let matrix = fst (Sparse.OfEdges(complex.VertexCount, complex.Edges))

        stars.ForAll(fun group ->
            for index in 0 .. group.Count - 1 do
                let star = group.Star index

                for a in 0 .. group.Link.SpokeCount - 1 do
                    matrix.Column[matrix.Start[star.Centre] + 1 + a] <- star.Neighbour a)

        matrix

    let perVertex () = Array.zeroCreate<float> complex.VertexCount

    /// V, and V H_v.
    let volume, swelling = perVertex (), perVertex ()

    let potential, residual, direction, image = perVertex (), perVertex (), perVertex (), perVertex ()
    let smoothed, multigrid = perVertex (), stars.Subdomain.Multigrid laplacian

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
            let v = group.Star(first + lane).Centre
            volume[v] <- ofVolume[lane] / 6.0
            swelling[v] <- ofSwelling[lane] / 6.0
            laplacian.Value[laplacian.Start[v]] <- diagonal[lane] / 6.0

            for a in 0 .. link.SpokeCount - 1 do
                Raw.set laplacian.Value (laplacian.Start[v] + 1 + a) (couplings.Get(a, lane) * (1.0 / 6.0))

    /// Flexible conjugate gradients (Notay, SIAM J. Sci. Comput. 22, 1444) among the changes of N that keep Σ V N. With multigrid, the
    /// number of iterations does not grow with the mesh. The operator need be positive only among those changes. Returns whether it has been.
    let iterate (lapse: float[]) : bool =
        let total = vertices.Sum(fun v -> volume[v])
        let inline diagonal (v: int) = laplacian.Value[laplacian.Start[v]]

        // The matrix that multigrid sees must be positive for every change, so its potential is at least 1/size² of the universe.
        let least = Math.Cbrt total / total
        let inline raised (v: int) = max potential[v] (least * volume[v])
        vertices.Each(fun v -> laplacian.Value[laplacian.Start[v]] <- diagonal v + raised v)
        multigrid.Update()

        // Takes from the residual the multiple of V that c stands for, and returns its squared norm.
        let project () =
            let c = vertices.Sum(fun v -> residual[v]) / total

            vertices.Sum(fun v ->
                residual[v] <- residual[v] - c * volume[v]
                residual[v] * residual[v] / diagonal v)

        let first = project ()

        // The second term is a change in N of about its rounding.
        let goal = 1e-22 * first + 1e-32 * vertices.Sum diagonal

        let rec improve (left: int) (lastCurvature: float) =
            multigrid.Apply(residual, smoothed)
            let mean = vertices.Sum(fun v -> volume[v] * smoothed[v]) / total
            let kept = vertices.Sum(fun v -> (smoothed[v] - mean) * image[v]) / lastCurvature
            vertices.Each(fun v -> direction[v] <- smoothed[v] - mean - kept * direction[v])
            vertices.Share direction

            let curvature =
                vertices.Sum(fun v ->
                    image[v] <- laplacian.Row(v, direction) + (potential[v] - raised v) * direction[v]
                    image[v] * direction[v])

            let length = vertices.Sum(fun v -> residual[v] * direction[v]) / curvature

            vertices.Each(fun v ->
                lapse[v] <- lapse[v] + length * direction[v]
                residual[v] <- residual[v] - length * image[v])

            curvature > 0.0 && (project () <= goal || (left > 0 && improve (left - 1) curvature))

        Array.Clear direction
        Array.Clear image
        first <= goal || improve 1000 1.0

    /// An evolution ends where the lapse falls below this.
    static member Least: float = 0.5

    /// Measures a level slice, and returns its mean expansion H = Σ V H_v / Σ V.
    member _.Expansion(slice: Slice) : float =
        stars.ForAll(fun group ->
            for first in 0 .. Lane.Count .. group.Count - 1 do
                measureStars slice group first)

        vertices.Sum(fun v -> swelling[v]) / vertices.Sum(fun v -> volume[v])

    /// Writes the lapse of a slab from a level slice on which the vertices feel some masses.
    member this.Solve(slice: Slice, mass: float[], span: float, lapse: float[]) : Obstacle option =
        let hubble = this.Expansion slice

        // It starts from N = 1, which L takes to zero.
        vertices.Each(fun v ->
            lapse[v] <- 1.0
            potential[v] <- volume[v] * (3.0 * hubble * hubble - lambda) + 4.0 * Math.PI * mass[v]
            residual[v] <- 3.0 * (swelling[v] - hubble * volume[v]) / span - potential[v])

        if iterate lapse then
            let vertex, least = vertices.Lowest(fun v -> lapse[v])
            if least >= Lapse.Least then None else Some(Obstacle.LowLapse(vertex, least))
        else
            Some(Obstacle.NoLapse(fst (vertices.Lowest(fun v -> potential[v]))))
