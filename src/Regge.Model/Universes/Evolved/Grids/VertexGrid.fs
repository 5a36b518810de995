/// The vertices of a cubic box as a periodic grid. The cubes' corners and their centres are two cubic grids of n³ points.
module internal Regge.Universes.Evolved.VertexGrid

open System
open System.Numerics
open Regge.Numerics

/// Sharing a particle among its cell's corners, as CellLists.Deposit does, smooths a density with a box spline along the four diagonals d
/// of a cube. This is its transform, Π sinc(π k·d/2n).
let window (n: int) (wave: Waves) : float =
    let inline along (product: int) = MathNet.Numerics.Trig.Sinc(float product / float (2 * n))

    along (wave.I + wave.J + wave.K)
    * along (wave.I - wave.J - wave.K)
    * along (wave.J - wave.I - wave.K)
    * along (wave.K - wave.I - wave.J)

/// A function that gives Σ_v f_v e^{−2πi k·x} over all the vertices, for a wave whose first part is the number of one of the process's planes.
let transform (vertices: Partition) (value: int -> float) : Waves -> Complex =
    let planes, n = vertices.Planes, vertices.Planes.Total

    let ofGrid (grid: int) =
        let values = Chunks.init (vertices.Count / 2) (fun cube -> Complex(value (vertices.First + 2 * cube + grid), 0.0))
        Fourier.forward planes values
        values

    let corners, centres = ofGrid 0, ofGrid 1

    fun wave ->
        let at = Fourier.placeOf n (wave.I - planes.First, wave.J, wave.K)
        corners[at] + Complex.FromPolarCoordinates(1.0, -Math.PI * float (wave.I + wave.J + wave.K) / float n) * centres[at]
