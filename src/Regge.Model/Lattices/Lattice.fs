namespace Regge

open System
open System.Collections.Generic

/// The curvature of the space that a lattice tiles.
[<RequireQualifiedAccess>]
type Curvature =
    | Closed
    | Flat
    | Open

    override this.ToString() : string =
        match this with
        | Closed -> "closed"
        | Flat -> "flat"
        | Open -> "open"

/// A Coxeter lattice {p,q,r}: cells {p,q}, r of them round each edge. Everything is derived from the symbol.
/// Distances are in a cell of unit edge. On an unbounded lattice, counts are per cell.
[<Sealed>]
type Lattice private (p: int, q: int, r: int) =
    static let cosine (n: int) = Double.CosPi(1.0 / float n)
    static let sine (n: int) = Double.SinPi(1.0 / float n)

    /// Edges of the polyhedron {p,q}, by Euler's formula: 1/E = 1/p + 1/q − 1/2.
    static let edgesOf (p: int) (q: int) = 2 * p * q / (2 * p + 2 * q - p * q)

    /// Those whose cells {p,q} and vertex figures {q,r} are both Platonic solids. The digits of each are p, q and r.
    static let all: Lattice list =
        [
            for symbol in [| 333; 433; 334; 343; 533; 335; 434; 435; 534; 535; 353 |] do
                Lattice(symbol / 100, symbol / 10 % 10, symbol % 10)
        ]

    let cellEdges = edgesOf p q
    let cellFaces = 2 * cellEdges / p

    // sin(θ₀/2) = cos(π/q) / sin(π/p)
    let halfAngle = Math.Asin(cosine q / sine p)
    let faceInradius = cosine p / sine p / 2.0
    let faceDistance = faceInradius * Math.Tan halfAngle
    let edgeDistance = faceInradius / Math.Cos halfAngle

    let curvature =
        let excess = sine p * sine r - cosine q

        if abs excess < 1e-12 then Curvature.Flat
        elif excess > 0.0 then Curvature.Closed
        else Curvature.Open

    // Coxeter: the symmetry group has order g = 4 E N₃, with 64h/g = 12 − p − 2q − r + 4/p + 4/r, and X = cos²(π/h)
    // the larger root of X² − (cos²(π/p) + cos²(π/q) + cos²(π/r)) X + cos²(π/p) cos²(π/r).
    let cells =
        if curvature = Curvature.Closed then
            let sum = cosine p ** 2.0 + cosine q ** 2.0 + cosine r ** 2.0
            let root = (sum + sqrt (sum * sum - (2.0 * cosine p * cosine r) ** 2.0)) / 2.0
            let petrie = Math.PI / acos (sqrt root)
            let order = 64.0 * petrie / (float (12 - p - 2 * q - r) + 4.0 / float p + 4.0 / float r)
            int (round (order / float (4 * cellEdges)))
        else
            1

    let name =
        if curvature = Curvature.Closed then
            String.Concat(cells, "-cell")
        else
            String.Join('-', p, q, r)

    /// The eleven lattices: six closed, one flat and four open.
    static member All: IReadOnlyList<Lattice> = all

    /// The lattice with a name such as "600-cell" or "4-3-5", or a symbol such as "{3,3,5}"; null if there is none.
    static member TryFind(name: string) : Lattice | null =
        let plain = name.Replace(" ", "").ToLowerInvariant()

        let bySymbol () =
            let symbol = "{" + plain.Trim('{', '}').Replace('-', ',') + "}"
            all |> List.tryFind (fun lattice -> lattice.Symbol = symbol)

        match all |> List.tryFind (fun lattice -> lattice.Name = plain) |> Option.orElseWith bySymbol with
        | Some lattice -> lattice
        | None -> null

    /// As TryFind, but an unknown name throws ArgumentException.
    static member Named(name: string) : Lattice =
        match Lattice.TryFind name with
        | null -> invalidArg (nameof name) $"'{name}' is not one of the eleven lattices"
        | lattice -> lattice

    /// Sides of a face.
    member _.P: int = p

    /// Faces at a cell's vertex.
    member _.Q: int = q

    /// Cells round an edge.
    member _.R: int = r

    /// "5-cell" to "600-cell" for the closed lattices, and "p-q-r" for the others.
    member _.Name: string = name

    /// The Schläfli symbol, such as "{3,3,5}".
    member _.Symbol: string = "{" + String.Join(',', p, q, r) + "}"

    member _.Curvature: Curvature = curvature
    member _.IsTetrahedral: bool = p = 3 && q = 3

    member _.CellShape: string =
        match cellFaces with
        | 4 -> "tetrahedron"
        | 6 -> "cube"
        | 8 -> "octahedron"
        | 12 -> "dodecahedron"
        | _ -> "icosahedron"

    /// N₃.
    member _.Cells: int = cells

    /// N₂.
    member _.Faces: float = float (cells * cellFaces) / 2.0

    /// N₁.
    member _.Edges: float = float (cells * cellEdges) / float r

    /// N₀. The cells at a vertex are the faces of {q,r}.
    member _.Vertices: float = float (cells * 2 * cellEdges / q) / float (2 * edgesOf q r / q)

    /// ρ₂, from a cell's centre to a face.
    member _.FaceDistance: float = faceDistance

    /// ρ₁, from a cell's centre to an edge: the radius of the region of convergence.
    member _.EdgeDistance: float = edgeDistance

    /// ρ₀, from a cell's centre to a vertex.
    member _.VertexDistance: float = sqrt (edgeDistance * edgeDistance + 0.25)

    /// θ₀, the dihedral angle of a cell at rest.
    member _.DihedralAngle: float = 2.0 * halfAngle

    /// V, the volume of a cell of unit edge.
    member _.CellVolume: float = float (cellFaces * p) * faceInradius * faceDistance / 6.0

    override _.ToString() : string = name
