/// Groups of friends of friends in the periodic unit box (Davis et al., Astrophys. J. 292, 371).
module internal Regge.Universes.Evolved.FriendsOfFriends

open System
open Regge.Numerics

/// The shortest way from one place to another, round the box if need be.
let inline separation (from: Triple) (place: Triple) : Triple =
    let inline nearest (gap: float) = gap - Math.Round gap

    {
        X = nearest (place.X - from.X)
        Y = nearest (place.Y - from.Y)
        Z = nearest (place.Z - from.Z)
    }

/// For each point, the lowest-numbered one of its group. Two points are friends if they are less than `link` apart.
let roots (places: Triple[]) (link: float) : int[] =
    // A bin is at least a link wide, so friends are in neighbouring bins.
    let side = max 1 (int (min (1.0 / link) (1.5 * Math.Cbrt(float places.Length))))
    let bins, parents = Bins.OfColumns(places, side, side), Array.init places.Length id
    let order, starts = bins.Order, bins.Starts

    let rootOf (point: int) =
        let mutable at = point

        while parents[at] <> at do
            parents[at] <- parents[parents[at]]
            at <- parents[at]

        at

    let join (own: int) (other: int) =
        for a in starts[own] .. starts[own + 1] - 1 do
            for b in (if other = own then a + 1 else starts[other]) .. starts[other + 1] - 1 do
                let gap = separation places[order[a]] places[order[b]]

                if gap.Dot gap < link * link then
                    let first, second = rootOf order[a], rootOf order[b]
                    parents[max first second] <- min first second

    for bin in 0 .. side * side * side - 1 do
        if starts[bin + 1] > starts[bin] then
            // These are the bin itself, and one of each opposite pair of its 26 neighbours.
            for step in 13..26 do
                let inline moved (index: int) (by: int) = (index + by - 1 + side) % side

                join
                    bin
                    ((moved (bin / (side * side)) (step / 9) * side + moved (bin / side % side) (step / 3 % 3)) * side
                     + moved (bin % side) (step % 3))

    Array.init places.Length rootOf

/// The groups of at least some members, the largest first.
let groups (places: Triple[]) (link: float) (least: int) : int[][] =
    let bins = Bins(places.Length, roots places link)

    [|
        for root in 0 .. places.Length - 1 do
            if bins.Starts[root + 1] - bins.Starts[root] >= least then
                bins.Order[bins.Starts[root] .. bins.Starts[root + 1] - 1]
    |]
    |> Array.sortBy (fun members -> -members.Length, members[0])
