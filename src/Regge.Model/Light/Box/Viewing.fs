/// What makes an observer in a box valid, and the rays and the beam that it asks for.
module internal Regge.Optics.Viewing

open System
open System.Collections.Generic
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

let private isVector (x: IReadOnlyList<float>) = x.Count = 3 && x |> Seq.forall (fun part -> abs part < 1e30)

let private isPlace (x: IReadOnlyList<float>) = x.Count = 3 && x |> Seq.forall (fun part -> abs part < 1e6)

let private observerCount (observer: BoxObserver) : int =
    Option.ofObj observer.Positions
    |> Option.fold (fun _ -> _.Count) (observer.Count.GetValueOrDefault 1)

/// Of all the observers together.
let beamCount (observer: BoxObserver) : float =
    float (observerCount observer)
    * match observer.Directions with
      | null -> 12.0 * pown (float observer.Nside) 2
      | given -> float given.Count

/// The least and the greatest redshift to which H₀ is fitted.
let fitted (observer: BoxObserver) : float * float =
    Option.ofObj observer.Fit |> Option.fold (fun _ range -> range[0], range[1]) (0.0, 0.1)

let private several (observer: BoxObserver) : Check -> Check =
    let key, count =
        (if observer.Count.HasValue then "observer.count" else "observer.positions"), observerCount observer

    require key (isNull observer.Positions || not observer.Count.HasValue) (fun () ->
        "takes the place of positions; give one of them")
    >> require key (count >= 1 && count <= Limits.Observers) (fun () ->
        $"there may be from 1 to {Limits.Observers:N0} observers, and not {count}")
    >> require key (Option.ofObj observer.Positions |> Option.forall (Seq.forall isPlace)) (fun () ->
        "each needs three fractions of the box's sides")

let private survey (observer: BoxObserver) (matter: Matter) : Check -> Check =
    let hasRedshift (range: IReadOnlyList<float>) =
        observer.Redshifts |> Seq.exists (fun z -> z >= range[0] && z <= range[1])

    let range = Option.ofObj observer.Fit

    require
        "observer.fit"
        (range |> Option.forall (fun own -> own.Count = 2 && own[0] >= 0.0 && own[0] <= own[1]))
        (fun () -> "needs the least redshift and the greatest, as in [0.02, 0.15]")
    >> Option.orElseWith (fun () ->
        None
        |> require "observer.fit" (Option.forall hasRedshift range) (fun () ->
            $"""holds none of the observer's redshifts, which are {String.Join(", ", Seq.truncate 20 observer.Redshifts)}"""))
    >> require "observer.frame" (observer.Frame.IsMatter || matter.IsParticles) (fun () ->
        "cmb needs matter: particles. With the masses on the vertices the slices fall with them, and so mark no frame of rest")

let check (scenario: EvolvedScenario) (observer: BoxObserver) : Check -> Check =
    let redshifts, beam = Seq.toArray observer.Redshifts, observer.Beam.GetValueOrDefault 0.1

    let rays = beamCount observer

    let areDirections =
        match observer.Directions with
        | null -> true
        | given ->
            given.Count > 0
            && given |> Seq.forall (fun n -> isVector n && n |> Array.exists (fun x -> abs x > 1e-30))

    require "observer" (not (isNull scenario.Box)) (fun () ->
        "light is traced only through a box, as in lattice: {box: 16}")
    >> require "observer.position" (isPlace observer.Position) (fun () -> "needs three fractions of the box's sides")
    >> several observer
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
    >> survey observer scenario.Matter

/// A count of observers stand at ½ + i (1/g, 1/g², 1/g³), wrapped into the box, where g⁴ = g + 1. That is a Kronecker sequence, of which any
/// first few fill the box evenly.
let positions (observer: BoxObserver) : Triple[] =
    let root = 1.2207440846057596

    let step, triple =
        { X = 1.0 / root; Y = pown root -2; Z = pown root -3 },
        (fun (x: IReadOnlyList<float>) -> { X = x[0]; Y = x[1]; Z = x[2] })

    match observer.Positions with
    | null when observer.Count.HasValue ->
        Array.init observer.Count.Value (fun i ->
            Universes.Evolved.Flow.wrapped ({ X = 0.5; Y = 0.5; Z = 0.5 }.Plus(float i, step)))
    | null -> [| triple observer.Position |]
    | given -> [| for place in given -> triple place |]

let directions (observer: BoxObserver) : Triple[] =
    match observer.Directions with
    | null -> Healpix.centres observer.Nside
    | given -> [| for n in given -> { X = n[0]; Y = n[1]; Z = n[2] }.Unit |]

/// A thin beam sees the hinges one at a time. The error of its distance is up to 2% times (H l/β)², where l is an edge, and is worst
/// along the lattice's own axes. `cellSize` is the largest H l along the rays, and this beam keeps the error near 0.1%.
let usualBeam (cellSize: float) : float = Math.Clamp(5.0 * cellSize, 0.005, 0.5)

/// A position more than a side from the origin is probably a length.
let wrapped (observer: BoxObserver) (cosmology: Cosmology option) : Warning list =
    [
        for x in
            positions observer
            |> Array.filter (fun x -> max (abs x.X) (max (abs x.Y) (abs x.Z)) > 1.0)
            |> Array.truncate 1 do
            let shown (place: float -> float) = $"[{place x.X:G6}, {place x.Y:G6}, {place x.Z:G6}]"

            let advice =
                cosmology
                |> Option.fold
                    (fun _ given -> $" If you mean Mpc/h, use position: {shown (fun x -> x / given.Size)}.")
                    ""

            Warning(
                "position-wraps",
                $"The observer's position is in fractions of the box's sides, so {shown id} wraps round to {shown (fun x -> x - floor x)}.{advice}"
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
