namespace Regge.Universes.General

open System.Threading
open Regge
open Regge.Universes

/// A general scenario made ready to solve.
[<Sealed>]
type internal Problem(scenario: GeneralScenario, loading: Loading, cancellation: CancellationToken) =
    inherit Struts(loading, scenario.Lambda, 0.375, cancellation)

    static member Create(scenario: GeneralScenario, cancellation: CancellationToken) : Result<Problem, SolveError> =
        Loading.Of(Space.Of scenario, None, cancellation)
        |> Result.map (fun loading -> Problem(scenario, loading, cancellation))

    member _.Scenario: GeneralScenario = scenario

    /// Numbers that differ between any two scenarios with different histories, but by rare accident.
    member this.Identity: float[] =
        let digest, universe = CheckpointBytes.digest, this.Universe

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
