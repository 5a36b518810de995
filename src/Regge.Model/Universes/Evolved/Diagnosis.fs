/// Says in words where an evolution has ended and why, and what else its reader should know.
module internal Regge.Universes.Evolved.Diagnosis

open System
open Regge

let private place (universe: Universe) (vertex: int) : string =
    match universe.Mesh.Box with
    | Some _ ->
        let x = universe.Mesh.Points[3 * vertex .. 3 * vertex + 2]
        $"vertex {vertex}, at ({x[0]:G4}, {x[1]:G4}, {x[2]:G4}) in the box"
    | None -> $"vertex {vertex}"

/// The likeliest cause of a move with no solution, from the last slice before it.
let private whyNoMove (universe: Universe) (stepper: Stepper) (vertex: int) : string =
    let level, lambda = stepper.Level, universe.Scenario.Lambda
    let density = 8.0 * Math.PI * universe.Mass[vertex] / level.VertexVolume[vertex]
    let rateSquared = max (max level.ExtrinsicSquared (abs lambda)) density / 3.0
    let size = sqrt rateSquared * level.Longest
    let contrast = (Observables.densities universe level)[vertex]
    let courant = stepper.WantedStep / level.Altitude

    // A mass holds its vertex on a geodesic only while Ω_m exceeds 0.1 to 0.4 of (Hl)².
    let isLight = universe.Shift = Shift.Geodesic && density / (3.0 * rateSquared) < size * size

    if courant > Stepper.StableCourant then
        $"The step is {courant:G2} of the cells' least altitude, which is unstable. Use a step below {0.4 * level.Altitude:G2}, or none"
    elif isLight && lambda > density then
        "Λ now outweighs the mass, which can no longer hold the vertex on its free fall. Use shift: normal"
    elif contrast > 2.0 then
        $"The density there is {contrast:G3} times the mean, and the cells round so heavy a vertex rival its own Hubble length. Spread the mass over more vertices"
    elif size > 0.3 then
        $"The cells rival the Hubble length: the longest edge is {size:G2} of it, and there the lattice meets a fold. A finer mesh goes further"
    elif isLight then
        "The mass there is too small to hold the vertex on its free fall. Use shift: normal"
    else
        $"The mesh has probably sheared: its margin is {level.Margin:G2}. A smaller step or a more even mesh may go further"

/// The ending that an obstacle makes, and its explanation. The stepper is at the last slice before the obstacle.
let ofObstacle (universe: Universe) (stepper: Stepper) (obstacle: Obstacle) : Ending * string =
    let time, level = stepper.Position.Time, stepper.Level

    let advice =
        if stepper.WantedStep > Stepper.StableCourant * level.Altitude then
            $" The step is too long to be stable; use one below {0.4 * level.Altitude:G2}, or none."
        else
            ""

    match obstacle with
    | Obstacle.NoMove vertex ->
        Ending.NoMove,
        $"After t = {time:G6} the tent move at {place universe vertex} has no solution. {whyNoMove universe stepper vertex}."
    | Obstacle.Margin vertex ->
        Ending.Sheared,
        $"After t = {time:G6} the mesh has sheared near {place universe vertex}: its margin falls to {Stepper.LeastMargin}. "
        + "Beyond that the lattice's own modes grow, and the answers would be wrong."
        + advice
    | Obstacle.Unconfirmed ->
        Ending.Sheared,
        $"By t = {time:G6} the mesh has sheared, most of all near {place universe level.Weakest}." + advice

/// The warning of a history that has ended early, at a time that may be before its obstacle.
let earlyEnd (ending: Ending) (explanation: string) (wasCut: bool) (time: float) : Warning =
    let last =
        if wasCut then
            "the last slice that half the step confirms to 1%"
        else
            "the last good slice"

    Warning(ending.ToString(), $"{explanation} The history ends at {last}, t = {time:G6}.")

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

/// The other warnings of a history with these rows for t ≥ 0.
let warnings (universe: Universe) (position: Position) (rows: float[][]) : Warning list =
    let value, error = Observables.value, Observables.value Observables.massError

    [
        if not universe.Scenario.Start.IsMasses then
            yield! missedRates universe.FirstLevel (value Columns.hubble rows[0])
        match rows |> Array.tryFind (fun row -> error row > 0.01) with
        | Some first ->
            Warning(
                "mass-error",
                $"The masses that the poles measure are off by more than 1%% from t = {value Column.Time first:G4}, "
                + $"and by up to {100.0 * Array.max (Array.map error rows):G3}%%. Check the result with a smaller step and a finer mesh."
            )
        | None -> ()
        // Once light takes about a Hubble time to cross a cell, an even box in de Sitter space is seen to crumple.
        match rows |> Array.tryFind (fun row -> abs (value Columns.hubble row) * value Columns.longest row > 0.8) with
        | Some first ->
            Warning(
                "coarse-cells",
                $"From t = {value Column.Time first:G4} the cells rival the Hubble length. The rows from there on show the lattice, "
                + "and no longer a smooth universe. A finer mesh goes further."
            )
        | None -> ()
        if position.Courant > Stepper.StableCourant then
            Warning(
                "long-step",
                $"The step reaches {position.Courant:G2} of the cells' least altitude, and above {Stepper.StableCourant} it may be unstable. "
                + "Use a shorter one, or none."
            )
        if Array.min universe.Mass < 0.0 then
            Warning(
                "negative-mass",
                "The first poles measure negative masses, so no real dust has this start's lengths and rates."
            )
    ]
