namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Numerics

/// The power spectrum of a cosmological box of n³ cubes. Shell j holds the modes whose |k| rounds to j waves.
[<Sealed>]
type internal Shells(cosmology: Cosmology, modes: Modes, n: int) =
    let waves, volume = modes.Waves, pown cosmology.Size 3

    let members =
        Array.init waves.Length id
        |> Array.groupBy (fun i -> int (Math.Round waves[i].Length))
        |> Array.sortBy fst
        |> Array.map snd

    let means (value: int -> float) = members |> Array.map (Array.averageBy value)
    let squared (x: Complex) = x.Real * x.Real + x.Imaginary * x.Imaginary

    /// Sharing a particle among its cell's corners smooths the density with a box spline along the four diagonals d of a cube, whose
    /// transform is Π sinc(π k·d/2n).
    let window (wave: Waves) =
        let inline along (product: int) = MathNet.Numerics.Trig.Sinc(float product / float (2 * n))

        along (wave.I + wave.J + wave.K)
        * along (wave.I - wave.J - wave.K)
        * along (wave.J - wave.I - wave.K)
        * along (wave.K - wave.I - wave.J)

    /// The power in each shell, from the density over the mean at each vertex. The cubes' corners and their centres are two grids.
    member _.Measure(densities: float[]) : float[] =
        let transformed (grid: int) =
            let values = Chunks.init (n * n * n) (fun cube -> Complex(densities[2 * cube + grid] - 1.0, 0.0))
            Fourier.forward n values
            values

        let corners, centres = transformed 0, transformed 1

        means (fun i ->
            let wave = waves[i]

            let at, shift =
                Fourier.placeOf n (wave.I, wave.J, wave.K), -Math.PI * float (wave.I + wave.J + wave.K) / float n

            let sum = corners[at] + Complex.FromPolarCoordinates(1.0, shift) * centres[at]
            volume * squared sum / pown (float densities.Length * window wave) 2)

    /// Those powers at a redshift, beside linear theory's.
    member _.Describe(z: float, powers: float[]) : PowerShell[] =
        let growth = modes.Background.Growth z

        let lengths, linear =
            means (fun i -> waves[i].Length), means (fun i -> volume * squared modes.Contrasts[i] * growth * growth)

        powers
        |> Array.mapi (fun j power ->
            PowerShell(
                z,
                2.0 * Math.PI * lengths[j] / cosmology.Size,
                members[j].Length,
                power,
                linear[j],
                4 * (j + 1) <= n
            ))
