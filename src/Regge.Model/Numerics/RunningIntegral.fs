namespace Regge.Numerics

open System
open MathNet.Numerics.Integration
open Microsoft.FSharp.NativeInterop
open Regge.Numerics.Lanes

// A buffer on the stack.
#nowarn "9"

/// A function of several points at once.
[<AbstractClass>]
type internal LaneFunction() =
    abstract At: x: Lane -> Lane

module internal Quadrature =
    let private rule = GaussKronrodRule 21
    let private nodes = rule.KronrodAbscissas
    let private kronrodWeights = rule.KronrodWeights
    let private gaussWeights = rule.GaussWeights

    /// ∫ f from a to b by the 21-point Kronrod rule, and its distance from the embedded Gauss rule.
    let estimate (f: float -> float) (a: float) (b: float) : struct (float * float) =
        let middle, half = (a + b) / 2.0, (b - a) / 2.0
        let mutable kronrod = kronrodWeights[0] * f middle
        let mutable gauss = 0.0

        for i in 1 .. nodes.Length - 1 do
            let pair = f (middle - half * nodes[i]) + f (middle + half * nodes[i])
            kronrod <- kronrod + kronrodWeights[i] * pair

            if i % 2 = 1 then
                gauss <- gauss + gaussWeights[i / 2] * pair

        struct (half * kronrod, abs (half * (kronrod - gauss)))

    /// The same rule as three tables over all its points, which are filled up to whole vectors with points of no weight.
    let private table (value: int -> float) (sign: float) : float[] =
        Array.init 24 (fun i ->
            if i > 20 then 0.0
            elif i < 10 then sign * value (10 - i)
            else value (i - 10))

    let private allNodes = table (fun i -> nodes[i]) -1.0
    let private allWeights = table (fun i -> kronrodWeights[i]) 1.0

    let private allDifferences =
        table (fun i -> kronrodWeights[i] - (if i % 2 = 1 then gaussWeights[i / 2] else 0.0)) 1.0

    /// Σ values · weights, as four running sums.
    let private weighted (values: Span<float>) (weights: float[]) : float =
        let mutable a, b, c, d = 0.0, 0.0, 0.0, 0.0

        for i in 0..4 .. weights.Length - 1 do
            a <- a + values[i] * weights[i]
            b <- b + values[i + 1] * weights[i + 1]
            c <- c + values[i + 2] * weights[i + 2]
            d <- d + values[i + 3] * weights[i + 3]

        (a + b) + (c + d)

    /// As `estimate`, with the points in the lanes of vectors. The terms are added in one order, however many lanes there are.
    let estimateInLanes (f: LaneFunction) (a: float) (b: float) : struct (float * float) =
        let middle, half = splat ((a + b) / 2.0), splat ((b - a) / 2.0)
        let values = Span<float>(NativePtr.toVoidPtr (NativePtr.stackalloc<float> allNodes.Length), allNodes.Length)

        for i in 0 .. Lane.Count .. allNodes.Length - 1 do
            (half * f.At(middle + half * Lane(allNodes, i))).CopyTo(values.Slice i)

        struct (weighted values allWeights, abs (weighted values allDifferences))

    /// ∫ f from a to b, for an f that is analytic well beyond them.
    let smooth (f: float -> float) (a: float) (b: float) : float =
        let struct (value, _) = estimate f a b
        value

/// The integral ∫₀ˢ rate, such as the time along a curve with parameter 0 ≤ s ≤ last, and its inverse. The rate is positive inside the
/// range. Adaptive panels are kept, so that the times of rows do not depend on how many rows there are.
[<Sealed>]
type internal RunningIntegral private (last: float, estimate: float -> float -> struct (float * float)) =
    let ends = ResizeArray<float>()
    let times = ResizeArray<float>()

    do
        ends.Add 0.0
        times.Add 0.0
        let struct (whole, wholeError) = estimate 0.0 last

        let rec cover a b (struct (value: float, error: float)) =
            if error <= 2e-11 * whole then
                ends.Add b
                times.Add(times[times.Count - 1] + value)
            elif ends.Count > 4000 || b - a < 1e-40 * last || Double.IsNaN error then
                raise (NotConvergedException "the integral for the time did not converge")
            else
                let middle = (a + b) / 2.0
                cover a middle (estimate a middle)
                cover middle b (estimate middle b)

        cover 0.0 last (struct (whole, wholeError))

    let panelOf (marks: ResizeArray<float>) (x: float) =
        let found = marks.BinarySearch x
        min (marks.Count - 2) (max 0 (if found >= 0 then found else ~~~found - 1))

    new(rate: float -> float, last: float) = RunningIntegral(last, Quadrature.estimate rate)
    new(rate: LaneFunction, last: float) = RunningIntegral(last, Quadrature.estimateInLanes rate)

    member _.Total: float = times[times.Count - 1]

    member _.At(s: float) : float =
        let i = panelOf ends s
        let struct (since, _) = if s = ends[i] then struct (0.0, 0.0) else estimate ends[i] s
        times[i] + since

    /// The parameter at a time, which is searched for in some rising function of the time.
    member inline private this.Invert(time: float, [<InlineIfLambda>] scale: float -> float) : float =
        if time <= 0.0 then
            0.0
        elif time >= this.Total then
            last
        else
            let i, goal = panelOf times time, scale time
            let ahead s = scale (this.At s) - goal
            Roots.narrow 0.0 ahead (ends[i], scale times[i] - goal) (ends[i + 1], scale times[i + 1] - goal)

    /// The parameter at a time; exact at both ends.
    member this.ParameterAt(time: float) : float = this.Invert(time, id)

    /// As ParameterAt, for a rate that starts from zero. It is then the time's square root that is nearly linear in s,
    /// and a short time takes far fewer steps to find.
    member this.ParameterFromZeroRateAt(time: float) : float = this.Invert(time, sqrt)
