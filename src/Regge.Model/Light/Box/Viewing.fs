/// What makes an observer in a box valid, and the rays and the beam that it asks for.
module internal Regge.Optics.Viewing

open System
open System.Collections.Generic
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

let private isVector (x: IReadOnlyList<float>) = x.Count = 3 && x |> Seq.forall (fun part -> abs part < 1e30)

let beamCount (observer: BoxObserver) : float =
    match observer.Directions with
    | null -> 12.0 * pown (float observer.Nside) 2
    | given -> float given.Count

let check (isBox: bool) (observer: BoxObserver) : Check -> Check =
    let redshifts, beam = Seq.toArray observer.Redshifts, observer.Beam.GetValueOrDefault 0.1

    let rays = beamCount observer

    let areDirections =
        match observer.Directions with
        | null -> true
        | given ->
            given.Count > 0
            && given |> Seq.forall (fun n -> isVector n && n |> Array.exists (fun x -> abs x > 1e-30))

    require "observer" isBox (fun () -> "light is traced only through a box, as in lattice: {box: 16}")
    >> require
        "observer.position"
        (isVector observer.Position && observer.Position |> Seq.forall (fun x -> abs x < 1e6))
        (fun () -> "needs three fractions of the box's sides")
    >> require "observer.directions" areDirections (fun () ->
        "needs at least one vector, each of three numbers that are not all zero")
    >> require "observer.nside" (observer.Nside >= 1) (fun () -> $"must be a whole number from 1, not {observer.Nside}")
    >> require "observer" (rays <= float Limits.Rays) (fun () ->
        $"has {rays:N0} rays, and the limit is {Limits.Rays:N0}")
    >> require
        "observer.redshifts"
        (redshifts.Length > 0 && redshifts |> Array.forall (fun z -> z >= 1e-6 && z <= 1e6))
        (fun () -> "needs at least one redshift, and each must be from 1e-6 to 1e6")
    >> require "observer.redshifts" ((Array.distinct redshifts).Length = redshifts.Length) (fun () ->
        "two of them are the same; give each once")
    >> require
        "observer.redshifts"
        (redshifts.Length <= 1000 && rays * float redshifts.Length <= float Limits.RayRows)
        (fun () -> $"there may be 1,000 redshifts, and {Limits.RayRows:N0} rays times redshifts")
    >> require "observer.beam" (beam >= 1e-6 && beam <= 1.0) (fun () ->
        $"is an angle from 1e-6 to 1 radian, not {beam}")

let directions (observer: BoxObserver) : Triple[] =
    match observer.Directions with
    | null -> Healpix.centres observer.Nside
    | given -> [| for n in given -> { X = n[0]; Y = n[1]; Z = n[2] }.Unit |]

/// A thin beam sees the hinges one at a time. The error of its distance is up to 2% times (H l/β)², where l is an edge, and is worst
/// along the lattice's own axes. `cellSize` is the largest H l along the rays, and this beam keeps the error near 0.1%.
let usualBeam (cellSize: float) : float = Math.Clamp(5.0 * cellSize, 0.005, 0.5)

/// A position more than a side from the origin is probably a length.
let wrapped (observer: BoxObserver) (cosmology: Cosmology option) : Warning list =
    let shown (place: float -> float) = String.Join(", ", observer.Position |> Seq.map (fun x -> $"{place x:G6}"))

    let advice =
        cosmology
        |> Option.fold (fun _ given -> $" If you mean Mpc/h, use position: [{shown (fun x -> x / given.Size)}].") ""

    [
        if observer.Position |> Seq.exists (fun x -> abs x > 1.0) then
            Warning(
                "position-wraps",
                $"The observer's position is in fractions of the box's sides, so [{shown id}] wraps round to [{shown (fun x -> x - floor x)}].{advice}"
            )
    ]

let narrowBeam (beam: float) (cellSize: float) : Warning list =
    [
        if 0.02 * pown (cellSize / beam) 2 > 0.01 then
            Warning(
                "narrow-beam",
                $"A beam of {beam:G3} radians is too narrow for cells that are {cellSize:G2} of the Hubble length, so the distances show the mesh. "
                + (if usualBeam cellSize > beam then
                       $"Use {usualBeam cellSize:G2}, or a finer mesh."
                   else
                       "Use a finer mesh.")
            )
    ]
