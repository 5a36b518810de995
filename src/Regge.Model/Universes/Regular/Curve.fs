namespace Regge.Universes.Regular

open Regge
open Regge.Numerics

/// The solution curve in the plane of length and dilation. Every turn and fold is located first, so that a walk along
/// the curve goes from one marked point to the next and can step over none.
[<Sealed>]
type internal Curve(equation: Constraint) =
    let outside = equation.OutermostRadiusSquared > 1.0
    let top = equation.LastDilation

    /// Where to look for turns and folds. Over the first three quarters of the range the functions are as smooth as
    /// an arctangent, and steps of 1/64 resolve them. Masses a distance ε from the edges act within about √ε of the last
    /// dilation, so from there the steps shrink by 0.7, for 88 steps, until the 10⁻¹⁴ that remains is rounding.
    static let fractions =
        Array.append [| for i in 0..47 -> float i / 64.0 |] [| for i in 0..87 -> 1.0 - 0.25 * pown 0.7 i |]

    let grid () = fractions |> Array.map (fun x -> x * top)

    let turns =
        if equation.VacuumEnergy <= 0.0 || equation.IsVacuum then []
        elif outside then Roots.all equation.Discriminant (grid ())
        // With every v ≤ ρ₁ the discriminant rises with the dilation, and is positive at θ = 0.
        elif equation.Discriminant 0.0 >= 0.0 then []
        else [ Roots.between equation.Discriminant 0.0 1.0 ]

    /// Each fold, and whether it is on the upper sheet. With every v ≤ ρ₁ only Λ < 0 can make one.
    let folds =
        let gap p = Array.sum (equation.Terms(equation.FoldLength p, p))

        if outside || (equation.OutermostRadiusSquared > 0.0 && equation.VacuumEnergy < 0.0) then
            [
                for p in Roots.all gap (grid ()) do
                    if p > 0.0 then
                        p, equation.VacuumEnergy > 0.0 && equation.FoldLength p > equation.TurningLength p
            ]
        else
            []

    let node (p: float) (mark: Mark) (upper: bool) =
        let l =
            match mark with
            | Mark.Turn -> equation.TurningLength p
            | Mark.Infinity -> infinity
            | _ -> equation.Length(p, upper)

        { Length = l; Dilation = p; Mark = if l = infinity then Mark.Infinity else mark }

    /// The next marked point on a sheet, as the dilation rises or falls from p.
    let next (p: float) (upper: bool) (rising: bool) =
        let mutable dilation = if rising then top else 0.0

        let mutable mark =
            if not rising then Mark.Rest
            elif outside then Mark.Infinity
            else Mark.BigBang

        let candidates =
            [
                equation.NullDilation, Mark.NullStruts
                for turn in turns do
                    turn, Mark.Turn
                for fold, sheet in folds do
                    if sheet = upper then
                        fold, Mark.Fold
                if equation.IsVacuum then
                    equation.FlatDilation, Mark.BigBang
                elif equation.VacuumEnergy = 0.0 then
                    equation.FlatDilation, Mark.Infinity
            ]

        for candidate, kind in candidates do
            if
                (if rising then
                     p < candidate && candidate < dilation
                 else
                     dilation < candidate && candidate < p)
            then
                dilation <- candidate
                mark <- kind

        node dilation mark upper

    let rec walk (from: Node) (upper: bool) (rising: bool) : Stretch list =
        let reached = next from.Dilation upper rising
        let stretch = Stretch(equation, from, reached, upper)

        match reached.Mark with
        | Mark.NullStruts -> stretch :: walk reached upper rising
        | Mark.Turn -> stretch :: walk reached (not upper) (not rising)
        | _ -> [ stretch ]

    /// The sheets that have a slice of time symmetry, the smaller first; true is the upper.
    member _.RestSheets: bool list =
        let closed = equation.Lattice.Curvature = Curvature.Closed

        match sign equation.VacuumEnergy, equation.IsVacuum with
        | 1, true -> if closed then [ true ] else []
        | 1, false -> if equation.Discriminant 0.0 >= 0.0 then [ false; true ] else []
        | 0, vacuum -> if closed && not vacuum then [ false ] else []
        | _, vacuum -> if not vacuum || equation.Lattice.Curvature = Curvature.Open then [ false ] else []

    /// The arc that leaves a slice of time symmetry, to its far end.
    member _.FromRest(upper: bool) : Stretch list = walk (node 0.0 Mark.Rest upper) upper true

    /// Without time symmetry: the arcs on which l grows, each from its smallest length. Of the two arcs that leave a
    /// fold, this takes the one on which w falls; the slowest fold comes first.
    member _.Growing: Stretch list list =
        let origin = { Length = 0.0; Dilation = equation.FlatDilation; Mark = Mark.BigBang }

        if not equation.IsVacuum then
            [
                for p, upper in List.sort folds do
                    walk (node p Mark.Fold upper) upper false
                if not outside then
                    walk (node 1.0 Mark.BigBang false) false false
            ]
            |> List.filter (fun arc -> arc.Head.Last.Length > arc.Head.First.Length)
        elif equation.Lattice.Curvature <> Curvature.Open then
            []
        elif equation.VacuumEnergy > 0.0 then
            [ walk origin true true ]
        else
            // Milne's universe: flat space-time, at a constant dilation.
            [ [ Stretch(equation, origin, { origin with Length = infinity; Mark = Mark.Infinity }, false) ] ]
