namespace Regge.Universes.Evolved

open System
open Regge.Lattices
open Regge.Numerics

/// What the moves of one stage change in the two planes that a process has in common with one of its neighbours.
[<NoComparison; NoEquality>]
type internal Changes =
    {
        /// Their lengths, momenta and rates change.
        Spokes: int[]
        /// Only their momenta change.
        Sides: int[]
    }

/// Keeps a process's border up to date. No two processes change one edge or cell in the same stage, so each simply sends the other
/// what it has changed.
[<Sealed>]
type internal Border(stars: Stars) =
    let subdomain = stars.Subdomain
    let planes, peers = subdomain.Vertices.Planes, subdomain.Peers

    /// The process's own plane on one side, and the neighbour's next to it. Way 0 is down the stack, and way 1 is up.
    let planesOf (way: int) =
        if way = 0 then
            planes.First, planes.First - 1
        else
            planes.First + planes.Count - 1, planes.First + planes.Count

    let isIn (plane: int) (partition: Partition) (index: int) = index / partition.Size = planes.PlaceOf plane
    let sorted (indices: seq<int>) = indices |> Seq.distinct |> Seq.toArray |> Array.sort

    /// The stars of a stage whose centres are in a plane.
    let starsIn (plane: int) (stage: int) =
        seq {
            for group in stars.GroupsOf stage do
                for index in 0 .. (if isIn plane subdomain.Vertices (group.Star 0).Centre then group.Count else 0) - 1 do
                    group.Link, group.Star index
        }

    let changesOf (stage: int) (way: int) : Changes =
        let inner, outer = planesOf way
        let spokes, sides = ResizeArray<int>(), ResizeArray<int>()

        for link, star in Seq.append (starsIn inner stage) (starsIn (2 * inner - outer) stage) do
            for k in 0 .. link.SpokeCount + link.SideCount - 1 do
                if isIn inner subdomain.Edges (star.Edge k) || isIn outer subdomain.Edges (star.Edge k) then
                    (if k < link.SpokeCount then spokes else sides).Add(star.Edge k)

        { Spokes = sorted spokes; Sides = sorted sides }

    let sharedCells =
        Array.init planes.Neighbours.Length (fun way ->
            let inner, outer = planesOf way

            sorted (
                seq {
                    for link, star in Seq.collect (starsIn inner) (seq { 0 .. stars.StageCount - 1 }) do
                        for k in 0 .. (if stars.HasCells then link.Corners.Length else 0) - 1 do
                            if isIn outer subdomain.Vertices (star.Neighbour link.Corners[k]) then
                                star.Cell(k / 3).Index
                }
            ))

    let ways = Array.create (if sharedCells.Length = 0 then 0 else subdomain.Cells.Length) -1y
    do sharedCells |> Array.iteri (fun way -> Array.iter (fun cell -> ways[cell] <- sbyte way))

    /// For each stage and way, what is sent and what is received.
    let traffic =
        Array.init stars.StageCount (fun stage ->
            planes.Neighbours
            |> Array.mapi (fun way (target, source) ->
                let sent = changesOf stage way

                let swap (partition: Partition) (indices: int[]) =
                    peers.Exchange(target, ReadOnlySpan(Array.map partition.NumberOf indices), source).ToArray()
                    |> Array.map partition.IndexOf

                sent, { Spokes = swap subdomain.Edges sent.Spokes; Sides = swap subdomain.Edges sent.Sides }))

    let message = Buffers.ArrayBufferWriter<float>()

    /// For each class, its vertices in the border.
    let outside =
        let all =
            [|
                for v in 0 .. subdomain.Vertices.Length - 1 do
                    if not (subdomain.Vertices.Owns v) then
                        v
            |]

        Array.init stars.ClassCount (fun index -> all |> Array.filter (fun v -> stars.Classes[v] = index))

    member _.Stars: Stars = stars

    /// For each way, the cells that have a corner in this layer and one in that neighbour's, in order.
    member _.SharedCells: int[][] = sharedCells

    /// The way to the neighbour that shares each cell, or −1. It is empty if there is no neighbour.
    member _.Ways: sbyte[] = ways

    /// Sends each neighbour the edges that a stage has changed, and takes in theirs.
    member _.ShareEdges(stage: int, slice: Slice) : unit =
        let columns (changes: Changes) =
            [
                slice.Squared, changes.Spokes
                slice.Rate, changes.Spokes
                slice.Momentum, changes.Spokes
                slice.Momentum, changes.Sides
            ]

        for way in 0 .. planes.Neighbours.Length - 1 do
            let (target, source), (sent, received) = planes.Neighbours[way], traffic[stage].[way]
            message.ResetWrittenCount()

            for values, edges in columns sent do
                let into = message.GetSpan edges.Length

                for k in 0 .. edges.Length - 1 do
                    into[k] <- values[edges[k]]

                message.Advance edges.Length

            let mutable from = peers.Exchange(target, message.WrittenSpan, source)

            for values, edges in columns received do
                for k in 0 .. edges.Length - 1 do
                    values[edges[k]] <- from[k]

                from <- from.Slice edges.Length

    /// Moves on the clocks of a class in the border, as their owners have.
    member _.AdvanceClocks(index: int, poles: Poles) : unit =
        for v in outside[index] do
            poles.Clock[v] <- poles.Clock[v] + poles.Height[v]
