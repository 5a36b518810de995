namespace Regge.Universes.Evolved

open System.Threading
open Regge
open Regge.Universes

[<Sealed>]
type internal EvolvedModel(scenario: EvolvedScenario) =
    /// Only an expanding universe is sure to take the steps that FLRW foresees. Any other may end long before its last row.
    let withinSteps (universe: Universe) =
        let steps = Work(universe).Steps

        if steps > float Limits.Steps && scenario.Start.IsMasses && (Array.last universe.Epochs).Hubble > 0.0 then
            let problem =
                $"light must not cross a cell in a step, so this needs {steps:N0} steps, and the limit is {Limits.Steps:N0}. Set a nearer one"

            Error(SolveError.BadInput("max_time", problem))
        else
            Ok universe

    interface IModel with
        member _.Check() = Validation.check scenario

        /// Whether a given start leaves a vertex empty shows only in its first poles.
        member _.CheckOnMesh() =
            Estimate.feasible (Setup.resolve scenario)
            |> Option.orElseWith (fun () ->
                if
                    scenario.Shift = Shift.Geodesic
                    && not scenario.Start.IsMasses
                    && (Validation.sharing scenario 1).IsNone
                then
                    Requirements.faultOf (Universe.create scenario Numerics.Peers.Alone CancellationToken.None)
                else
                    Universe.checkOnMesh scenario)

        member _.Layout = Observables.layout (Setup.resolve scenario)

        member _.Solve options =
            options.Report 0.0

            Estimate.feasible (Setup.resolve scenario)
            |> Option.map Error
            |> Option.defaultWith (fun () -> Universe.create scenario options.Processes options.Cancellation)
            |> Result.bind withinSteps
            |> Result.bind (fun universe -> Evolution({ universe with NewScratch = options.NewScratch }, options).Run())

        /// After a given start, FLRW has the same mass and volume, and whatever Hubble rate Eq. (2) then asks for.
        member _.Counterparts history =
            let scenario = Setup.resolve scenario
            let first = defaultArg (Option.ofObj history.TimeSymmetry) history.Start
            let dust, radius = Universe.counterpart scenario history.Diagnostics["total_mass"] first[Column.Volume.Name]
            let rateSquared = dust.Source / pown radius 3 + dust.Lambda / 3.0 - dust.K / (radius * radius)

            if scenario.Start.IsMasses then
                [ Flrw.beside history dust radius (Validation.hubbleOf scenario) ]
            elif rateSquared > 0.0 && dust.Source >= 0.0 then
                [
                    Flrw.beside history dust radius (System.Math.CopySign(sqrt rateSquared, first[Columns.hubble.Name]))
                ]
            else
                []
