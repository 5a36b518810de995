namespace Regge.Universes.General

open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// A general scenario made ready to solve: its mesh subdivided, its masses laid, and its numbering suited to the cache.
[<Sealed>]
type internal Problem(scenario: GeneralScenario, loading: Loading, radiusFactor: float, cancellation: CancellationToken)
    =
    let mesh, cellMass, vertexMass = loading.Mesh, loading.CellMass, loading.VertexMass

    let universe, oldVertex =
        if loading.IsOrdered then
            {
                Complex = mesh.Complex
                BaseLength = mesh.Lengths
                CellMass = cellMass
                VertexMass = vertexMass
                Lambda = scenario.Lambda
                RadiusFactor = radiusFactor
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
                RadiusFactor = radiusFactor
            },
            Some oldVertex

    let stepped = Event<float>()
    let newton = lazy (Newton(Equations(universe, cancellation), stepped.Trigger, cancellation))

    static member Create(scenario: GeneralScenario, cancellation: CancellationToken) : Result<Problem, SolveError> =
        Loading.Of(scenario, cancellation)
        |> Result.map (fun loading -> Problem(scenario, loading, 0.375, cancellation))

    member _.Scenario: GeneralScenario = scenario
    member _.Loaded: LoadedMesh = LoadedMesh(mesh, cellMass, vertexMass, [||])
    member _.Universe: Universe = universe

    /// The residual at each step of Newton's method.
    member _.Stepped: IEvent<float> = stepped.Publish

    member _.Newton: Newton = newton.Value

    /// The slice with a Hubble rate, found from scratch.
    member _.Find(hubble: float) : Result<InitialSlice.Slice, SolveError> =
        InitialSlice.find universe loading.Subdivision newton hubble (InitialSlice.tolerance universe) cancellation

    /// φ in the user's numbering, and counted from the base lengths.
    member _.Export(scales: Scales, state: State) : float[] =
        let offset, phi = log scales.Length, Chunks.uninitialized<float> state.Phi.Length

        match oldVertex with
        | None -> Chunks.each phi.Length (fun v -> phi[v] <- state.Phi[v] + offset)
        | Some old -> Chunks.each phi.Length (fun v -> phi[old[v]] <- state.Phi[v] + offset)

        phi

    /// Numbers that differ between any two scenarios with different histories, but by rare accident.
    member _.Identity: float[] =
        let digest = CheckpointBytes.digest

        [|
            float scenario.Samples
            scenario.Lambda
            scenario.MaxLength.GetValueOrDefault()
            scenario.MaxHubble.GetValueOrDefault()
            (if scenario.Until = Until.TimeSymmetry then 1.0 else 0.0)
            CheckpointBytes.digestOfCells universe.Complex.Cells
            digest universe.BaseLength
            digest universe.CellMass
            digest universe.VertexMass
        |]
