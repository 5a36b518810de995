/// What makes an evolved scenario valid, as far as that shows without its mesh.
module internal Regge.Universes.Evolved.Validation

open System.Collections.Generic
open Regge
open Regge.Universes
open Regge.Universes.Requirements

/// H on the first slice of a start from masses.
let hubbleOf (s: EvolvedScenario) : float = s.Hubble.GetValueOrDefault(if isNull s.Box then 0.0 else 1.0)

let private table
    (u: IReadOnlyList<int>)
    (v: IReadOnlyList<int>)
    (lengths: IReadOnlyList<float>)
    (rates: IReadOnlyList<float>)
    : Check =
    None
    |> require "start.file" (List.forall ((=) u.Count) [ v.Count; lengths.Count; rates.Count ]) (fun () ->
        "needs two vertices, a length and a rate for each edge")
    |> Option.orElseWith (fun () ->
        seq { 0 .. u.Count - 1 }
        |> Seq.tryFind (fun row ->
            not (lengths[row] > 0.0 && isOrdinary Limits.Magnitude lengths[row] && abs rates[row] <= Limits.Magnitude))
        |> Option.map (fun row ->
            let problem =
                $"a length is from 1e-30 to 1e30, and a rate at most 1e30 in size, not {lengths[row]} and {rates[row]}"

            SolveError.BadInput($"start.file.{row}", problem)))

let private start (s: EvolvedScenario) : Check =
    let inBox (key: string) =
        require key (not (isNull s.Box)) (fun () -> "this start needs a box, as in lattice: {box: 16}") None

    match s.Start with
    | Start.Masses -> None
    | Start.Rates(x, y, z) ->
        inBox "start.rates"
        |> require "start.rates" (List.forall (isOrdinary Limits.Magnitude) [ x; y; z ]) (fun () ->
            "each rate must be 0, or from 1e-30 to 1e30 in size")
    | Start.Wave amplitude ->
        inBox "start.wave"
        |> require "start.wave" (abs amplitude < 1.0) (fun () ->
            $"the amplitude is a relative change in the metric, below 1 in size, not {amplitude}")
    | Start.Edges(u, v, lengths, rates) -> table u v lengths rates

let private isInCells (set: GeneralMasses) : Check =
    match set with
    | GeneralMasses.All(Sites.Vertices, _)
    | GeneralMasses.Only(Sites.Vertices, _, _)
    | GeneralMasses.Table(Sites.Vertices, _, _) ->
        let problem =
            "a particle starts inside a cell, and cannot sit on a vertex. Use cells, dust or balls, or else matter: vertices"

        Some(SolveError.BadInput("at", problem))
    | _ -> None

let private particles (s: EvolvedScenario) : Check -> Check =
    require "start" s.Start.IsMasses (fun () ->
        "particles are made from masses, and start gives only a geometry. Use masses and hubble, or else matter: vertices")
    >> require "shift" (s.Shift <> Shift.Geodesic) (fun () ->
        "geodesic needs mass on the vertices to hold them, and with particles they have none. Use normal")
    >> sets isInCells s.Masses

/// The last row's time, against the step.
let duration (s: EvolvedScenario) (maxTime: float) : Check -> Check =
    require "step" (not s.Step.HasValue || maxTime / s.Step.Value <= float Limits.Steps) (fun () ->
        $"max_time is {maxTime / s.Step.Value:G3} such steps, and the limit is {Limits.Steps}")

let private plain (s: EvolvedScenario) : Check =
    let space = Space.Of s
    let cells, vertices = space.Count Sites.Cells, space.Count Sites.Vertices

    // By Euler's formula a closed 3-manifold has as many edges as cells and vertices together.
    let edges = cells + vertices

    // A row of a large box is itself many gigabytes.
    let fields (each: string) (ofRow: float) =
        stored each (float s.Samples * ofRow) (if isNull s.Box then 0.0 else 32.0 * ofRow)

    None
    |> samples s.Samples
    |> lambda s.Lambda
    |> positive "max_time" s.MaxTime
    |> positive "step" s.Step
    |> require "hubble" (isOrdinary Limits.Magnitude (hubbleOf s)) (fun () ->
        $"must be 0, or from 1e-30 to 1e30 in size, not {hubbleOf s}")
    |> require "hubble" (s.Start.IsMasses || not s.Hubble.HasValue) (fun () ->
        "start takes the place of hubble; give one of them")
    |> SpaceValidation.check (12 * Limits.BoxCubes) space
    |> (if s.Matter = Matter.Particles then
            particles s >> fields "(2 edges + 2 vertices + 8 cells)" (2.0 * (edges + vertices) + 8.0 * cells)
        else
            fields "(2 edges + vertices)" (2.0 * edges + vertices))
    |> Option.orElseWith (fun () -> start s)
    |> require "max_time" (s.Start.IsMasses || s.MaxTime.HasValue) (fun () ->
        "must be given with start, which has no FLRW universe to set it")
    |> duration s (s.MaxTime.GetValueOrDefault())
    |> Option.foldBack (Optics.Viewing.check (not (isNull s.Box))) (Option.ofObj s.Observer)

/// Whether some processes can share a valid scenario, with its cosmology resolved. Each needs a layer at least two cubes thick.
let sharing (s: EvolvedScenario) (processes: int) : Check =
    match s.Box with
    | Null ->
        None
        |> require "lattice" (processes = 1) (fun () ->
            $"only a box can be shared among processes, and this was started as {processes}. Run it as one")
    | NonNull box ->
        let pairs = box.X / 2

        let fits (count: int) =
            float (min box.X (2 * Numerics.Chunks.countOf count pairs + 2)) * float box.Y * float box.Z
            <= float Limits.LayerCubes

        None
        |> require "lattice" (processes <= pairs) (fun () ->
            $"a box of {box} has room for at most {pairs} processes, as each needs a layer two cubes thick along x, and this was started as {processes}")
        |> require "lattice" (fits processes) (fun () ->
            $"one process can hold at most {Limits.LayerCubes:N0} cubes, "
            + match seq { 1..pairs } |> Seq.tryFind fits with
              | Some least ->
                  $"so a box of {box} must be shared among at least {least}, as in: mpiexec -n {least} regge run"
              | None -> $"and even the thinnest layer of a box of {box} has more. Make x its longest side")

let check (s: EvolvedScenario) : Check =
    Option.ofObj s.Cosmology
    |> Option.bind (Setup.check s)
    |> Option.orElseWith (fun () -> plain (Setup.resolve s))
