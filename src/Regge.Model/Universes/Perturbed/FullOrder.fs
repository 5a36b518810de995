/// The perturbed 5-cell at full order, for M = 1. l̇₀ enters only through γ, at second order in δM, so marching in time
/// is singularly perturbed and unstable. The physical solution l₀(w), l₁(w) is the one that is smooth through w = 0.
/// Chebyshev collocation on 0 ≤ w ≤ 8/3 with no boundary condition picks it out.
module internal Regge.Universes.Perturbed.FullOrder

open MathNet.Numerics.LinearAlgebra
open Regge.Numerics
open Regge.Universes.Perturbed.Equations

/// More points are worse: they begin to resolve the unstable solutions, and rounding feeds those.
let private count = 16

let private nodes = Chebyshev.points (count - 1)

/// Takes values at the points to derivatives by x there, where w = (4/3)(x + 1).
let private differentiation =
    let column j =
        let slope = Chebyshev.derivative (Chebyshev.fit (Array.init count (fun i -> if i = j then 1.0 else 0.0)))
        Array.map (Chebyshev.evaluate slope) nodes

    CreateMatrix.DenseOfColumnArrays(Array.init count column)

let private toRateSquared (x: float) : float = nullRateSquared * (x + 1.0) / 2.0
let private ofRateSquared (w: float) : float = 2.0 * w / nullRateSquared - 1.0

let private equations (change: float) (x: float) (l0: Dual) (l1: Dual) (slope0: Dual) (slope1: Dual) : Dual[] * Dual[] =
    let w = Dual.Constant(toRateSquared x)
    struts (Dual.Constant(1.0 + change)) l0 l1 w (lorentzFactor l0 l1 w (slope0 / slope1))

/// One step of Newton's method on the values of l₀, then l₁, at the points.
let private newtonStep (change: float) (values: Vector<float>) : Vector<float> =
    let slopes = [| for k in 0..1 -> differentiation * values.SubVector(k * count, count) |]
    let residual = CreateVector.Dense<float>(2 * count)
    let jacobian = CreateMatrix.Dense<float>(2 * count, 2 * count)

    for i in 0 .. count - 1 do
        let inputs = [| values[i]; values[count + i]; slopes[0].[i]; slopes[1].[i] |]

        for seed in 0..3 do
            let input k = Dual(inputs[k], (if k = seed then 1.0 else 0.0))
            let atE, atA = equations change nodes[i] (input 0) (input 1) (input 2) (input 3)

            for row, sum in [ i, Array.sum atE; count + i, Array.sum atA ] do
                residual[row] <- sum.Value

                for j in 0 .. count - 1 do
                    let column = seed % 2 * count + j

                    let weight =
                        if seed >= 2 then differentiation[i, j]
                        elif i = j then 1.0
                        else 0.0

                    jacobian[row, column] <- jacobian[row, column] + sum.Slope * weight

    jacobian.Solve residual

let private converge (values: Vector<float>) (change: float) : Vector<float> =
    let rec iterate attempts (values: Vector<float>) =
        let step = newtonStep change values

        if step.InfinityNorm() < 1e-9 then
            values - step
        elif attempts = 0 then
            raise (NotConvergedException $"collocation did not converge at δM/M = {change}")
        else
            iterate (attempts - 1) (values - step)

    iterate 30 values

/// The series of l₀ and l₁, by continuation in δM from the regular lattice.
let private collocate (change: float) : float[] * float[] =
    let regular = nodes |> Array.map (toRateSquared >> FirstOrder.backgroundLength)
    let steps = max 1 (int (ceil (abs change / 0.125)))

    let values =
        [ for i in 1..steps -> change * float i / float steps ]
        |> List.fold converge (CreateVector.DenseOfArray(Array.append regular regular))

    let series k = Chebyshev.fit (values.SubVector(k * count, count).ToArray())
    series 0, series 1

let solve (change: float) : Half =
    let series0, series1 = collocate change
    let slopes0, slopes1 = Chebyshev.derivative series0, Chebyshev.derivative series1
    let at (series: float[]) (speed: float) = Chebyshev.evaluate series (ofRateSquared (speed * speed))
    let margin speed = strutMargin (at series0 speed) (at series1 speed) (speed * speed)
    let fastest = sqrt nullRateSquared
    let last = if margin fastest > -1e-14 then fastest else Roots.between margin 0.0 fastest

    // dt = dl₁/l̇₁ = −2 (dl₁/dw) d|l̇₁|
    let elapsed = RunningIntegral((fun speed -> -4.0 / nullRateSquared * at slopes1 speed), last)

    let row (time: float) =
        let speed = elapsed.ParameterAt time
        let value series = Dual.Constant(at series speed)

        let l0, l1 =
            Dual(at series0 speed, -speed * at slopes0 speed / at slopes1 speed), Dual(at series1 speed, -speed)

        let size = volume l0 l1
        let x = ofRateSquared (speed * speed)
        let atE, atA = equations change x (value series0) (value series1) (value slopes0) (value slopes1)

        [| time; l0.Value; l1.Value; l0.Slope; l1.Slope; size.Value; size.Slope |], max (residual atE) (residual atA)

    let atRest series = Dual.Constant(at series 0.0)

    {
        Duration = elapsed.Total
        Row = row
        Age = None
        InitialValueResidual = residual (initialValue (Dual.Constant(1.0 + change)) (atRest series0) (atRest series1))
    }
