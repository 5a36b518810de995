/// Chebyshev series on −1 ≤ x ≤ 1, held as their coefficients.
module internal Regge.Numerics.Chebyshev

open System

/// The degree + 1 Lobatto points, ascending from −1 to 1.
let points (degree: int) : float[] =
    Array.init (degree + 1) (fun j -> Math.Sin(Math.PI * float (2 * j - degree) / float (2 * degree)))

/// The series through values at the Lobatto points.
let fit (values: float[]) : float[] =
    let n = values.Length - 1
    let weight j = if j = 0 || j = n then 0.5 else 1.0

    Array.init (n + 1) (fun k ->
        let mutable sum = 0.0

        for j in 0..n do
            sum <- sum + weight j * values[j] * Double.CosPi(float (k * (n - j)) / float n)

        2.0 * weight k * sum / float n)

/// The series at x, by Clenshaw's recurrence.
let evaluate (series: float[]) (x: float) : float =
    let mutable next = 0.0
    let mutable afterNext = 0.0

    for k in series.Length - 1 .. -1 .. 1 do
        let current = series[k] + 2.0 * x * next - afterNext
        afterNext <- next
        next <- current

    series[0] + x * next - afterNext

let derivative (series: float[]) : float[] =
    let result = Array.zeroCreate<float>(series.Length + 1)

    for k in series.Length - 1 .. -1 .. 1 do
        result[k - 1] <- result[k + 1] + 2.0 * float k * series[k]

    result[0] <- result[0] / 2.0
    result[.. series.Length - 1]

/// The antiderivative that vanishes at x = −1.
let integral (series: float[]) : float[] =
    let at k =
        if k >= series.Length then 0.0
        elif k = 0 then 2.0 * series[0]
        else series[k]

    let result =
        Array.init (series.Length + 1) (fun k -> if k = 0 then 0.0 else (at (k - 1) - at (k + 1)) / float (2 * k))

    result[0] <- -(evaluate result -1.0)
    result
