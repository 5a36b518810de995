/// The paper's solution, to first order in δM, for M = 1. The parameter is the angle α with l̇ = −√8 sin α on the
/// background: 0 at time symmetry and π/2 at the big crunch. Everything is analytic in α.
module internal Regge.Universes.Perturbed.FirstOrder

open System
open Regge
open Regge.Numerics
open Regge.Universes.Regular
open Regge.Universes.Perturbed.Equations

let private background = Constraint(Lattice.All[0], [| { Strength = 40.0 * Math.PI; RadiusSquared = 0.0 } |], 0.0)

/// The δM terms of Eqs. (98) and (118), per unit δM, in q = cos α = √2 τ with τ = tan(θ/2), c = cos θ and δ = 2π − 3θ:
///
///     a = (4√2π τ / 3δ) (6τc + δ) / D  of δl₁,     δl₁ − δl₀ = (8√2π/3) τ³ / D,     D = 2τ(1 + 2c) + δ.
let private forcing (q: float) : Dual * Dual =
    let tau = Dual.Variable q / sqrt 2.0
    let cosine = (1.0 - tau * tau) / (1.0 + tau * tau)
    let deficit = 2.0 * Math.PI - 6.0 * atan tau
    let common = 4.0 * sqrt 2.0 * Math.PI / 3.0 * tau / (2.0 * tau * (1.0 + 2.0 * cosine) + deficit)
    common * (6.0 * tau * cosine + deficit) / deficit, 2.0 * common * tau * tau

/// cos α, exactly 0 at the last α.
let private cosine (alpha: float) : float = if alpha = Math.PI / 2.0 then 0.0 else cos alpha

/// The background's l, Eq. (87), and dl/dq.
let private length (q: float) : float * float =
    let l = background.Length(1.0 - q, false)
    let struct (_, byDilation, byLength) = background.Evaluate(l, 1.0 - q, background.AtRest l)
    l, byDilation / byLength

/// The background's l at w = l̇².
let backgroundLength (w: float) : float = fst (length (sqrt (1.0 - w / 8.0)))

/// dt/dα = (dl/dq) / √8, from Eq. (99).
let private elapsed = RunningIntegral((fun alpha -> snd (length (cos alpha)) / sqrt 8.0), Math.PI / 2.0)

/// Each quantity as (its background value, its first-order change).
[<NoComparison; NoEquality>]
type private State = { L0: Dual; L1: Dual; Rate0: Dual; Rate1: Dual; Angle: Dual; Cosine: float }

/// Eqs. (96), (98) and (100) give δl₁ = a δM + l̇ dδl₁/dl̇. Every solution of that meets Eq. (117), and one has δl̇₁ = 0
/// at time symmetry. Integrated by parts it is δl₁ = δM (a + J sin α), with J = ∫₀^α (da/dq) dα, and dδl₁/d|l̇| = δM J/√8.
let private state (change: float) (alpha: float) : State =
    let q, sine = cosine alpha, sin alpha
    let l, slope = length q
    let a, gap = forcing q
    let j = Quadrature.smooth (fun angle -> (fst (forcing (cos angle))).Slope) 0.0 alpha
    let alphaRate = sqrt 8.0 / slope
    let dl1, dl1Rate = change * (a.Value + j * sine), change * j * q * alphaRate
    let rate = -(sqrt 8.0) * sine

    // δθ⁽⁰⁾ = −l̇ δl̇₁ (1 + cos θ) / (8√2 q), which is Eq. (89), with the q of δl̇₁ cancelled.
    let theta = background.Angle(1.0 - q)
    let dtheta = -rate * change * j * alphaRate * (1.0 + cos theta) / sqrt 128.0

    {
        L0 = Dual(l, dl1 - change * gap.Value)
        L1 = Dual(l, dl1)
        Rate0 = Dual(rate, dl1Rate + change * gap.Slope * sine * alphaRate)
        Rate1 = Dual(rate, dl1Rate)
        Angle = Dual(theta, dtheta)
        Cosine = q
    }

let private whole (x: Dual) : float = x.Value + x.Slope

let private row (change: float) (time: float) (s: State) : float[] * float =
    let l, rate = s.L1.Value, s.Rate1.Value

    // Eq. (119): U = l² (5l + 6δl₀ + 9δl₁) / (6√2), with each length carrying its rate.
    let length, changes =
        Dual(l, rate), Dual(6.0 * s.L0.Slope + 9.0 * s.L1.Slope, 6.0 * s.Rate0.Slope + 9.0 * s.Rate1.Slope)

    let volume = length * length * (5.0 * length + changes) / sqrt 72.0

    // γ − 1 is of second order. At the big crunch the equations are 0/0, and within q = 0.05 of it their angles,
    // which come from cosines near 1, are too noisy to measure anything.
    let error =
        if s.Cosine < 0.05 then
            0.0
        else
            let atE, atA = struts (Dual(1.0, change)) s.L0 s.L1 (s.Rate1 * s.Rate1) (Dual.Constant 1.0)
            max (residual atE) (residual atA)

    [|
        time
        whole s.L0
        whole s.L1
        whole s.Rate0
        whole s.Rate1
        volume.Value
        volume.Slope
        l
        rate
        s.Angle.Value
        s.L0.Slope
        s.L1.Slope
        s.Rate0.Slope
        s.Rate1.Slope
        s.Angle.Slope
    |],
    error

/// The first α at which a strut of the perturbed lattice is null. AA′ is space-like by α = 1 for every |δM| ≤ M.
let private nullAngle (change: float) : float =
    let margin alpha =
        let s = state change alpha
        strutMargin (whole s.L0) (whole s.L1) (pown (whole s.Rate1) 2)

    let step = 1.0 / 32.0
    let beyond = seq { 1..32 } |> Seq.find (fun i -> margin (float i * step) <= 0.0)
    Roots.between margin (float (beyond - 1) * step) (float beyond * step)

let solve (change: float) (until: Until) : Half =
    let last = if until = Until.BigBang then Math.PI / 2.0 else nullAngle change
    let duration = if until = Until.BigBang then elapsed.Total else elapsed.At last
    let atRest = state change 0.0

    {
        Duration = duration
        Row = fun time -> row change time (state change (if time >= duration then last else elapsed.ParameterAt time))
        Age = Some elapsed.Total
        InitialValueResidual = residual (initialValue (Dual(1.0, change)) atRest.L0 atRest.L1)
    }
