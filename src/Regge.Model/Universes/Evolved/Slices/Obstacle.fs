namespace Regge.Universes.Evolved

/// Why an evolution cannot go on, and at which vertex.
[<RequireQualifiedAccess>]
type internal Obstacle =
    /// One more step takes the margin to its limit.
    | Margin of vertex: int
    | NoMove of vertex: int
    /// The equation of the lapse is not positive definite. Its potential is lowest at this vertex.
    | NoLapse of vertex: int
    | LowLapse of vertex: int * lapse: float
    /// The same evolution with half the step comes out differently.
    | Unconfirmed
