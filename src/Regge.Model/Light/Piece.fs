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

    /// Cuts the look-back times from 0 to `last` into pieces, for an observer at the history's time `now`.
    let cover (expansion: Expansion) (now: float) (last: float) : Piece[] =
        let pieces = ResizeArray<Piece>()

        let rec add (from: float) (until: float) =
            let half = (until - from) / 2.0

            let motions =
                nodes
                |> Array.map (fun s -> expansion.At(now - (if s = 1.0 then until else from + half * (s + 1.0))))

            // At a fold itself l̈ is infinite, and its neighbour stands in for it.
            let accelerations = motions |> Array.map _.Acceleration
            let usable (a: float) = abs a < 100.0 * abs accelerations[Degree / 2] + 1.0 / half
            let accelerations = accelerations |> Array.map (fun a -> if usable a then a else accelerations[Degree / 2])

            let length, rate =
                Chebyshev.fit (motions |> Array.map _.Length), Chebyshev.fit (motions |> Array.map _.Rate)

            let acceleration = Chebyshev.fit accelerations

            // No series can be better than its values, which suffer from the rounding of their times.
            let fits (series: float[]) (tolerance: float) =
                abs series[Degree] + abs series[Degree - 1]
                <= tolerance + 1e-14 * (abs now + until) * abs series[1] / half

            let size (series: float[]) = abs series[0] + abs series[1]

            if
                half < 1e-14 * (abs now + until)
                || (fits length (1e-12 * length[0])
                    && fits rate (1e-11 * size rate)
                    && fits acceleration (1e-9 * size acceleration + 1e-13 * pown (size rate) 2 / length[0]))
            then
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
                add from (from + half)
                add (from + half) until

        if last > 0.0 then
            add 0.0 last

        pieces.ToArray()
