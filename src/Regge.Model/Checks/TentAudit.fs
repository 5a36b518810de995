/// Lays the tents that an evolution really makes on the skeleton, and measures their Regge equations there. Only the
/// squared lengths and the points of the particles' paths pass from one to the other.
module internal Regge.Checks.TentAudit

open System
open System.Collections.Generic
open System.Threading
open Regge
open Regge.Geometry
open Regge.Numerics
open Regge.Universes.Evolved

/// Three rounds bury every edge that the second has made.
let private roundCount = 3

/// Makes three rounds from a stepper's slice, and measures them. They have the lapse of its last slab. None if they
/// have no solution.
let private measure
    (universe: Universe)
    (stepper: Stepper)
    (centres: int[])
    (cancellation: CancellationToken)
    (slice: Slice)
    : AuditMoment option =
    let stars = universe.Stars
    let around = Moments.cellsAt stars.Complex.Cells centres
    let tubes = centres |> Array.map (fun centre -> WorldTube(universe, centre, around[centre].ToArray(), slice))

    let near =
        around.Values
        |> Seq.concat
        |> Seq.collect (fun cell -> stars.Complex.Cells[4 * cell .. 4 * cell + 3])

    let recorder = PathRecorder(HashSet near)
    let lines = stepper.Matter.Free |> Option.map (fun lists -> recorder.Watching lists.Lines)
    let rounds = Rounds(universe.Border, universe.Scenario.Lambda, universe.Shift, lines, cancellation)
    stepper.Rounds.Poles.Lapse.CopyTo(rounds.Poles.Lapse, 0)

    let move (round: int, index: int) =
        if index = 0 then
            rounds.Plan(round, roundCount, stepper.Position.Step)

        recorder.Clear()
        let solved = rounds.MoveClass(index, slice).IsNone
        tubes |> Array.iter _.Record(index, rounds.Poles, recorder)
        solved

    if List.allPairs [ 0 .. roundCount - 1 ] [ 0 .. stars.ClassCount - 1 ] |> List.forall move then
        let residuals =
            tubes
            |> Array.Parallel.map (fun tube -> Fault.catch tube.Residuals)
            |> Array.map (Result.defaultWith Fault.stop)

        let largest (pick: MoveResiduals -> float) = residuals |> Array.map pick |> Array.max
        let exact (residual: float) = { Value = residual; Error = 0.0 }

        let edge, shift =
            if universe.Shift = Shift.Geodesic then
                largest _.Spokes, None
            else
                largest _.Kept, Some(largest _.Spokes)

        let path = if lines.IsSome then Some(largest _.Paths) else None

        Some(
            AuditMoment(
                stepper.Position.Time,
                exact (largest _.Pole),
                Some(exact edge),
                None,
                None,
                shift,
                ?path = path
            )
        )
    else
        None

/// Measures an even spread of vertices, and the lightest and the heaviest.
let run (scenario: EvolvedScenario) (options: SolveOptions) : Result<AuditReport, SolveError> =
    let progress =
        { new IProgress<float> with
            member _.Report fraction = options.Report(0.5 * fraction)
        }

    // Light has no part in the equations.
    let dark = scenario.Copy()
    dark.Observer <- null

    Preparation.universeOf (Setup.Of dark) options.Cancellation
    |> Result.bind (fun universe ->
        Evolution(universe, SolveOptions(Progress = progress, Cancellation = options.Cancellation), None).Run()
        |> Result.bind (fun solution ->
            let mass, duration = universe.Mass, (History solution).End[Column.Time.Name]
            let extremes = [| Array.IndexOf(mass, Array.min mass); Array.IndexOf(mass, Array.max mass) |]
            let centres = Array.append (Moments.spread mass.Length Moments.sample) extremes |> Array.distinct
            let stepper = Stepper(universe, 1, options.Cancellation)

            let at (fraction: float) =
                let watch (time: float) = options.Report(0.5 + 0.5 * time / duration)

                if duration > 0.0 && stepper.AdvanceTo(fraction * duration, watch).IsNone then
                    stepper.Try(measure universe stepper centres options.Cancellation)
                else
                    None

            match List.choose at Moments.fractions with
            | [] ->
                Error(
                    SolveError.NoSolution
                        $"""the history is too short to audit. {String.Join(" ", solution.Warnings)}"""
                )
            | moments -> Ok(AuditReport(moments, centres.Length, mass.Length, [], 1e-9))))
