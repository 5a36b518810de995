namespace Regge.Universes.Evolved

open Regge
open Regge.Numerics

/// Evolves a universe from row to row, as far as its slices can be trusted. It works on the half t ≥ 0.
[<Sealed>]
type internal Evolution(universe: Universe, options: SolveOptions, retrace: IRetrace option) =
    do options.Report 0.0

    let recording, times = Recording(universe, options.FieldListeners), universe.RowTimes
    let main = Stepper(universe, 1, options.Cancellation)
    let atRest = if universe.Setup.IsMirrored then Some(main.Row()) else None
    let identity, rounds = Checkpoint.identity universe main.Matter retrace, RoundCount universe

    /// The evolution's part of all the work. A mesh that its margin does not guard will probably be evolved again with half the step.
    /// Going back costs about 1.4 times the part of the evolution that it crosses.
    let share =
        let crossed =
            retrace
            |> Option.fold (fun _ back -> 1.0 - rounds.Until back.Start / rounds.Until universe.MaxTime) 0.0

        1.0 / ((if main.IsGuarded then 1.01 else 3.0) + 1.4 * crossed)

    let newReference () =
        universe.Setup.Cosmic
        |> Option.map (fun box -> Departures.Reference(universe, box, options.Cancellation))

    let reference = newReference ()
    let mutable furthest = 0.0

    /// The rows so far, the latest first.
    let mutable records: Record list = []

    let timeOf (record: Record) = record.Values[0]

    let report (fraction: float) =
        furthest <- max furthest fraction
        options.Report furthest

    let reportTime (time: float) = report (share * rounds.Fraction(main, time))

    /// A function that reports a part of all that is left.
    let reportRest () =
        let before = furthest
        fun (part: float) -> report (before + (0.99 - before) * part)

    /// Adds a stepper's slice as the next row, unless it is at the last row's time.
    let add (stepper: Stepper) =
        if records.IsEmpty || stepper.Position.Time > timeOf records.Head then
            records <- recording.Take(stepper, records.Length) :: records

    let checkpoint (kept: Record list) = Checkpoint.offer options identity main kept retrace

    let advance (target: float) =
        match reference with
        | None -> main.Advance(target, reportTime)
        | Some even ->
            let slabs, reached = main.Slabs, records |> List.rev |> List.map timeOf |> Array.ofList

            let obstacle =
                Chunks.beside (fun () -> even.Follow(slabs, reached)) (fun () -> main.Advance(target, reportTime))

            // The even dust may have been cancelled in some processes and not in others. All must stop at one point.
            options.Cancellation.ThrowIfCancellationRequested()
            obstacle

    let evolve () =
        let mutable obstacle = None
        let mutable next = records.Length

        while obstacle.IsNone && next < times.Length do
            let gap = times[next] - main.Position.Time

            if gap > 0.0 && universe.Setup.Cosmic.IsSome && next < times.Length - 1 && main.IsShort gap then
                // The history goes on as if this row had not been asked for.
                let branch = main.Copy()
                obstacle <- branch.AdvanceTo(times[next], ignore)
                add branch
                next <- next + 1
            elif gap > 0.0 then
                retrace |> Option.iter _.Follow(main)
                obstacle <- advance times[next]
            else
                add main
                next <- next + 1

            checkpoint records

        obstacle

    /// Drops the rows that half the step does not confirm, and ends at the last slice that it does. Returns a stepper there.
    let confirm () =
        let solved = records |> List.rev |> Array.ofList
        let reached, reportPart = Array.map timeOf solved, reportRest ()
        let rows = solved |> Array.map (fun record -> Row(universe.Setup.Columns, record.Values))
        let watch (time: float) = reportPart (rounds.Until time / rounds.Until(Array.last reached))

        match Confirmation.firstDoubtful universe reached rows watch options.Cancellation with
        | None -> main
        | Some index ->
            let last = Confirmation.lastConfirmed universe reached[.. index - 1] reached[index] options.Cancellation
            records <- List.skip (solved.Length - index) records
            add last
            last

    /// A run that is resumed while it goes back finds its end again, so its checkpoints have the rows from before that.
    let finish (obstacle: Obstacle option) =
        let evolved = records
        add main
        let stopped = obstacle |> Option.map (Diagnosis.ofObstacle universe main)
        let isDoubtful = Confirmation.isNeeded universe main (stopped |> Option.fold (fun _ -> fst) Ending.MaxTime)
        let last = if isDoubtful then confirm () else main
        let wasCut, all = last.Position.Time < main.Position.Time, records |> List.rev |> Array.ofList

        let ending =
            stopped
            |> Option.orElse (if wasCut then Some(Diagnosis.ofObstacle universe main Obstacle.Unconfirmed) else None)
            |> Option.map (fun (ending, why) -> ending, [ Diagnosis.earlyEnd ending why wasCut (timeOf records.Head) ])
            |> Option.defaultValue (Ending.MaxTime, [])

        let solution =
            Outcome.assemble
                (universe, main, last.Slabs)
                (all |> Array.map _.Values, atRest, recording.Tables all)
                ending
                (if obj.ReferenceEquals(last, main) then reference else newReference ())

        retrace
        |> Option.fold (fun _ back -> back.Run(last, solution, reportRest (), (fun () -> checkpoint evolved))) solution

    member _.Run() : Result<Solution, SolveError> =
        Checkpoint.resume options identity main retrace
        |> Option.defaultValue (Ok [])
        |> Result.map (fun restored ->
            records <- restored

            // The first report that is not 0 tells where resumed work has begun.
            if records.IsEmpty then
                reportTime 0.0

            finish (evolve ()))
