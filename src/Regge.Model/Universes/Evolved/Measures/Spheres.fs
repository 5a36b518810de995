/// How much the matter's density, expansion and backreaction, and the curvature, vary among the spheres of one radius. With v the particles' mean
/// peculiar flow, θ its divergence, and ⟨⟩ the mean by volume,
///
///     density = ⟨δ⟩,     hubble = ⟨θ⟩/3H,     curvature = −⟨³R⟩/6H²,     backreaction = −Q/6H²,     Q = ⟨θ² − ∂_i v_j ∂_j v_i⟩ − ⅔⟨θ⟩².
///
/// This Q includes the vorticity (Buchert and Ehlers, astro-ph/9510056).
module internal Regge.Universes.Evolved.Spheres

open System
open System.Numerics
open Regge
open Regge.Numerics

let columns: Column[] =
    [|
        Columns.number "radius" "radius"
        Columns.number "density" "density's contrast"
        Columns.number "hubble" "local H over the mean, less 1"
        Columns.number "curvature" "Ω_R"
        Columns.number "backreaction" "Ω_Q"
    |]

/// In the unit of Setup.Side, ascending.
let radii (setup: Setup) (geometry: BoxGeometry) : float[] =
    match geometry.Radii with
    | null ->
        let cubes = float (nonNull setup.Scenario.Box).X

        [|
            for power in 0..9 do
                for factor in [ 1.0; 1.5 ] do
                    if Math.ScaleB(factor, power) <= cubes / 2.0 then
                        Math.ScaleB(factor, power) * setup.Side / cubes
        |]
    | given -> given |> Seq.sort |> Seq.toArray

/// A function that gives a cell's volume V, and V times its δ, θ, ³R and θ² − ∂_i v_j ∂_j v_i. Its δ and ³R are the means of its corners', so that they
/// are smoothed as the flow is.
let private inCells (universe: Universe) (at: Snapshot) (curvatures: float[]) : int -> float[] =
    let complex, squared = universe.Mesh.Complex, at.Slice.Squared
    let flow = MeanFlow.atVertices at.Matter.Free.Value at.Matter.Mass (squared, at.Level.Hubble)
    let densities, ricci = Array.copy at.Densities, Array.map2 (/) curvatures at.Level.VertexVolume
    universe.Vertices.Share densities
    universe.Vertices.Share ricci

    fun cell ->
        let inline corner (k: int) = complex.Cells[4 * cell + k]
        let inline mean (values: float[]) = Chunks.sumWithin 0 4 (fun k -> values[corner k]) / 4.0
        let axes, inverse = Boxes.axesOf cell, Flow.inverseMetric complex squared cell

        // How the velocity changes along each edge from corner 0, in the basis of those edges.
        let inline change (k: int) = inverse.Times(axes.AtCorners(flow[corner k].Plus(-1.0, flow[corner 0])))
        let a, b, c, volume = change 1, change 2, change 3, Flow.cellVolume complex squared cell
        let second = 2.0 * (a.X * b.Y + b.Y * c.Z + c.Z * a.X - a.Y * b.X - b.Z * c.Y - c.X * a.Z)
        [| 1.0; mean densities - 1.0; a.X + b.Y + c.Z; mean ricci; second |] |> Array.map ((*) volume)

/// The four averages, from the sums of those over some cells.
let private averages (hubble: float) (sums: float[]) : float[] =
    let inline mean (index: int) = sums[index] / sums[0]
    let critical = 6.0 * hubble * hubble

    [|
        mean 1
        mean 2 / (3.0 * hubble)
        -(mean 3) / critical
        (pown (mean 2) 2 / 1.5 - mean 4) / critical
    |]

/// For each radius, the root mean squares of the averages over the spheres about all the vertices; and the whole box's backreaction. H must not be 0.
let measure (universe: Universe) (radii: float[]) (at: Snapshot) (curvatures: float[]) : float[][] * float =
    let vertices, ofCell, hubble = universe.Vertices, inCells universe at curvatures, at.Level.Hubble

    let paired (cell: int) =
        let own = ofCell cell
        [| Complex(own[1], own[3]); Complex(own[2], own[4]); Complex(own[0], 0.0) |]

    let totals (partition: Partition) (count: int) (terms: int -> float[]) =
        partition.SumEach(
            count,
            (fun first limit -> seq { first .. limit - 1 } |> Seq.map terms |> Seq.reduce (Array.map2 (+)))
        )

    let spheres = SphereSums(universe.Mesh.Layer.Value, universe.Mesh.Complex, vertices, 3, paired)

    let rowOf (radius: float) =
        let sum = spheres.Within(radius / universe.Setup.Side)

        let squares (v: int) =
            let first, second = sum v 0, sum v 1

            averages hubble [| (sum v 2).Real; first.Real; second.Real; first.Imaginary; second.Imaginary |]
            |> Array.map (fun x -> x * x)

        Array.append
            [| radius |]
            (totals vertices 4 squares |> Array.map (fun total -> sqrt (total / float vertices.Total)))

    Array.map rowOf radii, Array.last (averages hubble (totals universe.Subdomain.Cells 5 ofCell))
