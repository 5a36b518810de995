namespace Regge.Universes.Evolved

open System.Threading
open Regge
open Regge.Universes

[<Sealed>]
type internal EvolvedModel(scenario: EvolvedScenario) =
    interface IModel with
        member _.Check() = Validation.check scenario

        /// Whether a given start leaves a vertex empty shows only in its first poles.
        member _.CheckOnMesh() =
            if
                scenario.Shift = Shift.Geodesic
                && not scenario.Start.IsMasses
                && (Validation.sharing scenario 1).IsNone
            then
                Requirements.faultOf (Universe.create scenario Numerics.Peers.Alone CancellationToken.None)
            else
                Universe.checkOnMesh scenario

        member _.Layout = Observables.layout (Setup.resolve scenario)

        member _.Solve options =
            options.Report 0.0

            Universe.create scenario options.Processes options.Cancellation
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
