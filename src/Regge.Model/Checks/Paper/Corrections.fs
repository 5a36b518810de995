namespace Regge.Checks

open System
open Regge
open Regge.Geometry

/// A place where the paper needs correcting, with one quantity worked out in both forms.
[<Sealed>]
type Correction
    internal (place: string, text: string, quantity: string, printed: float, corrected: float, required: float) =
    member _.Place: string = place

    /// What is right.
    member _.Text: string = text

    /// What the three numbers are.
    member _.Quantity: string = quantity

    member _.Printed: float = printed
    member _.Corrected: float = corrected

    /// What Regge's action, or the geometry of its simplices, gives or demands.
    member _.Required: float = required

    /// Whether the corrected form meets what is required, and at least a thousand times as well as the printed one.
    member _.IsConfirmed: bool = abs (corrected - required) < min 1e-6 (1e-3 * abs (printed - required))

module internal Corrections =

    /// A block with no symmetry or small number that could hide a slip.
    let private block = { L0 = 0.9; L1 = 1.0; Rate0 = 0.5; Rate1 = 0.9; Step = 0.1 }

    /// The hinges ABB′, AEE′, AA′B′ and AA′E′, which the paper calls A1, A2, B1 and B2.
    let private a1, a2, b1, b2 = [| 0; 1; 5 |], [| 0; 3; 7 |], [| 0; 4; 5 |], [| 0; 4; 7 |]

    /// The relative residual of Eq. (14) on a slab of the 5-cell of mass 1. All struts are varied together, and the
    /// diagonals follow them by Eq. (56).
    let private globalResidual (l: float) (rate: float) (step: float) : float =
        let next, strut = l + rate * step, (0.375 * rate * rate - 1.0) * step * step

        let blocks =
            [
                for apex in 0..4 -> let cell = Array.except [ apex ] [| 0..4 |] in Block(cell, Array.map ((+) 5) cell)
            ]

        let squared u v =
            if v < 5 then l * l
            elif u >= 5 then next * next
            elif v = u + 5 then strut
            else l * next + strut

        let varied =
            List.allPairs [ 0..4 ] [ 0..4 ]
            |> List.filter (fun (u, v) -> u <= v)
            |> List.fold (fun (lengths: Lengths) (u, v) -> lengths.Varying(u, v + 5)) (Lengths squared)

        let skeleton =
            Skeleton(
                Seq.collect (fun (b: Block) -> b.Simplices) blocks,
                [ for b in blocks -> Particle(b, Moments.centroid, 0.2) ],
                0.0
            )

        let equation = skeleton.Equation varied |> Result.defaultWith Fault.stop
        equation.Sum / equation.Size

    let private finiteStep () : Correction =
        let rate, step = block.Rate1, block.Step
        let l = Universes.Perturbed.FirstOrder.backgroundLength (rate * rate) / 5.0

        Correction(
            "Eqs. (24) and (25)",
            "The left side is the mean of the edge lengths on the two slices, not the earlier length.",
            "the struts' residual on the 5-cell",
            globalResidual l rate step,
            globalResidual (l - rate * step / 2.0) rate step,
            0.0
        )

    let private boost () : Correction =
        let twist (inBracket: float) =
            let gram = Lengths(block.Squared(block.Boost inBracket)).Gram [| 0; 3; 4; 7 |]
            (Gram.principal gram [ 0; 1; 2 ]).Value / 36.0

        Correction(
            "Eq. (48)",
            "The height inside the bracket of C belongs to the earlier slice. With the later one, the hinge is not flat.",
            "the squared volume spanned by A, E, A′ and E′",
            twist block.NextHeight,
            twist block.Height,
            0.0
        )

    /// With the hinge's edge l, diagonal d and strut m, |∂A/∂m| = |m| (l² + d² − m²) / (8|A|).
    let private variedArea (name: string) (hinge: int[]) (u: int, v: int) (printedStrut: float option) : Correction =
        let squared = block.Untwisted
        let area = SimplexFormulas.area (Lengths(squared).Varying(u, v)) hinge
        let other, strut = Array.sum hinge - u - v, sqrt -(squared u v)
        let bracket = squared other u + squared other v - squared u v

        Correction(
            $"Section IV C, the varied area of {name}",
            "No square root is taken of the bracket."
            + (if printedStrut.IsSome then " The strut is that of this step, not of the next." else ""),
            "|∂A/∂m|",
            defaultArg printedStrut strut * sqrt bracket / (8.0 * area.Value),
            strut * bracket / (8.0 * area.Value),
            2.0 * strut * abs area.Slope
        )

    let private baseAngle () : Correction =
        let l0, l1, w, h = block.L0, block.L1, block.Rate1 * block.Rate1, block.Height
        let first = w / 8.0 - 3.0
        let second = (9.0 - 7.0 * w / 8.0) * l1 * l1 + 3.0 * (w - 12.0) * l0 * l0 - sqrt 1.5 * h * w * l1
        let printed = (first * l1 - sqrt 1.5 * w * h / 2.0) / sqrt (first * second)
        Correction("Eq. (74)", "The cosine has the opposite sign.", "cos θ⁽¹⁾", printed, -printed, cos (block.Angle a1))

    /// The upper base may go anywhere on a hyperbola; here it goes straight up.
    let private slicing () : Correction =
        let straightUp = block.Squared(0.0, sqrt (block.Step * block.Step - block.Shift * block.Shift), 0.0)

        let change =
            [ for u, v in List.allPairs [ 0..2 ] [ 4..6 ] -> abs (straightUp u v - block.Untwisted u v) ]
            |> List.max

        Correction(
            "Section IV, the shifts δz and δt⁽¹⁾",
            "The shared struts and diagonals fix only δz² − δt². Splitting that as the paper does is a choice of slices.",
            "what δz = 0 changes: δz² itself as printed, and any shared squared length as corrected",
            block.Shift * block.Shift,
            change,
            0.0
        )

    let private atRest () : Correction list =
        let still = { block with Rate0 = 0.0; Rate1 = 0.0 }
        let l0, l1 = block.L0, block.L1
        let slant = l0 * l0 - l1 * l1 / 4.0
        let atApex, atBase = acos ((l0 * l0 / 2.0 - l1 * l1 / 4.0) / slant), acos (l1 / sqrt (12.0 * slant))

        [
            Correction(
                "Section V, the angle φ",
                "It is cos φ that equals 1/3.",
                "φ",
                1.0 / 3.0,
                acos (1.0 / 3.0),
                { still with L0 = l1 }.Angle a1
            )
            Correction(
                "Section V, the second deficit",
                "It is δ⁽¹⁾, at an edge l₁, and not a second form of δ⁽⁰⁾.",
                "δ⁽⁰⁾, at an edge l₀",
                2.0 * Math.PI - acos (1.0 / 3.0) - 2.0 * atBase,
                2.0 * Math.PI - 3.0 * atApex,
                2.0 * Math.PI - 3.0 * still.Angle a2
            )
        ]

    /// The regular 5-cell, put back in time by ε, solves the first-order equations with δM = 0. A condition that fixes
    /// the solution must notice that, so each is differentiated by ε.
    let private initialCondition () : Correction =
        let half = Universes.Perturbed.FirstOrder.solve 0.0 Until.NullStruts
        let at (name: string) (time: float) = (Universes.Perturbed.Perturbed.rowAt Order.First half time)[name]
        let shift = 1e-4 * half.Duration
        let angle (rate: float) = { block with L0 = block.L1; Rate0 = rate; Rate1 = rate }.Angle a1
        let rate, l = at "l_dot" shift, at "l" 0.0

        // Eq. (14) on slabs through time symmetry gives l̈, as l falls in proportion to l̇².
        let lengthAt (rate: float) =
            Numerics.Roots.between (fun mean -> globalResidual (mean - rate * 0.05) rate 0.1) (0.1 * l) (0.3 * l)
            * 5.0

        let fall (rate: float) = 2.0 * (lengthAt rate - lengthAt 0.0) / (rate * rate)

        Correction(
            "Eq. (117)",
            "A shift in time meets δθ⁽⁰⁾ = 0 too, so that leaves the solution open. Asking that dδl₁/dt vanish closes it.",
            "the response to a shift in time: of δθ⁽⁰⁾ as printed, and of dδl₁/dt as corrected",
            (angle rate - angle -rate) / (2.0 * shift),
            rate / shift,
            3.0 / (4.0 * fall 0.01 - fall 0.02)
        )

    let all () : Correction list =
        let rest = Cases.atRest (Cases.perturbed 0.1 Order.First Until.TimeSymmetry)

        // The next step's strut, if the speed has by then fallen by a tenth.
        let nextStrut = sqrt -({ block with Rate1 = 0.9 * block.Rate1 }.Untwisted 0 4)

        [
            finiteStep ()
            Correction(
                "Section IV, the 16-cell",
                "One changed mass gives three edge lengths.",
                "their number",
                4.0,
                3.0,
                float (Claims.lengthsOfChanged16Cell ())
            )
            slicing ()
            boost ()
            variedArea "A1" a1 (1, 5) None
            variedArea "B1" b1 (0, 4) None
            variedArea "A2" a2 (3, 7) None
            variedArea "B2" b2 (0, 4) (Some nextStrut)
            baseAngle ()
            yield! atRest ()
            initialCondition ()
            Correction(
                "Table II",
                "Every rate at T_max is exactly zero; those printed are rounding errors.",
                "dδl₀/dt for δM/M = 0.1",
                -1.5465e-9,
                0.0,
                rest["dl0_dot"]
            )
        ]
