namespace Regge.Optics

open Regge
open Regge.Numerics

/// A range of look-back time on which l, l̇ and l̈ are polynomials in s, which runs from −1 to 1 across it.
[<NoComparison; NoEquality>]
type internal Piece =
    {
        From: float
        To: float
        Length: float[]
        Rate: float[]
        Acceleration: float[]
        /// No less than the largest rate of change of l̈.
        Jerk: float
    }

module internal Piece =
    [<Literal>]
    let Degree = 9

    /// Near a fold, a few pieces halve the distance to it. This many are not converging.
    let private mostPieces = 5000

    let private nodes = Chebyshev.points Degree

    /// The coefficients of the powers of s, from those of the Chebyshev polynomials, by T_{k+1} = 2s T_k − T_{k−1}.
    let private powers (series: float[]) : float[] =
        let unit (k: int) = Array.init series.Length (fun i -> if i = k then 1.0 else 0.0)

        let next (older: float[], old: float[]) =
            old, older |> Array.mapi (fun i x -> (if i > 0 then 2.0 * old[i - 1] else 0.0) - x)

        let chebyshev = series |> Array.scan (fun pair _ -> next pair) (unit 0, unit 1) |> Array.map fst
        Array.init series.Length (fun i -> Seq.sum (seq { for k in Degree .. -1 .. 0 -> series[k] * chebyshev[k].[i] }))

    /// The Chebyshev series of l, l̇ and l̈ over a range of look-back time.
    let private fit (expansion: Expansion) (now: float) (from: float) (until: float) : float[][] =
        let half = (until - from) / 2.0

        let motions =
            nodes
            |> Array.map (fun s -> expansion.At(now - (if s = 1.0 then until else from + half * (s + 1.0))))

        // At a fold itself l̈ is infinite, and its neighbour stands in for it.
        let middle = motions[Degree / 2].Acceleration
        let usable (a: float) = if abs a < 100.0 * abs middle + 1.0 / half then a else middle

        let series (quantity: Motion -> float) = Chebyshev.fit (Array.map quantity motions)
        [| series _.Length; series _.Rate; series (fun motion -> usable motion.Acceleration) |]

    /// The size of a series' last two terms, which estimates its error.
    let private tail (series: float[]) : float = abs series[Degree] + abs series[Degree - 1]

    /// Cuts the look-back times from 0 to `last` into pieces, for an observer at the history's time `now`.
    /// No series can be better than its values. They suffer from the rounding of their times, and by far more where
    /// the terms of the strut equation nearly cancel, as they do all the way to a fold that is close to time symmetry.
    /// So where halving a range does not help, the rounding error is measured, and a series that reaches it is kept.
    let cover (expansion: Expansion) (now: float) (last: float) : Piece[] =
        let pieces = ResizeArray<Piece>()

        let rec add (from: float) (until: float) (widerTails: float[]) =
            let half, series = (until - from) / 2.0, fit expansion now from until
            let length, rate, acceleration = series[0], series[1], series[2]
            let size (series: float[]) = abs series[0] + abs series[1]
            let tails, resolution = Array.map tail series, 1e-14 * (abs now + until)

            let tolerances =
                [|
                    1e-12 * length[0]
                    1e-11 * size rate
                    1e-9 * size acceleration + 1e-13 * pown (size rate) 2 / length[0]
                |]

            let fits (k: int) = tails[k] <= tolerances[k] + resolution * abs series[k].[1] / half
            let unfit = List.filter (fits >> not) [ 0..2 ]

            // Halving divides a smooth function's tail by about 2⁸, and leaves that of rounding errors as it is.
            let hasStalled () = unfit |> List.forall (fun k -> tails[k] > widerTails[k] / 16.0)

            // Over a 64th of the range, a smooth function's tail is 10¹⁴ times smaller, and only rounding remains.
            // It is measured in two places, because one of them might lie on a sharp peak of l̈.
            let isRounding (place: float) =
                let start = from + place * half
                let narrow = fit expansion now start (start + half / 32.0)
                unfit |> List.forall (fun k -> tails[k] <= 30.0 * tail narrow[k])

            if unfit.IsEmpty || half < resolution || (hasStalled () && isRounding 0.6 && isRounding 1.3) then
                pieces.Add
                    {
                        From = from
                        To = until
                        Length = powers length
                        Rate = powers rate
                        Acceleration = powers acceleration
                        // By Markov's inequality, |T_k′| ≤ k².
                        Jerk = (acceleration |> Array.mapi (fun k c -> float (k * k) * abs c) |> Array.sum) / half
                    }
            elif pieces.Count > mostPieces then
                raise (NotConvergedException "the history could not be tabulated for the rays")
            else
                add from (from + half) tails
                add (from + half) until tails

        if last > 0.0 then
            add 0.0 last (Array.create 3 infinity)

        pieces.ToArray()
