/// Fourier transforms of a cubic grid, by MathNet's transform of each line. A process has its own planes of constant i. Counted
/// from the first of those, the point (i, j, k) is at (i n + j) n + k.
module internal Regge.Universes.Evolved.Fourier

open System
open System.Numerics
open MathNet.Numerics.IntegralTransforms
open Regge.Numerics

/// Transforms each line of every plane, where a line has the stride `along` and the next line starts `across` further on.
let private ofLines (ofLine: Complex[] -> unit) (n: int) (grid: Complex[]) (along: int, across: int) : unit =
    Chunks.run (grid.Length / (n * n)) (fun i ->
        let line = Array.zeroCreate<Complex> n

        for j in 0 .. n - 1 do
            for k in 0 .. n - 1 do
                line[k] <- grid[i * n * n + j * across + k * along]

            ofLine line

            for k in 0 .. n - 1 do
                grid[i * n * n + j * across + k * along] <- line[k])

/// Exchanges i and j. Each pair of processes swaps the block in which one's planes cross the other's.
let private transpose (planes: Planes) (grid: Complex[]) : unit =
    let peers, n, own = planes.Peers, planes.Total, planes.Count

    for turn in 0 .. peers.Count - 1 do
        let other = (turn + peers.Count - peers.Rank) % peers.Count
        let first, count = planes.FirstOf other, planes.FirstOf(other + 1) - planes.FirstOf other
        let block = Chunks.uninitialized<Complex>(own * count * n)

        for row in 0 .. count * own - 1 do
            Array.Copy(grid, (row % own * n + first + row / own) * n, block, row * n, n)

        if other <> peers.Rank then
            peers.Exchange(other, ReadOnlySpan block, other).CopyTo(Span block)

        for i in 0 .. own - 1 do
            Array.Copy(block, i * count * n, grid, (i * n + first) * n, count * n)

let private transform (ofLine: Complex[] -> unit) (planes: Planes) (grid: Complex[]) : unit =
    let n = planes.Total
    ofLines ofLine n grid (1, n)
    ofLines ofLine n grid (n, 1)
    transpose planes grid
    ofLines ofLine n grid (n, 1)
    transpose planes grid

/// Replaces values by the sums Σ_x f e^{−2πi k·x/n}.
let forward (planes: Planes) (grid: Complex[]) : unit =
    transform (fun line -> Fourier.Forward(line, FourierOptions.NoScaling)) planes grid

/// Replaces coefficients by the sums Σ_k c e^{2πi k·x/n}.
let backward (planes: Planes) (grid: Complex[]) : unit =
    transform (fun line -> Fourier.Inverse(line, FourierOptions.NoScaling)) planes grid

/// The place of a point, or of a wave vector, whose parts are at least −n.
let inline placeOf (n: int) (i: int, j: int, k: int) : int = (((i + n) % n) * n + (j + n) % n) * n + (k + n) % n
