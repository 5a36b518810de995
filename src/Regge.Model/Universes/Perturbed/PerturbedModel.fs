namespace Regge.Universes.Perturbed

open Regge
open Regge.Universes

[<Sealed>]
type internal PerturbedModel(scenario: PerturbedScenario) =
    interface IModel with
        member _.Check() = Validation.check scenario
        member _.CheckOnMesh() = None
        member _.Layout = Perturbed.layout scenario.Order
        member _.Cost = None

        member _.Solve options = Ok(Perturbed.solve scenario options)

        member _.Counterparts history =
            Counterparts.beside history (Flrw.sphere (scenario.Mass * (5.0 + scenario.Perturbation)) 0.0) (Some 5)
