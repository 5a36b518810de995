namespace Regge.Universes.General

open System
open System.Threading
open Regge.Numerics

/// Which coordinate of the solution curve is held while a slice is solved. H may pass through a maximum and the size
/// may fold, but never both at once.
[<RequireQualifiedAccess>]
type internal Chart =
    /// y = ln(1 + H²/H₀²), with H₀ a rate typical of the universe.
    | Hubble
    /// The mean of φ.
    | Size

/// A point of the space in which the solution curve lies, or a direction there.
[<NoComparison; NoEquality>]
type internal State =
    {
        Phi: float[]
        Y: float
    }

    member this.Coordinate(chart: Chart) : float =
        match chart with
        | Chart.Hubble -> this.Y
        | Chart.Size -> Chunks.sum this.Phi.Length (fun v -> this.Phi[v]) / float this.Phi.Length

    member this.Plus(factor: float, other: State) : State =
        {
            Phi = Chunks.init this.Phi.Length (fun v -> this.Phi[v] + factor * other.Phi[v])
            Y = this.Y + factor * other.Y
        }

/// The units of a state: φ is counted from ln Length, and y from Hubble, which is H₀.
[<Struct>]
type internal Scales =
    {
        Length: float
        Hubble: float
    }

    /// The search for the slice of time symmetry has no unit of H, and needs nothing that concerns motion.
    member this.AtRest: bool = this.Hubble = 0.0

    /// H².
    member this.HubbleSquared(y: float) : float = this.Hubble * this.Hubble * 2.0 * exp (y / 2.0) * sinh (y / 2.0)

    /// d(H²)/dy.
    member this.HubbleSquaredSlope(y: float) : float = this.Hubble * this.Hubble * exp y

/// Damped Newton's method for one slice. It leaves the equations evaluated at the state that it returns.
/// `watch` is told the residual at each step.
[<Sealed>]
type internal Newton(equations: Equations, watch: float -> unit, cancellation: CancellationToken) =
    /// Below this relative residual, a descent that stalls has met rounding and not failed.
    static let noise = 1e-9

    let order, jacobian = equations.Order, equations.Jacobian
    let subdomain = equations.Universe.Subdomain
    let preconditioner = subdomain.Peers.Meanwhile(fun () -> subdomain.Multigrid jacobian)
    let gmres = Gmres(subdomain.Vertices, cancellation)
    let border = lazy (Array.zeroCreate<float> order)

    /// The preconditioner is renewed for each slice and after each long step. It never outlives a slice, so that a
    /// resumed run sees the same one.
    let mutable stale = true

    let mean (x: float[]) = Chunks.sum order (fun v -> x[v]) / float order

    /// The change, at a fixed coordinate, that alters the equations by `rhs`; and the norm of what it misses.
    /// At a fixed size, the mean of the unknowns stands for the change in y, which adds a matrix of rank one.
    let solveLinear (scales: Scales) (chart: Chart) (y: float) (rhs: float[]) (goal: float) =
        let x = Chunks.uninitialized<float> order

        if stale then
            preconditioner.Result.Update()
            stale <- false

        match chart with
        | Chart.Hubble ->
            let missed =
                gmres.Solve(
                    (fun x result -> jacobian.Multiply(subdomain.Vertices, x, result)),
                    preconditioner.Result,
                    rhs,
                    goal,
                    x
                )

            { Phi = x; Y = 0.0 }, missed
        | Chart.Size ->
            let column, slope = border.Value, scales.HubbleSquaredSlope y
            Chunks.each order (fun v -> column[v] <- slope * equations.ByHubbleSquared[v] - jacobian.RowSum v)

            let multiply (x: float[]) (result: float[]) =
                let shift = mean x
                Chunks.each order (fun v -> result[v] <- jacobian.Row(v, x) + shift * column[v])

            let missed = gmres.Solve(multiply, preconditioner.Result, rhs, goal, x)
            let shift = mean x
            Chunks.each order (fun v -> x[v] <- x[v] - shift)
            { Phi = x; Y = shift }, missed

    member _.Equations: Equations = equations

    member _.Evaluate(scales: Scales, state: State) : SliceSummary =
        equations.Evaluate(scales.Length, state.Phi, scales.HubbleSquared state.Y, not scales.AtRest)

    /// Solves to a relative residual of `tolerance` within a number of steps, or gives the last summary of a failure.
    member this.Solve
        (scales: Scales, chart: Chart, guess: State, steps: int, tolerance: float)
        : Result<State * SliceSummary, SliceSummary> =
        // At H = 0 nothing is defined beyond a flat cell. In motion the equations go on, which locates that end.
        let isPossible (state: State) (summary: SliceSummary) =
            Double.IsFinite summary.Residual && (state.Y <> 0.0 || summary.Flattest > 0.0)

        let rec iterate (left: int) (state: State) (summary: SliceSummary) (previous: float) =
            let size, norm = summary.Residual, gmres.Norm equations.Residual
            watch size

            if size <= tolerance || (size <= noise && size > 0.25 * previous) then
                Ok(state, summary)
            elif left = 0 then
                Error summary
            else
                let forcing = max (0.15 * tolerance / size) (min 0.01 (0.01 * size))
                let step, missed = solveLinear scales chart state.Y equations.Residual (forcing * norm)
                let longest = max (abs step.Y) (subdomain.Vertices.Greatest(fun v -> abs step.Phi[v]))

                stale <- longest > 0.05

                let rec damp (fraction: float) (attempts: int) =
                    let trial = state.Plus(-fraction, step)
                    let result = this.Evaluate(scales, trial)

                    if
                        isPossible trial result && (gmres.Norm equations.Residual < norm || result.Residual <= noise)
                    then
                        iterate (left - 1) trial result size
                    elif attempts = 0 then
                        Error summary
                    else
                        damp (fraction / 2.0) (attempts - 1)

                if missed < 0.9 * norm && Double.IsFinite longest then
                    damp (min 1.0 (1.0 / longest)) (steps / 4)
                else
                    Error summary

        stale <- true
        let summary = this.Evaluate(scales, guess)
        if isPossible guess summary then iterate steps guess summary infinity else Error summary

    /// The curve's direction at the state last evaluated, by correcting a guess and keeping its coordinate.
    member _.Tangent(scales: Scales, chart: Chart, y: float, guess: State, tolerance: float) : State option =
        let slope = scales.HubbleSquaredSlope y

        // Under a huge negative Λ, H hardly enters the equations. The tangent is then tiny, and a guess is only noise.
        let usual = gmres.Norm equations.Size * max (abs guess.Y) (abs (guess.Coordinate Chart.Size))
        let driven = 100.0 * abs (slope * guess.Y) * gmres.Norm equations.ByHubbleSquared
        let isFaint = chart = Chart.Hubble && driven < usual
        let guess = if isFaint then { guess with Phi = Array.zeroCreate order } else guess

        let rhs =
            Chunks.init order (fun v -> jacobian.Row(v, guess.Phi) + slope * guess.Y * equations.ByHubbleSquared[v])

        let goal = tolerance * (if isFaint then driven else usual)
        let correction, missed = solveLinear scales chart y rhs goal
        if missed <= 100.0 * goal then Some(guess.Plus(-1.0, correction)) else None
