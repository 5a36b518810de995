/// What makes an evolved scenario valid, as far as that shows without its mesh.
module internal Regge.Universes.Evolved.Validation

open System.Collections.Generic
open Regge
open Regge.Universes
open Regge.Universes.Requirements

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
    | Start.Metric _ -> inBox "start.metric"
    | Start.Particles given ->
        inBox "start.particles"
        |> require "start.particles" (given.Count > 0) (fun () -> "needs at least one particle")
        |> Option.orElseWith (fun () ->
            let box = nonNull s.Box

            None
            |> require "lattice" (box.X = box.Y && box.Y = box.Z) (fun () ->
                $"a start from particles needs a cubic box, as in {{box: 8}}, and this has {box}"))

/// The last row's time, against the step.
let duration (s: EvolvedScenario) (maxTime: float) : Check -> Check =
    require "step" (not s.Step.HasValue || maxTime / s.Step.Value <= float Limits.Steps) (fun () ->
        $"max_time is {maxTime / s.Step.Value:G3} such steps, and the limit is {Limits.Steps}")

let softeningWithinCube (box: Box) (particles: float) (spacings: float) : Check -> Check =
    let cube = System.Math.Cbrt particles / float box.X

    require "softening" (particles = 0.0 || spacings <= cube * (1.0 + 1e-12)) (fun () ->
        $"{spacings} mean spacings is wider than a cube, which is {cube:G3} of them. The usual value is 0.1")

let private softening (setup: Setup) (spacings: float) : Check -> Check =
    let box = defaultArg (Option.ofObj setup.Scenario.Box) (Box(1, 1, 0))

    require "softening" (setup.Particles > 0.0 && box.X = box.Y && box.Y = box.Z) (fun () ->
        "the force below the mesh needs a cubic box of particles, as in lattice: {box: 8} with matter: particles")
    >> require "softening" (spacings >= 1e-3) (fun () ->
        $"must be positive, and at least 0.001 of the particles' mean spacing, not {spacings}. For the mesh's gravity alone, use softening: none")
    >> softeningWithinCube box setup.Particles spacings

let private geometry (setup: Setup) (given: BoxGeometry) : Check -> Check =
    let box, radii =
        defaultArg (Option.ofObj setup.Scenario.Box) (Box(1, 1, 0)), Option.ofObj given.Radii |> Option.map Seq.toArray

    let least, most = setup.Side / float box.X, setup.Side / 2.0

    let wrong =
        radii
        |> Option.bind (Array.tryFind (fun radius -> not (radius >= least * (1.0 - 1e-3) && radius <= most)))

    require "geometry" (setup.Particles > 0.0 && box.X = box.Y && box.Y = box.Z) (fun () ->
        "needs a cubic box of particles, as in lattice: {box: 8} with matter: particles")
    >> require "geometry.radii" wrong.IsNone (fun () ->
        $"each must be from a cube's side, which is {least:G4}, to half the box's, which is {most:G4}, and {wrong.Value} is not. They are "
        + (if setup.Cosmic.IsSome then "in Mpc/h" else "fractions of the side"))
    >> require
        "geometry.radii"
        (radii
         |> Option.forall (fun own -> own.Length >= 1 && own.Length <= 100 && (Array.distinct own).Length = own.Length))
        (fun () -> "needs from 1 to 100 radii, each given once")

let private plain (setup: Setup) : Check =
    let s, space = setup.Scenario, setup.Space
    let cells, vertices = space.Count Sites.Cells, space.Count Sites.Vertices

    // By Euler's formula a closed 3-manifold has as many edges as cells and vertices together.
    let valuesOf (field: Field) =
        float field.Components
        * match field.Support with
          | Support.Vertices -> vertices
          | Support.Edges -> cells + vertices
          | Support.Cells -> cells
          | Support.Particles -> setup.Particles

    let ofRow = Array.sumBy valuesOf setup.Fields

    None
    |> samples s.Samples
    |> lambda s.Lambda
    |> positive "max_time" s.MaxTime
    |> positive "step" s.Step
    |> require "hubble" (isOrdinary Limits.Magnitude setup.Hubble) (fun () ->
        $"must be 0, or from 1e-30 to 1e30 in size, not {setup.Hubble}")
    |> require "hubble" (s.Start.GivesMatter || not s.Hubble.HasValue) (fun () ->
        "start takes the place of hubble; give one of them")
    |> SpaceValidation.check (12 * Limits.BoxCubes) space
    |> setup.Matter.Check s
    // A row of a large box is itself many gigabytes.
    |> stored "the values on a slice" (float s.Samples * ofRow) (if isNull s.Box then 0.0 else 32.0 * ofRow)
    |> Option.orElseWith (fun () -> start s)
    |> Option.foldBack (softening setup) setup.Softening
    |> Option.foldBack (geometry setup) (Option.ofObj s.Geometry)
    |> require "max_time" (s.Start.GivesMatter || s.MaxTime.HasValue) (fun () ->
        "must be given with start, which has no FLRW universe to set it")
    |> duration s (s.MaxTime.GetValueOrDefault())

/// Whether some processes can share a valid scenario. A layer is at least two cubes thick, and a process that has none can help only with the force below the mesh.
let sharing (setup: Setup) (processes: int) : Check =
    match setup.Scenario.Box with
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
        |> require "lattice" (processes <= pairs || setup.Softening.IsSome) (fun () ->
            $"a box of {box} has room for at most {pairs} processes, as each needs a layer two cubes thick along x, and this was started as {processes}")
        |> require "lattice" (fits processes) (fun () ->
            $"one process can hold at most {Limits.LayerCubes:N0} cubes, "
            + match seq { 1..pairs } |> Seq.tryFind fits with
              | Some least ->
                  $"so a box of {box} must be shared among at least {least}, as in: mpiexec -n {least} regge run"
              | None -> $"and even the thinnest layer of a box of {box} has more. Make x its longest side")

/// `given` is the scenario before it was resolved.
let check (given: EvolvedScenario) (setup: Setup) : Check =
    setup.Cosmic
    |> Option.bind (CosmologyChecks.check given)
    |> Option.orElseWith (fun () -> plain setup)
