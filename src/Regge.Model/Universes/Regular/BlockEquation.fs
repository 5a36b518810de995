namespace Regge.Universes.Regular

open Regge
open Regge.Numerics

/// The strut equation of one block of duration δt between slices l₀ and l₁: Eq. (24), with the mean length that the hinge's
/// area gives. With l = (l₀ + l₁)/2 and w = ((l₁ − l₀)/δt)², it is the continuous equation with l (l₀² + l₁²)/2 for l³:
///
///     F = G(l, p) − C q l w δt²/4 = 0.
///
/// Lengths are offsets from `anchor`, where G(l, 0) is `atAnchor`, so that a slow start from rest loses no digits.
[<Sealed>]
type internal BlockEquation(equation: Constraint, duration: float, anchor: float, atAnchor: float) =
    let rhoSquared = pown equation.Lattice.EdgeDistance 2
    let cubic = equation.VacuumEnergy * duration * duration / 4.0

    /// The dilation p of a block whose edges change at some rate.
    member _.Dilation(rate: float) : float =
        let squared = rhoSquared * rate * rate
        squared / (1.0 + sqrt (1.0 - squared))

    /// F, ∂F/∂(rate) and ∂G/∂p for the block that leaves the slice at `offset` at some rate.
    member this.Evaluate(offset: float, rate: float) : struct (float * float * float) =
        let middle, p = offset + rate * duration / 2.0, this.Dilation rate
        let l, q = anchor + middle, 1.0 - p
        let struct (value, byDilation, byLength) = equation.Evaluate(l, p, equation.AtRest(anchor, atAnchor, middle))
        let excess = cubic * rate * rate

        let slope =
            (byDilation + excess * l) * rhoSquared * rate / q + (byLength - excess * q) * duration / 2.0
            - 2.0 * cubic * q * l * rate

        struct (value - excess * q * l, slope, byDilation)

    /// |F| over the sum of the sizes of its terms, for the block that leaves an edge length at some rate.
    member this.Residual(first: float, rate: float) : float =
        let l = first + rate * duration / 2.0
        let p = this.Dilation rate
        let terms = equation.Terms(l, p)
        let excess = -cubic * (1.0 - p) * l * rate * rate

        // An empty open lattice has the one term N₁ l (2π − rθ).
        if equation.IsVacuum && equation.VacuumEnergy = 0.0 then
            abs (equation.Deficit p) / (4.0 * System.Math.PI)
        else
            Rows.residual (Array.append terms [| excess |])

    /// The speed of the block that leaves the slice at `offset` in the direction `sense`, on the arc where ∂G/∂p has the sign
    /// `side`. The search walks from the last block's speed, and gives up where F or the arc turns back, so it cannot reach
    /// another root. From rest it first crosses the dip between the root at rest and the one that moves.
    member this.Next
        (offset: float, sense: float, side: float, last: float, fastest: float, tooFast: Ending)
        : Result<float, Ending> =
        let at (speed: float) =
            let struct (value, slope, byDilation) = this.Evaluate(offset, sense * speed)
            struct (side * value, side * sense * slope, side * byDilation > 0.0)

        let value (speed: float) = (let struct (f, _, _) = at speed in f)
        let slope (speed: float) = (let struct (_, rise, _) = at speed in rise)

        let rootIn (from: float) (until: float) =
            let root = Roots.between value from until
            let struct (_, _, isOnArc) = at root
            if isOnArc then Ok root else Error Ending.Fold

        let stride = fastest / 64.0

        let rec walk (speed: float) (f: float) (rise: float) =
            // Half as far again as Newton's step usually passes the root at once.
            let reach = if rise > 0.0 then max (1.5 * abs f / rise) (1e-15 * speed) else speed

            let next =
                if f < 0.0 then
                    min fastest (speed + min stride reach)
                else
                    speed - min (min stride reach) (speed / 2.0)

            let struct (nextF, nextRise, isOnArc) = at next

            if f = 0.0 || nextF * float (sign f) <= 0.0 then
                rootIn speed next
            elif rise > 0.0 && nextRise <= 0.0 then
                let turn = Roots.between slope speed next
                if value turn * float (sign f) <= 0.0 then rootIn speed turn else Error Ending.Fold
            elif not isOnArc || next <= 0.0 || System.Double.IsNaN nextF then
                Error Ending.Fold
            elif next = fastest then
                Error tooFast
            else
                walk next nextF nextRise

        // From rest, F ≈ F′(0) u + ½ ρ₁² (∂G/∂p) u², which is least halfway to its second root.
        let start =
            if last > 0.0 then
                last
            else
                let struct (_, atRest, byDilation) = this.Evaluate(offset, 0.0)
                min (stride / 64.0) (abs (atRest / (rhoSquared * byDilation)))

        let struct (f, rise, _) = at start
        if last > 0.0 && rise <= 0.0 then Error Ending.Fold else walk start f rise
