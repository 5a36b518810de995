/// The starts that give lengths and rates.
module internal Regge.Universes.Evolved.GivenGeometry

open System
open System.Collections.Generic
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// Σ f(axis) Δ² over the axes, for each edge of a box with the base vector Δ.
let private quadratic (mesh: Mesh) (factor: int -> int -> float) : float[] =
    Chunks.init mesh.EdgeCount (fun edge ->
        let inline term axis = factor edge axis * pown (Boxes.edgeVector mesh.Box.Value edge axis) 2
        term 0 + term 1 + term 2)

/// A start may bend on the scale of a few cells, and is then wrong by about this part of its curvature.
let bentError: float = 0.05

/// The error of a flat slice is only that of the cells' size.
let flatError (curvature: float) (longest: float) : float = min bentError (1e-6 + 0.1 * curvature * pown longest 2)

/// s = Δ², and ṡ = 2 Σ H_i Δ_i².
let private ofRates (mesh: Mesh) (rates: float[]) : EdgeData =
    {
        Squared = quadratic mesh (fun _ _ -> 1.0)
        Rate = quadratic mesh (fun _ axis -> 2.0 * rates[axis])
        Error = flatError
    }

/// s = Δ² + A (Δ_y² − Δ_z²) cos 2πx at the edge's midpoint, and ṡ = 0. Without Λ that is vacuum, however coarse it is.
let private ofWave (mesh: Mesh) (amplitude: float) (lambda: float) : EdgeData =
    let signs = [| 0.0; 1.0; -1.0 |]

    let metric edge axis =
        1.0 + signs[axis] * amplitude * Double.CosPi(2.0 * Boxes.edgeMiddle mesh.Layer.Value edge)

    {
        Squared = quadratic mesh metric
        Rate = Array.zeroCreate mesh.EdgeCount
        Error = fun _ _ -> if lambda = 0.0 then infinity else bentError
    }

/// From a table that must have each edge once. So it names every vertex, which shows whether it does so by label or by index.
/// Every process has been given the whole table, and matches it with the whole mesh.
let private ofTable
    (held: Mesh, subdomain: Subdomain)
    (u: IReadOnlyList<int>, v: IReadOnlyList<int>)
    (lengths: IReadOnlyList<float>)
    (rates: IReadOnlyList<float>)
    : Result<EdgeData, SolveError> =
    let mesh = if subdomain.Peers.Count = 1 then held else Mesh.OfLayer(Layer held.Box.Value)
    let labels = mesh.NamingByLabel
    let isLabel (name: int) = Array.BinarySearch(labels, name) >= 0

    let names =
        if Seq.forall isLabel u && Seq.forall isLabel v then
            labels
        else
            Array.init mesh.VertexCount id

    match EdgeRows.find mesh.Complex names (u, v) with
    | Ok rows ->
        let each (value: int -> float) =
            Array.init held.EdgeCount (fun edge -> value rows[subdomain.Edges.NumberOf edge])

        Ok
            {
                Squared = each (fun row -> lengths[row] * lengths[row])
                Rate = each (fun row -> 2.0 * lengths[row] * rates[row])
                Error = fun _ _ -> bentError
            }
    | Error(MeshFault.BadEdge(row, problem)) -> Error(SolveError.BadInput($"start.file.{row}", problem))
    | Error fault -> Error(SolveError.BadInput("start.file", fault.ToString()))

/// Refuses given lengths that make no tetrahedron of some cell. The Gram matrix must be positive definite.
let possible
    (fault: string -> SolveError)
    (mesh: Mesh, subdomain: Subdomain)
    (geometry: EdgeData)
    : Result<EdgeData, SolveError> =
    let complex, squared = mesh.Complex, geometry.Squared

    let isTetrahedron (cell: int) =
        let inline s k = squared[complex.CellEdges[6 * cell + k]]
        4.0 * s 0 * s 1 > pown (s 0 + s 1 - s 3) 2 && Tetrahedron.volume s > 1e-7 * sqrt (s 0 * s 1 * s 2)

    match subdomain.Cells.TryFind(isTetrahedron >> not) with
    | None -> Ok geometry
    | Some cell ->
        let corner (k: int) =
            subdomain.Cells.At(cell, (fun own -> subdomain.Vertices.NumberOf complex.Cells[4 * own + k]))

        let corners = String.Join(", ", Array.init 4 corner)
        Error(fault $"the six lengths among the vertices {corners} make no tetrahedron")

let source: Source =
    fun setup loading ->
        let mesh, held = loading.Mesh, (loading.Mesh, loading.Subdomain)
        let faultIn (key: string) (problem: string) = SolveError.BadInput(key, problem)

        match setup.Scenario.Start with
        | Start.Masses
        | Start.Particles _
        | Start.Metric _ -> None
        | Start.Rates(x, y, z) -> Some(Ok(ofRates mesh [| x; y; z |]))
        | Start.Wave amplitude ->
            Some(ofWave mesh amplitude setup.Scenario.Lambda |> possible (faultIn "start.wave") held)
        | Start.Edges(u, v, lengths, rates) ->
            Some(ofTable held (u, v) lengths rates |> Result.bind (possible (faultIn "start.file") held))
        |> Option.map (Result.map InitialData.Edges)
