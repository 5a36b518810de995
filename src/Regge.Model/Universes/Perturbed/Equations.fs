/// The 5-cell with one mass changed. The cell ABCD holds M′ and has edges l₁; the four edges to the apex E are l₀.
/// Time is proper time at the centre of ABCD, and w = l̇₁².
module internal Regge.Universes.Perturbed.Equations

open System
open Regge
open Regge.Numerics

/// A cell's inradius over its edge: 1/(2√6).
let inradius: float = 1.0 / (2.0 * sqrt 6.0)

/// The value of w at which the struts AA′ turn null: Eq. (53).
let nullRateSquared: float = 8.0 / 3.0

/// h = √(l₀² − l₁²/3), the height of E above a face of ABCD: Eq. (45).
let height (l0: Dual) (l1: Dual) : Dual = sqrt (l0 * l0 - l1 * l1 / 3.0)

/// z = h − l₁/(2√6), the distance from E to the point about which its cell expands.
let apexDistance (l0: Dual) (l1: Dual) : Dual = height l0 l1 - inradius * l1

/// The deficits at an edge AB and at an edge AE: 2π − θ⁽⁰⁾ − 2θ⁽¹⁾ and 2π − 3θ⁽²⁾, by Eq. (6).
/// The angles are those of Eqs. (73), (74) with its sign corrected, and (75); θ⁽³⁾ of Eq. (76) equals θ⁽²⁾.
/// Two faces with outward normals n, n′ and speeds u, u′ meet at cos θ = (u u′ − n·n′) / √((1 − u²)(1 − u′²)).
let deficits (l0: Dual) (l1: Dual) (w: Dual) : Dual * Dual =
    let h = height l0 l1
    let baseInradius = l1 / sqrt 12.0
    let slant = sqrt (h * h + baseInradius * baseInradius)

    // Speeds are in units of l̇₁.
    let baseSpeed = Dual.Constant inradius
    let sideSpeed = apexDistance l0 l1 * baseInradius / (slant * l1)

    let angle (normals: Dual) (u: Dual) (u': Dual) =
        acos ((w * u * u' - normals) / sqrt ((1.0 - w * u * u) * (1.0 - w * u' * u')))

    let theta0 = angle (Dual.Constant(-1.0 / 3.0)) baseSpeed baseSpeed
    let theta1 = angle (-baseInradius / slant) baseSpeed sideSpeed
    let theta2 = angle ((baseInradius * baseInradius - h * h / 2.0) / (slant * slant)) sideSpeed sideSpeed
    2.0 * Math.PI - theta0 - 2.0 * theta1, 2.0 * Math.PI - 3.0 * theta2

/// The Lorentz factor of the four unchanged masses, on the paths of Eq. (57), given dl₀/dl₁. It is what Eqs. (77) and (78)
/// reduce to with ψ̇ from Eq. (61):
/// γ = n / √(n² − w (h′/4 − 1/(2√6))²), with n = 1 + (l₁h′ − h)/(4z) and h′ = dh/dl₁.
let lorentzFactor (l0: Dual) (l1: Dual) (w: Dual) (slope: Dual) : Dual =
    let h = height l0 l1
    let h' = (l0 * slope - l1 / 3.0) / h
    let n = 1.0 + (l1 * h' - h) / (4.0 * apexDistance l0 l1)
    let drift = h' / 4.0 - inradius
    n / sqrt (n * n - w * drift * drift)

/// The terms of the strut equations at E and at A, Eqs. (84) and (85), for M = 1 and M′ = `changed`. The square
/// roots are the varied areas of Eqs. (66), (71) and (72).
///
///     E:  side = 4πγ,     side = l₀ (2π − 3θ⁽²⁾) / √(1 − w z²/(3l₀²))
///     A:  3 l₁ (2π − θ⁽⁰⁾ − 2θ⁽¹⁾) / √(1 − w/8) + side = 4π (M′ + 3γ)
let struts (changed: Dual) (l0: Dual) (l1: Dual) (w: Dual) (gamma: Dual) : Dual[] * Dual[] =
    let atBase, atSide = deficits l0 l1 w
    let z = apexDistance l0 l1
    let side = l0 * atSide / sqrt (1.0 - w * z * z / (3.0 * l0 * l0))
    let weight = -4.0 * Math.PI
    [| side; weight * gamma |], [| 3.0 * l1 * atBase / sqrt (1.0 - w / 8.0); side; weight * (changed + 3.0 * gamma) |]

/// The terms of the initial-value equation, Σ l δ = 8π (4M + M′), which is Eq. (106), for M = 1.
let initialValue (changed: Dual) (l0: Dual) (l1: Dual) : Dual[] =
    let atBase, atSide = deficits l0 l1 Dual.Zero
    [| 6.0 * l1 * atBase; 4.0 * l0 * atSide; -8.0 * Math.PI * (changed + 4.0) |]

/// The relative residual of an equation. Terms that carry a first-order change count it as a term of its own.
let residual (terms: Dual[]) : float =
    Rows.residual (terms |> Array.collect (fun term -> [| term.Value; term.Slope |]))

/// Positive while every strut is time-like: AA′ turns null at w = 8/3, and EE′ at w z² = l₁². These are
/// Eqs. (53) and (54) in continuous time.
let strutMargin (l0: float) (l1: float) (w: float) : float =
    let z = (apexDistance (Dual.Constant l0) (Dual.Constant l1)).Value
    min (1.0 - w / nullRateSquared) (1.0 - w * z * z / (l1 * l1))

/// l₁³/(6√2) for ABCD, and l₁²h/(4√3) for each of the other four cells. Eq. (119) is its first order.
let volume (l0: Dual) (l1: Dual) : Dual = l1 * l1 * (l1 / sqrt 72.0 + height l0 l1 / sqrt 3.0)

/// The half t ≥ 0 of a perturbed history, for M = 1.
[<NoComparison; NoEquality>]
type Half =
    {
        Duration: float
        /// The row at a time, and the residual of the strut equations there.
        Row: float -> float[] * float
        Age: float option
        /// The residual of the initial-value equation, to the order that is solved.
        InitialValueResidual: float
    }
