namespace Regge.Geometry

open System
open Regge.Numerics

/// Why some squared lengths are not a Lorentzian geometry. Each case names the vertices of the place.
[<RequireQualifiedAccess>]
type GeometryError =
    /// The squared length of an edge is not a finite number.
    | MissingLength of u: int * v: int
    /// The Gram matrix of a 4-simplex has not the signature (+,+,+,−).
    | WrongSignature of simplex: int[]
    /// A triangle has no area.
    | NullHinge of hinge: int[]
    /// A tetrahedron is null, so the boost to it is infinite.
    | NullFace of face: int[]
    /// Other than four light rays meet at a space-like hinge.
    | CausallyIrregular of hinge: int[] * lightRays: int
    /// The simplices at a hinge do not make one closed ring, so it has no deficit.
    | OpenHinge of hinge: int[]
    /// A particle's path through the block over a cell is not time-like.
    | FasterThanLight of cell: int[]

    override this.ToString() : string =
        let named (vertices: int[]) = "(" + String.Join(", ", vertices) + ")"

        match this with
        | MissingLength(u, v) -> $"the edge ({u}, {v}) has no squared length"
        | WrongSignature simplex -> $"the simplex {named simplex} has not the signature (+,+,+,−)"
        | NullHinge hinge -> $"the hinge {named hinge} is null"
        | NullFace face -> $"the tetrahedron {named face} is null"
        | CausallyIrregular(hinge, rays) -> $"{rays} light rays meet at the hinge {named hinge}, instead of 4"
        | OpenHinge hinge -> $"the simplices at the hinge {named hinge} do not close round it"
        | FasterThanLight cell -> $"a particle's path from the cell {named cell} is not time-like"

/// Carries an error from deep in a formula to the public function that returns it.
exception internal GeometryException of error: GeometryError

module internal Fault =
    let stop (error: GeometryError) : 'T = raise (GeometryException error)

    let catch (work: unit -> 'T) : Result<'T, GeometryError> =
        try
            Ok(work ())
        with GeometryException error ->
            Error error

/// Signed squared lengths, negative where time-like, and a direction in which to vary them. Every quantity computed
/// from them is a Dual: its value, and its exact derivative in that direction.
[<Sealed>]
type Lengths private (squared: int -> int -> Dual, variation: (int * int * float) list) =

    /// `squared` is called with the smaller vertex first. Nothing is varied.
    new(squared: Func<int, int, float>) = Lengths((fun u v -> Dual.Constant(squared.Invoke(u, v))), [])

    /// The same, with all the digits that a Dual keeps.
    static member internal OfConstants(squared: int -> int -> Dual) : Lengths = Lengths(squared, [])

    /// Also varies the squared length of the edge uv, at a rate of 1.
    member this.Varying(u: int, v: int) : Lengths = this.Varying(u, v, 1.0)

    /// Also varies the squared length of the edge uv, at a given rate.
    member _.Varying(u: int, v: int, rate: float) : Lengths = Lengths(squared, (min u v, max u v, rate) :: variation)

    member internal _.Varied: (int * int) list = variation |> List.map (fun (u, v, _) -> u, v)

    member internal _.Between(u: int, v: int) : Dual =
        let low, high = min u v, max u v
        let value = if u = v then Dual.Zero else squared low high

        if Double.IsFinite value.Value then
            value
            + Dual(0.0, variation |> List.sumBy (fun (a, b, rate) -> if a = low && b = high then rate else 0.0))
        else
            Fault.stop (GeometryError.MissingLength(low, high))

    /// The Gram matrix of the edges from the first vertex to the others: 2 (x − o)·(y − o) = ox² + oy² − xy².
    member internal this.Gram(vertices: int[]) : Dual[,] =
        let g = Array2D.zeroCreate<Dual> (vertices.Length - 1) (vertices.Length - 1)

        for i in 0 .. vertices.Length - 2 do
            g[i, i] <- this.Between(vertices[0], vertices[i + 1])

            for j in 0 .. i - 1 do
                g[i, j] <- (g[i, i] + g[j, j] - this.Between(vertices[i + 1], vertices[j + 1])) / 2.0
                g[j, i] <- g[i, j]

        g

/// Minors of small Gram matrices.
module internal Gram =

    /// The determinant of some rows and columns, by Laplace's expansion.
    let rec minor (g: Dual[,]) (rows: int list) (columns: int list) : Dual =
        match rows, columns with
        | [ i ], [ j ] -> g[i, j]
        | [ i; k ], [ j; l ] -> g[i, j] * g[k, l] - g[i, l] * g[k, j]
        | row :: below, _ ->
            let mutable sum = Dual.Zero

            for place in 0 .. columns.Length - 1 do
                let term = g[row, columns[place]] * minor g below (List.removeAt place columns)
                sum <- if place % 2 = 0 then sum + term else sum - term

            sum
        | [], _ -> Dual.Constant 1.0

    let principal (g: Dual[,]) (indices: int list) : Dual = minor g indices indices

    /// A principal minor, or an error if it is zero to within rounding.
    let nonZero (g: Dual[,]) (indices: int list) (error: unit -> GeometryError) : Dual =
        let mutable size = 0.0

        for i in indices do
            for j in indices do
                size <- max size (abs g[i, j].Value)

        let minor = principal g indices

        if abs minor.Value > 1e-14 * pown size indices.Length then
            minor
        else
            Fault.stop (error ())
