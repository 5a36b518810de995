/// Newton's method for the equations of a tent's spokes. Each lane decides for itself when to renew its Jacobian and
/// when to stop. So a move has the same bits whichever moves share its vector, and however wide that is.
module internal Regge.Universes.Evolved.Newton

open System.Numerics
open Regge.Lattices
open Regge.Numerics.Lanes

/// How one iteration is to go.
[<Struct>]
type Aim =
    {
        /// Whether the equations are those of the normal shift.
        IsNormal: bool
        /// It goes on until its next step would be smaller than this.
        Tolerance: float
        /// Whether it gives up as soon as its steps do not shrink.
        StaysNear: bool
        /// A tent of the same class and link, whose derivatives serve in the lanes that are like it.
        Shared: Linearised option
    }

/// The usual tolerance is close to rounding, because errors of one sign add up over many moves in the nearly free
/// directions.
[<Literal>]
let Negligible = 2e-14

/// Those directions also magnify rounding. Steps below this that have stopped shrinking are rounding.
[<Literal>]
let private Noise = 1e-8

/// After a step this small the Jacobian has hardly changed, and is used again.
[<Literal>]
let private Slight = 1e-4

/// A step this large has left the neighbourhood of the first guess.
[<Literal>]
let private Large = 0.1

/// The method takes about ten steps at most if there is a solution nearby.
[<Literal>]
let private MostSteps = 30

/// A path that grazes a hinge can flip from one side of it to the other for ever. So after this many steps the paths stay.
[<Literal>]
let private TracedSteps = 15

/// Iterates in some lanes. Returns those that have failed, and leaves the tent evaluated at the others' solutions, or one last step from them.
let iterate (equations: SpokeEquations) (link: Link) (tau: Lane) (aim: Aim) (lanes: Mask) : Mask =
    let inline below (limit: float) (x: Lane) = exceeds (splat limit) x
    let inline above (limit: float) (x: Lane) = exceeds x (splat limit)
    let inline everyLaneIf (holds: bool) = if holds then Mask.AllBitsSet else Mask.Zero
    let mutable active = lanes
    let mutable failed = Mask.Zero
    let mutable solved = Mask.Zero

    let mutable sharing =
        if aim.Shared.IsSome then
            aim.Shared.Value.Adopt(equations.Tent, tau, lanes)
        else
            Mask.Zero

    let mutable renewing = except Mask.AllBitsSet sharing
    let mutable previous = splat Large
    let mutable steps = 0

    while not (inNoLane active) do
        let possible = equations.Evaluate(link, tau, aim.IsNormal, active &&& everyLaneIf (steps < TracedSteps))
        failed <- failed ||| except active possible
        active <- except (active &&& possible) solved

        if not (inNoLane active) then
            steps <- steps + 1

            if not (inNoLane (active &&& renewing)) then
                equations.Factor(link, tau, aim.IsNormal, except active (renewing ||| sharing))

            let size = equations.FindStep(link, aim.IsNormal, except active sharing, active &&& sharing, aim.Shared)
            let ratio, hasRatio = size / previous, everyLaneIf (steps > 1)
            let strays = everyLaneIf aim.StaysNear &&& above 1.0 ratio &&& above Noise size
            let hopeless = Vector.AsVectorInt64(Vector.IsNaN size) ||| strays ||| everyLaneIf (steps = MostSteps)
            let isSmall = below aim.Tolerance size
            active <- except active (except isSmall sharing)
            failed <- failed ||| (active &&& hopeless)
            active <- except active hopeless

            // With a fresh Jacobian the ratio of steps is squared each time, and with an old one it about doubles. But paths that meet
            // walls make the convergence linear, in a heavy lump slow, and hard to foresee.
            let bent, next = equations.Bent, size * ratio * choose renewing (splat 10.0 * ratio) (splat 2.0)

            // A shared Jacobian's error has one sign from move to move, so it must be smaller.
            let isLast =
                isSmall ||| except (hasRatio &&& below aim.Tolerance (choose sharing (splat 10.0 * next) next)) bent

            solved <- isLast ||| (below Noise size &&& exceeds ratio (choose bent (splat 0.9) (splat 0.25)))

            // The shared tent gives the effect of so small a step, which saves an evaluation.
            equations.EndWithStep(link, active &&& sharing &&& isLast, lesser Lane.One (splat 2.0 * ratio))
            active <- except active (sharing &&& isLast)
            equations.TakeStep(link, aim.IsNormal, active)
            renewing <- except (above Slight size) sharing ||| (hasRatio &&& above 0.02 ratio)
            sharing <- except sharing renewing
            previous <- size

    failed
