/// What is not to be believed of the sky in a box.
module internal Regge.Optics.SkyWarnings

open Regge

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

let all (survey: Survey) : Warning list =
    let count, redshifts = survey.Beams, survey.Sightings.Redshifts

    let reached, seen =
        Array.init count survey.Sightings.Reached, Seq.collect survey.SeenBy (seq { 0 .. survey.Positions.Length - 1 })

    let focused = Seq.init survey.Positions.Length survey.Focused |> Seq.sum

    // Opposite rays meet once each has gone half a side.
    let repeated =
        seen
        |> Seq.fold
            (fun least (_, stop, found) -> if found.Crossings > 0.5 then min least stop else least)
            redshifts.Length

    let most = seen |> Seq.fold (fun most (_, _, found) -> max most found.Crossings) 0.0

    [
        yield! Viewing.wrapped survey.Observer (survey.Setup.Cosmic |> Option.map _.Cosmology)
        yield! Viewing.narrowBeam survey.Beam survey.CellSize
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
        yield! nearSources (survey.Cube, survey.Smooth) redshifts
        if focused > 0 then
            Warning(
                "focused-beams",
                $"{focused} of the {count} beams pass through a focus, after which a source has several images and its distance means little. "
                + "Their rows have focused = 1, and the fits leave them out."
            )
    ]
