/// The start from a metric on a grid.
module internal Regge.Universes.Evolved.GivenMetric

open System
open Regge
open Regge.Numerics
open Regge.Universes.Evolved.MetricParts
open Regge.Universes.Evolved.SmoothConstraints
open Regge.Universes.Requirements

/// T_ij Δ^i Δ^j at the midpoint of each edge that a process holds. The 14 edges of every cube are alike, so each kind has its midpoints on a grid.
let private onEdges (layer: Layer) (metric: IMetric) (tensor: char) : float[] =
    let box = layer.Box
    let cubes = [| layer.Planes.Held; Array.init box.Y id; Array.init box.Z id |]

    let axesOf (kind: int) : FourierSeries.Axis[] =
        Array.init 3 (fun axis ->
            let inCube = 0.5 * (float (kind / 7) + float box.X * Boxes.edgeVector box kind axis)

            {
                Places = cubes[axis] |> Array.map (fun i -> (float i + inCube) / float box.Counts[axis])
                Order = 0
            })

    let sums = Array.zeroCreate<float> (layer.Partition 14).Length

    for (i, j), values in Seq.zip pairs (onGrids metric tensor (Array.init 14 axesOf)) do
        Chunks.each sums.Length (fun edge ->
            let weight = (if i = j then 1.0 else 2.0) * Boxes.edgeVector box edge i * Boxes.edgeVector box edge j
            sums[edge] <- sums[edge] + weight * values[edge % 14].[edge / 14])

    sums

/// A wave needs this many cubes; see HistoryWarnings.
let private coarse (box: Box) (data: Survey) : Warning list =
    let cubes = 2.0 * Math.PI * float box.X / data.WaveNumber

    [
        if cubes < 8.0 - 1e-6 then
            Warning(
                "coarse-mode",
                $"The metric varies over a wavelength of about {cubes:G3} cubes, which is too few for it to evolve as it should. It needs at least "
                + $"{2.0 * ceil (4.0 * float box.X / cubes - 1e-6)} cubes along x, and regge converge shows what error then remains."
            )
    ]

/// What the mesh is to take for matter, and how far the data are from that. A difference over a cube's side l is wrong by (kl)²/12 of a wave's
/// derivative, and even expansion by about 0.1 (Kl)² of its curvature.
let private judge (box: Box) (lambda: float) (data: Survey) : (float -> float -> float) * StartNotes =
    let side, rounding = data.Scale / float box.X, 1e-9 / pown data.Scale 2
    let curvature = data.Bending + data.Extrinsic + abs lambda + rounding
    let isEven = data.Bending <= 1e-9 * curvature + 10.0 * rounding

    let ofMesh =
        pown (data.WaveNumber / float box.X) 2 / 12.0 * data.Bending
        + 0.1 * pown (data.Extrinsic * side) 2
        + rounding

    // A torus without Λ whose mean density is not positive can hold no dust at all.
    let isVacuum = not isEven && (data.Density <= ofMesh || (lambda = 0.0 && data.MeanDensity <= 0.0))
    let energy = if isVacuum then data.Density else data.Negative

    let warn (name: string) (miss: float) (meaning: string) =
        [
            if miss > ofMesh then
                Warning(
                    name + "-constraint",
                    $"The metric misses the {name} constraint by {miss / curvature:G2} of its curvature, which is more than the mesh's own error of about "
                    + $"{ofMesh / curvature:G2}. {meaning}, so the history is not a solution of Einstein's equations."
                )
        ]

    (if isEven then GivenGeometry.flatError
     elif isVacuum then (fun _ _ -> infinity)
     else (fun _ _ -> GivenGeometry.bentError)),
    {
        Warnings =
            warn "energy" energy "It needs matter of negative density"
            @ warn "momentum" data.Momentum "It needs matter that moves, while the dust starts at rest"
            @ (if isEven then [] else coarse box data)
        Diagnostics =
            [
                "energy_constraint", energy / curvature
                "momentum_constraint", data.Momentum / curvature
                "constraint_mesh_error", ofMesh / curvature
            ]
        Constants = []
    }

/// s = γ_ij Δ^i Δ^j and ṡ = −2K_ij Δ^i Δ^j.
let private dataOf (setup: Setup) (loading: Universes.Loading) (metric: IMetric) : Result<InitialData, SolveError> =
    let layer, lambda = loading.Mesh.Layer.Value, setup.Scenario.Lambda

    let tooRough (problem: string) =
        SolveError.BadInput(
            key,
            $"{problem}. The metric varies too fast for its grid or for the mesh, or is not periodic"
        )

    unless (MetricParts.check metric) ()
    |> Result.bind (fun () ->
        match survey metric layer.Box lambda with
        | None -> Error(tooRough "its Fourier series is not positive definite between the points")
        | Some data -> Ok(judge layer.Box lambda data))
    |> Result.bind (fun (error, notes) ->
        {
            Squared = onEdges layer metric 'g'
            Rate = onEdges layer metric 'k' |> Array.map (fun k -> 0.0 - 2.0 * k)
            Error = error
        }
        |> GivenGeometry.possible tooRough (loading.Mesh, loading.Subdomain)
        |> Result.map (fun edges -> InitialData.Noted(InitialData.Edges edges, notes)))

let source: Source =
    fun setup loading ->
        match setup.Scenario.Start with
        | Start.Metric metric -> Some(dataOf setup loading metric)
        | _ -> None
