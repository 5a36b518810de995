/// What makes a general scenario valid.
module internal Regge.Universes.General.Validation

open Regge
open Regge.Universes
open Regge.Universes.Requirements

let check (s: GeneralScenario) : Check =
    let space = Space.Of s

    None
    |> samples s.Samples
    |> lambda s.Lambda
    |> positive "max_length" s.MaxLength
    |> positive "max_hubble" s.MaxHubble
    |> require "until" (s.Until <> Until.BigBang) (fun () ->
        "the general model ends where the struts turn null; use null-struts or time-symmetry")
    |> SpaceValidation.check Limits.Cells space
    |> stored
        "vertices"
        (if s.Until = Until.TimeSymmetry then 0.0 else float s.Samples * space.Count Sites.Vertices)
        0.0
