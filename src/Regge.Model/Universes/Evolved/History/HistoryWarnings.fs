/// The warnings of an evolved history, apart from that of an early end.
module internal Regge.Universes.Evolved.HistoryWarnings

open Regge
open Regge.Numerics
open Regge.Universes

let private value (column: Column) (row: Row) : float = row[column.Name]

/// Momenta from rates leave out the deficits' term, δHl/8, and those of higher order in Hl. On the 600-cell that puts H
/// 6% wrong, and on the 5-cell it turns H's sign. `given` is the first slice with the rates that the start gives.
let private missedRates (given: Level) (found: float) : Warning list =
    [
        if abs (found - given.Hubble) > 0.02 * sqrt (given.ExtrinsicSquared / 3.0) + 1e-9 / given.Longest then
            Warning(
                "coarse-start",
                $"The start's rates give H = {given.Hubble:G4}, but the history sets off with H = {found:G4}. Rates become momenta "
                + "accurately only where the deficits and H l are small. Use a finer mesh, or start from masses."
            )
    ]

/// A wave of density grows too slowly by about 4/n², where its wavelength is n cubes. This many keep that to 6%.
let private cubesPerWave = 8.0

/// The shortest wave of the start, if a box has too few cubes for it. A ball counts as a wave of twice its diameter.
let private coarseWave (scenario: EvolvedScenario) (box: Box) : Warning list =
    let ofMode (mode: Mode) =
        let perCube = sqrt (Chunks.sumWithin 0 3 (fun axis -> (float mode.K[axis] / float box.Counts[axis]) ** 2.0))
        $"The mode [{mode.K[0]}, {mode.K[1]}, {mode.K[2]}] has a wavelength of {1.0 / perCube:G3} cubes", 1.0 / perCube

    let waves =
        [
            if scenario.Start.IsWave then
                $"The gravitational wave has a wavelength of {box.X} cubes", float box.X
            for set in (Space.Of scenario).Masses do
                match set with
                | GeneralMasses.ModulatedDust(_, modes) ->
                    yield! modes |> Seq.filter (fun mode -> mode.Amplitude <> 0.0) |> Seq.map ofMode
                | GeneralMasses.Balls(_, radius, _) ->
                    $"A ball has a radius of {radius * float box.X:G3} cubes", 4.0 * radius * float box.X
                | _ -> ()
        ]

    [
        if not waves.IsEmpty then
            let words, cubes = List.minBy snd waves

            if cubes < cubesPerWave - 1e-9 then
                let needed =
                    box.Counts |> Array.map (fun count -> 2.0 * ceil (float count * cubesPerWave / cubes / 2.0 - 1e-9))

                Warning(
                    "coarse-mode",
                    $"{words}, which is too few for it to evolve as it should. It needs a box of at least "
                    + $"{needed[0]} × {needed[1]} × {needed[2]} cubes, and regge converge shows what error then remains."
                )
    ]

let private lightVertices (universe: Universe) (reached: float) : Warning list =
    let epochs = universe.Epochs |> Array.filter (fun epoch -> epoch.Time <= reached)

    let warn (cause: string) =
        [
            Warning("light-vertices", $"{cause}, so the geodesic shift gives wrong densities. Use shift: normal.")
        ]

    match
        Forecast.leastInertia epochs universe.Scenario.Lambda (universe.Vertices, universe.Mass) universe.First.Level
    with
    | Inertia.Enough -> []
    | Inertia.Outweighed ->
        warn "The mass on some vertices comes to be too small a part of the curvature to hold them on their free fall"
    | Inertia.LostInRounding -> warn "The mass on some vertices curves their cells too little to be told from rounding"

let private massError (rows: Row[]) : Warning list =
    let error = value SliceColumns.massError

    [
        for first in rows |> Array.tryFind (fun row -> error row > 0.01) |> Option.toList do
            let size = abs (value Columns.hubble first) * value Columns.longest first

            // A deficit is about (H l)², and has an absolute error of about 10⁻¹⁴.
            let advice =
                if size < 1e-5 && value SliceColumns.greatestDensity first > 0.0 then
                    $"The cells are only {size:G2} of the Hubble length, so their curvature may be lost in rounding. Use larger ones."
                else
                    "Check the result with regge converge."

            Warning(
                "mass-error",
                $"The masses that the poles measure are off by more than 1%% from t = {value Column.Time first:G4}, "
                + $"and by up to {100.0 * Array.max (Array.map error rows):G3}%%. {advice}"
            )
    ]

let private coarseCells (rows: Row[]) : Warning list =
    let isCoarse (row: Row) =
        abs (value Columns.hubble row) * value Columns.longest row > Classification.coarseCells

    [
        for first in rows |> Array.tryFind isCoarse |> Option.toList ->
            Warning(
                "coarse-cells",
                $"From t = {value Column.Time first:G4} the cells rival the Hubble length. The rows from there on show the lattice, "
                + "and no longer a smooth universe. A finer mesh goes further."
            )
    ]

/// The warnings of a history with these rows for t ≥ 0.
let all (universe: Universe) (stepper: Stepper) (rows: Row[]) : Warning list =
    let position = stepper.Position

    [
        yield! universe.First.Warnings
        if not universe.Scenario.Start.GivesMatter then
            yield! missedRates universe.First.Level (value Columns.hubble rows[0])
        for box in Option.toList universe.Setup.Cosmic do
            yield! CosmologyWarnings.all box
        yield! massError rows
        yield! coarseCells rows
        for box in Option.toList universe.Mesh.Box do
            yield! coarseWave universe.Scenario box
        if universe.Shift = Shift.Geodesic then
            yield! lightVertices universe position.Time
        if position.LongSteps.AreUnstable then
            Warning("long-step", Diagnosis.longStep position.LongSteps + ".")
        yield!
            universe.Setup.Matter.Warnings
                {
                    Mesh = universe.Mesh
                    Stars = universe.Stars
                    Rows = rows
                    Densities = Snapshot.densities universe stepper.Matter.Mass stepper.Level
                    LongestSlab = position.LongestSlab
                    HasFineGravity = universe.Setup.Softening.IsSome
                }
        if universe.Vertices.Least(fun v -> universe.Mass[v]) < 0.0 then
            Warning(
                "negative-mass",
                "The first poles measure negative masses, so no real dust has this start's lengths and rates."
            )
    ]
