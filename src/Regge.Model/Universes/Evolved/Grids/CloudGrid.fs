namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge.Numerics

/// The coefficient of a potential at a wave, given the grid's own coefficient there.
type internal Potential = delegate of Waves * Complex -> Complex

/// A periodic grid on the unit box, for particles as triangular-shaped clouds (Hockney and Eastwood, Computer Simulation Using Particles,
/// chapter 5). Every process has the whole of it. It has at least `least` points along a side.
[<Sealed>]
type internal CloudGrid(least: int) =
    let n = LaneFourier.SideFor least
    let fourier, planes = LaneFourier n, Planes(Peers.Alone, n).EveryThird()
    let newGrid () = Array.zeroCreate<float32>(n * n * n)
    let re, im, ofThird = newGrid (), newGrid (), lazy (newGrid (), newGrid ())
    let waveAt (index: int) = if 2 * index < n then index else index - n
    let windows = Array.init (n / 2 + 1) (fun k -> pown (MathNet.Numerics.Trig.Sinc(float k / float n)) 3)

    /// The grid point that is nearest to a coordinate, where `shift` is from 0 to 1 of a cell.
    let nearest (x: float) (shift: float) = int (x * float n + shift + 0.5) % n

    /// Visits the 27 points of a cloud, with their weights.
    static member inline private Cloud
        (n: int, place: Triple, shift: Triple, [<InlineIfLambda>] visit: int -> float32 -> unit)
        : unit =
        let inline along (x: float) (shift: float) =
            let point = int (x * float n + shift + 0.5)
            struct (point, float32 (x * float n + shift - float point))

        let inline wrapped (point: int) =
            if point < 0 then point + n
            elif point >= n then point - n
            else point

        let inline weight (gap: float32) (step: int) =
            if step = 0 then
                0.75f - gap * gap
            else
                0.5f * (0.5f + float32 step * gap) * (0.5f + float32 step * gap)

        let struct (i, x), struct (j, y), struct (k, z) =
            along place.X shift.X, along place.Y shift.Y, along place.Z shift.Z

        let below, middle, above, lower, own, upper =
            wrapped (k - 1), wrapped k, wrapped (k + 1), weight z -1, weight z 0, weight z 1

        for a in -1 .. 1 do
            for b in -1 .. 1 do
                let line, share = (wrapped (i + a) * n + wrapped (j + b)) * n, weight x a * weight y b
                visit (line + below) (share * lower)
                visit (line + middle) (share * own)
                visit (line + above) (share * upper)

    /// Fills a grid with the particles' shares of their total weight.
    member private _.Deposit(places: Triple[], weights: float[], shift: Triple, grid: float32[]) : unit =
        let bins, scale =
            Bins(n, Chunks.init places.Length (fun p -> nearest places[p].X shift.X)),
            1.0 / Chunks.sum weights.Length (fun p -> weights[p])

        Array.Clear grid

        planes.Forward(fun plane ->
            for at in bins.Starts[plane] .. bins.Starts[plane + 1] - 1 do
                let weight = float32 (scale * weights[bins.Order[at]])

                CloudGrid.Cloud(
                    n,
                    places[bins.Order[at]],
                    shift,
                    (fun point share -> grid[point] <- grid[point] + weight * share)
                ))

    member _.Side: int = n

    /// A cloud's transform.
    member _.Window(wave: Waves) : float = windows[abs wave.I] * windows[abs wave.J] * windows[abs wave.K]

    /// A function that gives δ_k of some particles, with the window divided out, until the grid is next used. It is the mean of two grids that are
    /// half a cell apart, which cancels the odd aliases (Sefusatti et al., arXiv:1512.07295). They are one transform's real and imaginary parts.
    member this.Contrast(places: Triple[], weights: float[]) : Waves -> Complex =
        this.Deposit(places, weights, { X = 0.0; Y = 0.0; Z = 0.0 }, re)
        this.Deposit(places, weights, { X = 0.5; Y = 0.5; Z = 0.5 }, im)
        fourier.Forward(re, im)

        fun wave ->
            let inline at (sign: int) =
                let index = Fourier.placeOf n (sign * wave.I, sign * wave.K, sign * wave.J)
                Complex(float re[index], float sign * float im[index])

            let shift = Complex.FromPolarCoordinates(1.0, Math.PI * float (wave.I + wave.J + wave.K) / float n)
            (at 1 + at -1 - Complex.ImaginaryOne * shift * (at 1 - at -1)) / (4.0 * this.Window wave)

    /// Takes some particles on a shifted grid, and transforms it.
    member this.Load(places: Triple[], weights: float[], shift: Triple) : unit =
        this.Deposit(places, weights, shift, re)
        Array.Clear im
        fourier.Forward(re, im)

    /// The gradient of a real potential at some places, as their clouds see it. Two of its parts share one transform.
    member _.Gradient(potential: Potential, places: Triple[], shift: Triple) : Triple[] =
        let thirdRe, thirdIm = ofThird.Value

        Chunks.run n (fun i ->
            for k in 0 .. n - 1 do
                for j in 0 .. n - 1 do
                    let at, wave = (i * n + k) * n + j, { I = waveAt i; J = waveAt j; K = waveAt k }
                    let f = potential.Invoke(wave, Complex(float re[at], float im[at]))
                    let x, y = -2.0 * Math.PI * f.Imaginary, 2.0 * Math.PI * f.Real
                    re[at] <- float32 (float wave.I * x - float wave.J * y)
                    im[at] <- float32 (float wave.I * y + float wave.J * x)
                    thirdRe[at] <- float32 (float wave.K * x)
                    thirdIm[at] <- float32 (float wave.K * y))

        fourier.Backward(re, im)
        fourier.Backward(thirdRe, thirdIm)
        let gradients = Array.zeroCreate<Triple> places.Length

        Chunks.each places.Length (fun p ->
            let add (point: int) (share: float32) =
                gradients[p] <-
                    gradients[p]
                        .Plus(float share, { X = float re[point]; Y = float im[point]; Z = float thirdRe[point] })

            CloudGrid.Cloud(n, places[p], shift, add))

        gradients
