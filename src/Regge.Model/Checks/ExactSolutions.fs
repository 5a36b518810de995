/// Solutions of Einstein's equations in a periodic box, against which the evolved model is measured.
module internal Regge.Checks.ExactSolutions

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.OdeSolvers

/// The volume at t of flat FLRW dust with Λ ≥ 0, which has the Hubble rate H at t = 0. It is Einstein–de Sitter for
/// Λ = 0, and otherwise ΛCDM. Its square root obeys a linear equation.
let flatDust (mass: float) (hubble: float) (lambda: float) (time: float) : float =
    let rate = sqrt (3.0 * lambda) / 2.0
    let root = cosh (rate * time) + 1.5 * hubble * (if lambda = 0.0 then time else sinh (rate * time) / rate)
    8.0 * Math.PI * mass / (3.0 * hubble * hubble - lambda) * root * root

/// The angular-diameter distance to a redshift in that universe, for an observer at t.
let flatDistance (hubble: float) (lambda: float) (time: float) (redshift: float) : float =
    let dust = (3.0 * hubble * hubble - lambda) * flatDust 1.0 hubble lambda 0.0 / flatDust 1.0 hubble lambda time
    let overHubble (z: float) = sqrt (3.0 / (dust * pown (1.0 + z) 3 + lambda))

    MathNet.Numerics.Integration.GaussLegendreRule.Integrate(overHubble, 0.0, redshift, 32)
    / (1.0 + redshift)

/// Kasner's scale factor at t along one axis, given the three Hubble rates at t = 0.
let kasner (rates: float[]) (axis: int) (time: float) : float =
    let sum = Array.sum rates
    (1.0 + sum * time) ** (rates[axis] / sum)

/// A standing gravitational wave of wavelength 1, at a crest and over its amplitude, to first order in that.
let wave (time: float) : float = Double.CosPi(2.0 * time)

/// The volume at t of plane dust; see PlaneDust.
let planeDust (sigma: float -> float) (hubble: float) (time: float) : float = PlaneDust(sigma, hubble).VolumeAt time

/// How much a small wave of dust has grown by t in Einstein–de Sitter, on slices of even expansion. At t = 0, H = a = 1, the wave
/// number is k and the dust is at rest. With ϑ the divergence of its velocity, and α the lapse less 1,
///
///     δ̇ = −3Hα − ϑ,     ϑ̇ + 2Hϑ = k²α/a²,     α = −4πρδ/(k²/a² + 12πρ).
let linearGrowth (waveNumber: float) (time: float) : float =
    let rates (t: float) (state: Vector<float>) =
        let hubble = 1.0 / (1.0 + 1.5 * t)
        let gradient, gravity = waveNumber * waveNumber * hubble ** (4.0 / 3.0), 1.5 * hubble * hubble
        let alpha = -gravity * state[0] / (gradient + 3.0 * gravity)
        CreateVector.DenseOfArray [| -3.0 * hubble * alpha - state[1]; gradient * alpha - 2.0 * hubble * state[1] |]

    let start = CreateVector.DenseOfArray [| 1.0; 0.0 |]
    (Array.last (RungeKutta.FourthOrder(start, 0.0, time, 1001, Func<float, Vector<float>, Vector<float>> rates)))[0]
