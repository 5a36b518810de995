/// What makes a regular scenario valid.
module internal Regge.Universes.Regular.Validation

open Regge
open Regge.Universes.Requirements

let private regularSet (lattice: Lattice) (set: RegularMasses) : Check =
    let counted =
        require "count" (set.Count.HasValue || set.Amount.IsTotal) (fun () ->
            "mass at a point needs count, the number of such masses; or give total")

    match set.Place with
    | Place.Distance v ->
        require
            "distance"
            (v >= 0.0 && v <= lattice.VertexDistance + 1e-12)
            (fun () ->
                $"must be from 0 to {lattice.VertexDistance}, the distance of a vertex of the {lattice.Name}, not {v}")
            None
        |> counted
    | Place.Barycentric(a, b, c, d) ->
        None
        |> require "barycentric" lattice.IsTetrahedral (fun () ->
            $"needs tetrahedral cells; on the {lattice.Name} give distance")
        |> require "barycentric" (List.min [ a; b; c; d ] >= 0.0 && abs (a + b + c + d - 1.0) <= 1e-9) (fun () ->
            "needs four weights that are not negative and sum to 1, such as [1/3, 1/3, 1/3, 0]")
        |> counted
    | _ -> None
    |> amount set.Amount
    |> positive "count" set.Count

let check (s: RegularScenario) : Check =
    let hasScale =
        match s.Observer with
        | null -> s.MaxLength.HasValue
        | observer -> s.MaxLength.HasValue || observer.Length.HasValue || observer.Time.GetValueOrDefault() > 0.0

    let observer =
        match s.Observer with
        | null -> id
        | given ->
            Optics.Viewpoint.check s.Lattice given
            >> require "observer" (s.Until <> Until.TimeSymmetry) (fun () ->
                "light needs a history to come through, and until: time-symmetry is one slice. Use until: null-struts")
            >> require "observer" (not s.Step.HasValue) (fun () ->
                "light is traced through the continuous history, and a finite step bends the struts at every slice. Leave out step or observer")

    None
    |> samples s.Samples
    |> lambda s.Lambda
    |> positive "max_length" s.MaxLength
    |> positive "step" s.Step
    |> sets (regularSet s.Lattice) s.Masses
    |> observer
    |> require
        "max_length"
        (hasScale || s.Until = Until.TimeSymmetry || not (Regular.isMilne s (Regular.equationOf s)))
        (fun () ->
            "an empty open lattice has no scale of its own, so it needs max_length, a positive edge length at which to stop")
