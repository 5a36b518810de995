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

/// Kasner's scale factor at t along one axis, given the three Hubble rates at t = 0.
let kasner (rates: float[]) (axis: int) (time: float) : float =
    let sum = Array.sum rates
    (1.0 + sum * time) ** (rates[axis] / sum)

/// A standing gravitational wave of wavelength 1, at a crest and over its amplitude, to first order in that.
let wave (time: float) : float = Double.CosPi(2.0 * time)

/// Dust that varies along x alone: the plane form of Lemaître–Tolman–Bondi, with Λ = 0 and the metric
/// −dt² + X² dx² + Y² (dy² + dz²). σ(x) is 8π times the mass per base volume. At t = 0, X = Y = ψ² and both grow at the
/// rate H, where −4ψ″ + 3H²ψ⁵ = σ/ψ. Then each plane has equations of its own:
///
///     Ÿ = −μ/Y²,     Ẍ = 2μX/Y³ − σ/(2Y²),     μ = ψ² (H²ψ⁴ − (2ψ′/ψ)²)/2.
///
/// This gives the volume at t for a base volume of 1.
let planeDust (sigma: float -> float) (hubble: float) (time: float) : float =
    // ψ is analytic and periodic, so collocation at this many points holds it to rounding.
    let count = 33

    let derivative =
        let entry (i: int) (j: int) =
            if i = j then
                0.0
            else
                Math.PI * pown -1.0 (i - j) / Double.SinPi(float (i - j) / float count)

        CreateMatrix.Dense<float>(count, count, Func<int, int, float> entry)

    let source = CreateVector.Dense<float>(count, Func<int, float>(fun i -> sigma (float i / float count)))
    let laplacian, expansion = -4.0 * derivative * derivative, 3.0 * hubble * hubble

    let rec solve (left: int) (psi: Vector<float>) =
        let terms (term: float -> float -> float) = psi.Map2(Func<float, float, float> term, source, Zeros.Include)

        let jacobian =
            laplacian
            + CreateMatrix.DenseOfDiagonalVector(terms (fun p s -> 5.0 * expansion * pown p 4 + s / (p * p)))

        let step = jacobian.Solve(laplacian * psi + terms (fun p s -> expansion * pown p 5 - s / p))

        if step.InfinityNorm() < 1e-11 * psi[0] then
            psi - step
        elif left = 0 then
            raise (Regge.Numerics.NotConvergedException "the plane's first slice was not found")
        else
            solve (left - 1) (psi - step)

    let psi = solve 30 (CreateVector.Dense(count, (source.Sum() / float count / expansion) ** (1.0 / 6.0)))
    let slope = derivative * psi

    let volumeAt (i: int) =
        let first = psi[i] * psi[i]
        let mu = first * (hubble * hubble * first * first - pown (2.0 * slope[i] / psi[i]) 2) / 2.0

        let rates (_: float) (state: Vector<float>) =
            let x, y = state[0], state[1]

            CreateVector.DenseOfArray
                [| state[2]; state[3]; (2.0 * mu * x / y - source[i] / 2.0) / (y * y); -mu / (y * y) |]

        let start = CreateVector.DenseOfArray [| first; first; hubble * first; hubble * first |]

        let last =
            Array.last (RungeKutta.FourthOrder(start, 0.0, time, 1001, Func<float, Vector<float>, Vector<float>> rates))

        last[0] * last[1] * last[1]

    Array.init count volumeAt |> Array.average
