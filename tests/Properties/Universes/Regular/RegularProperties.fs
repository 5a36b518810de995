module Regge.Properties.RegularProperties

open System
open Xunit
open Regge
open Regge.Checks

[<Check(300)>]
let ``θ stays between its bounds on every lattice`` (any: AnyRegular) =
    let scenario = any.Scenario 1.0
    let lattice = scenario.Lattice

    // At null struts a vertex's cone is Euclidean, so θ is the angle of the regular q-gon.
    let least = if any.Whole then 0.0 else Math.PI * (1.0 - 2.0 / float lattice.Q)

    whenSolvable scenario (fun history ->
        Assert.All(
            history.Column "theta",
            (fun theta -> Assert.InRange(theta, least - 1e-13, lattice.DihedralAngle + 1e-15))
        )

        if history.StartReason = Ending.NullStruts then
            near 1e-13 least history.Start["theta"])

[<Check(300)>]
let ``the rows solve the constraint, and l_dot is the rate of l`` (any: AnyRegular) =
    let scenario = any.Scenario 1.0
    scenario.Samples <- 201

    whenSolvable scenario (fun history ->
        let t, l, rate = history.Column "t", history.Column "l", history.Column "l_dot"
        Assert.InRange(history.MaxResidual, 0.0, 1e-7)

        // By the mean value theorem, with room for one extremum of the rate inside a step.
        for i in 0..199 do
            let slack = 0.02 * Array.max (Array.map abs rate)

            Assert.InRange(
                (l[i + 1] - l[i]) / (t[i + 1] - t[i]),
                min rate[i] rate[i + 1] - slack,
                max rate[i] rate[i + 1] + slack
            ))

[<Check(200)>]
let ``a history is symmetric about time symmetry`` (any: AnyRegular) =
    whenSolvable (any.Scenario 1.0) (fun history ->
        Assert.Equal(history.Kind = HistoryKind.Expanding, isNull (box history.TimeSymmetry))

        if history.Kind <> HistoryKind.Expanding then
            Assert.Equal<float>(history.Column "l", Array.rev (history.Column "l"))

            Assert.Equal<float>(
                history.Column "l_dot",
                Array.rev (history.Column "l_dot") |> Array.map (fun x -> 0.0 - x)
            )

            Assert.Equal<float>(history.TimeSymmetry.Values, history.Rows[10].Values)
            Assert.Equal(history.Kind = HistoryKind.Bouncing, history.End["l"] > history.TimeSymmetry["l"]))

[<Check(300)>]
let ``scaling the mass scales the history`` (any: AnyRegular) (size: Fraction) =
    let scale = 10.0 ** size.Between(-6.0, 12.0)

    whenSolvable (any.Scenario 1.0) (fun history ->
        let scaled = get (Model.Solve(any.Scenario scale))

        Assert.Equal(
            (history.Kind, history.StartReason, history.EndReason),
            (scaled.Kind, scaled.StartReason, scaled.EndReason)
        )

        for column, power in [ "t", 1; "l", 1; "l_dot", 0; "theta", 0; "hubble", -1; "volume", 3; "volume_dot", 2 ] do
            sameColumn 1e-10 (history.Column column |> Array.map ((*) (pown scale power))) (scaled.Column column))

[<Check(200)>]
let ``the region of convergence is v < ρ₁`` (which: Fraction) (inside: bool) (depth: Fraction) =
    let lattice = which.Of closedLattices
    let limit = if inside then 0.0 else lattice.VertexDistance
    let v = lattice.EdgeDistance + (limit - lattice.EdgeDistance) * 10.0 ** depth.Between(-9.0, 0.0)

    let history =
        get (
            Model.Solve(
                RegularScenario(
                    Lattice = lattice,
                    Masses = [ at (Place.Distance v) 1.0 ],
                    Until = Until.BigBang,
                    Samples = 5
                )
            )
        )

    Assert.Equal(inside, history.End["l"] = 0.0 && history.EndReason = Ending.BigBang)
    Assert.Equal(inside, history.Warnings.Count = 0)

[<Check(20)>]
let ``an empty open lattice is flat`` (which: Fraction) (size: Fraction) =
    let lattice, cap = which.Of(Lattice.All |> Seq.filter _.Curvature.IsOpen), size.Between(0.1, 100.0)
    let history = get (Model.Solve(RegularScenario(Lattice = lattice, Masses = [], MaxLength = cap, Samples = 9)))

    Assert.Equal(
        (Ending.BigBang, Ending.MaxLength, 0.0, cap),
        (history.StartReason, history.EndReason, history.Start["l"], history.End["l"])
    )

    for row in history.Rows do
        near 1e-14 (2.0 * Math.PI) (float lattice.R * row["theta"])
        close 1e-13 (row["l_dot"] * row["t"]) row["l"]

[<Check(25)>]
let ``the closed forms solve the action's strut equations``
    (which: Fraction)
    (mass: Fraction)
    (lambda: Fraction)
    (seed: Fraction)
    =
    let random = seed.Stream
    let raw = Array.init 4 (fun _ -> pown (random.NextDouble()) 2)
    let b = raw |> Array.map (fun w -> w / Array.sum raw)

    let masses =
        [
            at (Place.Barycentric(b[0], b[1], b[2], b[3])) (mass.Between(0.1, 1.0))
            at (seed.Of [ Place.Cells; Place.Faces; Place.Edges ]) 0.3
        ]

    let scenario =
        RegularScenario(Lattice = which.Of tetrahedral, Masses = masses, Lambda = lambda.Between(-2.0, 1.0))

    let duration, length = get (Audit.regularHistory scenario)
    let order = shuffled random [| 0 .. int scenario.Lattice.Vertices - 1 |]
    let probes = (Audit.regularProbes scenario (Array.get order))[..1]
    Assert.InRange((Audit.measure probes (Moments.regular length duration (0.6 * duration))).Strut, 0.0, 1e-6)

[<Fact>]
let ``the audit catches a wrong acceleration and a wrong mass`` () =
    let right, hasty, heavy =
        Assumptions.withPlantedError 1.0 1.0,
        Assumptions.withPlantedError 1.01 1.0,
        Assumptions.withPlantedError 1.0 1.01

    Assert.InRange(List.max [ right.Strut; right.Edge.Value; right.Diagonal.Value; hasty.Strut ], 0.0, 1e-6)
    Assert.InRange(hasty.Edge.Value, 1e-3, 1e-2)
    close 1e-3 (2.0 * hasty.Edge.Value) (Assumptions.withPlantedError 1.02 1.0).Edge.Value
    close 0.02 5e-3 heavy.Strut

[<Theory>]
[<InlineData(400.0)>]
[<InlineData(10.0)>]
let ``a lattice that nears the speed of light still solves its constraint`` (cap: float) =
    let masses = [ at Place.Cells 0.025; at (Place.Distance 0.28) 0.02; at Place.Vertices 1.0 ]
    Assert.InRange((get (Model.Solve(RegularScenario(Masses = masses, MaxLength = cap)))).MaxResidual, 0.0, 1e-9)

[<Check(100)>]
let ``FLRW's rows obey Friedmann's equation, with the lattice's mass and Λ`` (any: AnyRegular) =
    let scenario = any.Scenario 1.0

    whenSolvable scenario (fun history ->
        let dust = Model.Counterparts(scenario, history)[0]
        let mass = scenario.Masses |> Seq.sumBy (Universes.Regular.Regular.total scenario.Lattice)

        let k =
            match scenario.Lattice.Curvature with
            | Curvature.Closed -> 1.0
            | Curvature.Flat -> 0.0
            | Curvature.Open -> -1.0

        for row in dust.Rows |> Seq.filter (fun row -> row["a"] > 0.0) do
            let terms =
                [|
                    pown (row["volume_dot"] / row["volume"] / 3.0) 2
                    -8.0 * Math.PI * mass / row["volume"] / 3.0
                    -scenario.Lambda / 3.0
                    k / pown row["a"] 2
                |]

            near 1e-8 0.0 (Rows.residual terms))

[<Fact>]
let ``closed FLRW of mass 1 lives for 4/3`` () =
    let scenario = RegularScenario()
    let times = (Model.Counterparts(scenario, get (Model.Solve scenario))).[0].Column "t"
    close 1e-12 (4.0 / 3.0) (Array.last times - times[0])

/// When Λ outweighs the curvature, l is all but fixed by 8πM = |Λ| V l³, and falls by a part A(w) l/(3 · 8πM) of itself.
[<Check(20)>]
let ``a huge negative Λ gives the limiting lifetime`` (size: Fraction) =
    let lattice, lambda = Lattice.Named "4-3-4", -(10.0 ** size.Between(40.0, 60.0))
    let history = get (Model.Solve(RegularScenario(Lattice = lattice, Lambda = lambda, Samples = 3)))
    let l = Math.Cbrt(8.0 * Math.PI / -lambda)

    // dA/dw with A = 3 (2π − 8 atan q)/q and q² = 1 − w/2; dt = 2 |dl/dw| d√w.
    let slope (speed: float) =
        let q = sqrt (1.0 - speed * speed / 2.0)
        3.0 * (8.0 * q / (1.0 + q * q) + 2.0 * Math.PI - 8.0 * atan q) / (4.0 * pown q 3)

    let integral = MathNet.Numerics.Integration.GaussLegendreRule.Integrate(slope, 0.0, sqrt (4.0 / 3.0), 64)
    close 1e-11 (2.0 * l * l / (24.0 * Math.PI) * integral) history.End["t"]

[<Check(8)>]
[<Trait("Category", "Slow")>]
let ``the audit finds that every equation holds on a regular lattice`` (any: AnyRegular) (lattice: Fraction) =
    let scenario = { any with Lattice = Fraction(lattice.Of [ 0; 200_000 ]); Whole = false }.Scenario 1.0
    Assert.True scenario.Lattice.IsTetrahedral

    if hasSolution scenario = Some true then
        let report = get (Model.Audit scenario)

        for moment in report.Moments do
            Assert.Equal(Nullable true, report.Holds(moment.Edge, moment.EdgeError))
            Assert.Equal(Nullable true, report.Holds(moment.Diagonal, moment.DiagonalError))

[<Fact>]
let ``an extrapolation that noise spoils knows its error`` () =
    let at (noise: float) (i: int) = 0.5 + exp (40.0 * Extrapolation.steps[i]) + noise * pown -2.0 i, 3.0
    let clean, noisy = Extrapolation.ratio (at 0.0), Extrapolation.ratio (at 1e-3)
    near clean.Error 0.5 clean.Value
    near noisy.Error 0.5 noisy.Value
    Assert.InRange(noisy.Error, 10.0 * clean.Error, 0.1)
