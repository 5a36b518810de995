namespace Regge.Universes.Evolved

open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Where the top of a tent lies over one cell, in Tent.Tops: first β₁, β₂ and β₃, and then these.
module internal Top =
    [<Literal>]
    let Height = 3

    [<Literal>]
    let InverseHeight = 4

    [<Literal>]
    let HeightSquared = 5

    [<Literal>]
    let InverseSquare = 6

    [<Literal>]
    let Size = 7

/// The action of Sorkin's tent (Barrett et al., gr-qc/9411008) and its derivatives, for one tent in each lane. A pole of
/// proper time τ lifts the vertex v to v′, and puts a 4-simplex on each cell of the floor. With S for 8πS,
///
///     S = Σ_{triangles v v′ a} |A| (2π − Σ θ) − Σ_{other triangles} |A| Σ θ − Λ Σ |V₄|,
///
/// and by Schläfli's identity ∂S/∂s needs no derivative of an angle or boost θ.
///
/// The unknowns are the pole's products with the spokes, k_a = (s_va − s_v′a − τ²)/2. Over a cell, v′ then has the
/// barycentric coordinates β = g k and the height h = √(k·β + τ²). The products n of the simplex's barycentric
/// gradients follow with no further inverse: h² n^ij = N^ij = h² g^ij − β_i β_j, and h² n^v′i = β_i.
[<Sealed>]
type internal Tent(floor: Floor, largest: Link, lambda: float) =
    let perSpoke () = floor.Arena.Take largest.SpokeCount
    let perSide () = floor.Arena.Take largest.SideCount
    let products, twiceAreas, slopes, deficits = perSpoke (), perSpoke (), perSpoke (), perSpoke ()

    let angles, tops =
        floor.Arena.Take(AngleSums.Size * largest.SpokeCount), floor.Arena.Take(Top.Size * largest.CellCount)

    let above, below, boosts = perSide (), perSide (), perSide ()
    let roofProducts, roofAreas, roofSpokes, weights = perSide (), perSide (), perSpoke (), perSpoke ()
    let rims, rimBoosts = floor.Arena.Take largest.CellCount, floor.Arena.Take largest.CellCount

    /// k, which the caller sets.
    member _.Products: Vectors = products

    member _.Floor: Floor = floor

    /// As of the last evaluation.
    member _.Tops: Vectors = tops

    /// Finds β and h over each cell, which is all that a path needs of a tent that is known to be possible.
    member _.PlaceTops(link: Link, tau: Lane) : unit =
        let corners, cells, products, tops, poleSquared = link.Corners, floor.Cells, products, tops, tau * tau

        for index in 0 .. link.CellCount - 1 do
            let cell, top = cells.From(Cell.Size * index), tops.From(Top.Size * index)
            let inline k i = products[Raw.get corners (3 * index + i)]
            let k0, k1, k2 = k 0, k 1, k 2
            top[0] <- Cell.raise cell (0, 1, 2) (k0, k1, k2)
            top[1] <- Cell.raise cell (1, 2, 0) (k1, k2, k0)
            top[2] <- Cell.raise cell (2, 0, 1) (k2, k0, k1)
            let heightSquared = fma k0 top[0] (fma k1 top[1] (fma k2 top[2] poleSquared))
            let height, inverseSquare = root heightSquared, Lane.One / heightSquared
            top[Top.Height] <- height
            top[Top.InverseHeight] <- height * inverseSquare
            top[Top.HeightSquared] <- heightSquared
            top[Top.InverseSquare] <- inverseSquare

    /// Gathers the simplices' angles and boosts.
    member private _.Raise(link: Link, tau: Lane) : Mask =
        let corners, opposite = link.Corners, link.Sides
        let spokes, faces, products, twiceAreas = floor.Spokes, floor.TwiceAreas, products, twiceAreas
        let angles, above, below, poleSquared = angles, above, below, tau * tau
        let mutable valid = Mask.AllBitsSet

        for a in 0 .. link.SpokeCount - 1 do
            let twiceArea = root (fma products[a] products[a] (poleSquared * spokes[a]))
            twiceAreas[a] <- twiceArea
            slopes[a] <- splat 0.25 / twiceArea
            AngleSums.start (angles.From(AngleSums.Size * a))

        for side in 0 .. link.SideCount - 1 do
            above[side] <- Lane.One
            below[side] <- Lane.One

        for index in 0 .. link.CellCount - 1 do
            let cell, beta = floor.Cells.From(Cell.Size * index), tops.From(Top.Size * index)
            let heightSquared, inverseSquare = beta[Top.HeightSquared], beta[Top.InverseSquare]
            let rise = beta[Top.Height] * cell[Cell.InverseSixVolumes]

            let inline corner i j l =
                // The boost at the floor's triangle opposite the corner is artanh(β_i / (h √g^ii)). Boosts add as the
                // ratios (1 + tanh)/(1 − tanh) multiply.
                let a, side = Raw.get corners (3 * index + i), Raw.get opposite (3 * index + i)
                let light = rise * faces[side]
                above[side] <- above[side] * (light + beta[i])
                below[side] <- below[side] * (light - beta[i])

                // The angle at the hinge v v′ a has cos : sin = −N^jl : 2|A| h/(6V), by Jacobi's identity for minors.
                let scale = spokes[a] * inverseSquare
                let cosine = beta[j] * beta[l] - heightSquared * cell[Cell.Across + i]
                AngleSums.add (angles.From(AngleSums.Size * a)) (scale * cosine) (scale * rise * twiceAreas[a])
                exceeds light (Vector.Abs beta[i])

            let atCentre = Lane.One - beta[0] - beta[1] - beta[2]
            let centre = -(Cell.toCentre cell (0, 1, 2) + Cell.toCentre cell (1, 2, 0) + Cell.toCentre cell (2, 0, 1))

            valid <-
                valid
                &&& corner 0 1 2
                &&& corner 1 2 0
                &&& corner 2 0 1
                &&& exceeds (atCentre * atCentre) (heightSquared * centre)

        valid

    /// Adds Λ's part of ∂S/∂s_va. ∂|V₄|/∂s_ij = −|V₄| n^ij/2, and |V₄| = hV/4.
    member private _.AddVacuum(link: Link, sums: Vectors) : unit =
        for index in 0 .. link.CellCount - 1 do
            let cell, beta = floor.Cells.From(Cell.Size * index), tops.From(Top.Size * index)
            let vacuum = splat (lambda / 48.0) * cell[Cell.SixVolumes] * beta[Top.InverseHeight]
            let atCentre = Lane.One - beta[0] - beta[1] - beta[2]

            Cell.eachCorner (fun i j l ->
                let a = Raw.get link.Corners (3 * index + i)

                sums[a] <-
                    fma
                        vacuum
                        (beta[Top.Height] * beta[Top.Height] * Cell.toCentre cell (i, j, l) - atCentre * beta[i])
                        sums[a])

    /// Adds ∂S/∂s_va to each spoke's sum. Returns the lanes in which every simplex is Lorentzian, with a space-like
    /// roof and three time-like walls.
    member this.Evaluate(link: Link, tau: Lane, sums: Vectors) : Mask =
        this.PlaceTops(link, tau)
        let valid, ends, spokes, poleSquared = this.Raise(link, tau), link.Ends, floor.Spokes, tau * tau

        if lambda <> 0.0 then
            this.AddVacuum(link, sums)

        for a in 0 .. link.SpokeCount - 1 do
            let deficit = AngleSums.deficit (angles.From(AngleSums.Size * a))
            deficits[a] <- deficit
            sums[a] <- fma (deficit * slopes[a]) (products[a] + poleSquared) sums[a]

        for side in 0 .. link.SideCount - 1 do
            boosts[side] <- halfLogRatio above[side] below[side] * floor.Slopes[side]

        for side in 0 .. link.SideCount - 1 do
            let a, b, product = Raw.get ends (2 * side), Raw.get ends (2 * side + 1), floor.Products[side]
            sums[a] <- fma boosts[side] (product - spokes[b]) sums[a]
            sums[b] <- fma boosts[side] (product - spokes[a]) sums[b]

        valid

    /// Adds ∂²S/∂s_va ∂k_b, as of the last evaluation, to a matrix that is held by columns of length `order`. With
    /// ∂n^ij/∂k_m = −(n^iv′ n^jm + n^im n^jv′), a cell's row for the spoke a is a sum of the other two rows of N.
    member _.Differentiate(link: Link, tau: Lane, order: int, matrix: Vectors) : unit =
        let corners, opposite, spokes, weights = link.Corners, link.Sides, floor.Spokes, weights

        for a in 0 .. link.SpokeCount - 1 do
            let inverse = splat 4.0 * slopes[a]
            weights[a] <- (products[a] + tau * tau) * slopes[a] * inverse
            let curved = deficits[a] * (tau * inverse) * (tau * inverse) * (spokes[a] - products[a]) * slopes[a]
            matrix[a * order + a] <- matrix[a * order + a] + curved

        for index in 0 .. link.CellCount - 1 do
            let cell, beta = floor.Cells.From(Cell.Size * index), tops.From(Top.Size * index)
            let heightSquared, inverse = beta[Top.Height] * beta[Top.Height], beta[Top.InverseHeight]
            let inline diagonal i = heightSquared * cell[Cell.Diagonal + i] - beta[i] * beta[i]
            let inline across i j l = heightSquared * cell[Cell.Across + i] - beta[j] * beta[l]
            let n0, n1, n2, m0, m1, m2 = diagonal 0, diagonal 1, diagonal 2, across 0 1 2, across 1 2 0, across 2 0 1
            let common = Lane.One / (n0 * n1 * n2)
            let over0, over1, over2 = common * n1 * n2, common * n0 * n2, common * n0 * n1
            let byAngle = cell[Cell.SixVolumes] * inverse * inverse * inverse
            let byBoost = splat 0.25 * cell[Cell.InverseSixVolumes] * inverse
            let inline spoke i = Raw.get corners (3 * index + i)

            let inline add i m (value: Lane) =
                matrix[spoke m * order + spoke i] <- matrix[spoke m * order + spoke i] + value

            let inline row i j l (njj: Lane, nll: Lane) (njl: Lane, nil: Lane, nij: Lane) (overJ: Lane, overL: Lane) =
                let weight = weights[spoke i] * byAngle

                let inline part p q (over: Lane) =
                    let lever = spokes[spoke q] - floor.Products[Raw.get opposite (3 * index + p)]
                    weight * beta[q] - over * fma (weight * njl) beta[p] (byBoost * lever)

                let ofJ, ofL = part j l overJ, part l j overL
                add i i (fma ofJ nij (ofL * nil))
                add i j (fma ofJ njj (ofL * njl))
                add i l (fma ofJ njl (ofL * nll))

            row 0 1 2 (n1, n2) (m0, m1, m2) (over1, over2)
            row 1 2 0 (n2, n0) (m1, m2, m0) (over2, over0)
            row 2 0 1 (n0, n1) (m2, m0, m1) (over0, over1)

            if lambda <> 0.0 then
                let vacuum = splat (lambda / 48.0) * cell[Cell.SixVolumes] * inverse
                let atCentre = Lane.One - beta[0] - beta[1] - beta[2]
                let lift = atCentre * inverse * inverse

                Cell.eachCorner (fun i j l ->
                    let twist = Cell.toCentre cell (i, j, l) * beta[j] - Cell.toCentre cell (j, l, i) * beta[i]
                    let shared = lift * beta[i] * beta[j] - atCentre * cell[Cell.Across + l]
                    add i i (vacuum * (lift * beta[i] * beta[i] - atCentre * cell[Cell.Diagonal + i]))
                    add i j (vacuum * (shared + twist))
                    add j i (vacuum * (shared - twist)))

    /// The link's own triangle, between the floor and the roof, has the boost artanh(h √g⁰⁰ / β₀). This finds it over 16A.
    member private _.FindRimBoosts(link: Link) : unit =
        for index in 0 .. link.CellCount - 1 do
            let inline side i = floor.Sides[Raw.get link.Sides (3 * index + i)]
            let product = splat 0.5 * (side 1 + side 2 - side 0)
            rims[index] <- root (side 1 * side 2 - product * product)

        for index in 0 .. link.CellCount - 1 do
            let beta, twiceArea = tops.From(Top.Size * index), rims[index]
            let rise = beta[Top.Height] * floor.Cells[Cell.Size * index + Cell.InverseSixVolumes]
            let atCentre = Lane.One - beta[0] - beta[1] - beta[2]

            rimBoosts[index] <-
                halfLogRatio (fma rise twiceArea atCentre) (atCentre - rise * twiceArea) * (splat 0.125 / twiceArea)

    /// As of the last evaluation: writes ∂S/∂s_v′a for each new spoke and ∂S/∂s_ab for each side, and returns ∂S/∂τ.
    member this.Momenta(link: Link, tau: Lane, ofSpokes: Vectors, ofSides: Vectors) : Lane =
        let ends, corners, opposite, half = link.Ends, link.Corners, link.Sides, splat 0.5
        let sides, above, below, roofSpokes, roofAreas = floor.Sides, above, below, roofSpokes, roofAreas
        let mutable byPoleSquared = Lane.Zero

        for a in 0 .. link.SpokeCount - 1 do
            let hinge = deficits[a] * slopes[a]
            roofSpokes[a] <- floor.Spokes[a] - (tau * tau + products[a] + products[a])
            ofSpokes[a] <- -(hinge * products[a])
            byPoleSquared <- fma hinge (floor.Spokes[a] - products[a]) byPoleSquared

        for side in 0 .. link.SideCount - 1 do
            let a, b = roofSpokes[Raw.get ends (2 * side)], roofSpokes[Raw.get ends (2 * side + 1)]
            let product = half * (a + b - sides[side])
            roofProducts[side] <- product
            roofAreas[side] <- root (a * b - product * product)
            ofSides[side] <- -(boosts[side] * floor.Products[side])
            above[side] <- Lane.One
            below[side] <- Lane.One

        this.FindRimBoosts link

        for index in 0 .. link.CellCount - 1 do
            let cell, beta = floor.Cells.From(Cell.Size * index), tops.From(Top.Size * index)

            let heightSquared, rise =
                beta[Top.Height] * beta[Top.Height], beta[Top.Height] * cell[Cell.InverseSixVolumes]

            let atCentre = Lane.One - beta[0] - beta[1] - beta[2]
            let inline side i = Raw.get opposite (3 * index + i)

            let boost = rimBoosts[index]

            // The roof's triangle opposite a corner has the boost artanh(N⁰ⁱ 6V / (2A h)).
            Cell.eachCorner (fun i j l ->
                let light, normals =
                    rise * roofAreas[side i], heightSquared * Cell.toCentre cell (i, j, l) - atCentre * beta[i]

                above[side i] <- above[side i] * (light + normals)
                below[side i] <- below[side i] * (light - normals)
                ofSides[side i] <- ofSides[side i] - boost * (sides[side j] + sides[side l] - sides[side i]))

            if lambda <> 0.0 then
                let vacuum = splat (lambda / 48.0) * cell[Cell.SixVolumes] * beta[Top.InverseHeight]
                byPoleSquared <- byPoleSquared - vacuum * atCentre

                Cell.eachCorner (fun i j l ->
                    let a = Raw.get corners (3 * index + i)
                    ofSpokes[a] <- fma vacuum beta[i] ofSpokes[a]

                    ofSides[side i] <-
                        fma vacuum (heightSquared * cell[Cell.Across + i] - beta[j] * beta[l]) ofSides[side i])

        for side in 0 .. link.SideCount - 1 do
            let a, b, product = Raw.get ends (2 * side), Raw.get ends (2 * side + 1), roofProducts[side]
            let boost = halfLogRatio above[side] below[side] * splat 0.25 / roofAreas[side]
            ofSpokes[a] <- fma boost (product - roofSpokes[b]) ofSpokes[a]
            ofSpokes[b] <- fma boost (product - roofSpokes[a]) ofSpokes[b]
            ofSides[side] <- ofSides[side] - boost * product

        (tau + tau) * byPoleSquared
