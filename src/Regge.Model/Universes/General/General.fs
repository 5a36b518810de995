/// The general model: follows the history to its end, and then solves a slice for each row.
module internal Regge.Universes.General.General

open System
open Regge
open Regge.Numerics
open Regge.Universes

let private columns =
    [|
        Column.Time
        Columns.hubble
        Column.Volume
        Column.VolumeRate
        Columns.shortest
        Columns.longest
    |]

let layout (scenario: GeneralScenario) : Layout =
    let count = (Space.Of scenario).Count
    Layout(columns, [| Columns.longest; Columns.shortest |], [| Field.Phi |], count Sites.Cells, count Sites.Vertices)

/// A growing history that has no end by this many times its first length is taken to have none.
let private searchFactor = 1000.0

let private maxHubble (problem: Problem) : float = problem.Scenario.MaxHubble.GetValueOrDefault infinity

/// Solves the slice of time symmetry again, if it has turned out to need more digits than it was given.
let private sharpen (problem: Problem) (follow: bool) (trajectory: Trajectory) : Trajectory =
    let newton, scale, rest = problem.Newton, trajectory.Scales.Length, trajectory.Rest

    if trajectory.Stiffness problem.Universe >= 1.0 then
        trajectory
    else
        let solved =
            newton.Solve(
                { Length = scale; Hubble = 0.0 },
                Chart.Hubble,
                rest.State,
                20,
                Point.tolerance newton trajectory
            )

        match solved with
        | Ok(state, summary) -> Continuation.start newton { Scale = scale; Phi = state.Phi; Summary = summary } follow
        | Error _ -> trajectory

/// The trajectory of the slice of time symmetry, with the cap on its growth.
let start (problem: Problem) (follow: bool) : Result<Trajectory, SolveError> =
    problem.Find 0.0
    |> Result.map (fun slice -> Continuation.start problem.Newton slice follow |> sharpen problem follow)
    |> Result.bind (fun trajectory ->
        let longest = trajectory.Rest.Summary.Longest
        let cap = problem.Scenario.MaxLength.GetValueOrDefault(searchFactor * longest)

        if follow && Continuation.rounding problem.Universe trajectory > 0.01 then
            Error(
                SolveError.NoSolution
                    "Λ has the static value, as far as rounding can tell, so the universe rests for ever. Change lambda, or use until: time-symmetry"
            )
        elif not follow || trajectory.Direction < 0.0 then
            Ok trajectory
        elif cap > longest then
            Ok { trajectory with Cap = cap }
        else
            Error(
                SolveError.NoSolution
                    $"the longest edge is {longest:G6} at the bounce, and max_length is {cap:G6}. Raise max_length"
            ))

/// Follows a trajectory to its end.
let rec finish
    (problem: Problem)
    (limit: float)
    (report: float -> unit)
    (save: Trajectory -> unit)
    (trajectory: Trajectory)
    : Trajectory =
    let defaultCap = 10.0 * trajectory.Rest.Summary.Longest

    // How far arsinh(H/H₀) has come towards where the struts would turn null or H reach its limit.
    let nearness (point: Point) =
        let along (hubble: float) = Math.Asinh(hubble / trajectory.Scales.Hubble)

        report (
            min 1.0 (along (trajectory.Hubble point) / along (min limit (1.0 / sqrt point.Summary.LargestRhoSquared)))
        )

    // A mass on a vertex can drive its strut ever closer to null without end, until rounding hides the difference.
    let last = trajectory.Last.Summary

    let isAsymptoticallyNull =
        trajectory.Ending.IsNone
        && last.Longest > defaultCap
        && pown (trajectory.Hubble trajectory.Last) 2 * last.LargestRhoSquared > 1.0 - 1e-4

    let searching = not problem.Scenario.MaxLength.HasValue && trajectory.Cap > defaultCap

    match trajectory.Ending with
    | ending when
        searching
        && (ending = Some Ending.MaxLength
            || (isAsymptoticallyNull && Array.max problem.Universe.VertexMass > 0.0))
        ->
        finish
            problem
            limit
            report
            save
            { trajectory with
                Panels = []
                Width = Continuation.firstWidth
                Cap = defaultCap
                Ending = None
            }
    | Some _ -> trajectory
    | None ->
        save trajectory
        finish problem limit report save (Continuation.advance problem.Newton limit nearness trajectory)

/// The row at a point with t ≥ 0, followed by its residual.
let private row (problem: Problem) (trajectory: Trajectory) (time: float) (point: Point) : float[] =
    let atCap = time = trajectory.Duration && trajectory.Ending = Some Ending.MaxHubble
    let rate = if atCap then maxHubble problem else trajectory.Hubble point
    let summary = point.Summary

    // Where every vertex folds at once the tangent vanishes, but by symmetry the lattice is only being scaled.
    let moving =
        if abs point.Efolds > 1e-9 || rate = 0.0 then
            point
        else
            problem.Newton.Evaluate(trajectory.Scales, point.State) |> ignore
            let uniform = { point.Tangent with Phi = Array.create point.State.Phi.Length trajectory.Direction }
            Point.measure problem.Newton.Equations point.State summary uniform trajectory.Direction

    let volumeRate = if rate = 0.0 then 0.0 else rate * moving.Growth / moving.Efolds

    [|
        time
        0.0 + trajectory.Direction * rate
        summary.Volume
        volumeRate
        summary.Shortest
        summary.Longest
        summary.Residual
    |]

/// When a shrinking universe's longest edge is max_length, if it is ever longer.
let private cutTime (problem: Problem) (trajectory: Trajectory) : Result<float option, SolveError> =
    let cap = problem.Scenario.MaxLength.GetValueOrDefault infinity
    let excess time = (Continuation.pointAt problem.Newton trajectory time).Summary.Longest - cap

    if trajectory.Panels.IsEmpty || trajectory.Direction > 0.0 || excess 0.0 <= 0.0 then
        Ok None
    elif excess trajectory.Duration >= 0.0 then
        Error(
            SolveError.NoSolution
                $"the longest edge is never shorter than {trajectory.Last.Summary.Longest:G6}. Raise max_length"
        )
    else
        Ok(
            Some(
                Roots.narrow
                    (1e-12 * trajectory.Duration)
                    excess
                    (0.0, excess 0.0)
                    (trajectory.Duration, excess trajectory.Duration)
            )
        )

let private sample
    (problem: Problem)
    (listeners: IFieldObserver list)
    (report: float -> unit)
    (save: Trajectory -> unit)
    (followed: Trajectory)
    (cut: float option)
    : Solution =
    let count = if followed.Panels.IsEmpty then 1 else problem.Scenario.Samples

    // Each slice to solve: its time on the half t ≥ 0, and the rows that show it.
    let slices =
        match cut with
        | _ when count = 1 -> [| 0.0, [ 0 ] |]
        | Some stop ->
            Rows.times count (followed.Duration - stop) |> Array.mapi (fun i t -> followed.Duration - t, [ i ])
        | None ->
            Rows.laterTimes count followed.Duration
            |> Array.mapi (fun i t -> t, List.distinct [ count / 2 + i; count - 1 - count / 2 - i ])

    let solveSlice (trajectory: Trajectory) (index: int) =
        let time, places = slices[index]
        report (0.6 + 0.4 * float index / float slices.Length)
        let point = Continuation.pointAt problem.Newton trajectory time

        if not listeners.IsEmpty then
            let fields = [| FieldValues(Field.Phi, problem.Export(trajectory.Scales, point.State)) |]

            for listener in listeners do
                places |> List.iter (fun place -> listener.OnSlice(place, count, fields))

        let advanced = { trajectory with Rows = row problem trajectory time point :: trajectory.Rows }
        save advanced
        advanced

    let trajectory = List.fold solveSlice followed [ followed.Rows.Length .. slices.Length - 1 ]
    let solved = trajectory.Rows |> List.rev |> Array.ofList
    let later = solved |> Array.map (Array.take columns.Length)
    let reason = trajectory.Ending.Value

    let whole =
        {
            Kind = if trajectory.Direction > 0.0 then HistoryKind.Bouncing else HistoryKind.Recollapsing
            Layout = layout problem.Scenario
            Rows = later
            StartReason = reason
            EndReason = reason
            TimeSymmetry = Some(Array.take columns.Length (row problem trajectory 0.0 trajectory.Rest))
            Age = None
            MaxResidual = solved |> Array.map Array.last |> Array.max
            Diagnostics = [ "cells", float problem.Universe.Complex.CellCount; "total_mass", problem.Universe.Mass ]
            SkippedRows = 0
            NaturalSizes = []
            Expansion = None
            Sky = None
            BoxSkies = [||]
            Cosmos = None
            Tables = []
            Warnings =
                [
                    if count = 1 && reason = Ending.Fold then
                        Warnings.singleSlice ()
                    if count > 1 && Continuation.rounding problem.Universe trajectory > 1e-7 then
                        Warnings.nearStatic (Continuation.rounding problem.Universe trajectory / 10.0)
                ]
        }

    match cut with
    | None -> { whole with Rows = Rows.bothSides columns count later }
    | Some _ ->
        { whole with
            Kind = HistoryKind.Expanding
            Rows = later |> Array.map (Rows.mirror columns >> Rows.delay columns trajectory.Duration)
            EndReason = Ending.MaxLength
            TimeSymmetry = None
            Warnings = Warnings.cutBeforeRest trajectory.Rest.Summary.Longest :: whole.Warnings
        }

let solve (scenario: GeneralScenario) (options: SolveOptions) : Result<Solution, SolveError> =
    Problem.Create(scenario, options.Cancellation)
    |> Result.bind (fun problem ->
        let identity = lazy problem.Identity
        let listeners = options.FieldListeners

        let save, furthest = Checkpoint.offer options identity, ref 0.0

        let report (fraction: float) =
            furthest.Value <- max furthest.Value fraction
            options.Report furthest.Value

        let following (nearness: float) = report (0.05 + 0.55 * nearness)

        // The first slice's share of the work is gauged by its digits.
        let share = if scenario.Until = Until.TimeSymmetry then 0.9 else 0.05
        problem.Stepped.Add(fun residual -> report (share * min 1.0 (0.2 - log10 residual / 12.0)))

        let rows = if scenario.Until = Until.TimeSymmetry then 1 else scenario.Samples
        listeners |> List.iter _.OnMesh(problem.Loaded, rows)
        report 0.0

        Checkpoint.resume options identity
        |> Option.defaultWith (fun () -> start problem (scenario.Until <> Until.TimeSymmetry))
        |> Result.map (finish problem (maxHubble problem) following save)
        |> Result.bind (fun trajectory ->
            cutTime problem trajectory |> Result.map (sample problem listeners report save trajectory)))
