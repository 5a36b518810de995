/// The general model: traces the history to its end, and then solves a slice for each row.
module internal Regge.Universes.General.General

open System
open Regge
open Regge.Numerics

let columns: string[] = [| "t"; "hubble"; "volume"; "volume_dot"; "l_min"; "l_max" |]

/// A growing history that has no end by this many times its first length is taken to have none.
let private searchFactor = 1000.0

let private maxHubble (problem: Problem) : float = problem.Scenario.MaxHubble.GetValueOrDefault infinity

/// The trace of the slice of time symmetry, with the cap on its growth.
let start (problem: Problem) (follow: bool) : Result<Trace, SolveError> =
    problem.FindRest()
    |> Result.bind (fun slice ->
        let trace = Continuation.start problem.Newton slice follow
        let longest = slice.Survey.Longest
        let cap = problem.Scenario.MaxLength.GetValueOrDefault(searchFactor * longest)

        if not follow || trace.Direction < 0.0 then
            Ok trace
        elif cap > longest then
            Ok { trace with Cap = cap }
        else
            Error(
                SolveError.NoSolution
                    $"the longest edge is {longest:G6} at the bounce, and max_length is {cap:G6}. Raise max_length"
            ))

/// Follows a trace to its end.
let rec finish (problem: Problem) (limit: float) (report: float -> unit) (save: Trace -> unit) (trace: Trace) : Trace =
    let defaultCap = 10.0 * trace.Rest.Survey.Longest

    // How far arsinh(H/H₀) has come towards where the struts would turn null or H reach its limit.
    let nearness (point: Point) =
        let along (hubble: float) = Math.Asinh(hubble / trace.Gauge.Hubble)
        report (min 1.0 (along (trace.Hubble point) / along (min limit (1.0 / sqrt point.Survey.LargestRho))))

    // A mass on a vertex can drive its strut ever closer to null without end, until rounding hides the difference.
    let last = trace.Last.Survey

    let creeps =
        trace.Ending.IsNone
        && last.Longest > defaultCap
        && pown (trace.Hubble trace.Last) 2 * last.LargestRho > 1.0 - 1e-4

    let searching = not problem.Scenario.MaxLength.HasValue && trace.Cap > defaultCap

    match trace.Ending with
    | ending when
        searching
        && (ending = Some Ending.MaxLength || (creeps && Array.max problem.Universe.VertexMass > 0.0))
        ->
        finish problem limit report save { trace with Panels = []; Width = 0.8; Cap = defaultCap; Ending = None }
    | Some _ -> trace
    | None ->
        save trace
        finish problem limit report save (Continuation.advance problem.Newton limit nearness trace)

/// The row at a point with t ≥ 0, followed by its residual.
let private row (problem: Problem) (trace: Trace) (time: float) (point: Point) : float[] =
    let atCap = time = trace.Duration && trace.Ending = Some Ending.MaxHubble
    let rate = if atCap then maxHubble problem else trace.Hubble point
    let survey = point.Survey

    // Where every vertex folds at once the tangent vanishes, but by symmetry the lattice is only being scaled.
    let moving =
        if abs point.Tick > 1e-9 || rate = 0.0 then
            point
        else
            problem.Newton.Evaluate(trace.Gauge, point.State) |> ignore
            let uniform = { point.Tangent with Phi = Array.create point.State.Phi.Length trace.Direction }
            Point.measure problem.Newton.Equations point.State survey uniform trace.Direction

    let volumeRate = if rate = 0.0 then 0.0 else rate * moving.Growth / moving.Tick

    [|
        time
        0.0 + trace.Direction * rate
        survey.Volume
        volumeRate
        survey.Shortest
        survey.Longest
        survey.Residual
    |]

/// When a shrinking universe's longest edge is max_length, if it is ever longer.
let private cutTime (problem: Problem) (trace: Trace) : Result<float option, SolveError> =
    let cap = problem.Scenario.MaxLength.GetValueOrDefault infinity
    let excess time = (Continuation.pointAt problem.Newton trace time).Survey.Longest - cap

    if trace.Panels.IsEmpty || trace.Direction > 0.0 || excess 0.0 <= 0.0 then
        Ok None
    elif excess trace.Duration >= 0.0 then
        Error(
            SolveError.NoSolution
                $"the longest edge is never shorter than {trace.Last.Survey.Longest:G6}. Raise max_length"
        )
    else
        Ok(Some(Roots.narrow (1e-12 * trace.Duration) excess (0.0, excess 0.0) (trace.Duration, excess trace.Duration)))

let private sample
    (problem: Problem)
    (observer: ISliceObserver option)
    (report: float -> unit)
    (save: Trace -> unit)
    (traced: Trace)
    (cut: float option)
    : Solution =
    let count = if traced.Panels.IsEmpty then 1 else problem.Scenario.Samples

    // Each slice to solve: its time on the half t ≥ 0, and the rows that show it.
    let slices =
        match cut with
        | _ when count = 1 -> [| 0.0, [ 0 ] |]
        | Some stop -> Rows.times count (traced.Duration - stop) |> Array.mapi (fun i t -> traced.Duration - t, [ i ])
        | None ->
            Rows.laterTimes count traced.Duration
            |> Array.mapi (fun i t -> t, List.distinct [ count / 2 + i; count - 1 - count / 2 - i ])

    let solveSlice (trace: Trace) (index: int) =
        let time, places = slices[index]
        report (0.6 + 0.4 * float index / float slices.Length)
        let point = Continuation.pointAt problem.Newton trace time

        match observer with
        | None -> ()
        | Some observer ->
            let phi = problem.Export(trace.Gauge, point.State)
            places |> List.iter (fun place -> observer.OnSlice(place, count, ReadOnlyMemory phi))

        let advanced = { trace with Rows = row problem trace time point :: trace.Rows }
        save advanced
        advanced

    let trace = List.fold solveSlice traced [ traced.Rows.Length .. slices.Length - 1 ]
    let solved = trace.Rows |> List.rev |> Array.ofList
    let later = solved |> Array.map (Array.take columns.Length)
    let reason = trace.Ending.Value

    let whole =
        {
            Kind = if trace.Direction > 0.0 then HistoryKind.Bouncing else HistoryKind.Recollapsing
            Columns = columns
            Rows = later
            StartReason = reason
            EndReason = reason
            TimeSymmetry = Some(Array.take columns.Length (row problem trace 0.0 trace.Rest))
            Age = None
            MaxResidual = solved |> Array.map Array.last |> Array.max
            Diagnostics = [ "cells", float problem.Universe.Complex.CellCount; "total_mass", problem.Universe.Mass ]
            Warnings = if count = 1 && reason = Ending.Fold then [ Warnings.singleSlice () ] else []
        }

    match cut with
    | None -> { whole with Rows = Rows.bothSides columns count later }
    | Some _ ->
        { whole with
            Kind = HistoryKind.Expanding
            Rows = later |> Array.map (Rows.mirror columns >> fun r -> Array.updateAt 0 (r[0] + trace.Duration) r)
            EndReason = Ending.MaxLength
            TimeSymmetry = None
            Warnings = [ Warnings.cutBeforeRest trace.Rest.Survey.Longest ]
        }

let solve (scenario: GeneralScenario) (options: SolveOptions) : Result<Solution, SolveError> =
    Problem.Create(scenario, options.Cancellation)
    |> Result.bind (fun problem ->
        let identity = lazy problem.Identity
        let observer = Option.ofObj options.Observer

        let save trace =
            observer
            |> Option.iter (fun o -> o.OnCheckpoint(Func<byte[]>(fun () -> Checkpoint.save identity.Value trace)))

        let furthest = ref 0.0

        let report (fraction: float) =
            furthest.Value <- max furthest.Value fraction
            options.Report furthest.Value

        let tracing (nearness: float) = report (0.05 + 0.55 * nearness)

        // The first slice's share of the work is gauged by its digits.
        let share = if scenario.Until = Until.TimeSymmetry then 0.9 else 0.05
        problem.Stepped.Add(fun residual -> report (share * min 1.0 (0.2 - log10 residual / 12.0)))

        observer |> Option.iter _.OnMesh(problem.Loaded)
        report 0.0

        match options.Resume with
        | null -> start problem (scenario.Until <> Until.TimeSymmetry)
        | bytes ->
            match Checkpoint.load identity.Value bytes with
            | Some trace -> Ok trace
            | None ->
                Error(
                    SolveError.BadInput(
                        "resume",
                        "the checkpoint is damaged, or belongs to another scenario or version"
                    )
                )
        |> Result.map (finish problem (maxHubble problem) tracing save)
        |> Result.bind (fun trace -> cutTime problem trace |> Result.map (sample problem observer report save trace)))
