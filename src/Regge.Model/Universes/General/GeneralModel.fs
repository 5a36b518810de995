namespace Regge.Universes.General

open System.Threading
open Regge
open Regge.Universes

[<Sealed>]
type internal GeneralModel(scenario: GeneralScenario) =
    interface IModel with
        member _.Check() = Validation.check scenario

        /// Whether a ball holds a centroid, or modes make a mass negative, is known only once the mesh is built.
        member _.CheckOnMesh() =
            if scenario.Masses |> Seq.exists (fun set -> set.IsBalls || set.IsModulatedDust) then
                Requirements.faultOf (Loading.Of(Space.Of scenario, None, CancellationToken.None))
            else
                None

        member _.Layout = General.layout scenario
        member _.Cost = None

        member _.Solve options = General.solve scenario options

        member _.Counterparts history =
            match List.ofSeq scenario.Masses with
            | [ GeneralMasses.Balls(Centres.Regular count, _, _) ] -> Some count
            | GeneralMasses.All(Sites.Cells, _) :: _ when scenario.Subdivide = 1 && isNull scenario.Box ->
                scenario.Mesh.Lattice |> Option.map _.Cells
            | _ -> None
            |> Counterparts.beside history (Flrw.ofMesh scenario.Box history.Diagnostics["total_mass"] scenario.Lambda)
