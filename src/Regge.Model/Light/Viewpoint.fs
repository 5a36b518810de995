namespace Regge.Optics

open System
open System.Collections.Generic
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

/// An observer placed in a history: all that is known before any ray is traced.
[<NoComparison; NoEquality>]
type internal Viewpoint =
    {
        Time: float
        /// The look-back times that lie within the history, ascending.
        Lookbacks: float[]
        /// Whether the rays are asked to go as far as the history's start.
        ReachesStart: bool
        Pieces: Piece[]
        /// About how many walls a ray crosses.
        Crossings: float
    }

module internal Viewpoint =

    /// How many look-back times max_redshift gives.
    let private stops = 40

    /// A time or a length this close to the end of its range, relatively, is taken as that end.
    let private slack = 1e-12

    let rayCount (observer: Observer) : int =
        match observer.Directions with
        | null -> observer.Rays
        | given -> given.Count

    let private position (lattice: Lattice) (given: IReadOnlyList<float>) : Check -> Check =
        let gaps = if given.Count = 3 then Walls.gaps lattice (Seq.toArray given) else [| nan; nan |]

        require "observer.position" (Array.forall Double.IsFinite gaps) (fun () -> "needs three ordinary numbers")
        >> require "observer.position" (gaps[0] > -slack) (fun () ->
            let most = lattice.FaceDistance / (lattice.FaceDistance - gaps[0])

            $"lies outside the {lattice.CellShape}, whose walls are {lattice.FaceDistance:G6} from its centre. "
            + $"In this direction it can be from 0 to {most * sqrt (given |> Seq.sumBy (fun x -> x * x)):G6} from the centre")
        >> require "observer.position" (gaps[1] > Walls.edgeGap) (fun () ->
            "lies on an edge of the cell, where space is not smooth. It may be inside the cell, or on one wall")

    /// What makes an observer valid, as far as that shows without a history.
    let check (lattice: Lattice) (observer: Observer) : Check -> Check =
        let rays, key =
            rayCount observer, (if isNull observer.Directions then "observer.rays" else "observer.directions")

        let isDirection (v: float[]) = v.Length = 3 && Array.forall Double.IsFinite v && v |> Array.exists ((<>) 0.0)
        let directions, times = Option.ofObj observer.Directions, Option.ofObj observer.Lookback
        let rows = float rays * float (times |> Option.fold (fun _ -> _.Count) stops)

        require "observer.t" (not (observer.Time.HasValue && observer.Length.HasValue)) (fun () -> "give either t or l")
        >> require "observer.t" (Double.IsFinite(observer.Time.GetValueOrDefault())) (fun () ->
            "must be a finite number")
        >> positive "observer.l" observer.Length
        >> position lattice observer.Position
        >> require key (rays >= 1 && rays <= Limits.Rays) (fun () ->
            $"there can be from 1 to the limit of {Limits.Rays} rays, not {rays}")
        >> require key (directions |> Option.forall (Seq.forall isDirection)) (fun () ->
            "each direction is three numbers that are not all zero")
        >> require "observer.max_redshift" (observer.MaxRedshift >= 1e-9 && observer.MaxRedshift <= 1e9) (fun () ->
            $"must be from 1e-9 to 1e9, not {observer.MaxRedshift}")
        >> require
            "observer.lookback"
            (times
             |> Option.forall (fun all -> all.Count > 0 && all |> Seq.forall (fun t -> t >= 0.0 && t < infinity)))
            (fun () -> "needs at least one time, and none can be negative")
        >> require key (rows <= float Limits.RayRows) (fun () ->
            $"rays × look-back times is {rows:G3}, and the limit is {Limits.RayRows}")

    let private refuse (key: string) (what: string) (ranges: (float * float) list) : Result<'T, SolveError> =
        let allowed = String.Join(", or ", [ for a, b in ranges -> $"from {min a b:G10} to {max a b:G10}" ])

        let problem =
            if ranges.IsEmpty then
                $"this history has no {what}"
            else
                $"the observer must be within the history, while its struts are time-like. There {what} runs {allowed}"

        Error(SolveError.BadInput(key, problem))

    let private within (x: float) (a: float, b: float) : bool =
        let margin = slack * max (abs a) (abs b)
        x >= min a b - margin && x <= max a b + margin

    let private timeAtLength (expansion: Expansion) (length: float) (half: HistoryHalf) : Result<float, SolveError> =
        let lengthAt (time: float) = (expansion.At time).Length
        let isLater = (half = HistoryHalf.Expanding) <> (expansion.Kind = HistoryKind.Recollapsing)

        let ranges =
            expansion.TimeLike
            |> List.map (fun (a, b) -> if isLater then max 0.0 a, b else a, min 0.0 b)
            |> List.filter (fun (a, b) -> a < b)

        let lengths (a: float, b: float) = lengthAt a, lengthAt b

        match ranges |> List.tryFind (lengths >> within length) with
        | None when ranges.IsEmpty -> refuse "observer.half" "such half" []
        | None -> refuse "observer.l" "l" (List.map lengths ranges)
        | Some(a, b) when (lengthAt a - length) * (lengthAt b - length) < 0.0 ->
            Ok(Roots.between (fun t -> lengthAt t - length) a b)
        | Some(a, b) -> Ok(if abs (lengthAt a - length) < abs (lengthAt b - length) then a else b)

    /// The observer's time, and the earliest that light can come from.
    let private moment (expansion: Expansion) (observer: Observer) : Result<float * float, SolveError> =
        if observer.Length.HasValue then
            timeAtLength expansion observer.Length.Value observer.Half
        else
            Ok(observer.Time.GetValueOrDefault(if expansion.Kind = HistoryKind.Expanding then expansion.End else 0.0))
        |> Result.bind (fun time ->
            match expansion.TimeLike |> List.tryFind (within time) with
            | Some(start, finish) when time > start -> Ok(min time finish, start)
            | Some(start, finish) ->
                Error(
                    SolveError.BadInput(
                        "observer",
                        $"nothing can be seen at the history's first moment. Take a t above {start:G10}, up to {finish:G10}"
                    )
                )
            | None ->
                refuse "observer.t" (if expansion.TimeLike.IsEmpty then "time-like struts" else "t") expansion.TimeLike)

    /// The first look-back time at which l has changed by a factor either way; or else the whole span.
    let private horizon (expansion: Expansion) (now: float) (span: float) (factor: float) : float =
        let present = (expansion.At now).Length

        let excess (lookback: float) =
            let length = (expansion.At(now - lookback)).Length
            max (length - factor * present) (present - factor * length)

        // l is monotonic on each side of time symmetry.
        [ 0.0; yield! List.filter (fun turn -> turn > 0.0 && turn < span) [ now ]; span ]
        |> List.pairwise
        |> List.tryFind (fun (_, far) -> excess far > 0.0)
        |> Option.fold (fun _ (near, far) -> Roots.between excess near far) span

    let create (expansion: Expansion) (observer: Observer) : Result<Viewpoint, SolveError> =
        moment expansion observer
        |> Result.bind (fun (now, start) ->
            let span = now - start

            let asked =
                match observer.Lookback with
                | null ->
                    let last = horizon expansion now span (1.0 + observer.MaxRedshift)
                    Array.init stops (fun k -> last * (float (k + 1) / float stops))
                | given -> given |> Seq.distinct |> Seq.sort |> Seq.toArray

            // At a big bang the crossings would never cease.
            let latest = span * (if (expansion.At start).Length = 0.0 then 1.0 - slack else 1.0 + slack)
            let lookbacks = asked |> Array.filter (fun time -> time <= latest)
            let pieces = Piece.cover expansion now (min span (Array.fold max 0.0 lookbacks))

            let crossings =
                (pieces |> Array.sumBy (fun piece -> (piece.To - piece.From) / piece.Length[0]))
                / Walls.meanFlight expansion.Lattice

            let total = crossings * float (rayCount observer)

            if total > Limits.Crossings then
                let problem =
                    $"the rays would cross about {total:G2} walls, and the limit is {Limits.Crossings:G2}. Use fewer rays, a nearer max_redshift or lookback, or larger cells"

                Error(SolveError.BadInput("observer", problem))
            else
                Ok
                    {
                        Time = now
                        Lookbacks = lookbacks
                        ReachesStart = Array.last asked >= span * (1.0 - slack)
                        Pieces = pieces
                        Crossings = crossings
                    })
