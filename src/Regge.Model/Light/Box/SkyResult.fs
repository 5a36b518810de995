/// Makes a box's sky, its diagnostics and its warnings from the sightings of its beams.
module internal Regge.Optics.SkyResult

open Regge
open Regge.Numerics

let private beamAngle = Columns.number "beam" "angle β of the beams"

let private rayCount, focusedCount =
    Columns.number "rays" "rays", Columns.number "rays_focused" "beams that have passed a focus"

let private trueHubble, trueVacuum =
    Columns.number "hubble_true" "true H₀", Columns.number "omega_lambda_true" "true Ω_Λ"

/// Adds the numbers of a whole sky, and the columns of its rays. Hubble rates are in km/s/Mpc if there is a cosmology.
let layout (hasCosmology: bool) (dark: Layout) : Layout =
    let numbers = Array.append HubbleFit.columns [| trueHubble; trueVacuum; beamAngle; rayCount; focusedCount |]
    dark.WithLight(numbers, BoxSky.ColumnsOf hasCosmology)

/// Every beam and redshift that has a sighting.
let private seen (count: int) (sightings: Sightings) : seq<int * int> =
    seq {
        for beam in 0 .. count - 1 do
            for stop in 0 .. sightings.Reached beam - 1 -> beam, stop
    }

let sky
    (observer: BoxObserver)
    (cosmology: Cosmology option)
    (directions: Triple[])
    (smooth: LightCone)
    (sightings: Sightings)
    : BoxSky =
    let rowOf (beam: int, stop: int) =
        let n, z, found = directions[beam], sightings.Redshifts[stop], sightings.At(beam, stop)

        [|
            yield! [ float beam; n.X; n.Y; n.Z; found.Lookback; z; found.Distance ]
            for given in Option.toList cosmology do
                found.Distance * pown (1.0 + z) 2 * given.LengthUnit
            found.Focused
        |]

    let shellOf (stop: int, z: float) =
        let distances =
            Array.init directions.Length (fun beam ->
                if sightings.Reached beam > stop then sightings.At(beam, stop).Distance else nan)

        smooth.TimeOf z
        |> Option.filter (fun _ -> distances |> Array.exists System.Double.IsFinite)
        |> Option.map (fun time -> SkyShell(z, smooth.Distance time, distances))

    BoxSky(
        cosmology.IsSome,
        seen directions.Length sightings |> Seq.map rowOf,
        directions |> Array.map (fun n -> [| n.X; n.Y; n.Z |]),
        (if isNull observer.Directions then Some observer.Nside else None),
        sightings.Redshifts |> Array.indexed |> Array.choose shellOf
    )

let private focused (count: int) (sightings: Sightings) : int =
    seen count sightings
    |> Seq.filter (fun at -> (sightings.At at).Focused > 0.0)
    |> Seq.distinctBy fst
    |> Seq.length

/// An astronomer would leave out a source whose beam has passed a focus.
let numbers
    (scenario: EvolvedScenario)
    (directions: Triple[], beam: float)
    (smooth: LightCone)
    (sightings: Sightings)
    : (string * float) list =
    let hubble = smooth.Hubble smooth.Now
    let vacuum = scenario.Lambda / (3.0 * hubble * hubble)

    let unit =
        match scenario.Cosmology with
        | null -> 1.0
        | cosmology -> Cosmology.SpeedUnit * cosmology.ReducedHubble / cosmology.LengthUnit

    let sources: HubbleFit.Source[] =
        [|
            for ray, stop in seen directions.Length sightings do
                if sightings.At(ray, stop).Focused = 0.0 && sightings.At(ray, stop).Distance > 0.0 then
                    {
                        Direction = directions[ray]
                        Redshift = sightings.Redshifts[stop]
                        Distance = sightings.At(ray, stop).Distance
                    }
        |]

    [
        if hubble > 0.0 then
            yield! HubbleFit.diagnostics vacuum sources
            trueVacuum, vacuum
        trueHubble, hubble
        beamAngle, beam
        rayCount, float directions.Length
        focusedCount, float (focused directions.Length sightings)
    ]
    |> List.map (fun (column, value) ->
        column.Name,
        (if List.contains column [ fst HubbleFit.hubble; snd HubbleFit.hubble; trueHubble ] then
             unit * value
         else
             value))

/// The mesh has no flow within a cube, whose side is `cube` on the observer's slice.
let private nearSources (cube: float, smooth: LightCone) (redshifts: float[]) : Warning list =
    let comoving (time: float) = smooth.Distance time * smooth.Stretch time
    let near = redshifts |> Array.filter (smooth.TimeOf >> Option.exists (fun time -> comoving time < cube))

    [
        if near.Length > 0 then
            Warning(
                "near-sources",
                $"The sources up to z = {Array.last near} are less than one cube from the observer. The mesh has no structure that small, so they "
                + "move almost as the observer does, and their scatter and the fitted H₀ mean little. Look further, or use smaller cubes."
            )
    ]

let warnings (count: int) (cube: float, smooth: LightCone) (sightings: Sightings) : Warning list =
    let redshifts, reached = sightings.Redshifts, Array.init count sightings.Reached

    // Opposite rays meet once each has gone half a side.
    let repeated =
        seen count sightings
        |> Seq.filter (fun at -> (sightings.At at).Crossings > 0.5)
        |> Seq.map snd
        |> Seq.fold min redshifts.Length

    let most = seen count sightings |> Seq.fold (fun most at -> max most (sightings.At at).Crossings) 0.0

    [
        if Array.min reached < redshifts.Length then
            let short = reached |> Array.filter (fun own -> own = Array.min reached) |> Array.length
            let which = if short = count then "Every ray reaches" else $"{short} of the {count} rays reach"

            Warning(
                "before-first-slice",
                $"{which} the first slice before z = {redshifts[Array.min reached]}, and so there are no such rows from there on. Start the universe earlier, or look less far."
            )
        if repeated < redshifts.Length then
            Warning(
                "box-repeats",
                $"By z = {redshifts[repeated]} the sphere of sources is wider than the box, and in the end it is {2.0 * most:F1} times as wide. "
                + "Rays meet the same structure more than once, so the sky repeats itself. A larger box looks further."
            )
        yield! nearSources (cube, smooth) redshifts
        if focused count sightings > 0 then
            Warning(
                "focused-beams",
                $"{focused count sightings} of the {count} beams pass through a focus, after which a source has several images and its distance means little. "
                + "Their rows have focused = 1, and the fits leave them out."
            )
    ]
