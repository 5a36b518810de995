namespace Regge.Universes.Regular

open System
open Regge.Numerics

/// A stretch of the curve along which both l and the dilation are monotonic, and the time it takes: t = ∫ dl / √w.
/// Where that suits, this is left to TimeBySpeed. Elsewhere it is integrated from each end to the middle with
/// l − l_end ∝ s², which removes the square-root singularities of time symmetry and of a fold.
/// `first` and `last` may be cut from a longer stretch whose dilations are `low` and `high`.
[<Sealed>]
type internal Stretch(equation: Constraint, first: Node, last: Node, upper: bool, low: float, high: float, rising: bool)
    =

    /// A step below this fraction of the distance to either end of the range is in Newton's quadratic regime.
    static let quadratic = 1e-4

    /// Rounding moves a double root by about √ulp, so only a step below this fraction of the root can be due to it.
    static let stalled = 1e-8

    /// The relative spacing of doubles.
    static let ulp = 2e-16

    /// Newton's method needs under ten steps. One that has taken this many is cycling, and bisection takes over.
    static let newtonSteps = 40

    /// Bisection reaches the smallest double, 2⁻¹⁰⁷⁴, within this many steps.
    static let allSteps = 1200

    /// The dilation at a length, by Newton's method inside a shrinking bracket.
    let dilationAt (l: float) (atRest: float) (guess: float) =
        let mutable low = low
        let mutable high = high
        let mutable p = if guess > low && guess < high then guess else (low + high) / 2.0
        let mutable previous = 0.0
        let mutable going = high > low
        let mutable count = 0

        while going do
            let struct (value, byDilation, byLength) = equation.Evaluate(l, p, atRest)

            // G > 0 only between the sheets. A NaN means that rounding has put p beyond the speed of light.
            let longer =
                if upper then
                    value < 0.0 && byLength < 0.0
                else
                    value > 0.0 || (equation.VacuumEnergy > 0.0 && byLength < 0.0)

            if longer = rising && not (Double.IsNaN value) then low <- p else high <- p
            let step = -value / byDilation
            let size = abs step
            count <- count + 1

            // Close to the speed of light a step is small even when the root is far away.
            let near = size < quadratic * min p (equation.LastDilation - p)

            // Beside a fold, rounding hides the root's last digits, and the steps stop shrinking before they reach an ulp.
            let hasStalled = previous > 0.0 && size >= previous && size < stalled * p

            if near && (size <= ulp * p || hasStalled) then
                going <- false
            elif p + step > low && p + step < high && count < newtonSteps then
                // Convergence is quadratic, so the next step would be size³/previous². Ten ulps of it are let go.
                going <- not (near && size * size * size <= 10.0 * ulp * p * previous * previous)
                previous <- size
                p <- p + step
            elif high - low <= 2.0 * ulp * high || count > allSteps then
                going <- false
                p <- if Double.IsFinite value then p else low
            else
                previous <- 0.0
                p <- (low + high) / 2.0

        p

    /// Under a huge negative Λ, or between time symmetry and a fold close to it, the length hardly changes, and the
    /// difference of two lengths has lost its digits. G(l, 0) at each end, and so that difference, then follows better
    /// from the dilations. That is done once four digits are lost, unless it would lose three itself by dividing by
    /// 1 − p. Near the static universe G(l, 0) does not determine l.
    static let isNarrow (equation: Constraint) (a: Node) (b: Node) =
        let foldsFromRest (rest: Node) (fold: Node) =
            rest.Mark = Mark.Rest
            && fold.Mark = Mark.Fold
            && abs (equation.VacuumShare(rest.Length, 0.0) - 1.0) > 3e-3

        (equation.VacuumEnergy < 0.0 || foldsFromRest a b || foldsFromRest b a)
        && abs (b.Length - a.Length) < 1e-4 * a.Length
        && max a.Dilation b.Dilation < 0.999

    static let restFromDilation (equation: Constraint) (node: Node) =
        let struct (value, _, _) = equation.Evaluate(node.Length, node.Dilation, 0.0)
        -value / (1.0 - node.Dilation)

    static let rise (equation: Constraint) (a: Node) (b: Node) =
        if isNarrow equation a b then
            let excess (offset: float) =
                equation.AtRest(a.Length, restFromDilation equation a, offset) - restFromDilation equation b

            // Ten times the most that a narrow stretch can rise, so that this is a bracket.
            Roots.between excess (-1e-3 * a.Length) (1e-3 * a.Length)
        else
            b.Length - a.Length

    let whole = lazy (rise equation first last)

    let atRest (node: Node) =
        if node.Mark = Mark.Rest then 0.0
        elif isNarrow equation first last then restFromDilation equation node
        else equation.AtRest node.Length

    /// The length and dilation at 0 ≤ s ≤ 1 on the way from an end to the middle.
    let along (node: Node) (sense: float) =
        let span = sense * whole.Value / 2.0
        let anchored = atRest node

        let point (s: float) (guess: float voption) =
            let offset = span * s * s
            let l, rest = node.Length + offset, equation.AtRest(node.Length, anchored, offset)

            match guess with
            | _ when s = 0.0 -> struct (l, node.Dilation)
            | ValueSome p -> struct (l, dilationAt l rest p)
            | ValueNone ->
                // G is nearly linear in p, so its tangent at rest gives a good start.
                let struct (_, slope, _) = equation.Evaluate(l, 0.0, rest)
                struct (l, dilationAt l rest (-rest / slope))

        // Beside a fold the root is nearly double, and Newton's method is slow from afar. But there p is linear in s.
        if node.Mark = Mark.Fold then
            let struct (_, middle) = point 1.0 ValueNone
            fun (s: float) -> point s (ValueSome(Double.Lerp(node.Dilation, middle, s)))
        else
            fun (s: float) -> point s ValueNone

    let elapsed (node: Node) (sense: float) =
        let point, span = along node sense, abs whole.Value

        let rate (s: float) =
            let struct (_, p) = point s
            if span = 0.0 then 0.0 else span * s / equation.Speed p

        RunningIntegral(rate, 1.0)

    let times = lazy (struct (elapsed first 1.0, elapsed last -1.0))

    let bySpeed =
        lazy
            (if not upper && TimeBySpeed.Suits(equation, first, last) then
                 Some(TimeBySpeed(equation, first, last))
             else
                 None)

    new(equation: Constraint, first: Node, last: Node, upper: bool) =
        let rising = (rise equation first last > 0.0) = (last.Dilation > first.Dilation)

        Stretch(
            equation,
            first,
            last,
            upper,
            min first.Dilation last.Dilation,
            max first.Dilation last.Dilation,
            rising
        )

    member _.First: Node = first
    member _.Last: Node = last

    /// The last length less the first, even where that is below their rounding.
    member _.Rise: float = whole.Value

    member _.Reversed: Stretch = Stretch(equation, last, first, upper, low, high, rising)

    /// The part from the first node to a length.
    member _.CutAt(l: float) : Stretch =
        let cap = { Length = l; Dilation = dilationAt l (equation.AtRest l) nan; Mark = Mark.Cap }
        Stretch(equation, first, cap, upper, low, high, rising)

    member _.Duration: float =
        match bySpeed.Value with
        | Some time -> time.Duration
        | None ->
            let struct (fromFirst, fromLast) = times.Value
            fromFirst.Total + fromLast.Total

    /// The length and dilation at a time after the first node.
    member this.At(time: float) : struct (float * float) =
        match bySpeed.Value with
        | Some elapsed -> elapsed.At time
        | None ->
            let struct (fromFirst, fromLast) = times.Value

            let parameter (node: Node) (elapsed: RunningIntegral) (time: float) =
                if node.Mark = Mark.Fold then
                    elapsed.ParameterFromZeroRateAt time
                else
                    elapsed.ParameterAt time

            if time <= fromFirst.Total then
                along first 1.0 (parameter first fromFirst time)
            else
                along last -1.0 (parameter last fromLast (this.Duration - time))
