module Regge.Properties.EvolvedProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Checks
open Regge.Properties.Histories

[<Fact>]
let ``the errors against five exact solutions, and against the paper's model, are of second order`` () =
    let limit = EvolutionChecks.PaperLimit CancellationToken.None

    Assert.All(
        Seq.append (EvolutionChecks.Orders CancellationToken.None) [ limit ],
        (fun errors -> near 0.15 2.0 errors.Order)
    )

    Assert.InRange(abs limit.Errors[2], 0.0, 7e-6)

[<Fact>]
let ``plane dust has the volume that an independent solution gives`` () =
    close
        1e-9
        51.22877621
        (ExactSolutions.planeDust (fun x -> 4.0 * Math.PI * (1.0 + 0.2 * Double.CosPi(2.0 * x))) 2.0 2.0)

[<Fact>]
let ``the strut equations alone get the volume right, and the shortest edge 1.4 per cent wrong`` () =
    let compared = EvolutionChecks.HeavierMass(0.004, 0.4, CancellationToken.None)
    near 1e-4 0.0 compared[0].Error
    near 1e-3 0.014 compared[1].Error

[<Check(10)>]
let ``at H = 0 the first slice is the general model's, in a box too`` (seed: Fraction) (inBox: bool) =
    let box, masses =
        if inBox then
            Box 4,
            [
                GeneralMasses.ModulatedDust(1.0, [ Mode(1, 0, 1, 0.3, seed.Value) ])
                GeneralMasses.Balls(Centres.Points [ [| 0.9; seed.Value; 0.0 |] ], 0.4, Amount.Total 0.1)
            ]
        else
            Unchecked.defaultof<Box>, [ uneven seed.Stream Sites.Cells 600 1.0 ]

    let general =
        GeneralScenario(
            Mesh = Mesh.OfLattice tetrahedral[2],
            Box = box,
            Masses = masses,
            Lambda = -2.0,
            Until = Until.TimeSymmetry
        )

    let expected = (get (Model.Solve general)).Start

    let actual =
        (solve (EvolvedScenario(Box = box, Masses = masses, Lambda = -2.0, Hubble = 0.0, MaxTime = 0.01, Samples = 2)))
            .TimeSymmetry

    Assert.All([ "volume"; "l_min"; "l_max" ], (fun column -> close 1e-10 expected[column] actual[column]))

[<Fact>]
let ``a ball wraps round the box`` () =
    let masses (centre: float) =
        let balls = GeneralMasses.Balls(Centres.Points [ [| centre; centre; centre |] ], 0.3, Amount.Total 0.1)

        let scenario =
            EvolvedScenario(Box = Box 8, Masses = [ balls; GeneralMasses.Dust 1.0 ], MaxTime = 0.01, Samples = 2)

        (snd (recordFields (Scenario.Evolved scenario))).Mesh.Value.VertexMass.ToArray()

    let inMiddle, atCorner = masses 0.5, masses -1.0

    Assert.Equal(
        (2 * ((4 * 8 + 4) * 8 + 4), 0),
        (Array.IndexOf(inMiddle, Array.max inMiddle), Array.IndexOf(atCorner, Array.max atCorner))
    )

    sameColumn 1e-13 (Array.sort inMiddle) (Array.sort atCorner)

[<Fact>]
let ``rates, densities and backreaction are Bianchi I's`` () =
    let h = [| 0.05; 0.1; 0.2 |]

    let history =
        solve (EvolvedScenario(Box = Box(16, 4, 4), Start = Start.Rates(h[0], h[1], h[2]), MaxTime = 0.1, Samples = 2))

    let pairs = h[0] * h[1] + h[1] * h[2] + h[2] * h[0]
    close 1e-4 (Array.sum h / 3.0) history.Start["hubble"]
    close 1e-3 (2.0 * pairs - 2.0 / 3.0 * pown (Array.sum h) 2) history.Start["backreaction"]
    close 1e-3 (pairs / (8.0 * Math.PI) / 16.0) history.Diagnostics["total_mass"]
    near 1e-4 1.0 history.End["density_max"]
    near 1e-12 (sqrt 0.15) history.Start["margin"]

[<Check(5)>]
let ``a table of a start's edges, in any order, gives the same history`` (seed: Fraction) =
    let rates, mesh = [| 0.1; 0.2; 0.25 |], Mesh.OfLayer(Layer(Box 4))
    let order = shuffled seed.Stream [| 0 .. mesh.EdgeCount - 1 |]
    let ends side = order |> Array.map (fun e -> mesh.Edges.Span[2 * e + (side + e) % 2])

    let rate e =
        List.sumBy (fun axis -> rates[axis] * pown (Boxes.edgeVector (Box 4) e axis) 2) [ 0..2 ]
        / mesh.Lengths[e]

    let from start = solve (EvolvedScenario(Box = Box 4, Start = start, MaxTime = 0.5, Samples = 3))
    let expected = from (Start.Rates(rates[0], rates[1], rates[2]))
    let actual = from (Start.Edges(ends 0, ends 1, Array.map (Array.get mesh.Lengths) order, Array.map rate order))

    Assert.All(
        [ "volume"; "l_min"; "l_max"; "density_max" ],
        (fun column -> sameColumn 1e-10 (expected.Column column) (actual.Column column))
    )

/// Past the margin's limit the moves still solve, so only the margin keeps these rows right.
[<Check(10)>]
let ``a sheared box ends at its last good slice, and that slice is right`` (rows: Fraction) (given: bool) =
    let scenario = EvolvedScenario(Box = Box 4, Start = kasner, MaxTime = 6.0, Samples = rows.Of [ 2..12 ])
    scenario.Step <- if given then Nullable 0.05 else Nullable()
    let history = solve scenario
    Assert.Equal((Ending.Sheared, [ "sheared" ]), (history.EndReason, codes history))
    Assert.InRange(history.End["margin"], 0.01, 0.02)

    for row in history.Rows do
        close 1e-3 (ExactSolutions.kasner [| -0.0625; 0.09375; 0.1875 |] 2 row["t"] / 4.0) row["l_max"]

[<Check(6)>]
let ``the equal 600-cell ends at the paper's fold, with a slice for each row`` (rows: Fraction) =
    let history, slices =
        recordFields (Scenario.Evolved(EvolvedScenario(Masses = equal600, Samples = rows.Of [ 2..9 ])))

    Assert.Equal((Ending.NoMove, Ending.NoMove), (history.StartReason, history.EndReason))
    near 0.002 0.5579 history.End["t"]
    Assert.Contains("rival the Hubble length", history.Warnings[0].Message)
    let last = history.Rows.Count - 1

    for row in 0..last do
        let field name index = slices.Slices[history.SkippedRows + index, name]
        Assert.Equal(history.Rows[row].["l_max"], Array.max (field "length" row))
        Assert.Equal<float>(field "momentum" row, field "momentum" (last - row) |> Array.map (fun p -> 0.0 - p))

/// This mesh is not Delaunay from the start, so its margin can give no warning.
[<Fact>]
[<Trait("Category", "Slow")>]
let ``without a margin, only slices that half the step confirms are kept`` () =
    let masses =
        [
            GeneralMasses.Dust 1.0
            GeneralMasses.Balls(Centres.Points [ [| 1.0; 0.0; 0.0; 0.0 |] ], 1.0, Amount.Total 0.1)
        ]

    let from (step: float) (time: float) =
        solve (
            EvolvedScenario(
                Mesh = Mesh.OfLattice tetrahedral[1],
                Subdivide = 4,
                Masses = masses,
                Hubble = 3.0,
                Step = step,
                MaxTime = time,
                Samples = 2
            )
        )

    let history = from 0.02 1.0
    Assert.True(history.Start["margin"] < 0.0)
    Assert.Contains("half the step confirms", history.Warnings[0].Message)
    let finer = from 0.01 history.End["t"]
    Assert.Equal(Ending.MaxTime, finer.EndReason)

    Assert.All(
        [ "volume"; "l_min"; "l_max"; "density_max" ],
        (fun column -> close 0.011 finer.End[column] history.End[column])
    )

[<Theory>]
[<InlineData("lambda", "Use shift: normal")>]
[<InlineData("heavy", "vertex 0 has no solution. The density there")>]
[<InlineData("step", "unstable")>]
let ``a move with no solution is explained`` (cause: string, words: string) =
    let wavy mass = [ GeneralMasses.ModulatedDust(mass, [ Mode(1, 0, 0, 0.1, 0.0) ]) ]

    let history =
        match cause with
        | "lambda" ->
            EvolvedScenario(
                Box = Box(8, 4, 4),
                Lambda = 2.9,
                Masses = wavy 0.00025,
                MaxTime = 3.0,
                Shift = Shift.Geodesic
            )
        | "heavy" ->
            EvolvedScenario(Masses = GeneralMasses.Only(Sites.Vertices, [| 0 |], Amount.Total 0.04) :: equal600)
        | _ -> EvolvedScenario(Box = Box 4, Masses = wavy 0.1, Step = 1.0, MaxTime = 2.0, Samples = 2)
        |> solve

    Assert.Equal(Ending.NoMove, history.EndReason)
    Assert.Contains(words, history.Warnings[0].Message)
    Assert.Equal(Array.max (history.Column "mass_error") > 0.01, List.contains "mass-error" (codes history))

[<Fact>]
let ``by default a history lasts until FLRW has grown tenfold or collapsed`` () =
    let scenario = EvolvedScenario(Box = Box 4, Samples = 2)
    let flat = solve scenario
    close 1e-9 (2.0 / 3.0 * (sqrt 1000.0 - 1.0)) flat.End["t"]
    let flrw = Model.Counterparts(scenario, flat)[0]
    Assert.All(flrw.Rows, (fun row -> close 1e-9 (ExactSolutions.flatDust 1.0 1.0 0.0 row["t"]) row["volume"]))
    close 1e-9 (2.0 / 3.0) (solve (EvolvedScenario(Mesh = Mesh.OfLattice tetrahedral[0], Samples = 2))).End["t"]

[<Check(12)>]
let ``an evolution resumed from any checkpoint is the same, bit for bit`` (which: Fraction) (moment: Fraction) =
    let scenario =
        which.Of
            [
                EvolvedScenario(Box = Box 4, Start = kasner, MaxTime = 4.0, Samples = 4)
                EvolvedScenario(Masses = equal600, Samples = 4)
            ]

    let whole, recorder = recordFields (Scenario.Evolved scenario)
    let options = SolveOptions(Resume = moment.Of recorder.Checkpoints)
    let resumed = get (Model.Solve(scenario, options))
    Assert.All(whole.Columns, (fun column -> Assert.Equal<float>(whole.Column column, resumed.Column column)))
    Assert.Equal((whole.MaxResidual, whole.Warnings[0].Message), (resumed.MaxResidual, resumed.Warnings[0].Message))
    scenario.Lambda <- 1e-3
    Assert.True((Model.Solve(scenario, options)).IsError)
