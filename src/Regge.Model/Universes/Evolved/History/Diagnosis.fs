/// Says in words where an evolution has ended and why.
module internal Regge.Universes.Evolved.Diagnosis

open System
open Regge

let private place (universe: Universe) (vertex: int) : string =
    match universe.Mesh.Box with
    | Some box ->
        let x = Array.init 3 (Boxes.coordinate (Layer box) vertex)
        $"vertex {vertex}, at ({x[0]:G4}, {x[1]:G4}, {x[2]:G4}) in the box"
    | None -> $"vertex {vertex}"

/// Says that a given step is too long, from the first slab in which it was.
let longStep (long: LongSteps) : string =
    $"At t = {long.FirstTime:G4} the step is {long.FirstStep / long.FirstAltitude:F2} of the cells' least altitude. "
    + $"Above {StepSize.levellingCourant} a step is unstable if there are many rows, and above {StepSize.stableCourant} it is even with few. "
    + $"Use a step below {StepSize.safeCourant * long.FirstAltitude:G2}, less if the cells shrink, or none"

/// The same, if a stepper's given step has been unstable or its next would be.
let private unstableStep (universe: Universe) (stepper: Stepper) : string option =
    let at, altitude = stepper.Position, stepper.Level.Altitude
    let long = LongSteps.add at.Time stepper.WantedStep (altitude, altitude) at.LongSteps
    if universe.Scenario.Step.HasValue && long.AreUnstable then Some(longStep long) else None

/// The likeliest cause of a move with no solution, from the last slice before it.
let private whyNoMove (universe: Universe) (stepper: Stepper) (vertex: int) : string =
    let level, mass, lambda = stepper.Level, stepper.Matter.Mass, universe.Scenario.Lambda
    let there (values: float[]) = universe.Vertices.At(vertex, Array.get values)
    let density = 8.0 * Math.PI * there mass / there level.VertexVolume
    let rateSquared = max (max level.ExtrinsicSquared (abs lambda)) density / 3.0
    let size = sqrt rateSquared * level.Longest
    let contrast = there (Snapshot.densities universe mass level)
    let inertia = Forecast.inertiaOf (there mass) (there level.VertexVolume) (3.0 * rateSquared)

    // A mass holds its vertex on a geodesic only while Ω_m exceeds 0.1 to 0.4 of (Hl)².
    let isLight = universe.Shift = Shift.Geodesic && density / (3.0 * rateSquared) < size * size

    if isLight && lambda > density then
        "Λ now outweighs the mass, which can no longer hold the vertex on its free fall. Use shift: normal"
    elif contrast > 2.0 then
        $"The density there is {contrast:G3} times the mean, and {universe.Setup.Matter.HeavyLump}"
    elif size > 0.3 then
        $"The cells rival the Hubble length: the longest edge is {size:G2} of it, and there the lattice meets a fold. A finer mesh goes further"
    elif isLight || (universe.Shift = Shift.Geodesic && inertia <> Inertia.Enough) then
        "The mass there is too small to hold the vertex on its free fall. Use shift: normal"
    else
        $"The mesh has probably sheared: its margin is {level.Margin:G2}. A smaller step or a more even mesh may go further"

/// The ending that an obstacle makes, and its explanation. The stepper is at the last slice before the obstacle.
let ofObstacle (universe: Universe) (stepper: Stepper) (obstacle: Obstacle) : Ending * string =
    let time, level = stepper.Position.Time, stepper.Level

    let unstable = unstableStep universe stepper
    let advice = unstable |> Option.fold (fun _ words -> $" {words}.") ""

    let shearAdvice =
        if
            unstable.IsSome
            || not universe.Scenario.Start.GivesMatter
            || level.Longest * abs level.Hubble > Classification.coarseCells
        then
            advice
        else
            " " + universe.Setup.Matter.ShearAdvice

    match obstacle with
    | Obstacle.NoMove vertex ->
        let cause = unstable |> Option.defaultWith (fun () -> whyNoMove universe stepper vertex)
        Ending.NoMove, $"After t = {time:G6} the tent move at {place universe vertex} has no solution. {cause}."
    | Obstacle.Margin vertex ->
        Ending.Sheared,
        $"After t = {time:G6} the mesh has sheared near {place universe vertex}: its margin falls to {Stepper.LeastMargin}. "
        + "Beyond that the lattice's own modes grow, and the answers would be wrong."
        + shearAdvice
    | Obstacle.NoLapse vertex ->
        Ending.NoLapse,
        $"After t = {time:G6} no lapse keeps the expansion even. Λ outweighs the expansion and the mass, most of all at {place universe vertex}, "
        + "so the lapse's equation is not positive. With so little mass, matter: vertices serves."
    | Obstacle.LowLapse(vertex, lapse) ->
        let cause =
            if level.Longest * abs level.Hubble > Classification.coarseCells then
                "The cells rival the Hubble length, and a finer mesh goes further."
            else
                "A lump there is close to a black hole the size of a cell, which the mesh cannot hold. Less mass goes further."

        Ending.NoLapse,
        $"After t = {time:G6} the lapse at {place universe vertex} falls to {lapse:G2}, and Regge stops below {Lapse.Least}. {cause}{advice}"
    | Obstacle.Unconfirmed ->
        Ending.Sheared,
        $"By t = {time:G6} the mesh has sheared, most of all near {place universe level.Weakest}."
        + shearAdvice

/// The warning of a history that has ended early, at a time that may be before its obstacle.
let earlyEnd (ending: Ending) (explanation: string) (wasCut: bool) (time: float) : Warning =
    let last =
        if wasCut then
            "the last slice that half the step confirms to 1%"
        else
            "the last good slice"

    Warning(ending.ToString(), $"{explanation} The history ends at {last}, t = {time:G6}.")
