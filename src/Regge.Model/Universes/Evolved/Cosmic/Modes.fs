namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Numerics

/// A wave vector in whole waves along the box's sides.
[<Struct>]
type internal Waves =
    {
        I: int
        J: int
        K: int
    }

    member this.Length: float = sqrt (float (this.I * this.I + this.J * this.J + this.K * this.K))

/// The random modes of a cosmological box of n³ cubes. They are one of each pair ±k with 0 < |k| < n/2. A process has those whose
/// first part is the number of one of its planes.
[<Sealed>]
type internal Modes(cosmology: Cosmology, planes: Planes) =
    let background, spectrum, n = Background cosmology, LinearPower cosmology, planes.Total

    /// The one whose first part that is not zero is positive.
    let waves =
        [|
            for i in planes.First .. min (n / 2) (planes.First + planes.Count - 1) do
                for j in -n / 2 .. n / 2 do
                    for k in -n / 2 .. n / 2 do
                        if (i > 0 || j > 0 || (j = 0 && k > 0)) && 4 * (i * i + j * j + k * k) < n * n then
                            { I = i; J = j; K = k }
        |]

    /// One output of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).
    static let mix (state: uint64) =
        let x = state + 0x9E3779B97F4A7C15UL
        let y = (x ^^^ (x >>> 30)) * 0xBF58476D1CE4E5B9UL
        let z = (y ^^^ (y >>> 27)) * 0x94D049BB133111EBUL
        z ^^^ (z >>> 31)

    /// δ_k = √(P/L³) R e^{2πi u₂} / G(1), where R is 1 or √(−ln u₁). The random numbers u depend on the seed and on k alone, so a
    /// finer box is the same universe in more detail.
    let contrasts =
        let growth = background.Growth 0.0

        Chunks.init waves.Length (fun index ->
            let wave = waves[index]
            let state = mix (mix (mix (uint64 cosmology.Seed + uint64 wave.I) + uint64 wave.J) + uint64 wave.K)
            let inline uniform (j: uint64) = (float (mix (state + j) >>> 11) + 0.5) / 9007199254740992.0
            let size = if cosmology.Amplitudes = Amplitudes.Fixed then 1.0 else sqrt -(log (uniform 1UL))
            let power = spectrum.At(2.0 * Math.PI * wave.Length / cosmology.Size)

            Complex.FromPolarCoordinates(
                sqrt (power / pown cosmology.Size 3) * size / growth,
                2.0 * Math.PI * uniform 2UL
            ))

    member _.Background: Background = background
    member _.Sigma8: float = spectrum.Sigma8
    member _.Planes: Planes = planes
    member _.Waves: Waves[] = waves

    /// Where a wave is in the process's planes of a Fourier transform.
    member _.PlaceOf(wave: Waves) : int = Fourier.placeOf n (wave.I - planes.First, wave.J, wave.K)

    /// δ_k on the first slice.
    member _.Contrasts: Complex[] = contrasts

    /// Each own cell's mass over the mean: 1 + Σ 2 Re(w δ_k e^{2πi k·x}) at its centroid. Mass also swells the space that it is in, and
    /// w = 1 + 4.5 Ω H²/(2π|k|)² makes up for that. The centroids form twelve cubic grids, and each is one Fourier transform.
    member this.Weights(mesh: Mesh, cells: Portion) : float[] =
        let layer, start = mesh.Layer.Value, cosmology.StartRedshift
        let swelling = 4.5 * background.Omega start * pown (background.Hubble start / (2.0 * Math.PI)) 2
        let weights, cubes = Chunks.uninitialized<float> mesh.CellCount, layer.Portion 1
        let grid, sums = Array.zeroCreate<Complex> cubes.Count, Array.zeroCreate<float> cubes.Length
        let offsets, places = Chunks.uninitialized<int> mesh.CellCount, Chunks.uninitialized<int> mesh.CellCount

        // A centroid lies a whole number of eighths of a cube from a cube's corner.
        cells.Each(fun cell ->
            let inline eighths axis = int (4.0 * Boxes.centroid layer mesh.Complex cell axis n)
            let x, y, z = eighths 0, eighths 1, eighths 2
            offsets[cell] <- Fourier.placeOf 8 (x &&& 7, y &&& 7, z &&& 7)
            places[cell] <- Fourier.placeOf n (planes.PlaceOf(x >>> 3), y >>> 3, z >>> 3))

        // The first 24 cells have every offset.
        for offset in Array.sub offsets cells.First 24 |> Array.distinct |> Array.sort do
            Array.Clear grid

            Chunks.each waves.Length (fun index ->
                let wave = waves[index]

                let turns =
                    float (wave.I * (offset / 64) + wave.J * (offset / 8 % 8) + wave.K * (offset % 8)) / float (8 * n)

                let shift =
                    Complex.FromPolarCoordinates(1.0 + swelling / (wave.Length * wave.Length), 2.0 * Math.PI * turns)

                grid[this.PlaceOf wave] <- shift * contrasts[index])

            Fourier.backward planes grid
            cubes.Each(fun cube -> sums[cube] <- grid[cube - cubes.First].Real)
            cubes.Share sums

            cells.Each(fun cell ->
                if offsets[cell] = offset then
                    weights[cell] <- 1.0 + 2.0 * sums[places[cell]])

        weights
