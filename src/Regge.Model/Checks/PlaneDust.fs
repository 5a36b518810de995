namespace Regge.Checks

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.OdeSolvers

/// Dust that varies along x alone: the plane form of Lemaître–Tolman–Bondi, with Λ = 0 and the metric
/// −dt² + X² dx² + Y² (dy² + dz²). σ(x) is 8π times the mass per base volume, and the base volume is 1. At t = 0, X = Y = ψ² and both
/// grow at the rate H, where −4ψ″ + 3H²ψ⁵ = σ/ψ. Then each plane has equations of its own:
///
///     Ÿ = −μ/Y²,     Ẍ = 2μX/Y³ − σ/(2Y²),     μ = ψ² (H²ψ⁴ − (2ψ′/ψ)²)/2.
[<Sealed>]
type internal PlaneDust(sigma: float -> float, hubble: float) =
    /// Everything is analytic and periodic, so collocation at this many points holds it to rounding.
    static let count = 33

    static let onPlanes (value: int -> float) = CreateVector.Dense<float>(count, Func<int, float> value)

    static let derivative =
        let entry (i: int) (j: int) =
            if i = j then
                0.0
            else
                Math.PI * pown -1.0 (i - j) / Double.SinPi(float (i - j) / float count)

        CreateMatrix.Dense<float>(count, count, Func<int, int, float> entry)

    /// The weights of the planes in a periodic function's value at x, by the Dirichlet kernel.
    static let kernel (x: float) =
        onPlanes (fun i ->
            let gap = x - float i / float count

            if abs (Double.SinPi gap) < 1e-12 then
                1.0
            else
                Double.SinPi(float count * gap) / (float count * Double.SinPi gap))

    /// Newton's method, given its step at any point.
    static let solve (stepAt: Vector<float> -> Vector<float>) (guess: Vector<float>) =
        let rec improve (left: int) (x: Vector<float>) =
            let step = stepAt x

            if step.InfinityNorm() < 1e-11 * x[0] then
                x - step
            elif left = 0 then
                raise (Regge.Numerics.NotConvergedException "a slice of the plane solution was not found")
            else
                improve (left - 1) (x - step)

        improve 30 guess

    let source = onPlanes (fun i -> sigma (float i / float count))

    let psi =
        let laplacian, expansion = -4.0 * derivative * derivative, 3.0 * hubble * hubble

        onPlanes (fun _ -> (source.Sum() / float count / expansion) ** (1.0 / 6.0))
        |> solve (fun psi ->
            let slopes = onPlanes (fun i -> 5.0 * expansion * pown psi[i] 4 + source[i] / (psi[i] * psi[i]))
            let terms = onPlanes (fun i -> expansion * pown psi[i] 5 - source[i] / psi[i])
            (laplacian + CreateMatrix.DenseOfDiagonalVector slopes).Solve(laplacian * psi + terms))

    let slope = derivative * psi

    /// X, Y, Ẋ and Ẏ on one plane, at some evenly spaced times from 0.
    let statesUntil (i: int) (time: float) (moments: int) : Vector<float>[] =
        let first = psi[i] * psi[i]
        let mu = first * (hubble * hubble * first * first - pown (2.0 * slope[i] / psi[i]) 2) / 2.0

        let rates (_: float) (state: Vector<float>) =
            let x, y = state[0], state[1]

            CreateVector.DenseOfArray
                [| state[2]; state[3]; (2.0 * mu * x / y - source[i] / 2.0) / (y * y); -mu / (y * y) |]

        let start = CreateVector.DenseOfArray [| first; first; hubble * first; hubble * first |]
        RungeKutta.FourthOrder(start, 0.0, time, moments, Func<float, Vector<float>, Vector<float>> rates)

    let stateAt (i: int) (time: float) = Array.last (statesUntil i time 1001)

    /// The speed v = T′/X of a slice t = T(x) against the dust.
    let tilt (ages: Vector<float>) (states: Vector<float>[]) =
        (derivative * ages).PointwiseDivide(onPlanes (fun i -> states[i].[0]))

    /// That slice's expansion on each plane, where ′ is along the slice:
    ///
    ///     3H √(1 − v²) = Ẋ/X + 2Ẏ/Y + v′/(X (1 − v²)) + 2v (Y′ − v X Ẏ)/(XY).
    let expansion (ages: Vector<float>) (states: Vector<float>[]) =
        let v = tilt ages states
        let ofTilt, ofWidth = derivative * v, derivative * onPlanes (fun i -> states[i].[1])

        onPlanes (fun i ->
            let x, y, xRate, yRate, slowing =
                states[i].[0], states[i].[1], states[i].[2], states[i].[3], 1.0 - v[i] * v[i]

            let tilted = ofTilt[i] / (x * slowing) + 2.0 * v[i] * (ofWidth[i] - v[i] * x * yRate) / (x * y)
            (xRate / x + 2.0 * yRate / y + tilted) / (3.0 * sqrt slowing))

    let volumeOf (ages: Vector<float>) =
        let states = Array.init count (fun i -> stateAt i ages[i])
        let v = tilt ages states

        Array.init count (fun i -> states[i].[0] * pown states[i].[1] 2 * sqrt (1.0 - v[i] * v[i]))
        |> Array.average

    /// The volume of the slice on which all the dust has one age.
    member _.VolumeAt(time: float) : float = volumeOf (onPlanes (fun _ -> time))

    /// The slice that expands evenly at a later Hubble rate: its volume, and the age of the dust on it at any x.
    member _.EvenSlice(later: float) : float * (float -> float) =
        let stepAt (ages: Vector<float>) =
            let states, nudge = Array.init count (fun i -> stateAt i ages[i]), 1e-7 * ages[0]
            let found = expansion ages states

            // The Jacobian need only be close, so a nudged plane moves on at its present rates.
            let column (j: int) =
                let s, moved = states[j], ages.Clone()
                moved[j] <- moved[j] + nudge

                let ahead =
                    CreateVector.DenseOfArray [| s[2]; s[3]; -0.5 * s[2] * s[2] / s[0]; -0.5 * s[3] * s[3] / s[1] |]

                (expansion moved (Array.updateAt j (s + nudge * ahead) states) - found) / nudge

            CreateMatrix.DenseOfColumnVectors(Array.init count column).Solve(found - later)

        let ages = solve stepAt (onPlanes (fun _ -> 2.0 / 3.0 * (1.0 / later - 1.0 / hubble)))

        volumeOf ages, (fun x -> (kernel x).DotProduct ages)

    /// X, Y, X′ and Y′ at any x, for each of some evenly spaced times from 0.
    member _.Metric(time: float, moments: int) : (float -> float[])[] =
        let planes = Array.init count (fun i -> statesUntil i time moments)

        Array.init moments (fun moment ->
            let along, across = onPlanes (fun i -> planes[i].[moment].[0]), onPlanes (fun i -> planes[i].[moment].[1])
            let table = CreateMatrix.DenseOfRowVectors [ along; across; derivative * along; derivative * across ]
            fun x -> (table * kernel x).AsArray())
