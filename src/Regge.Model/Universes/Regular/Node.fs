namespace Regge.Universes.Regular

/// What happens to the curve at a point.
[<RequireQualifiedAccess>]
type internal Mark =
    /// w = 0.
    | Rest
    | NullStruts
    /// w has an extremum, and the curve changes sheet.
    | Turn
    | Fold
    | BigBang
    /// l → ∞.
    | Infinity
    | Cap

/// A marked point of the curve.
[<Struct>]
type internal Node = { Length: float; Dilation: float; Mark: Mark }
