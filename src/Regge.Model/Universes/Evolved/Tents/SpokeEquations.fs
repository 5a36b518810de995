namespace Regge.Universes.Evolved

open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The Regge equations of a tent's old spokes, for one tent in each lane. Their unknowns are the tent's products k.
///
/// Sliding v′ sideways changes the equations p_va + ∂S/∂s_va = 0 only through curvature. The geodesic shift solves them
/// as they stand. The normal shift drops three, and holds the pole normal to the surfaces of equal t instead:
///
///     p_va + ∂S/∂s_va = λ·w_a,     Σ_a w_a (k_a − τ d_a) = 0,     w_a = c_a / (s_va + d_a²).
///
/// Here c are the link's three modes, λ are three Lagrange multipliers, and d_a is the proper time by which v is ahead of a.
[<Sealed>]
type internal SpokeEquations(tent: Tent, crossings: Crossings, largest: Link) =
    let floor = tent.Floor
    let take, mostUnknowns = floor.Arena.Take, largest.SpokeCount + 3
    let momenta, leads, inverseScales = take largest.SpokeCount, take largest.SpokeCount, take largest.SpokeCount
    let weights, multipliers = take (3 * largest.SpokeCount), take 3
    let residuals, step = take mostUnknowns, take (mostUnknowns + CommonMatrix.Spare)

    let lastStep, remaining = take largest.SpokeCount, take 1

    /// The Jacobian's QR factors, followed by the two further numbers a column that Householder's method keeps.
    let factors = take (mostUnknowns * (mostUnknowns + 2))

    let newFactors = take (mostUnknowns * (mostUnknowns + 2))

    let unknownsOf (link: Link) (isNormal: bool) = if isNormal then link.SpokeCount + 3 else link.SpokeCount

    /// p_va, which the caller sets.
    member _.Momenta: Vectors = momenta

    /// d_a, which the caller sets.
    member _.Leads: Vectors = leads

    member _.Tent: Tent = tent

    /// See Crossings.Bent.
    member _.Bent: Mask = crossings.Bent

    /// What a spoke's equation missed by at the last evaluation or, after a last step, is expected to.
    member _.Residual(a: int) : Lane = residuals[a] * remaining[0]

    /// The last step of k in each lane that has ended with one, and has not been evaluated after it. It is still to be taken.
    member _.LastStep: Vectors = lastStep

    /// Finds the weights w, once the floor is laid and the leads are set.
    member _.Begin(link: Link, tau: Lane) : unit =
        let n, modes = link.SpokeCount, link.Modes

        // Any common factor of the weights will do. This one makes them as large as the Jacobian.
        let balance = root floor.Spokes[0] / tau
        remaining[0] <- Lane.One

        for a in 0 .. n - 1 do
            lastStep[a] <- Lane.Zero
            inverseScales[a] <- balance / fma leads[a] leads[a] floor.Spokes[a]

            for i in 0..2 do
                weights[i * n + a] <- splat modes[i * n + a] * inverseScales[a]

        for i in 0..2 do
            multipliers[i] <- Lane.Zero

    /// Finds the residuals, and returns the lanes whose tents are possible. Paths that meet walls are traced again in the lanes of `tracing`.
    member _.Evaluate(link: Link, tau: Lane, isNormal: bool, tracing: Mask) : Mask =
        let n = link.SpokeCount

        for a in 0 .. n - 1 do
            residuals[a] <- momenta[a]

        for i in 0 .. (if isNormal then 2 else -1) do
            let mutable tilt = Lane.Zero

            for a in 0 .. n - 1 do
                residuals[a] <- residuals[a] - multipliers[i] * weights[i * n + a]
                tilt <- fma weights[i * n + a] (tent.Products[a] - tau * leads[a]) tilt

            residuals[n + i] <- tilt

        let possible = tent.Evaluate(link, tau, residuals)

        if crossings.IsEmpty then
            possible
        else
            except possible (crossings.AddToOldSpokes(link, tracing &&& possible, residuals))

    /// Factorises the Jacobian as of the last evaluation. The lanes in `keeping` keep the factors that they have.
    member _.Factor(link: Link, tau: Lane, isNormal: bool, keeping: Mask) : unit =
        let n, order = link.SpokeCount, unknownsOf link isNormal
        let matrix = if inNoLane keeping then factors else newFactors

        for i in 0 .. order * order - 1 do
            matrix[i] <- Lane.Zero

        for i in 0 .. order - n - 1 do
            for a in 0 .. n - 1 do
                matrix[(n + i) * order + a] <- -weights[i * n + a]
                matrix[a * order + n + i] <- weights[i * n + a]

        tent.Differentiate(link, tau, order, matrix)

        if not crossings.IsEmpty then
            crossings.Differentiate(link, order, matrix)

        Householder.factor order matrix (matrix.From(order * order))

        if not (inNoLane keeping) then
            for i in 0 .. order * (order + 2) - 1 do
                factors[i] <- choose keeping factors[i] newFactors[i]

    /// Finds Newton's step, in some lanes with their own Jacobians and in some with that of a linearised tent. Returns its size. A change in k is
    /// measured against τl, which makes it a change in the pole's velocity.
    member _.FindStep(link: Link, isNormal: bool, own: Mask, sharing: Mask, shared: Linearised option) : Lane =
        let order = unknownsOf link isNormal
        let mutable size = Lane.Zero

        if not (inNoLane own) then
            for i in 0 .. order - 1 do
                step[i] <- residuals[i]

            Householder.solve order factors (factors.From(order * order)) step

        if not (inNoLane sharing) then
            shared.Value.Inverse.Multiply(residuals, sharing, step)

        for a in 0 .. link.SpokeCount - 1 do
            size <- Vector.Max(size, Vector.Abs step[a] * inverseScales[a])

        for i in link.SpokeCount .. order - 1 do
            size <- Vector.Max(size, Vector.Abs step[i] * inverseScales[0])

        size

    /// Takes that step in some lanes.
    member _.TakeStep(link: Link, isNormal: bool, lanes: Mask) : unit =
        let n = link.SpokeCount

        for a in 0 .. n - 1 do
            tent.Products[a] <- tent.Products[a] - choose lanes step[a] Lane.Zero

        for i in 0 .. unknownsOf link isNormal - n - 1 do
            multipliers[i] <- multipliers[i] - choose lanes step[n + i] Lane.Zero

    /// Ends with that step in some lanes, whose residuals it is expected to multiply by `ratio`.
    member _.EndWithStep(link: Link, lanes: Mask, ratio: Lane) : unit =
        remaining[0] <- choose lanes ratio remaining[0]

        for a in 0 .. link.SpokeCount - 1 do
            lastStep[a] <- choose lanes step[a] lastStep[a]

    /// Linearises the normal equations of a tent that is the same in every lane; None if it is impossible. `scratch` has room for its roof.
    member this.Linearise(link: Link, tau: Lane, scratch: Vectors) : Linearised option =
        let order, inLaneZero =
            unknownsOf link true, (fun (values: Vectors) -> Array.init link.SpokeCount (fun a -> values.Get(a, 0)))

        if this.Evaluate(link, tau, true, Mask.AllBitsSet).[0] = 0L then
            None
        else
            this.Factor(link, tau, true, Mask.Zero)
            this.FindStep(link, true, Mask.AllBitsSet, Mask.Zero, None) |> ignore
            let products, firstStep, inverse = inLaneZero tent.Products, inLaneZero step, CommonMatrix(order, order)

            // Only lane 0 has the particles. With its factors, each lane finds one column.
            for i in 0 .. order * (order + 2) - 1 do
                factors[i] <- splat (factors.Get(i, 0))

            for first in 0 .. Lane.Count .. order - 1 do
                for i in 0 .. order - 1 do
                    step[i] <- choose (onlyLane (i - first)) Lane.One Lane.Zero

                Householder.solve order factors (factors.From(order * order)) step

                for lane in 0 .. min Lane.Count (order - first) - 1 do
                    for i in 0 .. order - 1 do
                        inverse.Set(i, first + lane, step.Get(i, lane))

            Some
                {
                    Link = link
                    Pole = tau[0]
                    Spokes = inLaneZero floor.Spokes
                    Products = products
                    FirstStep = firstStep
                    Inverse = inverse
                    OfRoof = Linearised.ofRoof tent link tau scratch
                }
