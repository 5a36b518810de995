namespace Regge.Universes.Regular

open Regge

/// The piece of the curve that a scenario asks for. With time symmetry it is the half t ≥ 0.
[<NoComparison; NoEquality>]
type internal Route =
    {
        Kind: HistoryKind
        Origin: Node
        /// Empty for the slice of time symmetry alone.
        Stretches: Stretch list
        Age: float option
        Warnings: Warning list
    }

    member this.Duration: float = this.Stretches |> List.sumBy _.Duration
    member this.Last: Node = if this.Stretches.IsEmpty then this.Origin else (List.last this.Stretches).Last

    /// The length and dilation at 0 ≤ t ≤ Duration; exact at both ends.
    member this.At(time: float) : struct (float * float) =
        let rec find (stretches: Stretch list) (time: float) =
            match stretches with
            | stretch :: rest ->
                if time < stretch.Duration then stretch.At time else find rest (time - stretch.Duration)
            | [] -> struct (this.Last.Length, this.Last.Dilation)

        if time <= 0.0 then
            struct (this.Origin.Length, this.Origin.Dilation)
        else
            find (if time >= this.Duration then [] else this.Stretches) time

/// Chooses the arc and its ends, or says why there is none.
module internal Route =

    let private noSolution (reason: string) : Result<'T, SolveError> = Error(SolveError.NoSolution reason)

    /// The stretches up to and including the first that meets a test.
    let rec private through (test: Stretch -> bool) (arc: Stretch list) : Stretch list =
        match arc with
        | stretch :: rest -> stretch :: (if test stretch then [] else through test rest)
        | [] -> []

    /// The first run of stretches on which the struts are time-like.
    let private timeLike (equation: Constraint) (arc: Stretch list) : Stretch list =
        arc
        |> List.skipWhile (fun stretch -> max stretch.First.Dilation stretch.Last.Dilation > equation.NullDilation)
        |> through (fun stretch -> stretch.Last.Mark = Mark.NullStruts)

    /// Stops a growing arc at the scenario's cap or, if it has no other end, at 10 times its natural length.
    let private capped (scenario: RegularScenario) (arc: Stretch list) : Result<Stretch list, SolveError> =
        let start = arc.Head.First

        let natural () =
            let nodes = start :: List.map (fun (stretch: Stretch) -> stretch.Last) arc

            nodes
            |> List.tryFind (fun node -> node.Mark = Mark.Rest || node.Mark = Mark.NullStruts)
            |> Option.defaultWith (fun () -> nodes |> List.find (fun node -> node.Length > 0.0))

        let cap =
            if scenario.MaxLength.HasValue then scenario.MaxLength.Value
            elif (List.last arc).Last.Mark = Mark.Infinity then 10.0 * (natural ()).Length
            else infinity

        if cap <= start.Length then
            noSolution
                $"the edges are never shorter than {start.Length:G6}, and max_length is {cap:G6}. Raise max_length"
        else
            arc
            |> through (fun stretch -> stretch.Last.Length >= cap)
            |> List.map (fun stretch -> if stretch.Last.Length > cap then stretch.CutAt cap else stretch)
            |> Ok

    let private expanding (warnings: Warning list) (arc: Stretch list) : Route =
        {
            Kind = HistoryKind.Expanding
            Origin = arc.Head.First
            Stretches = arc
            Age = None
            Warnings = warnings
        }

    let private fromRest (scenario: RegularScenario) (equation: Constraint) (whole: Stretch list) =
        let origin, far = whole.Head.First, (List.last whole).Last
        let grows = (whole |> List.sumBy _.Rise) > 0.0
        let arc = if scenario.Until = Until.NullStruts then timeLike equation whole else whole

        // The discriminant is scaled to 1, so this is a few dozen roundings of it.
        let isStatic = equation.VacuumEnergy > 0.0 && abs (equation.Discriminant 0.0) < 1e-14

        // A fold's dilation is known to about 10⁻¹⁶, so one below this has lost half its digits.
        let foldsAtOnce = far.Mark = Mark.Fold && whole.Length = 1 && far.Dilation < 1e-8

        let route (stretches: Stretch list) =
            let reachesZeroAngle = far.Mark = Mark.BigBang && far.Dilation = 1.0 && not isStatic

            {
                Kind = if grows then HistoryKind.Bouncing else HistoryKind.Recollapsing
                Origin = origin
                Stretches = stretches
                Age = if reachesZeroAngle then Some(whole |> List.sumBy _.Duration) else None
                Warnings = []
            }

        if scenario.Until = Until.TimeSymmetry then
            Ok(route [])
        elif isStatic then
            noSolution
                "Λ has the static value, so the lattice rests for ever. Change lambda, or use until: time-symmetry"
        elif foldsAtOnce then
            noSolution (
                "the lattice folds as soon as it leaves time symmetry, because to 8 digits it is on the border between "
                + "a recollapse and a bounce. Change lambda or the masses, or use until: time-symmetry"
            )
        elif grows then
            capped scenario arc |> Result.map route
        elif scenario.MaxLength.HasValue && scenario.MaxLength.Value < origin.Length then
            capped scenario (List.rev arc |> List.map _.Reversed)
            |> Result.map (expanding [ Warnings.cutBeforeRest origin.Length ])
        else
            Ok(route arc)

    let private withoutRest (scenario: RegularScenario) (equation: Constraint) (curve: Curve) =
        let arcs = curve.Growing

        let usable =
            if scenario.Until = Until.BigBang then arcs else List.map (timeLike equation) arcs
            |> List.tryFind (List.isEmpty >> not)

        match usable, equation.Lattice.Curvature with
        | _, Curvature.Flat when equation.IsVacuum ->
            if scenario.Lambda > 0.0 then
                noSolution
                    "an empty flat lattice with Λ > 0 has neither a first moment nor one of time symmetry. Add mass"
            else
                noSolution "an empty flat lattice has nothing to set its size or to move it. Add mass"
        | _, Curvature.Closed when equation.IsVacuum ->
            noSolution
                "nothing balances the curvature of an empty closed lattice unless Λ > 0. Add mass, or raise lambda"
        | _, Curvature.Closed when scenario.Until = Until.TimeSymmetry ->
            noSolution "Λ is above the static value, so the lattice is never at rest. Lower lambda or the mass"
        | _ when scenario.Until = Until.TimeSymmetry ->
            noSolution
                "a flat or open lattice is never at rest unless Λ < 0. Use until: null-struts, or a negative lambda"
        | Some arc, _ -> capped scenario arc |> Result.map (expanding [])
        | None, _ when arcs.IsEmpty ->
            noSolution "Λ is too large for masses outside the region of convergence. Lower lambda, or move them inwards"
        | None, _ ->
            noSolution
                "Λ is so large that the struts are never time-like. Lower lambda or the mass, or use until: big-bang"

    let find (scenario: RegularScenario) (equation: Constraint) : Result<Route, SolveError> =
        let curve = Curve equation

        match curve.RestSheets with
        | [] -> withoutRest scenario equation curve
        | sheets ->
            let upper = if scenario.Branch = Branch.Bouncing then List.last sheets else sheets.Head
            fromRest scenario equation (curve.FromRest upper)
