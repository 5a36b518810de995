namespace Regge.Universes.Evolved

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.OdeSolvers

/// A small wave of dust in flat ΛCDM with Ω_m today, which obeys δ″ + (2 − 1.5Ω)δ′ = 1.5Ωδ in ln a.
[<Sealed>]
type internal LinearGrowth(matter: float) =
    /// Before this redshift Λ is negligible, and the growing mode is a.
    static let early = 1e5

    let omegaAt (z: float) = matter / (matter + (1.0 - matter) / pown (1.0 + z) 3)

    /// δ and δ′ at a redshift, from δ = 1 and some δ′ at an earlier one.
    let grow (from: float) (slope: float) (z: float) =
        let rates (logarithm: float) (state: Vector<float>) =
            let omega = omegaAt (exp -logarithm - 1.0)
            CreateVector.DenseOfArray [| state[1]; 1.5 * omega * state[0] - (2.0 - 1.5 * omega) * state[1] |]

        let first, derivative =
            CreateVector.DenseOfArray [| 1.0; slope |], Func<float, Vector<float>, Vector<float>> rates

        let last = Array.last (RungeKutta.FourthOrder(first, -log(1.0 + from), -log(1.0 + z), 400, derivative))
        last[0], last[1]

    let today = lazy (fst (grow early 1.0 0.0))

    /// Ω_m at a redshift.
    member _.Omega(z: float) : float = omegaAt z

    /// G and dG/d ln a for a wave that is 1 and at rest at the start. Two fifths of it are a mode that decays.
    member _.FromRest(start: float, z: float) : float * float = grow start 0.0 z

    /// The growing mode D, which is 1 today, and dD/d ln a.
    member _.Growing(z: float) : float * float =
        let size, slope = grow early 1.0 z
        size / today.Value, slope / today.Value
