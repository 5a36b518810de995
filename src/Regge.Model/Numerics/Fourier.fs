/// Fourier transforms of a cubic grid, by MathNet's transform of each line. The point (i, j, k) is at (i n + j) n + k.
module internal Regge.Numerics.Fourier

open System.Numerics
open MathNet.Numerics.IntegralTransforms

let private transform (ofLine: Complex[] -> unit) (n: int) (grid: Complex[]) : unit =
    for along, first, second in [ 1, n * n, n; n, n * n, 1; n * n, n, 1 ] do
        Chunks.run n (fun i ->
            let line = Array.zeroCreate<Complex> n

            for j in 0 .. n - 1 do
                for k in 0 .. n - 1 do
                    line[k] <- grid[i * first + j * second + k * along]

                ofLine line

                for k in 0 .. n - 1 do
                    grid[i * first + j * second + k * along] <- line[k])

/// Replaces values by the sums Σ_x f e^{−2πi k·x/n}.
let forward (n: int) (grid: Complex[]) : unit =
    transform (fun line -> Fourier.Forward(line, FourierOptions.NoScaling)) n grid

/// Replaces coefficients by the sums Σ_k c e^{2πi k·x/n}.
let backward (n: int) (grid: Complex[]) : unit =
    transform (fun line -> Fourier.Inverse(line, FourierOptions.NoScaling)) n grid

/// The place of a point, or of a wave vector, whose parts are at least −n.
let inline placeOf (n: int) (i: int, j: int, k: int) : int = (((i + n) % n) * n + (j + n) % n) * n + (k + n) % n
