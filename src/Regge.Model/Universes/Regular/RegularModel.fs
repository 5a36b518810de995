namespace Regge.Universes.Regular

open Regge
open Regge.Universes

[<Sealed>]
type internal RegularModel(scenario: RegularScenario) =
    interface IModel with
        member _.Check() = Validation.check scenario

        /// Whether the observer is within the history, and whether the step suits it, is known only once its course is.
        member _.CheckOnMesh() =
            let equation = Regular.equationOf scenario

            let along (attempt: Route -> Result<'T, SolveError>) =
                Regular.routeOf scenario equation |> Result.bind attempt |> Requirements.faultOf

            match scenario.Observer with
            | NonNull observer ->
                along (fun route -> Optics.Viewpoint.create (Regular.expansionOf scenario equation route) observer)
            | Null when scenario.Step.HasValue ->
                along (fun route -> Blocks.follow scenario equation route 1 (SolveOptions()))
            | Null -> None
            |> Option.filter _.IsBadInput

        member _.Layout = if isNull scenario.Observer then Regular.layout else Regular.layoutWithLight
        member _.Cost = None

        member _.Solve options = Regular.solve scenario options

        member _.Counterparts history =
            let lattice = scenario.Lattice
            let mass = scenario.Masses |> Seq.sumBy (Regular.total lattice)
            Counterparts.beside history (Flrw.ofLattice lattice mass scenario.Lambda) (Some lattice.Cells)
