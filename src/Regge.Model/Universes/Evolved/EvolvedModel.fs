namespace Regge.Universes.Evolved

open Regge
open Regge.Universes

[<Sealed>]
type internal EvolvedModel(scenario: EvolvedScenario) =
    let setup = Setup.Of scenario

    member _.Setup: Setup = setup

    /// Solves, and then lets some work go back through the slabs.
    member _.Solve(options: SolveOptions, retrace: Universe -> IRetrace option) : Result<Solution, SolveError> =
        options.Report 0.0

        Requirements.unless (Estimate.feasible setup) setup
        |> Result.bind (fun _ -> Preparation.universeFor setup options)
        |> Result.bind (fun universe -> Requirements.unless (Estimate.reachable universe) universe)
        |> Result.bind (fun universe -> Evolution(universe, options, retrace universe).Run())

    interface IModel with
        member _.Check() = Validation.check scenario setup

        member _.CheckOnMesh() =
            Estimate.feasible setup |> Option.orElseWith (fun () -> Preparation.checkOnMesh setup)

        member _.Layout = Outcome.layout setup
        member _.Cost = setup.Cosmic |> Option.map (Estimate.cost setup)
        member this.Solve options = this.Solve(options, (fun _ -> None))

        /// After a given start, FLRW has the same mass and volume, and whatever Hubble rate Eq. (2) then asks for.
        member _.Counterparts history =
            let first = defaultArg (Option.ofObj history.TimeSymmetry) history.Start
            let dust, radius = Preparation.counterpart setup history.Diagnostics["total_mass"] first[Column.Volume.Name]
            let rateSquared = dust.Source / pown radius 3 + dust.Lambda / 3.0 - dust.K / (radius * radius)

            if scenario.Start.GivesMatter then
                [ Counterparts.fromFirstSlice history dust radius setup.Hubble ]
            elif rateSquared > 0.0 && dust.Source >= 0.0 then
                [
                    Counterparts.fromFirstSlice
                        history
                        dust
                        radius
                        (System.Math.CopySign(sqrt rateSquared, first[Columns.hubble.Name]))
                ]
            else
                []
