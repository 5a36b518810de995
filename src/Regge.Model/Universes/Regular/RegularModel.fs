namespace Regge.Universes.Regular

open Regge
open Regge.Universes

[<Sealed>]
type internal RegularModel(scenario: RegularScenario) =
    interface IModel with
        member _.Check() = Validation.check scenario
        member _.CheckOnMesh() = None
        member _.Layout = Regular.layout
        member _.Solve options = Regular.solve scenario options

        member _.Counterparts history =
            let lattice = scenario.Lattice
            let mass = scenario.Masses |> Seq.sumBy (Regular.total lattice)
            Counterparts.beside history (Friedmann.flrw lattice mass scenario.Lambda) (Some lattice.Cells)
