namespace Regge.Universes.Regular

open System.Runtime.CompilerServices
open Regge.Numerics
open Regge.Numerics.Lanes

/// dt/ds, where x = origin + s · span. The variable x = √(p/(2 − p)) gives ρ₁ l̇ = 2x/(1 + x²), and so
/// dt = 2ρ₁ |dl/dp| dx/(1 + x²), which is regular at rest.
[<Sealed>]
type internal TimeRate(equation: Constraint, origin: float, span: float, longest: float) =
    inherit LaneFunction()
    let factor = 2.0 * equation.Lattice.EdgeDistance * abs span

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    override _.At(s: Lane) : Lane =
        let x = splat origin + splat span * s
        let inverse = Lane.One / (Lane.One + x * x)
        let p, q = (x + x) * x * inverse, (Lane.One - x) * (Lane.One + x) * inverse
        splat factor * inverse * equation.LengthSlope(p, q, longest)

/// The time from one node to the next, integrated over the speed. The length is explicit in the speed, so no point needs
/// a search for it.
[<Sealed>]
type internal TimeBySpeed(equation: Constraint, first: Node, last: Node) =
    static let variable (node: Node) = sqrt (node.Dilation / (2.0 - node.Dilation))

    let origin, span = variable first, variable last - variable first

    let elapsed = RunningIntegral(TimeRate(equation, origin, span, max first.Length last.Length), 1.0)

    /// Whether the length is a tame function of the speed between two nodes of the lower sheet. It is not near a turn or
    /// a fold, where the speed hardly changes, or where the length changes by orders of magnitude.
    static member Suits(equation: Constraint, first: Node, last: Node) : bool =
        let inline isTame (node: Node) =
            node.Mark <> Mark.Fold
            && node.Mark <> Mark.Turn
            && equation.VacuumShare(node.Length, node.Dilation) < 0.95

        let slow, fast = if first.Dilation < last.Dilation then first, last else last, first

        // Under a large negative Λ the length would keep its size until the last moment before a big bang.
        let shrinksEvenly () =
            slow.Mark = Mark.NullStruts
            && equation.Deficit slow.Dilation > 0.1
            && equation.VacuumShare(slow.Length, slow.Dilation) > -10.0

        not equation.IsVacuum
        && equation.OutermostRadiusSquared < 0.99
        && isTame first
        && isTame last
        && fast.Dilation > 1.1 * slow.Dilation
        && (if fast.Mark = Mark.BigBang then shrinksEvenly () else slow.Length < 30.0 * fast.Length)

    member _.Duration: float = elapsed.Total

    /// The length and dilation at a time after the first node.
    member _.At(time: float) : struct (float * float) =
        let x = origin + span * elapsed.ParameterAt time
        let p = min 1.0 (2.0 * x * x / (1.0 + x * x))
        struct (equation.Length(p, false), p)
