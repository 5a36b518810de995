/// The lengths and rates of each kind of start.
module internal Regge.Universes.Evolved.FirstSlice

open System
open System.Collections.Generic
open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// s and ds/dt on each edge.
type Geometry = (struct (float[] * float[]))

/// Writes ṡ = 2Hs.
let evenRates (hubble: float) (squared: float[]) (rate: float[]) : unit =
    Chunks.each rate.Length (fun e -> rate[e] <- 2.0 * hubble * squared[e])

/// A slice with a Hubble rate exists only while the cells are smaller than about the Hubble length. If FLRW's would not
/// be, that is why none was found.
let private blameCoarseCells
    (scenario: EvolvedScenario)
    (loading: Loading)
    (mass: float)
    (failure: SolveError)
    : SolveError =
    let mesh = loading.Mesh
    let hubble, dust = Validation.hubbleOf scenario, Friedmann.ofMesh scenario.Box mass scenario.Lambda

    let longest (radius: float) =
        radius * Math.Cbrt(dust.UnitVolume / loading.Part.Cells.Sum mesh.BaseVolume) * mesh.Longest

    match Flrw.radiusAt dust hubble |> Option.map (fun radius -> abs hubble * longest radius) with
    | Some size when size > 0.5 ->
        let advice =
            match mesh.Box, scenario.Cosmology with
            | Some box, NonNull cosmology -> SetupWarnings.coarseAdvice cosmology box.X
            | Some box, _ when box.Cubes * pown (size / 0.3) 3 <= float Limits.LayerCubes ->
                $"Use a box of at least {2.0 * ceil (float box.X * size / 0.6)} cubes along x, or less mass"
            | Some _, _ -> "Use less mass"
            | None, _ -> "Use a subdivided mesh, or less mass"

        SolveError.NoSolution(
            $"no slice with H = {hubble:G6} was found, because the cells would rival the Hubble length: this mass and H make "
            + $"the longest edge {size:G2} of it. {advice}"
        )
    | _ -> failure

/// The general model's slice at the Hubble rate H, with every ρ_v = 0: the base of a cone whose apex is at one proper
/// time from every vertex.
let ofMasses
    (scenario: EvolvedScenario)
    (loading: Loading)
    (cancellation: CancellationToken)
    : Result<Geometry, SolveError> =
    let mesh, hubble, lambda = loading.Mesh, Validation.hubbleOf scenario, scenario.Lambda

    let excess, part = 3.0 * hubble * hubble - lambda, loading.Part
    let isEmpty = part.Peers.Greatest(max (Array.max loading.VertexMass) (Array.max loading.CellMass)) = 0.0

    let phi =
        if mesh.Box.IsSome && isEmpty && abs excess <= 1e-6 * abs lambda then
            // Flat and de Sitter space have no size of their own.
            Ok(Array.zeroCreate<float> mesh.VertexCount)
        elif mesh.Box.IsSome && (isEmpty || excess <= 0.0) then
            let advice =
                if isEmpty then
                    "An empty one needs 3H² = Λ. Add mass, or use start"
                else
                    "Raise hubble, or lower lambda"

            Error(
                SolveError.NoSolution(
                    $"a box is flat on average, so its mean density is (3H² − Λ)/8π, and here 3H² = {3.0 * hubble * hubble:G6} "
                    + $"and Λ = {lambda:G6}. {advice}"
                )
            )
        else
            let struts = General.Struts(loading, lambda, 0.0, cancellation)

            struts.Find hubble
            |> Result.mapError (blameCoarseCells scenario loading struts.Universe.Mass)
            |> Result.map (fun slice ->
                struts.Export({ Length = slice.Scale; Hubble = hubble }, { Phi = slice.Phi; Y = 0.0 }))

    phi
    |> Result.map (fun phi ->
        let edges = mesh.Complex.Edges

        let squared =
            Chunks.init mesh.EdgeCount (fun e ->
                mesh.LengthOf e * mesh.LengthOf e * exp (phi[edges[2 * e]] + phi[edges[2 * e + 1]]))

        let rate = Chunks.uninitialized<float> squared.Length
        part.Edges.Share squared
        evenRates hubble squared rate
        struct (squared, rate))

/// Σ f(axis) Δ² over the axes, for each edge of a box with the base vector Δ.
let private quadratic (mesh: Mesh) (factor: int -> int -> float) : float[] =
    Chunks.init mesh.EdgeCount (fun edge ->
        let inline term axis = factor edge axis * pown (Boxes.edgeVector mesh.Box.Value edge axis) 2
        term 0 + term 1 + term 2)

/// s = Δ², and ṡ = 2 Σ H_i Δ_i².
let ofRates (mesh: Mesh) (rates: float[]) : Geometry =
    struct (quadratic mesh (fun _ _ -> 1.0), quadratic mesh (fun _ axis -> 2.0 * rates[axis]))

/// s = Δ² + A (Δ_y² − Δ_z²) cos 2πx at the edge's midpoint, and ṡ = 0.
let ofWave (mesh: Mesh) (amplitude: float) : Geometry =
    let signs = [| 0.0; 1.0; -1.0 |]

    let metric edge axis =
        1.0 + signs[axis] * amplitude * Double.CosPi(2.0 * Boxes.edgeMiddle mesh.Layer.Value edge)

    struct (quadratic mesh metric, Array.zeroCreate mesh.EdgeCount)

/// From a table that must have each edge once. So it names every vertex, which shows whether it does so by label or by index.
/// Every process has been given the whole table, and matches it with the whole mesh.
let ofTable
    (held: Mesh, part: Part)
    (u: IReadOnlyList<int>, v: IReadOnlyList<int>)
    (lengths: IReadOnlyList<float>)
    (rates: IReadOnlyList<float>)
    : Result<Geometry, SolveError> =
    let mesh = if part.Peers.Count = 1 then held else Mesh.OfLayer(Layer held.Box.Value)
    let labels = mesh.NamingByLabel
    let isLabel (name: int) = Array.BinarySearch(labels, name) >= 0

    let names =
        if Seq.forall isLabel u && Seq.forall isLabel v then
            labels
        else
            Array.init mesh.VertexCount id

    match EdgeRows.find mesh.Complex names (u, v) with
    | Ok rows ->
        let each (value: int -> float) = Array.init held.EdgeCount (fun edge -> value rows[part.Edges.NumberOf edge])
        Ok(struct (each (fun row -> lengths[row] * lengths[row]), each (fun row -> 2.0 * lengths[row] * rates[row])))
    | Error(MeshFault.BadEdge(row, problem)) -> Error(SolveError.BadInput($"start.file.{row}", problem))
    | Error fault -> Error(SolveError.BadInput("start.file", fault.ToString()))

/// Refuses given lengths that make no tetrahedron of some cell. The Gram matrix must be positive definite.
let possible
    (key: string)
    (mesh: Mesh, part: Part)
    (struct (squared, _) as geometry: Geometry)
    : Result<Geometry, SolveError> =
    let complex = mesh.Complex

    let isTetrahedron (cell: int) =
        let inline s k = squared[complex.CellEdges[6 * cell + k]]
        4.0 * s 0 * s 1 > pown (s 0 + s 1 - s 3) 2 && Tetrahedron.volume s > 1e-7 * sqrt (s 0 * s 1 * s 2)

    match part.Cells.TryFind(isTetrahedron >> not) with
    | None -> Ok geometry
    | Some cell ->
        let corner (k: int) =
            part.Cells.At(cell, (fun own -> part.Vertices.NumberOf complex.Cells[4 * own + k]))

        let corners = String.Join(", ", Array.init 4 corner)
        Error(SolveError.BadInput(key, $"the six lengths among the vertices {corners} make no tetrahedron"))
