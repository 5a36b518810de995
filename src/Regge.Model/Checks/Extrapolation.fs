namespace Regge.Checks

open Regge.Geometry

/// A number, and an estimate of its error.
[<Struct>]
type internal Estimate = { Value: float; Error: float }

/// Limits as δt → 0, by Richardson's method with Ridders's control of the error.
module internal Extrapolation =

    /// δt/l. Only as many are taken as are needed.
    let steps: float[] = Array.init 12 (fun i -> 0.016 / pown 2.0 i)

    /// A polynomial of higher degree would magnify rounding more than it gained.
    let private degree = 4

    /// The limit of sum/size, given both at each step. The two are extrapolated apart: the sum is smooth in δt, but the
    /// size adds absolute values, and close to rest it changes its form at a step as small as the speed.
    let ratio (at: int -> float * float) : Estimate =
        let rec refine (i: int) (above: float[]) (sizeAbove: float) (best: Estimate) (since: int) =
            match Fault.catch (fun () -> at i) with
            // A simplex can be too thin to tell from a null one.
            | Error error -> if System.Double.IsFinite best.Error then best else Fault.stop error
            | Ok(sum, size) ->
                let row = Array.create (min i degree + 1) sum

                for k in 1 .. row.Length - 1 do
                    row[k] <- row[k - 1] + (row[k - 1] - above[k - 1]) / (pown 2.0 k - 1.0)

                let limit = max (2.0 * size - sizeAbove) (size / 2.0) + System.Double.Epsilon
                let last = row.Length - 1

                let error =
                    if last < 3 then
                        infinity
                    else
                        2.0 * max (abs (row[last] - row[last - 1])) (abs (row[last] - above[last - 1])) / limit

                let best, since =
                    if error < best.Error then
                        { Value = row[last] / limit; Error = error }, 0
                    else
                        best, since + 1

                // Once two smaller steps have done no better, rounding has taken over.
                if best.Error < 1e-6 + 1e-3 * abs best.Value || (since >= 2 && i > 5) || i = steps.Length - 1 then
                    best
                else
                    refine (i + 1) row size best since

        refine 0 [||] 0.0 { Value = 0.0; Error = infinity } 0

    let limit (at: int -> float) : float = (ratio (fun i -> at i, 1.0)).Value
