namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Numerics
open Regge.Universes

/// Evolves a universe from row to row, as far as its slices can be trusted. It works on the half t ≥ 0.
[<Sealed>]
type internal Evolution(universe: Universe, options: SolveOptions) =
    let count, observers = universe.Scenario.Samples, options.Observers
    let times = universe.RowTimes

    let peers = universe.Part.Peers

    do
        options.Report 0.0

        let constants =
            [|
                yield! Constants.ofEvolved universe.Mesh universe.Stars universe.Mass
                if universe.Particles.Total > 0 then
                    universe.Particles.Masses
            |]

        Spread.show peers constants (fun whole ->
            observers
            |> List.iter _.OnMesh(LoadedMesh(universe.Mesh, universe.Part, whole, universe.Stars.Classes), count))

    let main = Stepper(universe, 1, options.Cancellation)
    let spare = Chunks.uninitialized<float> universe.Mesh.EdgeCount
    let layout = Observables.layout universe.Scenario

    /// The row of time symmetry, which need not be among the rows.
    let atRest = if universe.IsMirrored then Some(Observables.rowOf universe main) else None

    let identity = lazy (Checkpoint.identity universe)
    let work = Work universe

    let light =
        Option.ofObj universe.Scenario.Observer
        |> Option.map (fun observer -> Optics.Lookback(universe, observer, options.Cancellation))

    /// The evolution's part of all the work. A mesh that its margin does not guard will probably be evolved again with half the step.
    /// Looking back costs about 1.4 times the part of the evolution that it crosses.
    let share =
        let crossed = light |> Option.fold (fun _ back -> 1.0 - work.Until back.Start / work.Until universe.MaxTime) 0.0
        1.0 / ((if main.IsGuarded then 1.01 else 3.0) + 1.4 * crossed)

    let mutable furthest = 0.0

    /// The rows so far, the latest first.
    let mutable rows: float[] list = []

    let timeOf = Observables.value Column.Time

    let report (fraction: float) =
        furthest <- max furthest fraction
        options.Report furthest

    let reportTime (time: float) = report (share * work.Fraction(main, time))

    /// A stepper's slice, measured with its true rates. A slice of time symmetry is at rest.
    let measure (stepper: Stepper) =
        let at = stepper.Position

        if universe.IsMirrored && at.Time = 0.0 then
            stepper.Level
        else
            let first = times |> Array.tryFind (fun time -> time > 0.0 && not (stepper.IsShort time))
            let first = defaultArg first (Array.last times)
            stepper.FindRates((if at.Time > 0.0 then at.Step else first / stepper.StepsTo first), spare)
            universe.Measure stepper.Current.Squared spare

    let show (spreads: Spread[]) (place: int) (mirror: int) =
        Spread.show peers spreads (fun fields ->
            for observer in observers do
                observer.OnSlice(place, count, fields)

                if mirror <> place then
                    observer.OnSlice(mirror, count, fields |> Array.map _.Mirrored))

    /// Adds a stepper's slice as the next row, unless it is at the last row's time.
    let add (stepper: Stepper) =
        let time = stepper.Position.Time

        if rows.IsEmpty || time > timeOf rows.Head then
            let row, fields = Observables.observe universe stepper (measure stepper)

            let place =
                if not universe.IsMirrored then rows.Length
                elif time = 0.0 then (count - 1) / 2
                else count / 2 + rows.Length

            show fields place (if universe.IsMirrored && time > 0.0 then count - 1 - place else place)
            rows <- row :: rows

    let checkpoint (kept: float[] list) =
        Checkpoint.offer options identity main kept (light |> Option.fold (fun _ back -> back.Saver()) ignore)

    let evolve () =
        let mutable obstacle = None
        let mutable next = rows.Length

        while obstacle.IsNone && next < times.Length do
            let gap = times[next] - main.Position.Time

            if gap > 0.0 && universe.Cosmic.IsSome && next < times.Length - 1 && main.IsShort gap then
                // The history goes on as if this row had not been asked for.
                let branch = main.Copy()
                obstacle <- branch.AdvanceTo(times[next], ignore)
                add branch
                next <- next + 1
            elif gap > 0.0 then
                light |> Option.iter _.Follow(main)
                obstacle <- main.Advance(times[next], reportTime)
            else
                add main
                next <- next + 1

            checkpoint rows

        obstacle

    /// Drops the rows that half the step does not confirm, and ends at the last slice that it does. Returns a stepper there.
    let confirm () =
        let solved = rows |> List.rev |> Array.ofList
        let reached, before = Array.map timeOf solved, furthest

        let watch (time: float) =
            report (before + (0.99 - before) * work.Until time / work.Until(Array.last reached))

        match Confirmation.firstDoubtful universe reached solved watch options.Cancellation with
        | None -> main
        | Some index ->
            let last = Confirmation.lastConfirmed universe reached[.. index - 1] reached[index] options.Cancellation
            rows <- List.skip (solved.Length - index) rows
            add last
            last

    let assemble (ending: Ending) (warnings: Warning list) (slabs: Slab[]) =
        let whole = rows |> List.rev |> Array.ofList
        let later = whole |> Array.map (Array.take layout.ColumnArray.Length)
        let row (values: float[]) = Row(layout.ColumnArray, values)

        let total =
            if not universe.IsMirrored then later.Length
            elif timeOf later[0] = 0.0 then 2 * later.Length - 1
            else 2 * later.Length

        let all = if universe.IsMirrored then Rows.bothSides layout.ColumnArray total later else later

        let cosmos =
            universe.Cosmic
            |> Option.map (fun box -> box, Smooth.cosmos universe box slabs whole options.Cancellation)

        {
            Kind = Fate.kindOf universe (row (defaultArg atRest later[0])) (row (Array.last later))
            Layout = layout
            Rows = all
            StartReason = if universe.IsMirrored then ending else Ending.FirstSlice
            EndReason = ending
            TimeSymmetry = atRest
            Age = None
            MaxResidual = main.Position.Residual
            Diagnostics =
                [
                    "cells", float universe.Part.Cells.Total
                    "total_mass", universe.TotalMass
                    "steps", main.Position.Steps
                    if universe.HasParticles then
                        "particles", float universe.Particles.Total
                    "geodesic_shift", (if universe.Shift = Shift.Geodesic then 1.0 else 0.0)
                ]
            Warnings =
                [
                    yield! warnings @ Doubts.warnings universe main later
                    for box, found in Option.toList cosmos do
                        yield! Resolution.warnings box.Cosmology (Seq.toArray found.Power)
                ]
            SkippedRows = if universe.IsMirrored then (count - total) / 2 else 0
            NaturalSizes = Observables.naturalSizes universe.FirstLevel.Volume
            Expansion = None
            Sky = None
            BoxSky = None
            Cosmos = Option.map snd cosmos
        }

    /// After a start that is not from masses, the smooth universe is the one with the box's own volume.
    let smoothPast (solution: Solution) (now: float) =
        let epochOf (row: float[]) =
            let growth = Math.Cbrt(Observables.value Column.Volume row / universe.FirstLevel.Volume)
            { Time = timeOf row; Growth = growth; Hubble = Observables.value Columns.hubble row }

        let isForeseen = universe.Scenario.Start.IsMasses || solution.Rows.Length < 2
        Optics.SmoothPast((if isForeseen then universe.Epochs else Array.map epochOf solution.Rows), now)

    /// A run that is resumed here finds its end again, so its checkpoints have the rows from before that.
    let withSky (last: Stepper) (evolved: float[] list) (solution: Solution) (back: Optics.Lookback) =
        let before, smooth = furthest, smoothPast solution last.Position.Time

        let sky, numbers, warnings =
            back.Run(
                last,
                smooth,
                (fun part -> report (before + (0.99 - before) * part)),
                (fun () -> checkpoint evolved)
            )

        { solution with
            BoxSky = Some sky
            Diagnostics = solution.Diagnostics @ numbers
            Warnings = solution.Warnings @ warnings
        }

    let finish (obstacle: Obstacle option) =
        let evolved = rows
        add main
        let stopped = obstacle |> Option.map (Diagnosis.ofObstacle universe main)

        let isDoubtful = Confirmation.isNeeded universe main (stopped |> Option.fold (fun _ -> fst) Ending.MaxTime)
        let last = if isDoubtful then confirm () else main
        let wasCut = last.Position.Time < main.Position.Time

        match
            stopped
            |> Option.orElse (if wasCut then Some(Diagnosis.ofObstacle universe main Obstacle.Unconfirmed) else None)
        with
        | Some(ending, why) -> assemble ending [ Diagnosis.earlyEnd ending why wasCut (timeOf rows.Head) ] last.Slabs
        | None -> assemble Ending.MaxTime [] last.Slabs
        |> fun solution -> light |> Option.fold (withSky last evolved) solution

    member _.Run() : Result<Solution, SolveError> =
        Checkpoint.resume options identity main (light |> Option.fold (fun _ back -> back.Load main) ignore)
        |> Option.defaultValue (Ok [])
        |> Result.map (fun restored ->
            rows <- restored

            // The first report that is not 0 tells where resumed work has begun.
            if rows.IsEmpty then
                reportTime 0.0

            finish (evolve ()))
