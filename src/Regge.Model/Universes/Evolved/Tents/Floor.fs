namespace Regge.Universes.Evolved

open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Where each quantity of a cell lies in Floor.Cells. The cell's corner 0 is the star's centre, and g^ij are the
/// products of the gradients of its barycentric coordinates, which for i, j ≥ 1 are the inverse of its Gram matrix G.
module internal Cell =
    /// g¹¹, g²² and g³³.
    [<Literal>]
    let Diagonal = 0

    /// g²³, g¹³ and g¹²: each in the place of the corner that it lacks.
    [<Literal>]
    let Across = 3

    /// 6V = √det G.
    [<Literal>]
    let SixVolumes = 6

    [<Literal>]
    let InverseSixVolumes = 7

    [<Literal>]
    let Size = 8

    /// (g x)ⁱ, where j and k are the other two corners. Corners 1, 2 and 3 are passed as 0, 1 and 2.
    let inline raise (cell: Vectors) (i: int, j: int, k: int) (xi: Lane, xj: Lane, xk: Lane) : Lane =
        fma cell[Diagonal + i] xi (fma cell[Across + k] xj (cell[Across + j] * xk))

    /// g⁰ⁱ. Each row of g sums to zero.
    let inline toCentre (cell: Vectors) (i: int, j: int, k: int) : Lane =
        -(cell[Diagonal + i] + cell[Across + j] + cell[Across + k])

    /// Does something for each of a cell's three far corners, with the other two after it.
    let inline eachCorner ([<InlineIfLambda>] body: int -> int -> int -> unit) : unit =
        body 0 1 2
        body 1 2 0
        body 2 0 1

/// The cells round a vertex on a slice, for one vertex in each lane. They are the floor of its next tent, and are
/// worked out once for all the steps of Newton's method. It is one thread's scratch space.
[<Sealed>]
type internal Floor(largest: Link) =
    let arena = Arena()
    let spokes, sides = arena.Take largest.SpokeCount, arena.Take largest.SideCount

    let products, twiceAreas, slopes =
        arena.Take largest.SideCount, arena.Take largest.SideCount, arena.Take largest.SideCount

    let cells = arena.Take(Cell.Size * largest.CellCount)

    member _.Arena: Arena = arena

    /// The squared length of each spoke.
    member _.Spokes: Vectors = spokes

    /// The squared length of each side of the link.
    member _.Sides: Vectors = sides

    /// For each side ab, the product G_ab of its two spokes.
    member _.Products: Vectors = products

    /// For each side ab, 2A of the triangle v a b.
    member _.TwiceAreas: Vectors = twiceAreas

    /// For each side ab, 1/(8A). Then ∂A/∂s_va is this times s_vb − G_ab, and ∂A/∂s_ab is this times G_ab.
    member _.Slopes: Vectors = slopes

    member _.Cells: Vectors = cells

    /// Copies into the lanes the values at so many of each star's entries, from its entry `offset` on. There are `perVertex` values for each vertex of a box.
    /// Four lanes are stored at once, since a vector that is read soon after its lanes were stored one by one has to wait for them.
    static member private Collect
        (group: StarGroup, first: int, offset: int, count: int, perVertex: int, values: float[], into: Vectors)
        : unit =
        for part in 0 .. (Lane.Count - 1) / 4 do
            let lanes, at = into.FromLane(4 * part), first + 4 * part
            let a, b, c, d = group.Star at, group.Star(at + 1), group.Star(at + 2), group.Star(at + 3)
            let ofA = &Raw.run group.Table (a.Edges + offset) count
            let ofB = &Raw.run group.Table (b.Edges + offset) count
            let ofC = &Raw.run group.Table (c.Edges + offset) count
            let ofD = &Raw.run group.Table (d.Edges + offset) count
            let byA, byB, byC, byD = perVertex * a.Shift, perVertex * b.Shift, perVertex * c.Shift, perVertex * d.Shift

            for i in 0 .. count - 1 do
                lanes.PutFour(
                    i,
                    Vector256.Create(
                        Raw.get values (Unsafe.Add(&ofA, i) + byA),
                        Raw.get values (Unsafe.Add(&ofB, i) + byB),
                        Raw.get values (Unsafe.Add(&ofC, i) + byC),
                        Raw.get values (Unsafe.Add(&ofD, i) + byD)
                    )
                )

        // The next vector's values are asked for in time. A line of the cache holds several, so every third will do.
        for index in first .. first + (if count < 3 then 0 else Lane.Count) - 1 do
            let star = group.Ahead index
            let entries = &Raw.run star.Table (star.Edges + offset) count

            for i in 0 .. count / 3 - 1 do
                Raw.prefetch values (Unsafe.Add(&entries, 3 * i) + perVertex * star.Shift)

    /// The values on `count` edges of each star, from its edge `offset` on.
    static member Gather(group: StarGroup, first: int, offset: int, count: int, values: float[], into: Vectors) : unit =
        Floor.Collect(group, first, offset, count, 7, values, into)

    /// The values at the far ends of each star's spokes.
    static member AtNeighbours(group: StarGroup, first: int, values: float[], into: Vectors) : unit =
        let spokes = group.Link.SpokeCount
        Floor.Collect(group, first, spokes + group.Link.SideCount, spokes, 1, values, into)

    /// The value at each star's centre.
    static member AtCentres(group: StarGroup, first: int, values: float[], into: Vectors) : unit =
        Floor.Collect(group, first, 2 * group.Link.SpokeCount + group.Link.SideCount, 1, 1, values, into)

    /// Lays out the stars of a group from its vertex `first` on.
    member _.Lay(group: StarGroup, first: int, squared: float[]) : unit =
        let link, half = group.Link, splat 0.5
        let ends, corners, opposite = link.Ends, link.Corners, link.Sides
        let spokes, products = spokes, products
        Floor.Gather(group, first, 0, link.SpokeCount, squared, spokes)
        Floor.Gather(group, first, link.SpokeCount, link.SideCount, squared, sides)

        for side in 0 .. link.SideCount - 1 do
            let a, b = spokes[Raw.get ends (2 * side)], spokes[Raw.get ends (2 * side + 1)]
            let product = half * (a + b - sides[side])
            let twiceArea = root (a * b - product * product)
            products[side] <- product
            twiceAreas[side] <- twiceArea
            slopes[side] <- splat 0.25 / twiceArea

        for index in 0 .. link.CellCount - 1 do
            let cell = cells.From(Cell.Size * index)
            let inline spoke i = spokes[Raw.get corners (3 * index + i)]
            let inline product i = products[Raw.get opposite (3 * index + i)]

            let c11, c22, c33, c12, c13, c23, determinant =
                Tetrahedron.cofactors (spoke 0, spoke 1, spoke 2) (product 2, product 1, product 0)

            let inverse, sixVolumes = Lane.One / determinant, root determinant
            cell[Cell.Diagonal] <- c11 * inverse
            cell[Cell.Diagonal + 1] <- c22 * inverse
            cell[Cell.Diagonal + 2] <- c33 * inverse
            cell[Cell.Across] <- c23 * inverse
            cell[Cell.Across + 1] <- c13 * inverse
            cell[Cell.Across + 2] <- c12 * inverse
            cell[Cell.SixVolumes] <- sixVolumes
            cell[Cell.InverseSixVolumes] <- sixVolumes * inverse

/// The sum of the dihedral angles round each spoke. Angles add as complex numbers multiply, so a spoke needs one
/// arctangent. Each angle is below π, so counting the changes of sign of the imaginary part counts the half turns.
module internal AngleSums =
    /// The real part, the imaginary part, and the half turns.
    [<Literal>]
    let Size = 3

    let inline start (sum: Vectors) : unit =
        sum[0] <- Lane.One
        sum[1] <- Lane.Zero
        sum[2] <- Lane.Zero

    /// Adds an angle, given a positive multiple of its cosine and sine. The sum is kept in the upper half plane.
    let inline add (sum: Vectors) (cosine: Lane) (sine: Lane) : unit =
        let real, imaginary = sum[0] * cosine - sum[1] * sine, fma sum[0] sine (sum[1] * cosine)
        let sign = imaginary &&& splat -0.0
        sum[0] <- real ^^^ sign
        sum[1] <- imaginary ^^^ sign
        sum[2] <- sum[2] + (splat 0.5 - (splat 0.5 ^^^ sign))

    /// 2π less the sum.
    let inline deficit (sum: Vectors) : Lane = (splat 2.0 - sum[2]) * splat System.Math.PI - angle sum[1] sum[0]
