namespace Regge.Universes.General

open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics

/// A general scenario made ready to solve: its mesh subdivided, its masses laid, and its numbering suited to the cache.
[<Sealed>]
type internal Problem
    private
    (
        scenario: GeneralScenario,
        subdivision: Subdivision option,
        mesh: Mesh,
        cellMass: float[],
        vertexMass: float[],
        cancellation: CancellationToken
    ) =

    // A fine subdivision is in a good order already. A user's own mesh may be in any.
    let universe, oldVertex =
        if scenario.Mesh.Lattice.IsSome || scenario.Subdivide >= 4 then
            {
                Complex = mesh.Complex
                BaseLength = mesh.Lengths
                CellMass = cellMass
                VertexMass = vertexMass
                Lambda = scenario.Lambda
            },
            None
        else
            let complex, oldVertex, oldCell, oldEdge = Triangulation.renumber mesh.Complex

            {
                Complex = complex
                BaseLength = Array.map (Array.get mesh.Lengths) oldEdge
                CellMass = Array.map (Array.get cellMass) oldCell
                VertexMass = Array.map (Array.get vertexMass) oldVertex
                Lambda = scenario.Lambda
            },
            Some oldVertex

    let stepped = Event<float>()
    let newton = lazy (Newton(Equations(universe, cancellation), stepped.Trigger, cancellation))

    static member Create(scenario: GeneralScenario, cancellation: CancellationToken) : Result<Problem, SolveError> =
        let subdivision =
            if scenario.Subdivide > 1 then
                Some(Subdivision(scenario.Mesh, scenario.Subdivide))
            else
                None

        let mesh = subdivision |> Option.map _.Build() |> Option.defaultValue scenario.Mesh
        cancellation.ThrowIfCancellationRequested()

        Masses.lay mesh scenario.Masses
        |> Result.map (fun (cellMass, vertexMass) ->
            Problem(scenario, subdivision, mesh, cellMass, vertexMass, cancellation))

    member _.Scenario: GeneralScenario = scenario
    member _.Loaded: LoadedMesh = LoadedMesh(mesh, cellMass, vertexMass)
    member _.Universe: Universe = universe

    /// The residual at each step of Newton's method.
    member _.Stepped: IEvent<float> = stepped.Publish

    member _.Newton: Newton = newton.Value

    member _.FindRest() : Result<Rest.Slice, SolveError> =
        Rest.find universe subdivision newton (Rest.tolerance universe) cancellation

    /// φ in the user's numbering, and counted from the base lengths.
    member _.Export(scales: Scales, state: State) : float[] =
        let offset, phi = log scales.Length, Chunks.uninitialized<float> state.Phi.Length

        match oldVertex with
        | None -> Chunks.each phi.Length (fun v -> phi[v] <- state.Phi[v] + offset)
        | Some old -> Chunks.each phi.Length (fun v -> phi[old[v]] <- state.Phi[v] + offset)

        phi

    /// Numbers that differ between any two scenarios with different histories, but by rare accident.
    member _.Identity: float[] =
        let digest (values: float[]) = Chunks.sum values.Length (fun i -> values[i] * sqrt (float i + 2.0))
        let cells = universe.Complex.Cells

        [|
            float scenario.Samples
            scenario.Lambda
            scenario.MaxLength.GetValueOrDefault()
            scenario.MaxHubble.GetValueOrDefault()
            (if scenario.Until = Until.TimeSymmetry then 1.0 else 0.0)
            Chunks.sum cells.Length (fun i -> float cells[i] * sqrt (float i + 2.0))
            digest universe.BaseLength
            digest universe.CellMass
            digest universe.VertexMass
        |]
