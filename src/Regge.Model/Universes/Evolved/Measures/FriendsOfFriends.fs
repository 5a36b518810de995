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

/// For each of the points that a process has got, the first of its group among those.
let private roots (cut: Cut, margin: int) (places: Triple[]) (link: float) : int[] =
    let side, (strips, held) = cut.Strips, cut.Places margin
    let binAt (i: int) (j: int) (k: int) = (strips[i] * side + j) * side + k

    Garbage.beforeStage places.Length

    let bins =
        Bins(
            held * side * side,
            Chunks.init places.Length (fun p ->
                binAt (cut.StripOf places[p].X) (cut.StripOf places[p].Y) (cut.StripOf places[p].Z))
        )

    let order, starts, parents = bins.Order, bins.Starts, Array.init places.Length id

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

    for i in 0 .. side - 1 do
        for column in 0 .. (if strips[i] < 0 then 0 else side * side) - 1 do
            let j, k = column / side, column % side

            // These are the bin itself, and one of each opposite pair of its 26 neighbours.
            for step in 13 .. (if starts[binAt i j k + 1] > starts[binAt i j k] then 26 else 0) do
                let inline moved (index: int) (by: int) = (index + by - 1 + side) % side

                if strips[moved i (step / 9)] >= 0 then
                    join (binAt i j k) (binAt (moved i (step / 9)) (moved j (step / 3 % 3)) (moved k (step % 3)))

    for point in 0 .. places.Length - 1 do
        parents[point] <- rootOf point

    parents

/// For each of a process's points, the least number of any in its group, or −1 if that has fewer than `least`. Two points are friends if they are less
/// than `link` apart.
///
/// Each process finds the groups in its part of the box and within `least` links of that, which is enough to see whether one is too small. The least
/// numbers then pass from part to part, through the points that several have.
let labels (peers: Peers) (places: Triple[]) (numbers: int[]) (link: float) (least: int) : int[] =
    // A strip is at least a link wide, so friends are in neighbouring bins.
    let total = float (Array.last (peers.Starts places.Length))
    let cut = Cut.Even(peers, max 1 (int (min (1.0 / link) (1.5 * Math.Cbrt total))))
    let margin = int (ceil (float least * link * float cut.Strips))
    let delivery = cut.Deliver(places.Length, (fun p -> places[p].X), margin)
    let received = delivery.Send places
    let root, sizes = roots (cut, margin) received link, Array.zeroCreate<int> received.Length
    root |> Array.iter (fun first -> sizes[first] <- sizes[first] + 1)

    let rec spread (known: int[]) =
        Garbage.beforeStage received.Length
        let lowest = Array.copy (delivery.Send known)

        for p in 0 .. lowest.Length - 1 do
            lowest[root[p]] <-
                if sizes[root[p]] < least && cut.Owns received[p].X then
                    -1
                else
                    min lowest[root[p]] lowest[p]

        Chunks.each lowest.Length (fun p ->
            if root[p] <> p then
                lowest[p] <- lowest[root[p]])

        let found = delivery.Return(lowest, Int32.MaxValue, min)

        if peers.Count > 1 && peers.Greatest(if found = known then 0.0 else 1.0) > 0.0 then
            spread found
        else
            found

    spread numbers
