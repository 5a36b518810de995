namespace Regge

open System
open System.Collections.Generic

/// The half of a history in which an edge length is meant.
[<RequireQualifiedAccess>]
type HistoryHalf =
    | Expanding
    | Contracting

/// Someone in a regular lattice who looks back along rays of light, and moves with the expansion.
[<Sealed>]
type Observer() =
    /// The moment, as a history's t. Without this or Length it is time symmetry, or else the last row.
    member val Time: Nullable<float> = Nullable() with get, set

    /// The moment, as the edge length in one half of the history.
    member val Length: Nullable<float> = Nullable() with get, set

    member val Half: HistoryHalf = HistoryHalf.Expanding with get, set

    /// Three coordinates from the cell's centre, in units of the edge length. It may be on a wall, but not on an edge.
    member val Position: IReadOnlyList<float> = [| 0.0; 0.0; 0.0 |] with get, set

    /// How many rays are spread evenly over the sky, on a Fibonacci spiral.
    member val Rays: int = 768 with get, set

    /// Vectors of three numbers and any length, which take the place of Rays.
    member val Directions: IReadOnlyList<float[]> | null = null with get, set

    /// Rays are recorded at 40 even look-back times, until l has changed by 1 + z or the history starts.
    member val MaxRedshift: float = 2.0 with get, set

    /// Look-back times, which take the place of MaxRedshift.
    member val Lookback: IReadOnlyList<float> | null = null with get, set
