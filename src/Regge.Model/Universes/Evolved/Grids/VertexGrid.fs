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
        let values =
            Chunks.init (vertices.Count / 2) (fun cube -> Complex(value (vertices.First + 2 * cube + grid), 0.0))

        Fourier.forward planes values
        values

    let corners, centres = ofGrid 0, ofGrid 1

    fun wave ->
        let at = Fourier.placeOf n (wave.I - planes.First, wave.J, wave.K)

        corners[at]
        + Complex.FromPolarCoordinates(1.0, -Math.PI * float (wave.I + wave.J + wave.K) / float n)
          * centres[at]

/// The values at the vertices of Σ c e^{2πi k·x}, over some shells' waves and their opposites, whose coefficients are the conjugates. Only those of the
/// process's own vertices are filled in.
let series (vertices: Partition) (shells: Shells) (coefficient: int -> Complex) : float[] =
    let planes, n, waves, values =
        vertices.Planes, vertices.Planes.Total, shells.Waves, Array.zeroCreate<float> vertices.Length

    for grid in 0..1 do
        let sums = Array.zeroCreate<Complex>(vertices.Count / 2)

        Chunks.each waves.Length (fun i ->
            let wave = waves[i]

            sums[Fourier.placeOf n (wave.I - planes.First, wave.J, wave.K)] <-
                coefficient i
                * Complex.FromPolarCoordinates(2.0, Math.PI * float (grid * (wave.I + wave.J + wave.K)) / float n))

        Fourier.backward planes sums
        Chunks.each sums.Length (fun cube -> values[vertices.First + 2 * cube + grid] <- sums[cube].Real)

    values

/// The potential that the lattice itself gives to some masses on all of its vertices, where ∇²φ is their density's contrast in the unit box. Regge's
/// equations have the Laplacian of the Voronoi cells, Σ_e c_e (φ_b − φ_a)/n with c = 3/8 on the short edges and 1/8 on the long ones.
let potential (n: int) (mass: float[]) : float[] =
    let planes, total = Planes(Peers.Alone, n), Array.sum mass

    let ofGrid (grid: int) =
        let values = Array.init (n * n * n) (fun cube -> Complex(mass[2 * cube + grid] / total, 0.0))
        Fourier.forward planes values
        values

    let corners, centres = ofGrid 0, ofGrid 1
    let turns = Array.init n (fun k -> Complex.FromPolarCoordinates(1.0, -2.0 * Math.PI * float k / float n))

    for at in 0 .. n * n * n - 1 do
        let x, y, z, corner, centre = turns[at / (n * n)], turns[at / n % n], turns[at % n], corners[at], centres[at]
        let own, across = (x.Real + y.Real + z.Real - 3.0) / 4.0 - 3.0, 0.375 * (1.0 + x) * (1.0 + y) * (1.0 + z)

        // At k = 0 only the difference of the two grids has a potential.
        if at = 0 then
            corners[at] <- (corner - centre) / (4.0 * own)
            centres[at] <- -corners[at]
        else
            let determinant = own * own - across.Magnitude * across.Magnitude
            corners[at] <- (own * corner - across * centre) / determinant
            centres[at] <- (own * centre - Complex.Conjugate across * corner) / determinant

    Fourier.backward planes corners
    Fourier.backward planes centres
    Array.init mass.Length (fun v -> (if v % 2 = 0 then corners else centres).[v / 2].Real / float (n * n))
