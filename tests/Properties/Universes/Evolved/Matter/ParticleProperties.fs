/// Whole histories of free particles.
module Regge.Properties.ParticleProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Checks
open Regge.Universes.Evolved
open Regge.Properties.Histories
open Regge.Properties.Evolutions

let inCells (masses: GeneralMasses list) = EvolvedScenario(Matter = Matter.Particles, Masses = masses, Samples = 3)

[<Fact>]
let ``flat space at rest stays so with particles as its matter`` () =
    let scenario =
        EvolvedScenario(Box = Box 4, Matter = Matter.Particles, Masses = [], Hubble = 0.0, MaxTime = 0.5, Samples = 3)

    let history = get (Model.Solve scenario)
    Assert.Equal(Ending.MaxTime, history.EndReason)
    close 1e-12 1.0 history.End["volume"]

[<Fact>]
[<Trait("Category", "Slow")>]
let ``the errors against plane dust, linear growth and the paper's model fall at their orders`` () =
    let orders, limit = ParticleChecks.Orders CancellationToken.None, ParticleChecks.PaperLimit CancellationToken.None
    Assert.All([ orders[0]; orders[2]; limit ], (fun errors -> near 0.1 2.0 errors.Order))

    // The ages are truly not of second order here. While a particle stays in its cell, its mass is shared linearly in its displacement. So the
    // mesh misses a term in the square of the wave's amplitude, until it is fine enough for particles to cross cells. The next test has a
    // wave too weak for that term to show.
    near 0.1 1.55 orders[1].Order
    Assert.InRange(orders[1].Errors[2], 0.0, 0.012)
    Assert.InRange(orders[2].Errors[2], 0.0, 6e-3)
    Assert.InRange(abs limit.Errors[2], 0.0, 5e-7)

[<Fact>]
let ``in a weak wave the ages converge at second order`` () =
    let error (cubes: int) = snd (ParticleErrors.plane 0.001 CancellationToken.None cubes)
    near 0.1 2.0 (Math.Log2(error 8 / error 16))

[<Fact>]
let ``without the tide structure grows too fast, and a finer mesh does not help`` () =
    for cubes in [ 8; 12 ] do
        Assert.InRange(ParticleErrors.growth false CancellationToken.None cubes, 0.1, 0.15)

[<Fact>]
let ``the neighbours of a heavier mass fall towards it, and equal masses stay`` () =
    let infall (extra: float) = ParticleChecks.HeavierMass(extra, 0.4, 1.0, CancellationToken.None)
    let equal, unequal = infall 0.0, infall (1.0 / 600.0)
    near 1e-4 0.0 equal.Displacement
    Assert.All(equal.Comparisons, (fun each -> near 1e-4 0.0 each.Error))
    near 1e-3 0.028 unequal.Comparisons[3].Error

    // The centroids of two regular cells are l/√6 apart.
    close 1e-12 (equal.Comparisons[1].ByStruts / sqrt 6.0) equal.Comparisons[3].ByStruts

[<Theory>]
[<InlineData(0.0)>]
[<InlineData(0.4)>]
let ``through collapse no particle is lost, doubled or outside its cell, and the mass is conserved`` (phase: float) =
    let universe = universeOf (crossed 4 0.02 phase 25.0)
    let stepper = Stepper(universe, 1, CancellationToken.None)
    let lists = stepper.Matter.Free.Value

    for time in [ 5.0..5.0..25.0 ] do
        Assert.Equal(None, stepper.AdvanceTo(time, ignore))
        close 1e-14 0.02 (Array.sum stepper.Matter.Mass)

        assertHoused lists universe.Mesh.CellCount

    Assert.Equal(0.0, Array.min stepper.Matter.Mass)
    Assert.True(inOrder lists |> Array.exists (fun particle -> particle.Index > 8))

[<Check(4)>]
let ``the audit finds the particles' terms to be the derivatives of their proper time`` (seed: Fraction) (inBox: bool) =
    let scenario =
        if inBox then
            crossed 4 0.05 seed.Value 6.0
        else
            inCells [ uneven seed.Stream Sites.Cells 600 1.0 ]

    scenario.Lambda <- seed.Between(-0.02, 0.02)
    scenario.MaxTime <- if inBox then 6.0 else 0.3
    let report = get (Model.Audit scenario)
    Assert.InRange(report.Edge.Value, 0.0, 1e-9)
    Assert.All(report.Moments, (fun moment -> Assert.InRange(moment.Path.Value, 1e-17, 1e-9)))

    // A pole's equation is not imposed. Over 24 cases its residual ran from 6·10⁻⁴ to 2.3·10⁻³ in the box, and from 1.1 to 3.6·10⁻⁴ on the 600-cell.
    Assert.InRange(report.Strut, (if inBox then 3e-4 else 5e-5), (if inBox then 4e-3 else 6e-4))

[<Check(3)>]
let ``reordering the cells and their corners changes no history`` (seed: Fraction) =
    let random, mesh = seed.Stream, Mesh.OfLattice tetrahedral[2]
    let masses, order = Array.init 600 (fun _ -> pown (random.NextDouble()) 3 / 150.0), shuffled random [| 0..599 |]
    let cells = order |> Array.collect (fun cell -> mesh.Cells.Slice(4 * cell, 4).ToArray() |> shuffled random)

    let from (mesh: Mesh) (masses: float[]) =
        let scenario = inCells [ GeneralMasses.Table(Sites.Cells, [| 0..599 |], masses) ]
        scenario.Mesh <- mesh
        scenario.MaxTime <- 0.3
        recordFields (Scenario.Evolved scenario)

    let expected, fields = from mesh masses

    let actual, others =
        from (get (Mesh.Create(cells, mesh.Coordinates.ToArray()))) (Array.map (Array.get masses) order)

    for column in [ "volume"; "l_min"; "density_max"; "speed"; "lapse_min" ] do
        sameColumn 1e-9 (expected.Column column) (actual.Column column)

    sameColumn 1e-10 (order |> Array.map (Array.get fields.Slices[2, "particle_age"])) others.Slices[2, "particle_age"]

[<Check(3)>]
let ``particles resumed from any checkpoint are the same, bit for bit`` (moment: Fraction) =
    let scenario = crossed 4 0.05 0.3 6.0
    let whole, recorder = recordFields (Scenario.Evolved scenario)
    let again = FieldRecorder()
    let checkpoint = moment.Of(Seq.take (recorder.Checkpoints.Count - 1) recorder.Checkpoints)
    let resumed = get (Model.Solve(scenario, SolveOptions(Resume = checkpoint, FieldObserver = again)))
    Assert.All(whole.Columns, (fun column -> Assert.Equal<float>(whole.Column column, resumed.Column column)))

    Assert.All(
        whole.Layout.Fields,
        (fun field -> Assert.Equal<float>(recorder.Slices[2, field.Name], again.Slices[2, field.Name]))
    )

[<Fact>]
let ``a lump that nears a black hole ends the history at its last good slice`` () =
    let history = solve (crossed 6 1.0 0.0 60.0)
    Assert.Equal(Ending.NoLapse, history.EndReason)
    Assert.Contains("the lapse at vertex 0, at (0, 0, 0) in the box falls to 0.4", history.Warnings[0].Message)
    Assert.InRange(history.End["lapse_min"], 0.5, 0.7)

    Assert.Contains("low-lapse", codes history)
    Assert.Contains("cell-sized-lumps", codes history)

[<Fact>]
let ``where no lapse keeps the expansion even, the history says so`` () =
    let scenario = inCells []
    scenario.Lambda <- 1.0
    scenario.MaxTime <- 1.0
    let history = solve scenario
    Assert.Equal(Ending.NoLapse, history.EndReason)
    Assert.Contains("no lapse keeps the expansion even", history.Warnings[0].Message)

[<Fact>]
let ``long slabs, uneven cells and the chequerboard get their warnings`` () =
    let even (lambda: float) (time: float) =
        EvolvedScenario(
            Box = Box 4,
            Matter = Matter.Particles,
            Masses = dust 1e-4 [],
            Lambda = lambda,
            MaxTime = time,
            Samples = 2
        )

    let long, uneven = even 0.0 0.5, inCells [ GeneralMasses.Dust 1.0 ]
    long.Step <- 0.005
    uneven.Subdivide <- 2
    uneven.MaxTime <- 0.01
    Assert.Equal<string>([ "long-slab" ], codes (solve long))
    Assert.Equal<string>([ "uneven-cells" ], codes (solve uneven))
    Assert.Equal<string>([ "chequerboard" ], codes (solve (even 2.1 2.5)))
    Assert.Empty(codes (solve (even 2.1 0.5)))

[<Fact>]
let ``dust that shears its mesh is pointed to particles`` () =
    let scenario = crossed 4 0.05 0.3 30.0
    scenario.Matter <- Matter.Vertices
    Assert.Contains("use matter: particles", warningOf "sheared" (solve scenario))
