/// The momenta of a first slice. A triangle at which the slice is bent by the boost ψ gives p_e = −Σ ψ ∂|A|/∂s_e.
module internal Regge.Universes.Evolved.Momenta

open System.Threading
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes
open Regge.Universes

/// Finds a value for each edge from the star of its smaller vertex or, in a box, of the one that it leaves. `ofStar` writes one for
/// each spoke, and is given scratch space of a vector for each spoke and side.
let private onEdges
    (stars: Stars)
    (squared: float[])
    (result: float[])
    (ofStar: Floor -> StarGroup -> int -> Vectors -> Vectors -> unit)
    : unit =
    let largest, isBox = stars.Largest, stars.Subdomain.Layer.IsSome

    use spaces =
        new ThreadLocal<_>(fun () ->
            let floor = Floor largest
            floor, floor.Arena.Take(largest.SpokeCount + largest.SideCount), floor.Arena.Take largest.SpokeCount)

    stars.ForAll(fun group ->
        let floor, scratch, values = spaces.Value

        for first in 0 .. Lane.Count .. group.Count - 1 do
            floor.Lay(group, first, squared)
            ofStar floor group first scratch values

            for lane in 0 .. Lane.Count - 1 do
                let star = group.Star(first + lane)

                for a in 0 .. group.Link.SpokeCount - 1 do
                    if (if isBox then star.Edge a / 7 = star.Centre else star.Centre < star.Neighbour a) then
                        result[star.Edge a] <- values.Get(a, lane))

/// Adds −ψ ∂|A|/∂s of the triangle over a side to its two spokes.
let inline private bend (floor: Floor) (link: Link) (side: int) (boost: Lane) (momenta: Vectors) : unit =
    let a, b, weight = link.Ends[2 * side], link.Ends[2 * side + 1], boost * floor.Slopes[side]
    momenta[a] <- fma weight (floor.Products[side] - floor.Spokes[b]) momenta[a]
    momenta[b] <- fma weight (floor.Products[side] - floor.Spokes[a]) momenta[b]

/// The momenta of the base of the cone whose apex is at the proper time 1/H from every vertex. With δ its deficit, r a
/// triangle's circumradius, and d the height of a cell's circumcentre above the triangle,
///
///     p_e = −Σ ψ ∂|A|/∂s_e + δ H l / (8 √(1 + H²l²/4)),     ψ = Σ_{two cells} arsinh(H d / √(1 + H²r²)).
///
/// `deficits` has a place for each edge, and is overwritten.
let ofCone (stars: Stars) (hubble: float) (slice: Slice) (deficits: float[]) : unit =
    General.Cone.deficits stars.Complex slice.Squared hubble deficits

    onEdges stars slice.Squared slice.Momentum (fun floor group first _ momenta ->
        let link, rate = group.Link, splat hubble
        Floor.Gather(group, first, 0, link.SpokeCount, deficits, momenta)

        for a in 0 .. link.SpokeCount - 1 do
            let squared = floor.Spokes[a]

            momenta[a] <-
                momenta[a] * rate * splat 0.125 * root (squared / (Lane.One + splat 0.25 * rate * rate * squared))

        for index in 0 .. link.CellCount - 1 do
            Cell.eachCorner (fun i j k ->
                let side = link.Sides[3 * index + i]
                let inline over (squared: Lane) = squared * splat 2.0 * floor.Slopes[side]

                let radiusSquared =
                    over floor.Spokes[link.Ends[2 * side]]
                    * over floor.Spokes[link.Ends[2 * side + 1]]
                    * floor.Sides[side]

                let lift = rate * Level.altitude floor link index i * Level.circumcentre floor link index (i, j, k)
                let light = root (Lane.One + rate * rate * radiusSquared + lift * lift)
                bend floor link side (halfLogRatio (light + lift) (light - lift)) momenta))

/// The momenta of any lengths and rates, to first order in the rates. A cell whose corner f is off a triangle adds to
/// that triangle's ψ the sum over its edges ab of ṡ_ab ([a ≠ f] g^fb + [b ≠ f] g^fa) / (12 √g^ff).
let ofRates (stars: Stars) (slice: Slice) : unit =
    onEdges stars slice.Squared slice.Momentum (fun floor group first rates momenta ->
        let link = group.Link
        Floor.Gather(group, first, 0, link.SpokeCount + link.SideCount, slice.Rate, rates)

        for a in 0 .. link.SpokeCount - 1 do
            momenta[a] <- Lane.Zero

        for index in 0 .. link.CellCount - 1 do
            let cell = floor.Cells.From(Cell.Size * index)
            let inline spoke i = rates[link.Corners[3 * index + i]]
            let inline side i = rates[link.SpokeCount + link.Sides[3 * index + i]]

            Cell.eachCorner (fun f j k ->
                let own, toCentre, toJ, toK =
                    cell[Cell.Diagonal + f],
                    Cell.toCentre cell (f, j, k),
                    cell[Cell.Across + k],
                    cell[Cell.Across + j]

                let inTriangle = spoke j * (toCentre + toJ) + spoke k * (toCentre + toK) + side f * (toJ + toK)
                let sum = inTriangle + own * (spoke f + side j + side k)

                bend
                    floor
                    link
                    link.Sides[3 * index + f]
                    (sum * Level.altitude floor link index f * splat (1.0 / 12.0))
                    momenta))
