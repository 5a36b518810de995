/// Traces an observer's rays on every core.
module internal Regge.Optics.Tracer

open System
open System.Threading
open Regge
open Regge.Numerics
open Regge.Numerics.Lanes

/// The unit vectors, three numbers each. Ray i of a Fibonacci sky of N has z = 1 − (2i + 1)/N and the longitude
/// (i + ½) π (3 − √5). No symmetry of a cell maps it to itself, so its rays do not line up with the edges.
let private directions (observer: Observer) : float[] =
    match observer.Directions with
    | null ->
        let all = Chunks.uninitialized<float>(3 * observer.Rays)

        Chunks.each observer.Rays (fun i ->
            let z = 1.0 - float (2 * i + 1) / float observer.Rays
            let longitude = (float i + 0.5) * Math.PI * (3.0 - sqrt 5.0)
            all[3 * i] <- sqrt (1.0 - z * z) * cos longitude
            all[3 * i + 1] <- sqrt (1.0 - z * z) * sin longitude
            all[3 * i + 2] <- z)

        all
    | given ->
        [|
            for vector in given do
                let scaled = vector |> Array.map (fun x -> x / Array.max (Array.map abs vector))
                yield! scaled |> Array.map (fun x -> x / sqrt (scaled |> Array.sumBy (fun y -> y * y)))
        |]

/// Traces the rays from `first` on, as many as a vector holds. Lanes beyond the last ray repeat it.
let private traceBundle
    (bundle: Bundle)
    (view: Viewpoint)
    (now: Motion, motions: Motion[])
    (records: Records)
    (first: int)
    : unit =
    let count = min Lane.Count (records.Reached.Length - first)

    let along (axis: int) =
        Lane(Array.init Lane.Count (fun lane -> records.Directions[3 * (first + min lane (count - 1)) + axis]))

    let most, seen = 100_000L + int64 (100.0 * view.Crossings), Array.zeroCreate<Lane> Records.Width
    let mutable piece = 0
    bundle.Start(now, { X = along 0; Y = along 1; Z = along 2 })

    for stop in 0 .. view.Lookbacks.Length - 1 do
        while piece < view.Pieces.Length && view.Pieces[piece].To <= view.Lookbacks[stop] do
            bundle.Fly(view.Pieces[piece], view.Pieces[piece].To, most)
            piece <- piece + 1

        if piece < view.Pieces.Length then
            bundle.Fly(view.Pieces[piece], view.Lookbacks[stop], most)

        bundle.Observe(motions[stop], seen)

        for lane in 0 .. count - 1 do
            if (bundle.EndingOf lane).IsNone then
                records.Reached[first + lane] <- stop + 1

                for k in 0 .. Records.Width - 1 do
                    records.Values[records.Place(first + lane, stop) + k] <- seen[k].[lane]

    for lane in 0 .. count - 1 do
        records.Endings[first + lane] <-
            defaultArg (bundle.EndingOf lane) (if view.ReachesStart then RayEnding.Start else RayEnding.Lookback)

let trace (expansion: Expansion) (observer: Observer) (options: SolveOptions) : Result<Sky, SolveError> =
    Viewpoint.create expansion observer
    |> Result.bind (fun view ->
        let count, now = Viewpoint.rayCount observer, expansion.At view.Time
        let motions = view.Lookbacks |> Array.map (fun lookback -> expansion.At(view.Time - lookback))
        let normals, position = Walls.normals expansion.Lattice, Seq.toArray observer.Position

        let records =
            {
                Directions = directions observer
                Lookbacks = view.Lookbacks
                Lengths = motions |> Array.map _.Length
                Values = Array.zeroCreate (Records.Width * count * motions.Length)
                Reached = Array.zeroCreate count
                Endings = Array.create count RayEnding.Lookback
            }

        let bundles, finished = Chunks.countOf Lane.Count count, ref 0

        try
            Chunks.run bundles (fun index ->
                traceBundle
                    (Bundle(expansion.Lattice, normals, position, options.Cancellation))
                    view
                    (now, motions)
                    records
                    (index * Lane.Count)

                let soFar = Interlocked.Increment &finished.contents

                if soFar % (1 + bundles / 200) = 0 then
                    options.Report(float soFar / float bundles))
        with :? AggregateException when options.Cancellation.IsCancellationRequested ->
            options.Cancellation.ThrowIfCancellationRequested()

        if
            records.Values.Length = 0
            || Double.IsFinite(Chunks.largest records.Values.Length (fun i -> abs records.Values[i]))
        then
            let diagram = HubbleDiagram.points expansion view.Time records
            Ok(Sky(view.Time, records, diagram, HubbleDiagram.diagnostics now records diagram))
        else
            Error(
                SolveError.NotConverged
                    "the rays span more than double precision can hold. Use a nearer max_redshift or lookback"
            ))
