/// Follows the solution curve away from time symmetry, one panel at a time, and locates its end.
module internal Regge.Universes.General.Continuation

open System
open Regge
open Regge.Numerics

/// The degree of a panel's series. Each node costs a slice; at this degree a usual history needs only a few panels.
let private degree = 12

let private nodes = Chebyshev.points degree

/// In the Hubble chart dt/dx has its nearest poles at x = ±iπ/2. A panel about half that wide usually meets `accuracy`
/// at the first try, and one as wide hardly ever does.
let firstWidth: float = 0.8

let private widest = 1.5

/// Slices are solved to 5·10⁻¹², so parameters that are closer than this cannot be told apart.
let private narrowest = 1e-11

/// A history takes tens of panels. One that has taken this many is not approaching any end.
let private mostPanels = 2000

/// 36V²/(Σ l²)³ of a regular cell, which is the most that it can be.
let private regularShape = 1.0 / 432.0

/// The largest last coefficients of dt/d(parameter), relative to the time so far. The error in t is far smaller.
let private accuracy = 2e-9

/// The relative error in dt that rounding alone causes. Close to the static Λ no panel can do better.
let rounding (universe: Universe) (trajectory: Trajectory) : float = 2e-14 / pown (trajectory.Stiffness universe) 2

/// The least of φ's forward changes: negative once some vertex has turned back.
let private leastAdvance (direction: float) (point: Point) : float =
    -(Chunks.largest point.Tangent.Phi.Length (fun v -> -direction * point.Tangent.Phi[v]))

/// A trajectory of the slice of time symmetry alone. With Λ = 0 its direction needs no solve: the Jacobian is symmetric
/// there and its row sums are the clock's weights, so the mean change of φ follows from the sum of the equations.
let start (newton: Newton) (slice: InitialSlice.Slice) (follow: bool) : Trajectory =
    let equations = newton.Equations
    let state = { Phi = slice.Phi; Y = 0.0 }
    let sum (term: int -> float) = Chunks.sum equations.Order term
    let scales = { Length = slice.Scale; Hubble = 1.0 / sqrt slice.Summary.LargestRhoSquared }
    let uniform = -scales.HubbleSquaredSlope 0.0 * equations.TotalByHubbleSquared / sum equations.Jacobian.RowSum
    let guess = { Phi = Array.create equations.Order uniform; Y = 1.0 }

    let isKnown = not follow && equations.Universe.Lambda = 0.0

    let tangent =
        if isKnown then
            guess
        else
            newton.Evaluate(scales, state) |> ignore

            // Without a history to follow only the tangent's sign is wanted, and four digits settle that.
            newton.Tangent(scales, Chart.Hubble, 0.0, guess, (if follow then Point.tangentTolerance else 1e-4))
            |> Option.defaultWith (fun () ->
                raise (NotConvergedException "the equations are singular at time symmetry"))

    // H₀ is chosen so that φ changes by less than 1/6 for each unit of y, as it does on a regular lattice. So one
    // width of panel suits every universe.
    let shrink = min 1.0 (0.16 / Chunks.largest equations.Order (fun v -> abs tangent.Phi[v]))
    let scaled = { tangent with Phi = tangent.Phi |> Array.map (fun slope -> shrink * slope) }
    let meanGrowth = if isKnown then uniform else sum (fun v -> equations.TimeWeight[v] * scaled.Phi[v])
    let direction = if meanGrowth > 0.0 then 1.0 else -1.0
    let rest = Point.measure equations state slice.Summary scaled direction

    {
        Scales = { scales with Hubble = scales.Hubble * sqrt shrink }
        Direction = direction
        Rest = rest
        Panels = []
        Width = firstWidth
        Cap = infinity
        Ending =
            if not follow then Some Ending.TimeSymmetry
            elif leastAdvance direction rest <= 0.0 then Some Ending.Fold
            else None
        Rows = []
    }

/// The ending that is nearest to a point, and a margin that is positive before every ending. Each margin is scaled
/// to be about 1 far from its ending; φ advances by about a tenth along a tangent.
let private nearestEnd (trajectory: Trajectory) (maxHubble: float) (point: Point) : Ending * float =
    let hubble = trajectory.Hubble point

    [
        Ending.NullStruts, 1.0 - hubble * hubble * point.Summary.LargestRhoSquared
        Ending.MaxHubble, 1.0 - hubble / maxHubble
        Ending.MaxLength, 1.0 - point.Summary.Longest / trajectory.Cap
        Ending.Fold, 10.0 * leastAdvance trajectory.Direction point
        Ending.DegenerateCell, point.Summary.Flattest / regularShape
    ]
    |> List.minBy snd

[<NoComparison; NoEquality>]
type private March =
    /// The rate of time at each node, and the last point.
    | Covered of float[] * Point
    /// An ending lies at this parameter and point.
    | Met of float * Point * Ending
    | Failed

/// dt/d|parameter|. In the Hubble chart (dy/dx)/H = 2/(H₀ cosh x), which is regular at time symmetry.
let private timeRate (trajectory: Trajectory) (chart: Chart) (parameter: float) (point: Point) : float =
    let efolds = point.Efolds / abs (point.Tangent.Coordinate chart)

    match chart with
    | Chart.Hubble -> 2.0 * efolds / (trajectory.Scales.Hubble * cosh parameter)
    | Chart.Size -> efolds / trajectory.Hubble point

/// Locates the ending between a valid point and one beyond it, and stays on the valid side.
let private locate
    (newton: Newton)
    (trajectory: Trajectory)
    (maxHubble: float)
    (chart: Chart)
    (valid: float * Point)
    (beyond: float * Point)
    : March =
    let inside, outside = ref (snd valid), ref (snd beyond)
    let marginOf point = snd (nearestEnd trajectory maxHubble point)

    let margin (parameter: float) =
        match Point.solve newton trajectory chart inside.Value outside.Value parameter with
        | None -> raise (NotConvergedException "the end of the history could not be located")
        | Some point ->
            (if marginOf point > 0.0 then inside else outside).Value <- point
            if marginOf point = 0.0 then -Double.Epsilon else marginOf point

    let first, second = (fst valid, marginOf inside.Value), (fst beyond, min -Double.Epsilon (marginOf outside.Value))
    let parameter = Roots.narrow (narrowest / 10.0) margin first second
    Met(parameter, inside.Value, fst (nearestEnd trajectory maxHubble outside.Value))

/// Solves at a panel's nodes in turn. `known` is the last point, where an ending has been located there.
let private march
    (newton: Newton)
    (trajectory: Trajectory)
    (maxHubble: float)
    (panel: Panel)
    (known: Point option)
    (report: Point -> unit)
    : March =
    let rates = Array.zeroCreate<float> nodes.Length

    let rec visit (node: int) (before: Point) (latest: Point) =
        let here = panel.ParameterAt nodes[node]
        rates[node] <- timeRate trajectory panel.Chart here latest
        report latest

        if node = nodes.Length - 1 then
            Covered(rates, latest)
        else
            let next = panel.ParameterAt nodes[node + 1]

            match known with
            | Some last when node = nodes.Length - 2 -> visit (node + 1) latest last
            | _ ->
                match Point.solve newton trajectory panel.Chart before latest next with
                | None -> Failed
                | Some point when known.IsNone && snd (nearestEnd trajectory maxHubble point) <= 0.0 ->
                    locate newton trajectory maxHubble panel.Chart (here, latest) (next, point)
                | Some point -> visit (node + 1) latest point

    visit 0 trajectory.Last trajectory.Last

/// The next panel to try, and the ending at its far side if that is known beforehand.
let private plan (trajectory: Trajectory) (maxHubble: float) : Panel * Ending option =
    let tangent = trajectory.Last.Tangent
    let chart = if abs (tangent.Coordinate Chart.Size) > abs tangent.Y then Chart.Size else Chart.Hubble
    let from = Point.parameter chart trajectory.Last.State
    let far = from + float (sign (tangent.Coordinate chart)) * trajectory.Width
    let fastest = Math.Asinh(maxHubble / trajectory.Scales.Hubble)
    let panel last = { Chart = chart; From = from; To = last; Time = [||]; Last = trajectory.Last }

    if chart = Chart.Hubble && far >= fastest then panel fastest, Some Ending.MaxHubble
    elif chart = Chart.Hubble && far <= 0.0 then panel 0.0, Some Ending.TimeSymmetry
    else panel far, None

/// Adds a panel, or narrows the one to try next.
let advance (newton: Newton) (maxHubble: float) (report: Point -> unit) (trajectory: Trajectory) : Trajectory =
    let narrower (panel: Panel) (factor: float) =
        let width = factor * abs (panel.To - panel.From)

        // A cell that flattens symmetrically cannot be stepped through; the steps shrink towards it instead.
        // Its shape falls in proportion to the distance left, so both are then at the accuracy of t.
        if width < 1e-8 && trajectory.Last.Summary.Flattest < 1e-9 then
            { trajectory with Ending = Some Ending.DegenerateCell }
        elif width > narrowest then
            { trajectory with Width = width }
        else
            raise (
                NotConvergedException
                    $"the history could not be followed beyond H = {trajectory.Hubble trajectory.Last:G6}. Set max_hubble below that"
            )

    let rec attempt (panel: Panel) (ending: Ending option) (known: Point option) =
        // A panel that stops at max_hubble need not look for it.
        match
            march newton trajectory (if ending = Some Ending.MaxHubble then infinity else maxHubble) panel known report
        with
        // Newton's first guess is cubic, so this makes its error forty times smaller.
        | Failed -> narrower panel 0.4
        | Met(parameter, _, reason) when abs (parameter - panel.From) < narrowest ->
            { trajectory with Ending = Some reason }
        | Met(parameter, point, reason) -> attempt { panel with To = parameter } (Some reason) (Some point)
        | Covered(rates, last) ->
            let series = Chebyshev.fit (rates |> Array.map (fun rate -> rate * abs (panel.To - panel.From) / 2.0))
            let time = Chebyshev.integral series
            time[0] <- time[0] + trajectory.Duration
            let tail = abs series[series.Length - 1] + abs series[series.Length - 2]

            let excess =
                tail
                / max
                    (accuracy * Chebyshev.evaluate time 1.0)
                    (rounding newton.Equations.Universe trajectory * abs series[0])

            // The usual control of a step: the tail goes as the width to the power degree − 1. Aim a little short, and
            // bound the change, as the tail of one panel is a rough guide to the next.
            let factor = Math.Clamp(0.85 * excess ** (-1.0 / float (degree - 1)), 0.3, 1.6)

            if excess <= 1.0 then
                { trajectory with
                    Panels = { panel with Time = time; Last = last } :: trajectory.Panels
                    Width = min widest (factor * trajectory.Width)
                    Ending = ending
                }
            else
                narrower panel factor

    if trajectory.Panels.Length > mostPanels then
        raise (NotConvergedException "the history has no end in reach. Set max_hubble or max_length")

    let panel, ending = plan trajectory maxHubble
    attempt panel ending None

/// The point at 0 ≤ t ≤ Duration.
let pointAt (newton: Newton) (trajectory: Trajectory) (time: float) : Point =
    let rec find (panels: Panel list) =
        match panels with
        | _ :: (earlier :: _ as rest) when time <= earlier.EndTime -> find rest
        | panel :: earlier :: _ -> panel, earlier.Last
        | _ -> panels.Head, trajectory.Rest

    if time <= 0.0 then
        trajectory.Rest
    elif time >= trajectory.Duration then
        trajectory.Last
    else
        let panel, first = find trajectory.Panels
        let ahead x = Chebyshev.evaluate panel.Time x - time

        let x =
            if ahead -1.0 >= 0.0 then
                -1.0
            else
                Roots.narrow 1e-15 ahead (-1.0, ahead -1.0) (1.0, ahead 1.0)

        Point.solve newton trajectory panel.Chart first panel.Last (panel.ParameterAt x)
        |> Option.defaultWith (fun () -> raise (NotConvergedException $"the slice at t = {time:G6} did not converge"))
