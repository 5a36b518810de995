/// What makes a cosmology valid.
module internal Regge.Universes.Evolved.CosmologyChecks

open System
open Regge
open Regge.Universes.Requirements

let private within (key: string) (least: float, most: float) (value: float) : Check -> Check =
    require ("cosmology." + key) (value >= least && value <= most) (fun () ->
        $"must be from {least} to {most}, not {value}")

let private table (cosmology: Cosmology) (cubes: int) (given: Spectrum) : Check =
    let k, key = given.K, "cosmology.spectrum"

    let least, most =
        2.0 * Math.PI / cosmology.Size, Math.PI * sqrt (float cubes * float cubes - 4.0) / cosmology.Size

    let isUsable (x: float) = x > 0.0 && isOrdinary 1e100 x

    let ofRow (row: int) =
        None
        |> require $"{key}.{row}" (isUsable k[row]) (fun () -> $"a wave number must be positive, not {k[row]}")
        |> require $"{key}.{row}" (isUsable given.Power[row]) (fun () ->
            $"a power must be positive, not {given.Power[row]}")
        |> require $"{key}.{row}" (row = 0 || log k[row] > log k[row - 1]) (fun () ->
            $"the wave numbers must rise from row to row, and {k[row]} follows {k[row - 1]}. Give one spectrum, in order")

    None
    |> require key (k.Count = given.Power.Count && k.Count >= 2) (fun () ->
        "needs at least two wave numbers, and a power for each")
    |> Option.orElseWith (fun () -> seq { 0 .. k.Count - 1 } |> Seq.tryPick ofRow)
    |> Option.orElseWith (fun () ->
        let range = $"this table runs from k = {k[0]:G4} to {k[k.Count - 1]:G4} h/Mpc"

        None
        |> require key (k[0] <= least && k[k.Count - 1] >= most) (fun () ->
            $"{range}, but the box has modes from {least:G4} to {most:G4}, and a spectrum is never extrapolated. Compute a wider one")
        |> require "cosmology.sigma_8" (not cosmology.Sigma8.HasValue || LinearPower.SpansSigma8 given) (fun () ->
            $"{range}, and needs 0.01 to 1 for its σ₈ to be known. Compute a wider one, or leave out sigma_8"))

let private redshifts (cosmology: Cosmology) : Check -> Check =
    let later = cosmology.RowRedshifts |> Seq.tail |> Seq.toArray
    let wrong = later |> Array.tryFind (fun z -> not (z >= 0.0 && z < cosmology.StartRedshift))

    require "cosmology.redshifts" (later.Length > 0 && later.Length < 10_000) (fun () ->
        "needs from 1 to 9,999 redshifts")
    >> require "cosmology.redshifts" wrong.IsNone (fun () ->
        $"each must be at least 0 and below the start's {cosmology.StartRedshift}, and {wrong.Value} is not")
    >> require
        "cosmology.redshifts"
        (cosmology.RowRedshifts
         |> Seq.pairwise
         |> Seq.forall (fun (a, b) -> 1.0 + a > (1.0 + b) * (1.0 + 1e-9)))
        (fun () -> "two of them are the same; give each once")

let private particles (box: Box) (along: int) : Check -> Check =
    let key = "cosmology.particles"

    require key (along >= 4 && along <= Limits.ParticlesAlong) (fun () ->
        $"is the number along a side, from 4 to {Limits.ParticlesAlong}, and not {along}"
        + (if along > Limits.ParticlesAlong then
               ". More would need over 100 GB of memory in every process"
           else
               ""))
    >> require key (along % 2 = 0) (fun () -> $"must be even, as {along - 1} and {along + 1} are")
    >> require key (along >= box.X) (fun () ->
        $"{along}³ particles are fewer than the mesh's {box}. Use at least {2 * box.X}, or leave out lattice")

let private initialConditions (cosmic: CosmicBox) (given: IInitialConditions) : Check -> Check =
    let key, cosmology = "cosmology.initial_conditions", cosmic.Cosmology

    require key (not cosmology.Particles.HasValue && isNull cosmology.Spectrum) (fun () ->
        "takes the place of particles and spectrum; leave those out")
    >> require key (not cosmology.KMax.HasValue && cosmology.Phases = Phases.Normal) (fun () ->
        "has its own modes, so k_max and phases cannot change them")
    >> require key (cosmic.Points >= 4 && cosmic.Points <= Limits.ParticlesAlong) (fun () ->
        $"must have from 4³ to {Limits.ParticlesAlong}³ particles, and these are {given.Count:N0}")
    >> require "lattice" (cosmic.Points >= cosmic.Cubes) (fun () ->
        $"the {given.Count:N0} particles are too few for a mesh of {cosmic.Box}. Use at most {cosmic.Points} along a side, or leave out lattice")

/// The scenario is as it was given.
let check (s: EvolvedScenario) (cosmic: CosmicBox) : Check =
    let cosmology, box = cosmic.Cosmology, cosmic.Box
    let fundamental = 2.0 * System.Math.PI / cosmology.Size
    let isAlone = not (s.Hubble.HasValue || s.MaxTime.HasValue) && s.Lambda = 0.0 && s.Start.IsMasses

    None
    |> require "cosmology" isAlone (fun () -> "takes the place of hubble, lambda, max_time and start; leave those out")
    |> require "lattice" (box.X = box.Y && box.Y = box.Z) (fun () ->
        $"a cosmological box must be a cube, as in {{box: 16}}, and this has {box}")
    |> match cosmic.Given with
       | Some given -> initialConditions cosmic given
       | None -> Option.foldBack (particles box) cosmic.Particles
    |> within "size" (1e-2, 1e6) cosmology.Size
    |> within "omega_m" (0.01, 10.0) cosmology.OmegaMatter
    |> require "cosmology.h" (not (cosmology.ReducedHubble >= 10.0 && cosmology.ReducedHubble <= 200.0)) (fun () ->
        $"is H₀ over 100 km/s/Mpc. For H₀ = {cosmology.ReducedHubble}, use h: {cosmology.ReducedHubble / 100.0:G6}")
    |> within "h" (0.1, 2.0) cosmology.ReducedHubble
    |> within "sigma_8" (1e-12, 100.0) (cosmology.Sigma8.GetValueOrDefault 1.0)
    |> within "start_redshift" (1e-3, 1e4) cosmology.StartRedshift
    |> require "cosmology.k_max" (cosmology.KMax.GetValueOrDefault infinity >= fundamental) (fun () ->
        $"{cosmology.KMax.Value} would leave no mode, as the box's longest wave has k = {fundamental:G4} h/Mpc")
    |> redshifts cosmology
    |> match cosmology.Spectrum with
       | _ when cosmic.Given.IsSome -> id
       | null ->
           within "n_s" (0.0, 2.0) cosmology.SpectralIndex
           >> require
               "cosmology.omega_b"
               (cosmology.OmegaBaryon >= 1e-6 && cosmology.OmegaBaryon < cosmology.OmegaMatter)
               (fun () ->
                   $"the baryons are part of the matter, so this must be from 1e-6 to below omega_m, not {cosmology.OmegaBaryon}")
       | given -> Option.orElseWith (fun () -> if box.X < 4 then None else table cosmology cosmic.Points given)
