namespace Regge.Checks

open System.Collections.Generic
open MathNet.Numerics

/// An error, measured as some step of a method is changed.
[<Sealed>]
type Convergence internal (name: string, steps: float[], errors: float[]) =
    /// What is compared with what.
    member _.Name: string = name

    member _.Steps: IReadOnlyList<float> = steps
    member _.Errors: IReadOnlyList<float> = errors

    /// The power p in |error| ∝ stepᵖ, by least squares on the logarithms.
    member _.Order: float =
        let struct (_, slope) = Fit.Line(Array.map log steps, Array.map (abs >> log) errors)
        slope
