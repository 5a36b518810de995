namespace Regge.Universes.Evolved

open System
open System.Numerics
open System.Runtime.Intrinsics
open Regge.Numerics

/// A periodic grid on the unit box, for particles as triangular-shaped clouds (Hockney and Eastwood, Computer Simulation Using Particles,
/// chapter 5). It has at least `least` points along a side. A particle is given as its place and, in W, its share of the whole weight. A process
/// needs those within three cells of its part of a Cut.
[<Sealed>]
type internal CloudGrid(peers: Peers, least: int) =
    let n = Hartley.LengthFor least
    let grid = SharedGrid(peers, n)
    let waveAt (index: int) = if 2 * index < n then index else index - n
    let alongAxis (value: float -> float) = Array.init (n / 2 + 1) (fun k -> value (float k / float n))

    /// A cloud's transform U.
    let windows = alongAxis (fun f -> pown (MathNet.Numerics.Trig.Sinc f) 3)

    /// U² over the square of its sum over all aliases, and the wave number D that a difference of four points sees. They give the Green's function
    /// of least error (Hockney and Eastwood, equation 8-22).
    let sharpening, differences =
        alongAxis (fun f ->
            pown (MathNet.Numerics.Trig.Sinc f) 6
            / pown (1.0 - pown (Double.SinPi f) 2 + pown (Double.SinPi f) 4 / 7.5) 2),
        alongAxis (fun f -> float n * (8.0 * Double.SinPi(2.0 * f) - Double.SinPi(4.0 * f)) / (12.0 * Math.PI))

    /// The grid point that lies `back` before the nearest to a coordinate, and the cloud's weights at the nearest and its two neighbours. The
    /// particles are moved by `shift`, which is from 0 to 1 of a cell.
    static member inline private Along
        (n: int, x: float32, shift: float, back: int)
        : int * float32 * float32 * float32 =
        let moved = float x * float n + shift + 0.5
        let point = Double.ConvertToIntegerNative<int> moved
        let beyond, first = float32 (moved - float point), point - back
        let lower, upper = 0.5f * (1.0f - beyond) * (1.0f - beyond), 0.5f * beyond * beyond

        (if first < 0 then first + n
         elif first >= n then first - n
         else first),
        lower,
        1.0f - lower - upper,
        upper

    /// The weights of seven points along an axis, for a cloud's mean of the differences of four points, (8 (f₁ − f₋₁) − f₂ + f₋₂)/12.
    static member inline private Slopes(w0: float32, w1: float32, w2: float32) : Eight =
        let near, far = 2.0f / 3.0f, 1.0f / 12.0f

        Vector256.Create(far, -near, 0.0f, near, -far, 0.0f, 0.0f, 0.0f) * w0
        + Vector256.Create(0.0f, far, -near, 0.0f, near, -far, 0.0f, 0.0f) * w1
        + Vector256.Create(0.0f, 0.0f, far, -near, 0.0f, near, -far, 0.0f) * w2

    /// A function that adds the particles' clouds to a plane.
    member private _.Depositing(points: Vector4[], shift: Triple) : int -> float32[] -> unit =
        let n, stride = n, grid.Stride

        Garbage.beforeStage points.Length

        let bins =
            Bins(
                n,
                Chunks.init points.Length (fun p ->
                    match CloudGrid.Along(n, points[p].X, shift.X, 1) with
                    | first, _, _, _ -> first)
            )

        fun i plane ->
            for step in 0..2 do
                let bin = (i + n - step) % n

                for at in bins.Starts[bin] .. bins.Starts[bin + 1] - 1 do
                    let point = Raw.get points (Raw.get bins.Order at)
                    let _, x0, x1, x2 = CloudGrid.Along(n, point.X, shift.X, 1)
                    let j, y0, y1, y2 = CloudGrid.Along(n, point.Y, shift.Y, 1)
                    let k, z0, z1, z2 = CloudGrid.Along(n, point.Z, shift.Z, 1)

                    let weight =
                        point.W
                        * (if step = 0 then x0
                           elif step = 1 then x1
                           else x2)

                    let inline row (first: int) (share: float32) =
                        Raw.set plane first (Raw.get plane first + share * z0)
                        Raw.set plane (first + 1) (Raw.get plane (first + 1) + share * z1)
                        Raw.set plane (first + 2) (Raw.get plane (first + 2) + share * z2)

                    row (j * stride + k) (weight * y0)
                    row ((j + 1) * stride + k) (weight * y1)
                    row ((j + 2) * stride + k) (weight * y2)

    /// A particle at a place from 0 to 1, with its share of the weight.
    static member inline Point(place: Triple, share: float) : Vector4 =
        Vector4(float32 place.X, float32 place.Y, float32 place.Z, float32 share)

    member _.Side: int = n

    /// An even cut, and the delivery of some particles to it.
    member _.Deal(points: Vector4[]) : Cut * Delivery =
        let cut = Cut.Even(peers, n)
        cut, cut.Deliver(points.Length, (fun p -> float points[p].X), 3)

    /// The Hartley coefficients of the particles' contrast, for the waves whose parts are less than `most` in size. Over the eight choices of those parts'
    /// signs, their squares have the same sum as |δ_k|². It returns the process's values of K, and a function for the waves that have those.
    ///
    /// They are the mean of two grids that are half a cell apart, which cancels the odd aliases (Sefusatti et al., arXiv:1512.07295). The window is
    /// divided out.
    member this.Contrast(cut: Cut, points: Vector4[], most: int) : int[] * (Waves -> float) =
        let width, kept = 2 * most - 1, Array.create<float32[]> n [||]
        let placeOf (i: int) (j: int) = (i + most - 1) * width + j + most - 1

        let keep (row: int) =
            if abs (waveAt row) < most && kept[row].Length = 0 then
                kept[row] <- Array.zeroCreate (width * width)

            fun (first: int) (lines: Hartley) ->
                for lane in 0 .. (if kept[row].Length = 0 then 0 else 16) - 1 do
                    let j = waveAt (first + lane)

                    for i in 1 - most .. (if abs j < most then most - 1 else -most) do
                        let value = lines.Lines[2 * ((i + n) % n) + lane / 8].GetElement(lane % 8)
                        kept[row].[placeOf i j] <- kept[row].[placeOf i j] + value

        for part in [ 0.0; 0.5 ] do
            grid.Transform(cut, part > 0.0, this.Depositing(points, { X = part; Y = part; Z = part }), keep, false)

        [|
            for row in 0 .. n - 1 do
                if kept[row].Length > 0 then
                    waveAt row
        |],
        fun wave ->
            float kept[(wave.K + n) % n].[placeOf wave.I wave.J]
            / (2.0 * windows[abs wave.I] * windows[abs wave.J] * windows[abs wave.K])

    /// A function that gives Σ W e^{−2πi k·x} over the particles, for those same waves, in every process. It is for a few waves, as it gathers them all.
    /// Along each axis, e^{−ix} = ((1 − i) cas x + (1 + i) cas −x)/2.
    member this.Sums(cut: Cut, points: Vector4[], most: int) : Waves -> Complex =
        let width, (rows, hartley) = 2 * most - 1, this.Contrast(cut, points, most)

        let own =
            [|
                for k in rows do
                    for at in 0 .. width * width - 1 ->
                        hartley { I = at / width - most + 1; J = at % width - most + 1; K = k }
            |]

        let all, order = peers.Gather own, peers.Gather rows
        let firsts = Array.init width (fun k -> Array.IndexOf(order, k - most + 1) * width * width)

        fun wave ->
            let mutable sum = Complex.Zero

            for signs in 0..7 do
                let a, b, c = 1 - (signs &&& 1) * 2, 1 - (signs &&& 2), 1 - (signs &&& 4) / 2
                let value = all[firsts[c * wave.K + most - 1] + (a * wave.I + most - 1) * width + b * wave.J + most - 1]

                sum <-
                    sum
                    + Complex(0.5, -0.5 * float a) * Complex(0.5, -0.5 * float b) * Complex(0.5, -0.5 * float c) * value

            sum

    /// Finds the potential whose coefficients are the particles' δ_k times a function of the wave's squared length, given as a table. Beyond the table it is 0.
    member this.Solve(cut: Cut, points: Vector4[], shift: Triple, green: float[]) : unit =
        let multiply (row: int) =
            let k, factors = abs (waveAt row), Chunks.uninitialized<float32>((n / 2 + 1) * n)

            for i in 0 .. n / 2 do
                for j in 0..i do
                    let x, y, z, squared = differences[i], differences[j], differences[k], i * i + j * j + k * k
                    let seen = x * x + y * y + z * z

                    let factor =
                        if squared < green.Length && seen > 0.0 then
                            float32 (
                                green[squared]
                                * sharpening[i]
                                * sharpening[j]
                                * sharpening[k]
                                * (x * float i + y * float j + z * float k)
                                / seen
                            )
                        else
                            0.0f

                    factors[i * n + j] <- factor
                    factors[j * n + i] <- factor
                    factors[i * n + (if j = 0 then 0 else n - j)] <- factor
                    factors[j * n + (if i = 0 then 0 else n - i)] <- factor

            fun (first: int) (lines: Hartley) ->
                for at in 0 .. 2 * n - 1 do
                    let own = Vector256.LoadUnsafe(&Raw.at factors (abs (waveAt (at / 2)) * n + first + 8 * (at % 2)))
                    Raw.set lines.Lines at (Raw.get lines.Lines at * own)

        grid.Transform(cut, false, this.Depositing(points, shift), multiply, true)

    /// That potential's gradient, as the cloud of a particle in the process's own part of the cut sees it. A vector has the points along z.
    member _.Gradient(point: Vector4, shift: Triple) : Vector4 =
        let n, stride = n, grid.Stride
        let i, x0, x1, x2 = CloudGrid.Along(n, point.X, shift.X, 3)
        let j, y0, y1, y2 = CloudGrid.Along(n, point.Y, shift.Y, 3)
        let k, z0, z1, z2 = CloudGrid.Along(n, point.Z, shift.Z, 3)
        let byX, byY, byZ = CloudGrid.Slopes(x0, x1, x2), CloudGrid.Slopes(y0, y1, y2), CloudGrid.Slopes(z0, z1, z2)
        let alongX = Vector256.Create(0.0f, 0.0f, x0, x1, x2, 0.0f, 0.0f, 0.0f)
        let mutable ofX, ofY, ofZ = Eight.Zero, Eight.Zero, Eight.Zero
        let inline fma (a: Eight) (b: Eight) (c: Eight) = Vector256.FusedMultiplyAdd(a, b, c)
        let inline pick (weights: Eight) (point: int) = Vector256.ShuffleNative(weights, Vector256.Create point)

        for a in 0..6 do
            let plane = grid.Plane(if i + a >= n then i + a - n else i + a)
            let inline row (b: int) = Vector256.LoadUnsafe(&Raw.at plane ((j + b) * stride + k))
            let mean = fma (row 2) (Vector256.Create y0) (fma (row 3) (Vector256.Create y1) (row 4 * y2))
            ofX <- fma mean (pick byX a) ofX

            if a >= 2 && a <= 4 then
                let inline term (b: int) (sum: Eight) = fma (row b) (pick byY b) sum
                let slope = term 0 (term 1 (term 2 (row 3 * pick byY 3))) + term 4 (term 5 (row 6 * pick byY 6))
                ofY <- fma slope (pick alongX a) ofY
                ofZ <- fma mean (pick alongX a) ofZ

        let alongZ = Vector256.Create(0.0f, 0.0f, z0, z1, z2, 0.0f, 0.0f, 0.0f)

        let inline sum (terms: Eight) =
            let four = terms.GetLower() + terms.GetUpper()
            four.GetElement 0 + four.GetElement 1 + (four.GetElement 2 + four.GetElement 3)

        Vector4(sum (ofX * alongZ), sum (ofY * alongZ), sum (ofZ * byZ), 0.0f) * float32 n
