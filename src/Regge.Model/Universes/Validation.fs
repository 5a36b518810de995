/// What makes a scenario valid. Each fault names its key and what is allowed.
module internal Regge.Validation

open System
open System.Collections.Generic
open Regge.Lattices
open Regge.Universes.General

/// The first fault found so far.
type private Check = SolveError option

let inline private require
    (key: string)
    (holds: bool)
    ([<InlineIfLambda>] problem: unit -> string)
    (earlier: Check)
    : Check =
    if earlier.IsSome || holds then earlier else Some(SolveError.BadInput(key, problem ()))

let private isOrdinary (limit: float) (x: float) : bool = x = 0.0 || (abs x <= limit && abs x >= 1.0 / limit)
let private isMass (x: float) : bool = x >= 0.0 && isOrdinary Limits.Magnitude x

let private mass (key: string) (x: float) : Check -> Check =
    require key (isMass x) (fun () -> $"a mass is 0, or from 1e-30 to 1e30, and cannot be {x}")

let private positive (key: string) (x: Nullable<float>) : Check -> Check =
    require key (not x.HasValue || (x.Value > 0.0 && isMass x.Value)) (fun () ->
        $"must be from 1e-30 to 1e30, not {x.Value}")

let private amount (amount: Amount) : Check -> Check =
    match amount with
    | Amount.Total total -> mass "total" total
    | Amount.Each each -> mass "mass" each

let private samples (count: int) : Check -> Check =
    require "samples" (count >= 2 && count <= Limits.Samples) (fun () ->
        $"must be from 2 to {Limits.Samples}, not {count}")

let private lambda (x: float) : Check -> Check =
    require "lambda" (isOrdinary (Limits.Magnitude * Limits.Magnitude) x) (fun () ->
        $"must be 0, or from 1e-60 to 1e60 in size, not {x}")

/// Checks each set, and puts its place in the list before the key of a fault.
let private sets (check: 'Set -> Check) (all: IReadOnlyList<'Set>) (earlier: Check) : Check =
    let mutable found =
        earlier
        |> require "masses" (all.Count <= Limits.MassSets) (fun () -> $"at most {Limits.MassSets} sets are allowed")

    for index in 0 .. all.Count - 1 do
        match (if found.IsNone then check all[index] else None) with
        | Some(SolveError.BadInput(key, problem)) ->
            found <- Some(SolveError.BadInput($"masses.{index}.{key}", problem))
        | _ -> ()

    found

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

let private regular (s: RegularScenario) : Check =
    let isMilne () =
        s.Lattice.Curvature = Curvature.Open
        && s.Lambda = 0.0
        && (Universes.Regular.Regular.equationOf s).IsVacuum

    None
    |> samples s.Samples
    |> lambda s.Lambda
    |> positive "max_length" s.MaxLength
    |> sets (regularSet s.Lattice) s.Masses
    |> require "max_length" (s.MaxLength.HasValue || s.Until = Until.TimeSymmetry || not (isMilne ())) (fun () ->
        "an empty open lattice has no scale of its own, so it needs max_length, a positive edge length at which to stop")

let private perturbed (s: PerturbedScenario) : Check =
    None
    |> samples s.Samples
    |> positive "mass" (Nullable s.Mass)
    |> require "perturbation" (abs s.Perturbation <= 1.0) (fun () -> $"must be from -1 to 1, not {s.Perturbation}")
    |> require "until" (s.Until <> Until.BigBang || s.Order = Order.First) (fun () ->
        "full order ends where the struts turn null; use null-struts or time-symmetry, or order: first")

/// How many cells or vertices a scenario's mesh has after subdivision.
let siteCount (s: GeneralScenario) (sites: Sites) : float =
    let f, mesh = float s.Subdivide, s.Mesh
    let inCell = (f - 1.0) * (f - 2.0) * (f - 3.0) / 6.0 + (f + 1.0) * f * (f - 1.0) / 6.0

    match sites with
    | Sites.Cells -> float mesh.CellCount * Subdivision.CellsPerCell s.Subdivide
    | Sites.Vertices ->
        float mesh.VertexCount
        + float mesh.EdgeCount * (f - 1.0)
        + float mesh.CellCount * ((f - 1.0) * (f - 2.0) + inCell)

let private indices (s: GeneralScenario) (key: string) (sites: Sites) (chosen: IReadOnlyList<int>) : Check =
    let count, seen = int (siteCount s sites), HashSet<int>()
    let name = if sites = Sites.Cells then "cells" else "vertices"

    chosen
    |> Seq.indexed
    |> Seq.tryPick (fun (k, index) ->
        None
        |> require $"{key}.{k}" (index >= 0 && index < count) (fun () ->
            $"index {index} is out of range: the {name} are numbered from 0 to {count - 1}")
        |> require $"{key}.{k}" (seen.Add index) (fun () -> $"index {index} is repeated; give each once"))
    |> require key (chosen.Count > 0) (fun () -> "needs at least one index")

let private centres (mesh: Mesh) (given: Centres) : Check -> Check =
    match given with
    | Centres.Regular count ->
        require "centres" (List.contains count Landmarks.ballCounts) (fun () ->
            $"must be 5, 8, 16, 24, 120, 600 or a list of 4-vectors, not {count}")
        >> require "centres" (mesh.Lattice |> Option.forall (fun lattice -> lattice.Cells = 600)) (fun () ->
            "numbered sets of centres belong to the 600-cell; on this lattice give a list of 4-vectors")
    | Centres.Points vectors ->
        let isDirection (v: float[]) = v.Length = 4 && Polytope.dot v v > 1e-60 && Polytope.dot v v < 1e60

        require
            "centres"
            (vectors.Count >= 1 && vectors.Count <= Limits.Balls && Seq.forall isDirection vectors)
            (fun () -> $"needs from 1 to {Limits.Balls} vectors, each of four numbers that are not all zero")

let private onSphere (mesh: Mesh) (key: string) (what: string) : Check -> Check =
    require key (mesh.Points.Length > 0) (fun () ->
        $"{what} needs coordinates, and a facet list has none; use a 4OFF file or a built-in lattice")
    >> require key mesh.WrapsOrigin (fun () ->
        $"{what} pushes points out to the unit sphere, so the mesh must surround the origin without folding")

let private generalSet (s: GeneralScenario) (set: GeneralMasses) : Check =
    match set with
    | GeneralMasses.All(_, given) -> amount given None
    | GeneralMasses.Only(sites, chosen, given) -> indices s "only" sites chosen |> amount given
    | GeneralMasses.Table(sites, chosen, masses) ->
        match masses |> Seq.tryFindIndex (isMass >> not) with
        | Some row -> mass $"file.{row}" masses[row] None
        | None -> indices s "file" sites chosen
        |> require "file" (chosen.Count = masses.Count) (fun () -> "needs one mass for each index")
    | GeneralMasses.Dust total -> mass "total" total None
    | GeneralMasses.Balls(points, radius, given) ->
        None
        |> onSphere s.Mesh "at" "a ball"
        |> centres s.Mesh points
        |> positive "radius" (Nullable radius)
        |> amount given

/// The most numbers that a run may store for φ: 16 GB.
let private storedLimit = 2e9

let private general (s: GeneralScenario) : Check =
    let cells = siteCount s Sites.Cells
    let stored = if s.Until = Until.TimeSymmetry then 0.0 else float s.Samples * siteCount s Sites.Vertices

    None
    |> samples s.Samples
    |> lambda s.Lambda
    |> positive "max_length" s.MaxLength
    |> positive "max_hubble" s.MaxHubble
    |> require "until" (s.Until <> Until.BigBang) (fun () ->
        "the general model ends where the struts turn null; use null-struts or time-symmetry")
    |> require "subdivide" (s.Subdivide >= 1) (fun () -> $"must be a whole number from 1, not {s.Subdivide}")
    |> require "subdivide" (cells <= float Limits.Cells) (fun () ->
        $"gives {cells:G4} cells, and the limit is {Limits.Cells}")
    |> require "samples" (stored <= storedLimit) (fun () ->
        $"rows × vertices is {stored:G3}, and the limit is {storedLimit:G3}")
    |> (if s.Subdivide > 1 then onSphere s.Mesh "subdivide" "subdivision" else id)
    |> sets (generalSet s) s.Masses

/// The checks that cost little. Whether a ball holds a centroid is known only once the mesh is built.
let quick (scenario: Scenario) : SolveError option =
    match scenario with
    | Scenario.Regular s -> regular s
    | Scenario.Perturbed s -> perturbed s
    | Scenario.General s -> general s

let whole (scenario: Scenario) : SolveError option =
    match quick scenario, scenario with
    | None, Scenario.General s when s.Masses |> Seq.exists _.IsBalls ->
        match Problem.Create(s, Threading.CancellationToken.None) with
        | Error failure -> Some failure
        | Ok _ -> None
    | found, _ -> found
