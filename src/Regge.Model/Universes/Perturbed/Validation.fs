/// What makes a perturbed scenario valid.
module internal Regge.Universes.Perturbed.Validation

open System
open Regge
open Regge.Universes.Requirements

let check (s: PerturbedScenario) : Check =
    None
    |> samples s.Samples
    |> positive "mass" (Nullable s.Mass)
    |> require "perturbation" (abs s.Perturbation <= 1.0) (fun () -> $"must be from -1 to 1, not {s.Perturbation}")
    |> require "until" (s.Until <> Until.BigBang || s.Order = Order.First) (fun () ->
        "full order ends where the struts turn null; use null-struts or time-symmetry, or order: first")
