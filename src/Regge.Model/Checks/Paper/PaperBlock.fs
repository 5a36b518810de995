namespace Regge.Checks

open Regge.Geometry

/// The block over a cell ABCE of the perturbed 5-cell, in the paper's coordinates: Eqs. (45) and (46). Its vertices
/// A, B, C, E are 0 to 3, and A′, B′, C′, E′ are 4 to 7.
type internal PaperBlock =
    {
        L0: float
        L1: float
        Rate0: float
        Rate1: float
        Step: float
    }

    member this.NextL1: float = this.L1 + this.Rate1 * this.Step
    member this.Height: float = sqrt (this.L0 * this.L0 - this.L1 * this.L1 / 3.0)
    member this.NextHeight: float = sqrt (pown (this.L0 + this.Rate0 * this.Step) 2 - this.NextL1 * this.NextL1 / 3.0)

    /// ψ from Eqs. (48) and (49), with a given height in the bracket of C.
    member this.Boost(inBracket: float) : float =
        let a, b = this.Height * this.NextL1, this.NextHeight * this.L1
        let c = this.NextHeight * this.Rate1 * (inBracket - this.L1 / sqrt 24.0)
        log ((-a + sqrt (a * a + c * c - b * b)) / (c - b))

    /// The squared distance between two vertices, with the upper base shifted by δz and δt, and its axis boosted.
    member this.Squared(shift: float, time: float, boost: float) : int -> int -> float =
        let triangle (l: float) (z: float) (t: float) =
            [|
                [| -l / 2.0; -l / sqrt 12.0; z; t |]
                [| l / 2.0; -l / sqrt 12.0; z; t |]
                [| 0.0; l / sqrt 3.0; z; t |]
            |]

        let x =
            [|
                yield! triangle this.L1 0.0 0.0
                [| 0.0; 0.0; this.Height; 0.0 |]
                yield! triangle this.NextL1 shift time
                [| 0.0; 0.0; shift + this.NextHeight * cosh boost; time + this.NextHeight * sinh boost |]
            |]

        fun u v ->
            let d = Array.map2 (-) x[u] x[v]
            d[0] * d[0] + d[1] * d[1] + d[2] * d[2] - d[3] * d[3]

    /// The paper's δz.
    member this.Shift: float = -this.Rate1 * this.Step / sqrt 24.0

    /// With the paper's δz and δt.
    member this.Squared(boost: float) : int -> int -> float = this.Squared(this.Shift, this.Step, boost)

    /// With no twist, as the paper intends.
    member this.Untwisted: int -> int -> float = this.Squared(if this.Rate1 = 0.0 then 0.0 else this.Boost this.Height)

    /// The block's dihedral angle at a time-like hinge, from its squared lengths alone.
    member this.Angle(hinge: int[]) : float =
        let lengths = Lengths this.Untwisted

        Block([| 0..3 |], [| 4..7 |]).Simplices
        |> Seq.filter (fun simplex -> hinge |> Array.forall (fun v -> Array.contains v simplex))
        |> Seq.sumBy (fun simplex -> (SimplexFormulas.wedge lengths simplex hinge).Angle.Value)
