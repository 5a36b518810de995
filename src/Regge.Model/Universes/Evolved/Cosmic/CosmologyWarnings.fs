/// What is doubtful about a valid cosmology before anything is solved, and what would mend it.
module internal Regge.Universes.Evolved.CosmologyWarnings

open System
open Regge
open Regge.Universes.Requirements

/// The largest H l on a first slice that gets no warning.
let coarsest: float = 0.1

/// The relative errors of the linear power and of the speeds on a row, against the growing mode alone.
let private transient (box: CosmicBox) (z: float) : float * float =
    let (size, slope), today = box.Growth.Growing z, box.GrowthFromRest 0.0

    pown (box.GrowthFromRest z / (today * size)) 2 - 1.0,
    snd (box.Growth.FromRest(box.Start, z)) / (today * slope) - 1.0

/// Whether the power or the speeds at a redshift are more than a tenth wrong, because the start was at rest.
let isTransient (box: CosmicBox) (z: float) : bool =
    let power, speed = transient box z
    box.Particles.IsNone && max (abs power) (abs speed) > 0.1

/// The earliest row that has been asked for. Of the default rows only the last counts, as the others merely show the way there.
let private firstWanted (box: CosmicBox) : float =
    if isNull box.Cosmology.Redshifts then Seq.last box.Redshifts else box.Redshifts[1]

let private isSettledFrom (box: CosmicBox) (start: float) : bool =
    start > firstWanted box && not (isTransient (box.StartingAt start) (firstWanted box))

/// The least even number of cubes along a side with which a start is not too early.
let private cubesFor (box: CosmicBox) (start: float) : float =
    2.0 * ceil (box.SideOverHubbleLength start / coarsest / 2.0)

/// What to do about cubes that are too large for the start.
let coarseAdvice (box: CosmicBox) : string =
    let needed, size = cubesFor box box.Start, box.Cosmology.Size

    let later =
        seq { floor box.Start .. -1.0 .. 1.0 }
        |> Seq.tryFind (fun z -> cubesFor box z <= float box.Cubes)
        |> Option.filter (isSettledFrom box)

    let ways =
        [
            for z in Option.toList later do
                if box.Given.IsSome then
                    $"initial conditions that start at z = {z}"
                else
                    $"start_redshift: {z}"
            if
                pown needed 3 <= float Limits.LayerCubes
                && box.Particles |> Option.forall (fun along -> needed <= float along)
            then
                $"a box of {needed} cubes"
        ]

    // No horizon is so large.
    if box.Given.IsSome && ways.IsEmpty then
        "Use initial conditions with more particles, or a smaller side"
    elif size >= 2e4 && box.Given.IsNone then
        $"The size is in Mpc/h. If you mean {size} kpc/h, use size: {size / 1000.0}"
    elif ways.IsEmpty then
        $"Use size: {floor (size * float box.Cubes / needed)}"
    else
        "Use " + String.Join(", or ", ways)

/// Refuses cubes that cannot be evolved at all. A deficit is about (H l)², and has an absolute error of about 10⁻¹⁴.
let possibleCubes (box: CosmicBox) : Check -> Check =
    let at (z: float) = box.CubeOverHubbleLength z
    let first, last = at box.Start, at (Seq.last box.Redshifts)

    require "cosmology.size" (first <= 4.0) (fun () ->
        $"at the start a cube would be {first:G2} times the Hubble length. {coarseAdvice box}")
    >> require "cosmology.size" (last >= 1e-5) (fun () ->
        $"a cube would be only {last:G2} of the Hubble length, so its curvature would be lost in rounding, after more than a million steps. "
        + $"The size is in Mpc/h, and on this mesh it must be at least {ceil (box.Cosmology.Size * 1e-3 / last) / 100.0}")

let private earlyStart (box: CosmicBox) : Warning list =
    let size = box.CubeOverHubbleLength box.Start

    let effect =
        if size <= 0.6 then
            $"the power will end about {100.0 * Resolution.earlyExcess box:F0}%% too high in every shell"
        else
            "the run will show the lattice, and not a universe"

    [
        if size > coarsest then
            Warning(
                "early-start",
                $"At the start a cube is {size:G2} of the Hubble length, so {effect}. {coarseAdvice box}."
            )
    ]

let private lateStart (box: CosmicBox) : Warning list =
    let z = firstWanted box

    [
        if isTransient box z then
            let power, speed = transient box z

            // The decaying mode falls as a^(−5/2) of the growing one, so a factor of 4 is enough unless Λ rules.
            let advice =
                [ 4.0; 8.0; 16.0 ]
                |> List.map (fun factor -> ceil (factor * (1.0 + z)) - 1.0)
                |> List.tryFind (fun start -> start <= 1e4 && isSettledFrom box start)
                |> Option.map (fun start -> start, cubesFor box start)
                |> function
                    | Some(start, needed) when needed <= float box.Cubes -> $"Use start_redshift: {start}"
                    | Some(start, needed) when pown needed 3 <= float Limits.LayerCubes ->
                        $"Use start_redshift: {start} and a box of {needed} cubes"
                    | _ -> "Leave that row out"

            Warning(
                "late-start",
                $"The particles start at rest at z = {box.Start}, and by z = {z} they have not reached the growing mode. There the power "
                + $"is {100.0 * power:F0}%% too high, and the speeds are {-100.0 * speed:F0}%% too low. {advice}."
            )
    ]

/// CLASS and CAMB take Ω h², and CLASS calls it by these very names.
let private physicalDensities (box: CosmicBox) : Warning list =
    let squared = pown box.Cosmology.ReducedHubble 2

    let check (key: string, symbol: string) (value: float) (least: float, most: float) =
        [
            if value < 0.8 * least && value / squared >= least && value / squared <= most then
                Warning(
                    "physical-density",
                    $"{key} is {symbol}, but {value} looks like {symbol} h², as CLASS and CAMB take it. If so, use {key}: {value / squared:G4}."
                )
        ]

    check ("omega_m", "Ω_m") box.Cosmology.OmegaMatter (0.22, 0.42)
    @ (if isNull box.Cosmology.Spectrum then
           check ("omega_b", "Ω_b") box.Cosmology.OmegaBaryon (0.035, 0.062)
       else
           [])

let private rounding (box: CosmicBox) : Warning list =
    let power = box.Power

    let faintest =
        [ 1.0; max 1.0 (float (box.Cubes / 4)) ]
        |> List.map (fun shell ->
            sqrt (power.At(2.0 * Math.PI * shell / box.Cosmology.Size) / pown box.Cosmology.Size 3))
        |> List.min

    [
        if faintest < Resolution.leastContrast then
            Warning(
                "lost-in-rounding",
                $"With σ₈ = {power.Sigma8:G3} some modes have a contrast of only {faintest:G2}, so their measured power is that of rounding. "
                + $"That does no harm if you want even dust. For a spectrum, use sigma_8: {10.0 ** ceil (log10 (10.0 * power.Sigma8 * Resolution.leastContrast / faintest)):G1} or more."
            )
    ]

/// Lagrangian theory needs the shortest waves to be small at the start.
let private lateLagrangian (box: CosmicBox) (along: int) : Warning list =
    let nyquist = Math.PI * sqrt (float (along * along - 4)) / box.Cosmology.Size
    let k = min nyquist (box.Cosmology.KMax.GetValueOrDefault infinity)

    let dimensionless (z: float) =
        pown k 3 * box.Power.At k * pown (fst (box.Growth.Growing z)) 2 / (2.0 * Math.PI * Math.PI)

    [
        if dimensionless box.Start > 0.1 then
            let earlier = ceil ((1.0 + box.Start) * sqrt (dimensionless box.Start / 0.05))

            Warning(
                "late-start",
                $"At z = {box.Start} the shortest waves already have k³P/2π² = {dimensionless box.Start:G2}, which is too much for Lagrangian theory. "
                + $"Small halos will come out too few. Use start_redshift: {earlier}."
            )
    ]

/// Unless the particles repeat every half cube, the vertices get unequal shares of an even grid.
let private falsePattern (box: CosmicBox) (along: int) : Warning list =
    let period = 2 * box.Cubes

    [
        if along % period <> 0 then
            Warning(
                "false-pattern",
                $"A grid of {along}³ particles does not fit a mesh of {box.Box}, which sees a false pattern in it. That adds up to about half a percent to the "
                + $"first shells, and swamps a faint spectrum. Use a multiple of {period}, such as particles: {period * max 1 ((along + period / 2) / period)}."
            )
    ]

/// The same of initial conditions, whose particles need not have come from a grid.
let private unfitGrid (box: CosmicBox) (given: IInitialConditions) : Warning list =
    [
        if box.Points % (2 * box.Cubes) <> 0 || given.Count % pown box.Points 3 <> 0 then
            Warning(
                "false-pattern",
                $"If these {given.Count:N0} particles were moved from a grid, it does not fit a mesh of {box.Box}, which then sees a false pattern in it. That adds "
                + $"up to about half a percent to the first shells. A grid fits if it has a multiple of {2 * box.Cubes} along a side."
            )
    ]

let private ofSpectrum (box: CosmicBox) : Warning list =
    lateStart box
    @ (box.Particles |> Option.fold (fun _ along -> lateLagrangian box along @ falsePattern box along) [])
    @ physicalDensities box
    @ rounding box
    @ (Option.ofObj box.Cosmology.Spectrum |> Option.fold (fun _ -> SpectrumShape.warnings box) [])

let all (box: CosmicBox) : Warning list =
    earlyStart box
    @ match box.Given with
      | Some given -> unfitGrid box given
      | None -> ofSpectrum box
