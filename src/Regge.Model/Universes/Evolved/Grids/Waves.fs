namespace Regge.Universes.Evolved

open Regge.Numerics

/// A wave vector in whole waves along the box's sides.
[<Struct>]
type internal Waves =
    {
        I: int
        J: int
        K: int
    }

    member this.Squared: int = this.I * this.I + this.J * this.J + this.K * this.K
    member this.Vector: Triple = { X = float this.I; Y = float this.J; Z = float this.K }
    member this.Length: float = sqrt (float this.Squared)
