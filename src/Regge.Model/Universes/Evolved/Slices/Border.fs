namespace Regge.Universes.Evolved

open System
open System.Collections.Generic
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
        /// Their particles change. These are the cells that have a corner in each of the two layers.
        Cells: int[]
    }

/// Takes in a neighbour's message about some changes.
type internal Unpacking = delegate of Changes * message: ReadOnlySpan<float> -> unit

/// Keeps a process's border up to date. No two processes change one edge or cell in the same stage, so each simply sends the other
/// what it has changed.
[<Sealed>]
type internal Border(stars: Stars) =
    let subdomain = stars.Subdomain
    let planes, peers = subdomain.Vertices.Planes, subdomain.Peers

    /// Way 0 is down the stack, and way 1 is up.
    let changesOf (stage: int) (way: int) : Changes =
        let inner, outer =
            if way = 0 then
                planes.First, planes.First - 1
            else
                planes.First + planes.Count - 1, planes.First + planes.Count

        let isIn (plane: int) (partition: Partition) (index: int) = index / partition.Size = planes.PlaceOf plane
        let isCommon (partition: Partition) (index: int) = isIn inner partition index || isIn outer partition index
        let spokes, sides, cells = HashSet<int>(), HashSet<int>(), HashSet<int>()

        for group in stars.GroupsOf stage do
            for index in 0 .. group.Count - 1 do
                let star, link = group.Star index, group.Link

                if
                    isIn inner subdomain.Vertices star.Centre || isIn (2 * inner - outer) subdomain.Vertices star.Centre
                then
                    for k in 0 .. link.SpokeCount + link.SideCount - 1 do
                        if isCommon subdomain.Edges (star.Edge k) then
                            (if k < link.SpokeCount then spokes else sides).Add(star.Edge k) |> ignore

                    for k in 0 .. (if stars.HasCells then link.Corners.Length else 0) - 1 do
                        if isIn outer subdomain.Vertices (star.Neighbour link.Corners[k]) then
                            cells.Add(star.Cell(k / 3).Index) |> ignore

        let sorted = Seq.toArray >> Array.sort
        { Spokes = sorted spokes; Sides = sorted sides; Cells = sorted cells }

    /// For each stage and way, what is sent and what is received.
    let traffic =
        Array.init stars.StageCount (fun stage ->
            planes.Neighbours
            |> Array.mapi (fun way (target, source) ->
                let sent = changesOf stage way

                let swap (partition: Partition) (indices: int[]) =
                    peers.Exchange(target, ReadOnlySpan(Array.map partition.NumberOf indices), source).ToArray()
                    |> Array.map partition.IndexOf

                sent,
                {
                    Spokes = swap subdomain.Edges sent.Spokes
                    Sides = swap subdomain.Edges sent.Sides
                    Cells = swap subdomain.Cells sent.Cells
                }))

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

    /// Whether there is any other process.
    member _.Exists: bool = peers.Count > 1

    /// Sends each neighbour what `pack` writes of a stage's changes, and hands what they send to `unpack`.
    member _.Exchange(stage: int, pack: Changes -> Buffers.IBufferWriter<float> -> unit, unpack: Unpacking) : unit =
        for way in 0 .. planes.Neighbours.Length - 1 do
            let (target, source), (sent, received) = planes.Neighbours[way], traffic[stage].[way]
            message.ResetWrittenCount()
            pack sent message
            unpack.Invoke(received, peers.Exchange(target, message.WrittenSpan, source))

    member this.ShareEdges(stage: int, slice: Slice) : unit =
        let columns (changes: Changes) =
            [
                slice.Squared, changes.Spokes
                slice.Rate, changes.Spokes
                slice.Momentum, changes.Spokes
                slice.Momentum, changes.Sides
            ]

        let pack (changes: Changes) (writer: Buffers.IBufferWriter<float>) =
            for values, edges in columns changes do
                let into = writer.GetSpan edges.Length

                for k in 0 .. edges.Length - 1 do
                    into[k] <- values[edges[k]]

                writer.Advance edges.Length

        let unpack =
            Unpacking(fun changes from ->
                let mutable at = 0

                for values, edges in columns changes do
                    for k in 0 .. edges.Length - 1 do
                        values[edges[k]] <- from[at + k]

                    at <- at + edges.Length)

        this.Exchange(stage, pack, unpack)

    /// Moves on the clocks of a class in the border, as their owners have.
    member _.AdvanceClocks(index: int, poles: Poles) : unit =
        for v in outside[index] do
            poles.Clock[v] <- poles.Clock[v] + poles.Height[v]
