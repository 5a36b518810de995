module Regge.Properties.PerturbedProperties

open Xunit
open Regge
open Regge.Checks

let solve (order: Order) (mass: float) (change: float) =
    get (Model.Solve(PerturbedScenario(Mass = mass, Perturbation = change, Order = order, Samples = 9)))

let distance (a: float[]) (b: float[]) = Array.map2 (fun x y -> abs (x - y)) a b |> Array.max

/// The fitted power of δM/M in a difference, over three halvings.
let power (start: float) (difference: float -> float) =
    let changes = [| for k in 0..3 -> start / pown 2.0 k |]
    Convergence("", Array.map abs changes, Array.map difference changes).Order

[<Check(20)>]
let ``as δM → 0 the regular model returns with the power 1, and first order meets full with 2``
    (start: Fraction)
    (lighter: bool)
    (pick: Fraction)
    =
    let start = start.Between(0.001, 0.003) * (if lighter then -1.0 else 1.0)

    let column, regularColumn =
        pick.Of
            [
                "l0", "l"
                "l1", "l"
                "t", "t"
                "volume", "volume"
                "volume_dot", "volume_dot"
                "l0_dot", "l_dot"
            ]

    let regular = (get (Model.Solve(RegularScenario(Samples = 9)))).Column regularColumn
    let at order change = (solve order 0.2 change).Column column

    for order in [ Order.First; Order.Full ] do
        near 0.05 1.0 (power start (fun change -> distance regular (at order change)))

    near 0.05 2.0 (power start (fun change -> distance (at Order.First change) (at Order.Full change)))

[<Check(60)>]
let ``both orders solve their equations, end at null struts, and scale with the mass``
    (order: Order)
    (change: Fraction)
    (size: Fraction)
    =
    let change, scale = change.Between(-1.0, 1.0), 10.0 ** size.Between(-6.0, 12.0)
    let history, scaled = solve order 1.0 change, solve order scale change
    Assert.InRange(max history.MaxResidual history.Diagnostics["initial_value_residual"], 0.0, 1e-10)

    let l0, l1, rate = history.End["l0"], history.End["l1"], abs history.End["l1_dot"]
    let apex = (sqrt (l0 * l0 - l1 * l1 / 3.0) - l1 / sqrt 24.0) / l1
    near 1e-12 1.0 (rate * max (sqrt 0.375) apex)

    for column, power in [ "t", 1; "l0", 1; "l1", 1; "l0_dot", 0; "volume", 3; "volume_dot", 2 ] do
        sameColumn 1e-13 (history.Column column |> Array.map ((*) (pown scale power))) (scaled.Column column)

[<Check(20)>]
let ``each rate is the derivative of its column`` (order: Order) (change: Fraction) =
    let history =
        get (Model.Solve(PerturbedScenario(Perturbation = change.Between(-1.0, 1.0), Order = order, Samples = 801)))

    let t = history.Column "t"

    for column in history.Columns |> Seq.filter (fun name -> Seq.contains (name + "_dot") history.Columns) do
        let x = history.Column column

        sameColumn
            1e-4
            (history.Column(column + "_dot")).[1..799]
            [| for i in 1..799 -> (x[i + 1] - x[i - 1]) / (t[i + 1] - t[i - 1]) |]

[<Fact>]
let ``δθ⁽⁰⁾ is the change in the heavy cell's angle`` () =
    let angle (rate: float) = acos ((8.0 + rate * rate) / (24.0 - rate * rate))
    let history = solve Order.First 0.2 1e-5
    sameColumn 1e-4 [| for row in history.Rows -> angle row["l1_dot"] - angle row["l_dot"] |] (history.Column "dtheta0")

[<Check(15)>]
let ``full order solves the action's strut equations for any order of the vertices, and not its diagonals'``
    (change: Fraction)
    (lighter: bool)
    (apex: Fraction)
    =
    let change = change.Between(0.05, 1.0) * (if lighter then -1.0 else 1.0)

    let moment =
        Assumptions.reordered (PerturbedScenario(Perturbation = change, Order = Order.Full)) (apex.Of [ 0..4 ])

    Assert.InRange(moment.Strut, 0.0, 1e-6)
    Assert.True(moment.Diagonal.Value > 1e-3)

[<Theory>]
[<InlineData(0.1, false, false)>]
[<InlineData(0.1, true, true)>]
[<InlineData(-1.0, false, true)>]
let ``first order warns where δl rivals l`` (change: float, whole: bool, warns: bool) =
    let history =
        get (
            Model.Solve(
                PerturbedScenario(Perturbation = change, Until = (if whole then Until.BigBang else Until.NullStruts))
            )
        )

    Assert.Equal(warns, history.Warnings |> Seq.exists (fun warning -> warning.Code = "first-order-invalid"))
