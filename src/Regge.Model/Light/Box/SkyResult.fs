/// Makes a box's skies, their diagnostics and their tables from a survey.
module internal Regge.Optics.SkyResult

open System
open Regge
open Regge.Numerics
open Regge.Universes.Evolved

let private beamAngle = Columns.number "beam" "angle β of the beams"

let private rayCount, focusedCount =
    Columns.number "rays" "rays", Columns.number "rays_focused" "beams that have passed a focus"

let private trueHubble, trueVacuum =
    Columns.number "hubble_true" "true H₀", Columns.number "omega_lambda_true" "true Ω_Λ"

let private observerCount, spread, spreadError =
    Columns.number "observers" "observers",
    Columns.number "hubble_spread" "spread of the fitted H₀",
    Columns.number "hubble_spread_error" "error of the spread of the fitted H₀"

/// Adds the numbers of a whole sky, the columns of its rays, and the tables of several observers.
let layout (hasCosmology: bool) (observer: BoxObserver) (dark: Layout) : Layout =
    let numbers =
        [|
            yield! HubbleFit.columns
            yield! [ trueHubble; trueVacuum; beamAngle; rayCount; focusedCount ]
            if observer.IsSeveral then
                yield! [ observerCount; spread; spreadError ]
        |]

    dark.WithLight(
        numbers,
        BoxSky.ColumnsFor(hasCosmology, observer.IsSeveral),
        [|
            if observer.IsSeveral then
                yield! [ observerCount.Name; HubbleSpread.name ]
        |]
    )

let private parts (x: Triple) : float[] = [| x.X; x.Y; x.Z |]

/// The luminosity distances, the residual of the distance modulus, and the source's place and velocity, in a survey's units.
let private inCosmology (survey: Survey) (cosmology: Cosmology) : int -> Sighting -> float * float[] =
    let redshifts, smooth = survey.Sightings.Redshifts, survey.Smooth
    let luminous (z: float) (distance: float) = distance * pown (1.0 + z) 2 * cosmology.LengthUnit

    // A source's own motion can give it a redshift from just before the first slice.
    let expected =
        redshifts
        |> Array.map (fun z ->
            smooth.TimeOf z
            |> Option.fold (fun _ -> smooth.Distance) (HubbleFit.distanceIn survey.Vacuum z / survey.Hubble)
            |> luminous z)

    fun stop found ->
        let distance, u =
            luminous redshifts[stop] found.Distance,
            found.Velocity.Times(smooth.Stretch(smooth.Now - found.Lookback) / survey.HalfCube)

        distance,
        [|
            5.0 * log10 (distance / expected[stop])
            expected[stop]
            yield! parts (found.Place.Times cosmology.Size)
            yield! parts (u.Times(Cosmology.SpeedUnit / sqrt (1.0 + u.Dot u)))
        |]

let private skies (survey: Survey) : BoxSky[] =
    let redshifts, count, sightings = survey.Sightings.Redshifts, survey.Directions.Length, survey.Sightings

    let more, directions =
        survey.Setup.Cosmic |> Option.map (_.Cosmology >> inCosmology survey), Array.map parts survey.Directions

    let smoothDistances = redshifts |> Array.map (survey.Smooth.TimeOf >> Option.map survey.Smooth.Distance)

    let skyOf (observer: int) (position: Triple) =
        let number = Some observer |> Option.filter (fun _ -> survey.Observer.IsSeveral)

        let rowOf (ray: int, stop: int, found: Sighting) =
            [|
                yield! Option.toList number |> List.map float
                yield! [ float ray; yield! directions[ray]; found.Lookback; redshifts[stop]; found.Distance ]
                match more |> Option.map (fun describe -> describe stop found) with
                | Some(distance, rest) -> yield! [ distance; found.Focused; yield! rest ]
                | None -> found.Focused
            |]

        let shellOf (stop: int, z: float) =
            let distances =
                [|
                    for beam in observer * count .. (observer + 1) * count - 1 ->
                        if sightings.Reached beam > stop then sightings.At(beam, stop).Distance else nan
                |]

            smoothDistances[stop]
            |> Option.filter (fun _ -> distances |> Array.exists Double.IsFinite)
            |> Option.map (fun smooth -> SkyShell(z, smooth, distances))

        BoxSky(
            more.IsSome,
            number,
            parts (Flow.wrapped position),
            survey.SeenBy observer |> Seq.map rowOf,
            directions,
            (if isNull survey.Observer.Directions then Some survey.Observer.Nside else None),
            redshifts |> Array.indexed |> Array.choose shellOf
        )

    Array.mapi skyOf survey.Positions

/// The fits that every observer has, each with its value for all of them.
let private fits (survey: Survey) : (Column * float[]) list =
    let own = Array.create survey.Positions.Length []

    Chunks.run (if survey.Hubble > 0.0 then own.Length else 0) (fun observer ->
        own[observer] <-
            HubbleFit.diagnostics (survey.Vacuum, Viewing.fitted survey.Observer) (survey.Sources observer))

    [
        for column in HubbleFit.columns do
            let unit =
                if column = fst HubbleFit.hubble || column = snd HubbleFit.hubble then
                    survey.RateUnit
                else
                    1.0

            let values = own |> Array.choose (List.tryFind (fst >> (=) column)) |> Array.map (snd >> (*) unit)

            if values.Length = own.Length then
                column, values
    ]

/// The fits of many observers are summed up by their means, with the standard errors of those.
let private overObservers (found: (Column * float[]) list) : (Column * float) list =
    [
        for column, values in found do
            for value, error in [ HubbleFit.hubble; HubbleFit.dipole; HubbleFit.omega ] do
                if column = value then
                    value, Array.average values
                    error, fst (HubbleSpread.spreadOf values) / sqrt (float values.Length)

            if column = fst HubbleFit.hubble then
                spread, fst (HubbleSpread.spreadOf values)
                spreadError, snd (HubbleSpread.spreadOf values)
    ]

/// Each observer's place, in the unit of Setup.Side, and its fits.
let private observers (survey: Survey) (found: (Column * float[]) list) : Table =
    let rowOf (observer: int) (position: Triple) =
        [|
            float observer
            yield! parts ((Flow.wrapped position).Times survey.Setup.Side)
            for _, values in found do
                values[observer]
        |]

    let columns = [| Columns.number "observer" "observer"; yield! BoxSky.Motion[..2]; yield! List.map fst found |]
    Table(observerCount.Name, columns, 100.0, Array.mapi rowOf survey.Positions)

/// Adds the skies, their numbers, tables and warnings to a solution. `even` is the same survey in even dust.
let addTo (solution: Solution) (survey: Survey) (even: Survey option) : Solution =
    let found, count, isSeveral = fits survey, survey.Positions.Length, survey.Observer.IsSeveral

    let numbers =
        [
            yield!
                if count > 1 then
                    overObservers found
                else
                    found |> List.map (fun (column, values) -> column, values[0])
            if survey.Hubble > 0.0 then
                trueVacuum, survey.Vacuum
            trueHubble, survey.Hubble * survey.RateUnit
            beamAngle, survey.Beam
            rayCount, float survey.Beams
            focusedCount, float (Seq.init count survey.Focused |> Seq.sum)
            if isSeveral then
                observerCount, float count
        ]

    let theory =
        (survey.Setup.Cosmic, solution.Cosmos)
        ||> Option.map2 (fun box cosmos ->
            ParticleSpectrum.withSpectrum
                box
                (solution.Tables |> List.find (fun table -> table.Name = VertexSpectrum.name)),
            cosmos)

    { solution with
        Layout = layout survey.Setup.Cosmic.IsSome survey.Observer solution.Layout
        BoxSkies = skies survey
        Diagnostics = solution.Diagnostics @ [ for column, value in numbers -> column.Name, value ]
        Tables =
            solution.Tables
            @ [
                if isSeveral then
                    yield! [ observers survey found; HubbleSpread.table survey theory even ]
            ]
        Warnings = solution.Warnings @ SkyWarnings.all survey
    }
