namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Numerics

/// The power spectrum of a cosmological box of n³ cubes. Shell j holds the modes whose |k| rounds to j waves.
[<Sealed>]
type internal Shells(cosmology: Cosmology, modes: Modes) =
    let waves, planes, n, volume = modes.Waves, modes.Planes, modes.Planes.Total, pown cosmology.Size 3

    /// The sum of a value over each shell's modes. It is added up plane by plane, whichever process has them.
    let sums (value: int -> float) =
        let own = Array.zeroCreate<float>(planes.Count * n / 2)

        for i in 0 .. waves.Length - 1 do
            let at = (waves[i].I - planes.First) * n / 2 + int (Math.Round waves[i].Length) - 1
            own[at] <- own[at] + value i

        planes.Peers.Gather own |> Array.chunkBySize (n / 2) |> Array.reduce (Array.map2 (+))

    let counts = sums (fun _ -> 1.0) |> Array.takeWhile (fun count -> count > 0.0)
    let means (value: int -> float) = Array.map2 (/) (Array.take counts.Length (sums value)) counts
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
    member _.Measure(vertices: Portion, densities: float[]) : float[] =
        let transformed (grid: int) =
            let values =
                Chunks.init (vertices.Count / 2) (fun cube ->
                    Complex(densities[vertices.First + 2 * cube + grid] - 1.0, 0.0))

            Fourier.forward planes values
            values

        let corners, centres = transformed 0, transformed 1

        means (fun i ->
            let wave = waves[i]

            let at, shift = modes.PlaceOf wave, -Math.PI * float (wave.I + wave.J + wave.K) / float n

            let sum = corners[at] + Complex.FromPolarCoordinates(1.0, shift) * centres[at]
            volume * squared sum / pown (float vertices.Total * window wave) 2)

    /// Those powers at a redshift, beside linear theory's.
    member _.Describe(z: float, powers: float[]) : PowerShell[] =
        let growth, today = modes.Background.Growth z, modes.Background.Growth 0.0

        // A mode and its opposite displace the particles by δ_k (G − 1)/k each.
        let displacement =
            (growth - 1.0)
            * float n
            * sqrt (
                Array.sum (sums (fun i -> 2.0 * squared modes.Contrasts[i] / pown (2.0 * Math.PI * waves[i].Length) 2))
            )

        let excess =
            if z < cosmology.StartRedshift then
                Resolution.earlyExcess (modes.Background.CubeOverHubbleLength(n, cosmology.StartRedshift))
            else
                0.0

        let lengths, linear =
            means (fun i -> waves[i].Length), means (fun i -> volume * squared modes.Contrasts[i] * growth * growth)

        powers
        |> Array.mapi (fun j power ->
            PowerShell(
                z,
                2.0 * Math.PI * lengths[j] / cosmology.Size,
                int counts[j],
                power,
                linear[j],
                Resolution.follows
                    (2.0 * Math.PI * lengths[j] / float n, j + 1, n)
                    displacement
                    (sqrt (linear[j] / volume) * today / growth)
                    excess
            ))
