/// The closed lattices as points of the unit 3-sphere, by Wythoff's construction from the Schläfli symbol.
module internal Regge.Lattices.Polytope

open System
open MathNet.Numerics.LinearAlgebra
open Regge

let dot (a: float[]) (b: float[]) : float = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]

let chord (a: float[]) (b: float[]) : float =
    let difference = Array.map2 (-) a b
    sqrt (dot difference difference)

/// The point pushed out to the unit sphere.
let onSphere (a: float[]) : float[] =
    let norm = sqrt (dot a a)
    Array.map (fun x -> x / norm) a

/// Unit normals of the four mirrors, one a row: neighbours meet at π/p, π/q and π/r, and the others at right angles.
let private mirrors (lattice: Lattice) : Matrix<float> =
    let symbol = [| lattice.P; lattice.Q; lattice.R |]

    let product i j =
        match abs (i - j) with
        | 0 -> 1.0
        | 1 -> -Double.CosPi(1.0 / float symbol[min i j])
        | _ -> 0.0

    CreateMatrix.Dense<float>(4, 4, Func<int, int, float> product).Cholesky().Factor

/// The centre of one vertex (0), edge (1), face (2) or cell (3); the four belong together.
let centre (lattice: Lattice) (dimension: int) : float[] =
    onSphere ((mirrors lattice).Inverse().Column(dimension).ToArray())

/// The centres of all vertices, edges, faces or cells: the orbit of one under the mirrors.
let centres (lattice: Lattice) (dimension: int) : float[][] =
    let normals = (mirrors lattice).ToRowArrays()
    let found = ResizeArray [ centre lattice dimension ]
    let mutable next = 0

    while next < found.Count do
        for normal in normals do
            let along = 2.0 * dot found[next] normal
            let image = Array.map2 (fun x n -> x - along * n) found[next] normal

            if not (found.Exists(fun known -> dot known image > 1.0 - 1e-9)) then
                found.Add image

        next <- next + 1

    found.ToArray()
