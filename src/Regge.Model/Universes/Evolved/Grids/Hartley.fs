namespace Regge.Universes.Evolved

open System
open System.Runtime.Intrinsics
open Regge.Numerics

type internal Eight = Vector256<float32>

/// Hartley's transform H_k = Σ_x f_x (cos + sin)(2πkx/n) of sixteen real lines at once, in single precision (Bracewell, J. Opt. Soc. Am. 73, 1832). It
/// is real, it is its own inverse but for a factor n, and like Fourier's it turns a convolution with an even kernel into a product. Eight lines are
/// the real parts and eight the imaginary ones of a Fourier transform, by Stockham's algorithm (Van Loan, Computational Frameworks for the Fast Fourier
/// Transform, section 1.7). MathNet's takes one complex line at a time, and over ten times as long. It is one thread's scratch space.
[<Sealed>]
type internal Hartley(n: int) =
    let cosines = Array.init n (fun k -> float32 (Double.CosPi(2.0 * float k / float n)))
    let sines = Array.init n (fun k -> float32 (-Double.SinPi(2.0 * float k / float n)))

    /// e^{πik/n}, for k from −n/2 up to n/2.
    let halfTurns = Array.init n (fun k -> Double.SinCosPi(float (if 2 * k < n then k else k - n) / float n))

    let mutable lines, spare = Array.zeroCreate<Eight>(2 * n), Array.zeroCreate<Eight>(2 * n)

    /// Writes the product of two complex numbers.
    static member inline private Put(into: Eight[], at: int, re: Eight, im: Eight, cosine: Eight, sine: Eight) : unit =
        Raw.set into (2 * at) (re * cosine - im * sine)
        Raw.set into (2 * at + 1) (re * sine + im * cosine)

    /// One pass of the radix 4, over `stride` interleaved transforms of the length n/stride.
    member private _.ByFour(stride: int) : unit =
        let quarter, from, into, cosines, sines = n / 4, lines, spare, cosines, sines
        let inline re (k: int) = Raw.get from (2 * k)
        let inline im (k: int) = Raw.get from (2 * k + 1)

        for j in 0 .. quarter / stride - 1 do
            let turn = j * stride

            for a in turn .. turn + stride - 1 do
                let b, c, d, at = a + quarter, a + 2 * quarter, a + 3 * quarter, a + 3 * turn
                let sumRe, sumIm, gapRe, gapIm = re a + re c, im a + im c, re a - re c, im a - im c
                let oddRe, oddIm, turnedRe, turnedIm = re b + re d, im b + im d, im b - im d, re d - re b

                let inline put (t: int) (x: Eight) (y: Eight) =
                    let cosine, sine =
                        Vector256.Create(Raw.get cosines (t * turn)), Vector256.Create(Raw.get sines (t * turn))

                    Hartley.Put(into, at + t * stride, x, y, cosine, sine)

                Raw.set into (2 * at) (sumRe + oddRe)
                Raw.set into (2 * at + 1) (sumIm + oddIm)
                put 1 (gapRe + turnedRe) (gapIm + turnedIm)
                put 2 (sumRe - oddRe) (sumIm - oddIm)
                put 3 (gapRe - turnedRe) (gapIm - turnedIm)

    /// The same for any radix.
    member private _.ByAny(radix: int, stride: int) : unit =
        let apart, from, into = n / radix, lines, spare

        for j in 0 .. apart / stride - 1 do
            for t in 0 .. radix - 1 do
                let at = 2 * stride * (radix * j + t)

                for r in 0 .. radix - 1 do
                    let turn, first = t * (j * stride + r * apart) % n, 2 * (j * stride + r * apart)
                    let c, s = Vector256.Create cosines[turn], Vector256.Create sines[turn]

                    for q in 0 .. stride - 1 do
                        let re, im = Raw.get from (first + 2 * q), Raw.get from (first + 2 * q + 1)

                        let inline add (k: int) (value: Eight) =
                            Raw.set into k (if r = 0 then value else Raw.get into k + value)

                        add (at + 2 * q) (re * c - im * s)
                        add (at + 2 * q + 1) (re * s + im * c)

    member private _.Swap() : unit =
        let last = lines
        lines <- spare
        spare <- last

    /// The least length that it can take, among the multiples of 16 that are at least so large.
    static member LengthFor(least: int) : int =
        let rec isSmooth (k: int) = k = 1 || [ 2; 3; 5 ] |> List.exists (fun p -> k % p = 0 && isSmooth (k / p))
        16 * (Seq.initInfinite ((+) (Chunks.countOf 16 least)) |> Seq.find isSmooth)

    /// Sixteen values for each x or k. It is another array after a transform.
    member _.Lines: Eight[] = lines

    /// Reads the values of one x.
    member inline this.Read(x: int, values: float32[], first: int) : unit =
        Raw.set this.Lines (2 * x) (Vector256.LoadUnsafe(&Raw.at values first))
        Raw.set this.Lines (2 * x + 1) (Vector256.LoadUnsafe(&Raw.at values (first + 8)))

    member inline this.Write(x: int, values: float32[], first: int) : unit =
        Vector256.StoreUnsafe(Raw.get this.Lines (2 * x), &Raw.at values first)
        Vector256.StoreUnsafe(Raw.get this.Lines (2 * x + 1), &Raw.at values (first + 8))

    /// With `isShifted`, the value of each x is taken to lie at x − ½.
    member this.Transform(isShifted: bool) : unit =
        let mutable stride = 1

        while stride < n do
            let left = n / stride

            let radix =
                if left % 4 = 0 then 4
                elif left % 2 = 0 then 2
                elif left % 3 = 0 then 3
                else 5

            (if radix = 4 then this.ByFour stride else this.ByAny(radix, stride))
            this.Swap()
            stride <- stride * radix

        let from, into, half = lines, spare, Vector256.Create 0.5f

        for k in 0 .. (if isShifted then n else 0) - 1 do
            let struct (sine, cosine) = halfTurns[k]

            Hartley.Put(
                from,
                k,
                from[2 * k],
                from[2 * k + 1],
                Vector256.Create(float32 cosine),
                Vector256.Create(float32 sine)
            )

        // Each real line's Fourier transform F follows from those at k and −k, and H = Re F − Im F.
        for k in 0 .. n - 1 do
            let other = if k = 0 then 0 else n - k

            let re, im, otherRe, otherIm =
                Raw.get from (2 * k), Raw.get from (2 * k + 1), Raw.get from (2 * other), Raw.get from (2 * other + 1)

            Raw.set into (2 * k) (half * ((re + otherRe) - (im - otherIm)))
            Raw.set into (2 * k + 1) (half * ((im + otherIm) + (re - otherRe)))

        this.Swap()
