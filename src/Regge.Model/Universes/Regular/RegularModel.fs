namespace Regge.Universes.Regular

open Regge
open Regge.Universes

[<Sealed>]
type internal RegularModel(scenario: RegularScenario) =
    interface IModel with
        member _.Check() = Validation.check scenario

        /// Whether the observer is within the history is known only once its course is.
        member _.CheckOnMesh() =
            let equation = Regular.equationOf scenario

            Option.ofObj scenario.Observer
            |> Option.bind (fun observer ->
                Regular.routeOf scenario equation
                |> Result.bind (fun route ->
                    Optics.Viewpoint.create (Regular.expansionOf scenario equation route) observer)
                |> Requirements.faultOf)
            |> Option.filter _.IsBadInput

        member _.Layout = if isNull scenario.Observer then Regular.layout else Regular.layoutWithLight
        member _.Cost = None

        member _.Solve options = Regular.solve scenario options

        member _.Counterparts history =
            let lattice = scenario.Lattice
            let mass = scenario.Masses |> Seq.sumBy (Regular.total lattice)
            Counterparts.beside history (Flrw.ofLattice lattice mass scenario.Lambda) (Some lattice.Cells)
