/// Histories that fold soon after time symmetry. The terms of the strut equation then nearly cancel all the way, and
/// the length changes by little more than its rounding.
module Regge.Properties.FoldProperties

open System
open MathNet.Numerics.Integration
open Xunit
open Regge
open Regge.Optics

/// The strut equation of a total mass of 1 is F = A(w) l − 8π/√(1 − v²w) − Λ N₃ V l³ = 0. This is A and dA/dw.
let curvature (lattice: Lattice) (w: float) =
    let q, r = sqrt (1.0 - pown lattice.EdgeDistance 2 * w), float lattice.R
    let angle = 2.0 * atan (q * tan (lattice.DihedralAngle / 2.0))
    let deficit = 2.0 * Math.PI - r * angle

    lattice.Edges * deficit / q,
    lattice.Edges * (deficit + r * sin angle) * pown lattice.EdgeDistance 2 / (2.0 * pown q 3)

/// Two scenarios, either side of the border between a recollapse and a bounce, where ∂F/∂w = 0 at time symmetry. Λ puts
/// the border at the distance v, and the masses are off it by a fraction of v. Each comes with its dl/dw = −F_w/F_l.
let besideBorder (lattice: Lattice) (v: float) (fraction: float) =
    let a, slope = curvature lattice 0.0
    let rest = 4.0 * Math.PI * v * v / slope
    let c = (a * rest - 8.0 * Math.PI) / pown rest 3

    let lengthSlope (v: float) (w: float) =
        let (a, slope), gamma = curvature lattice w, 1.0 / sqrt (1.0 - v * v * w)
        let newton (l: float) _ = l - (a * l - 8.0 * Math.PI * gamma - c * pown l 3) / (a - 3.0 * c * l * l)
        let l = List.fold newton rest [ 1..30 ]
        (4.0 * Math.PI * v * v * pown gamma 3 - slope * l) / (a - 3.0 * c * l * l)

    [
        for moved in [ v * (1.0 - fraction); v * (1.0 + fraction) ] ->
            RegularScenario(
                Lattice = lattice,
                Masses = [ at (Place.Distance moved) 1.0 ],
                Lambda = c / (float lattice.Cells * lattice.CellVolume),
                Branch = (if a < 3.0 * c * rest * rest then Branch.Bouncing else Branch.Recollapsing),
                Samples = 3
            ),
            lengthSlope moved
    ]

/// On one side of the border the fold is close to time symmetry, and comes at t = ∫ dl/√w = 2 ∫ |dl/dw| d√w. The terms
/// of F_w cancel to the fraction, so rounding leaves that an error of the order of 10⁻¹⁶ over the fraction.
[<Check(8)>]
[<Trait("Category", "Slow")>]
let ``a fold close to time symmetry comes at the right time, and its history is tabulated in few pieces``
    (which: Fraction)
    (place: Fraction)
    (gap: Fraction)
    =
    let lattice, fraction = which.Of Lattice.All, 10.0 ** gap.Between(-7.0, -4.0)

    let history, lengthSlope =
        besideBorder lattice (place.Between(0.3, 0.99) * lattice.VertexDistance) fraction
        |> List.map (fun (scenario, lengthSlope) -> get (Model.Solve scenario), lengthSlope)
        |> List.minBy (fun (history, _) -> abs history.End["l_dot"])

    let speed, tolerance = abs history.End["l_dot"], 1e-14 / fraction
    let time = GaussLegendreRule.Integrate((fun u -> 2.0 * abs (lengthSlope (u * u))), 0.0, speed, 32)
    Assert.Equal(Ending.Fold, history.EndReason)
    Assert.Equal((if lengthSlope 0.0 > 0.0 then HistoryKind.Bouncing else HistoryKind.Recollapsing), history.Kind)
    near (tolerance * abs (lengthSlope 0.0)) 0.0 (lengthSlope (speed * speed))
    close tolerance time history.End["t"]
    Assert.InRange((Piece.cover history.Expansion.Value 0.0 history.End["t"]).Length, 1, 400)

[<Theory>]
[<InlineData("5-cell", 0.5114)>]
[<InlineData("4-3-4", 0.8)>]
let ``a fold within rounding of time symmetry is refused, with its cause`` (name: string, v: float) =
    let errors =
        [
            for scenario, _ in besideBorder (Lattice.Named name) v 1e-11 do
                match Model.Solve scenario with
                | Error error -> string error
                | Ok _ -> ()
        ]

    Assert.Contains("border between a recollapse and a bounce", Assert.Single errors)

/// The values are from 40-digit arithmetic with none of the solver's or the tracer's code: t as an integral over the
/// speed, the reflection as a boost to the wall's frame and back, and the thin beam from neighbouring rays.
[<Fact>]
let ``the sky of a history that lasts a moment is right`` () =
    let scenario =
        RegularScenario(
            Lattice = Lattice.Named "4-3-4",
            Masses = [ at Place.Vertices 0.8463 ],
            Lambda = -1.128,
            Observer = Observer(),
            Samples = 3
        )

    let history = get (Model.Solve scenario)
    close 1e-11 4.5600976951535061e-5 history.End["t"]
    near 1e-15 1.5934026111387e-6 (Seq.last history.Sky.Diagram).Redshift

    let byWall =
        Observer(Position = [ 0.499995; 0.0; 0.0 ], Directions = [ [| 3.0; 4.0; 0.0 |] ], Lookback = [ 4e-5; 1.0 ])

    let row = nonNull ((get (Light.Trace(history, byWall))).Row(0, 0))
    Assert.Equal(1.0, row["walls"])
    near 1e-11 -9.0337066996922e-4 row["z"]
    close 1e-10 3.9660527346242e-5 row["d_affine"]
    close 1e-10 3.9349156631455e-5 row["d_thin"]
