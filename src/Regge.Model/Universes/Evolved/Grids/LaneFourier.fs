namespace Regge.Universes.Evolved

open System
open System.Numerics
open System.Threading
open Regge.Numerics

type internal Singles = Vector<float32>

/// Fourier transforms of a large cubic grid in single precision, by Stockham's algorithm (Van Loan, Computational Frameworks for the Fast Fourier
/// Transform, section 1.7). Each lane of a vector transforms a line of its own, so the bits do not depend on the width. MathNet's transform takes
/// one line at a time, and three times as long. The side is a multiple of 16, and the point (i, j, k) is at (i n + j) n + k.
[<Sealed>]
type internal LaneFourier(n: int) =
    let cosines = Array.init n (fun k -> Singles(float32 (Double.CosPi(2.0 * float k / float n))))
    let sines = Array.init n (fun k -> Singles(float32 (-Double.SinPi(2.0 * float k / float n))))
    let scratch = new ThreadLocal<Singles[][]>(fun () -> Array.init 4 (fun _ -> Array.zeroCreate n))

    /// One pass of the radix 4, over `stride` interleaved transforms of the length n/stride.
    let byFour (stride: int) (re: Singles[], im: Singles[]) (toRe: Singles[], toIm: Singles[]) =
        let quarter = n / 4

        for j in 0 .. quarter / stride - 1 do
            let turn = j * stride

            for a in turn .. turn + stride - 1 do
                let b, c, d, at = a + quarter, a + 2 * quarter, a + 3 * quarter, a + 3 * turn
                let sumRe, sumIm, gapRe, gapIm = re[a] + re[c], im[a] + im[c], re[a] - re[c], im[a] - im[c]
                let oddRe, oddIm, turnedRe, turnedIm = re[b] + re[d], im[b] + im[d], im[b] - im[d], re[d] - re[b]

                let inline put (t: int) (x: Singles) (y: Singles) =
                    toRe[at + t * stride] <- x * cosines[t * turn] - y * sines[t * turn]
                    toIm[at + t * stride] <- x * sines[t * turn] + y * cosines[t * turn]

                toRe[at] <- sumRe + oddRe
                toIm[at] <- sumIm + oddIm
                put 1 (gapRe + turnedRe) (gapIm + turnedIm)
                put 2 (sumRe - oddRe) (sumIm - oddIm)
                put 3 (gapRe - turnedRe) (gapIm - turnedIm)

    /// The same for any radix.
    let byAny (radix: int) (stride: int) (re: Singles[], im: Singles[]) (toRe: Singles[], toIm: Singles[]) =
        let apart = n / radix

        for j in 0 .. apart / stride - 1 do
            for t in 0 .. radix - 1 do
                let at = stride * (radix * j + t)

                for r in 0 .. radix - 1 do
                    let turn, from = t * (j * stride + r * apart) % n, j * stride + r * apart
                    let c, s = cosines[turn], sines[turn]

                    for q in 0 .. stride - 1 do
                        let x, y = re[from + q] * c - im[from + q] * s, re[from + q] * s + im[from + q] * c
                        toRe[at + q] <- if r = 0 then x else toRe[at + q] + x
                        toIm[at + q] <- if r = 0 then y else toIm[at + q] + y

    /// Transforms the lines that start at `first` and the places after it, and step by `along`.
    let ofLines (re: float32[], im: float32[]) (first: int) (along: int) =
        let own = scratch.Value
        let mutable from, into, stride = (own[0], own[1]), (own[2], own[3]), 1

        for k in 0 .. n - 1 do
            own[0].[k] <- Singles(re, first + k * along)
            own[1].[k] <- Singles(im, first + k * along)

        while stride < n do
            let left = n / stride

            let radix =
                if left % 4 = 0 then 4
                elif left % 2 = 0 then 2
                elif left % 3 = 0 then 3
                else 5

            (if radix = 4 then byFour stride from into else byAny radix stride from into)
            let last = from
            from <- into
            into <- last
            stride <- stride * radix

        let doneRe, doneIm = from

        for k in 0 .. n - 1 do
            doneRe[k].CopyTo(re, first + k * along)
            doneIm[k].CopyTo(im, first + k * along)

    let transpose (values: float32[]) (plane: int) =
        for j in 1 .. n - 1 do
            for k in 0 .. j - 1 do
                let held = values[plane + j * n + k]
                values[plane + j * n + k] <- values[plane + k * n + j]
                values[plane + k * n + j] <- held

    /// The least side that is at least so large.
    static member SideFor(least: int) : int =
        let rec isSmooth (k: int) = k = 1 || [ 2; 3; 5 ] |> List.exists (fun p -> k % p = 0 && isSmooth (k / p))
        16 * (Seq.initInfinite ((+) (Chunks.countOf 16 least)) |> Seq.find isSmooth)

    /// Replaces values by the sums Σ_x f e^{−2πi k·x/n}, with the last two axes exchanged.
    member _.Forward(re: float32[], im: float32[]) : unit =
        Chunks.run n (fun j ->
            for k in 0 .. Singles.Count .. n - 1 do
                ofLines (re, im) (j * n + k) (n * n))

        Chunks.run n (fun i ->
            for pass in 0..1 do
                for k in 0 .. Singles.Count .. n - 1 do
                    ofLines (re, im) (i * n * n + k) n

                if pass = 0 then
                    transpose re (i * n * n)
                    transpose im (i * n * n))

    /// Replaces such coefficients by the sums Σ_k c e^{2πi k·x/n}. Exchanging the real and imaginary parts turns the sign.
    member this.Backward(re: float32[], im: float32[]) : unit = this.Forward(im, re)
