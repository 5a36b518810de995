namespace Regge.Universes.Evolved

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.OdeSolvers
open Regge

/// The smooth, flat universe of dust and Λ that a cosmological box follows, in the box's units:
///
///     H² = H₀² (Ω_m/a³ + 1 − Ω_m),     Λ = 3H₀² (1 − Ω_m),     a = 1/(1 + z).
[<Sealed>]
type internal Background(cosmology: Cosmology) =
    let matter, start = cosmology.OmegaMatter, cosmology.StartRedshift
    let today, vacuum = cosmology.LengthUnit * 100.0 / Cosmology.SpeedUnit, 1.0 - matter

    /// The time since the big bang is (2/3) S(q a^{3/2})/(q H₀ √Ω_m), where q² = |1 − Ω_m|/Ω_m and S is arsinh or arcsin.
    let bent (whenPositive: float -> float) (whenNegative: float -> float) (x: float) =
        let q = sqrt (abs vacuum / matter)

        if vacuum = 0.0 then
            x
        else
            (if vacuum > 0.0 then whenPositive (q * x) else whenNegative (q * x)) / q

    let ageAt (z: float) =
        2.0 / 3.0 * bent Math.Asinh Math.Asin ((1.0 + z) ** -1.5) / (today * sqrt matter)

    let shareAt (z: float) = matter / (matter + vacuum / pown (1.0 + z) 3)

    /// A small wave of dust obeys δ″ + (2 − 1.5Ω)δ′ = 1.5Ωδ in ln a. This gives
    /// δ and δ′ at a redshift, from δ = 1 and some δ′ at an earlier one.
    let grow (from: float) (slope: float) (z: float) =
        let rates (logarithm: float) (state: Vector<float>) =
            let omega = shareAt (exp -logarithm - 1.0)
            CreateVector.DenseOfArray [| state[1]; 1.5 * omega * state[0] - (2.0 - 1.5 * omega) * state[1] |]

        let first, derivative =
            CreateVector.DenseOfArray [| 1.0; slope |], Func<float, Vector<float>, Vector<float>> rates

        let last = Array.last (RungeKutta.FourthOrder(first, -log(1.0 + from), -log(1.0 + z), 400, derivative))
        last[0], last[1]

    /// Before this redshift Λ is negligible, and the growing mode is a.
    static let early = 1e5

    let growingToday = lazy (fst (grow early 1.0 0.0))

    member _.Lambda: float = 3.0 * today * today * vacuum

    /// The mass in the box.
    member _.Mass: float = 3.0 * today * today * matter * pown (1.0 + start) 3 / (8.0 * Math.PI)

    member _.Hubble(z: float) : float = today * sqrt (matter * pown (1.0 + z) 3 + vacuum)

    /// Ω_m at a redshift.
    member _.Omega(z: float) : float = shareAt z

    /// The box's side, which is 1 at the start.
    member _.Side(z: float) : float = (1.0 + start) / (1.0 + z)

    /// The time since the start.
    member _.Time(z: float) : float = ageAt z - ageAt start

    member _.Redshift(time: float) : float =
        bent sinh sin (1.5 * (time + ageAt start) * today * sqrt matter) ** (-2.0 / 3.0) - 1.0

    /// G, the growth of a small wave of dust that starts at rest. Two fifths of that wave are a mode that decays.
    member _.Growth(z: float) : float = fst (grow start 0.0 z)

    /// dG/d ln a.
    member _.GrowthRate(z: float) : float = snd (grow start 0.0 z)

    /// The growing mode D, which is 1 today, and dD/d ln a.
    member _.GrowingMode(z: float) : float * float =
        let size, slope = grow early 1.0 z
        size / growingToday.Value, slope / growingToday.Value

    /// H l, where l is the side of one of some cubes along the box.
    member this.CubeOverHubbleLength(cubes: int, z: float) : float = this.Hubble z * this.Side z / float cubes
