module Regge.Properties.GeneralProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Universes.General

let general (lattice: Lattice) (masses: GeneralMasses list) (lambda: float) =
    GeneralScenario(Mesh = Mesh.OfLattice lattice, Masses = masses, Lambda = lambda, Samples = 7)

let agreesWithRegular (regular: RegularScenario) (scenario: GeneralScenario) =
    regular.Samples <- scenario.Samples
    let expected, actual = get (Model.Solve regular), get (Model.Solve scenario)
    Assert.Equal((expected.Kind, expected.EndReason), (actual.Kind, actual.EndReason))

    for column, same in
        [
            "t", "t"
            "hubble", "hubble"
            "volume", "volume"
            "volume_dot", "volume_dot"
            "l", "l_min"
            "l", "l_max"
        ] do
        sameColumn 1e-9 (expected.Column column) (actual.Column same)

[<Check(20)>]
let ``equal masses at the cells give the regular model`` (which: Fraction) (size: Fraction) (lambda: Fraction) =
    let lattice, mass = which.Of tetrahedral, 10.0 ** size.Between(-6.0, 12.0)
    let lambda = lambda.Between(-5.0, 2.2) / (mass * mass)

    agreesWithRegular
        (RegularScenario(Lattice = lattice, Masses = [ at Place.Cells mass ], Lambda = lambda))
        (general lattice [ everywhere Sites.Cells mass ] lambda)

[<Check(10)>]
let ``vacuum with Λ gives the regular model, round the maximum of H`` (which: Fraction) (size: Fraction) =
    let lattice, lambda = which.Of tetrahedral, 10.0 ** size.Between(-10.0, 10.0)
    agreesWithRegular (RegularScenario(Lattice = lattice, Masses = [], Lambda = lambda)) (general lattice [] lambda)

[<Theory>]
[<InlineData("5-cell", 0.0)>]
[<InlineData("5-cell", -80.0)>]
[<InlineData("5-cell", 1.0)>]
[<InlineData("16-cell", 0.0)>]
[<InlineData("600-cell", 0.0)>]
let ``equal masses on the vertices end where the regular model does`` (name: string, lambda: float) =
    let lattice = Lattice.Named name

    let expected =
        get (Model.Solve(RegularScenario(Lattice = lattice, Masses = [ at Place.Vertices 1.0 ], Lambda = lambda)))

    let actual = get (Model.Solve(general lattice [ everywhere Sites.Vertices 1.0 ] lambda))
    Assert.Equal((expected.Kind, expected.EndReason), (actual.Kind, actual.EndReason))
    close 1e-8 expected.End["l"] actual.End["l_max"]
    close 1e-8 expected.End["hubble"] actual.End["hubble"]

    // Here t is the masses' own time, which runs slower by their Lorentz factor.
    close 1e-6 (expected.End["volume_dot"] / sqrt (1.0 - 0.375 * pown expected.End["l_dot"] 2)) actual.End["volume_dot"]

[<Fact>]
let ``max_length cuts a recollapsing universe as it does in the regular model`` () =
    let scenario = general tetrahedral[1] [ everywhere Sites.Cells 1.0 ] 0.0
    scenario.MaxLength <- 0.6
    agreesWithRegular (RegularScenario(Lattice = tetrahedral[1], MaxLength = 0.6)) scenario

[<Check(20)>]
let ``the 5-cell gives the perturbed model at time symmetry`` (change: Fraction) (cell: Fraction) =
    let change, changed = change.Between(-1.0, 1.0), cell.Of [ 0..4 ]

    let masses =
        GeneralMasses.Table(
            Sites.Cells,
            [| 0..4 |],
            Array.init 5 (fun i -> if i = changed then 0.2 * (1.0 + change) else 0.2)
        )

    let actual = (get (Model.Solve(general Lattice.All[0] [ masses ] 0.0))).TimeSymmetry
    let expected = (get (Model.Solve(PerturbedScenario(Perturbation = change, Order = Order.Full)))).TimeSymmetry

    sameColumn
        1e-9
        [| min expected["l0"] expected["l1"]; max expected["l0"] expected["l1"]; expected["volume"] |]
        [| actual["l_min"]; actual["l_max"]; actual["volume"] |]

/// Keeps what a solve reports.
type Recorder() =
    member val Slices = Map.empty<int, float[]> with get, set
    member val Checkpoints = ResizeArray<byte[]>()

    interface ISliceObserver with
        member _.OnMesh _ = ()
        member this.OnSlice(row, _, phi) = this.Slices <- this.Slices.Add(row, phi.ToArray())
        member this.OnCheckpoint save = this.Checkpoints.Add(save.Invoke())

let record (scenario: GeneralScenario) =
    let recorder = Recorder()
    get (Model.Solve(scenario, SolveOptions(Observer = recorder))), recorder

[<Check(12)>]
let ``renumbering the vertices or the cells changes nothing`` (seed: Fraction) (which: Fraction) =
    let random, mesh = seed.Stream, Mesh.OfLattice(which.Of tetrahedral)
    let cells = mesh.Cells.ToArray() |> Array.chunkBySize 4

    let cellMass, vertexMass =
        Array.init cells.Length (fun _ -> 1.0 + random.NextDouble() / 2.0),
        Array.init mesh.VertexCount (fun _ -> 0.05 * random.NextDouble())

    let solve (label: int[]) (order: int[]) =
        let renumbered = order |> Array.collect (fun cell -> shuffled random (Array.map (Array.get label) cells[cell]))

        let onCells =
            GeneralMasses.Table(Sites.Cells, [| 0 .. cells.Length - 1 |], Array.map (Array.get cellMass) order)

        record (
            GeneralScenario(
                Mesh = get (Mesh.Create renumbered),
                Masses = [ onCells; GeneralMasses.Table(Sites.Vertices, label, vertexMass) ],
                Samples = 5
            )
        )

    let vertices, order = [| 0 .. mesh.VertexCount - 1 |], [| 0 .. cells.Length - 1 |]
    let label = shuffled random vertices
    let (expected, before), (actual, after) = solve vertices order, solve label (shuffled random order)

    expected.Columns
    |> Seq.iter (fun column -> sameColumn 1e-8 (expected.Column column) (actual.Column column))

    Array.iter2 (near 1e-8) before.Slices[0] (Array.map (Array.get after.Slices[0]) label)

[<Check(30)>]
let ``the Jacobian and the other derivatives agree with differences``
    (seed: Fraction)
    (rate: Fraction)
    (lambda: Fraction)
    =
    let random = seed.Stream

    let scenario =
        general
            tetrahedral[1]
            [ uneven random Sites.Cells 192 1.0; uneven random Sites.Vertices 48 0.3 ]
            (lambda.Between(-3.0, 3.0))

    scenario.Subdivide <- 2
    let equations = (get (Problem.Create(scenario, CancellationToken.None))).Newton.Equations
    let any size = Array.init equations.Order (fun _ -> size * (random.NextDouble() - 0.5))

    // On this mesh the first strut turns null near H² = 3.
    let phi, along, s, step = any 0.1, any 2.0, rate.Between(0.0, 2.0), 1e-5

    let at (x: float) (y: float) =
        let summary = equations.Evaluate(1.0, Array.map2 (fun p d -> p + x * d) phi along, s + y, true)
        Array.append equations.Residual [| summary.Volume |]

    let difference x y = Array.map2 (fun a b -> (a - b) / (2.0 * step)) (at x y) (at -x -y)
    let byPhi, byHubbleSquared = difference step 0.0, difference 0.0 step
    at 0.0 0.0 |> ignore
    let volumeSlope = Array.map2 (*) equations.VolumeSlope along |> Array.sum

    sameColumn
        1e-7
        byPhi
        (Array.append (Array.init equations.Order (fun v -> equations.Jacobian.Row(v, along))) [| volumeSlope |])

    sameColumn 1e-7 byHubbleSquared (Array.append equations.ByHubbleSquared [| 0.0 |])

let lumpy (seed: Fraction) (lambda: float) =
    let random = seed.Stream
    general tetrahedral[1] [ uneven random Sites.Cells 16 1.0; uneven random Sites.Vertices 8 0.1 ] lambda

[<Check(5)>]
[<Trait("Category", "Slow")>]
let ``any masses solve the action's strut equations`` (seed: Fraction) (lambda: Fraction) =
    Assert.InRange((get (Model.Audit(lumpy seed (lambda.Between(-2.0, 2.0))))).Strut, 0.0, 1e-6)

[<Check(10)>]
let ``times do not depend on the number of rows`` (seed: Fraction) =
    let few, many = lumpy seed 0.5, lumpy seed 0.5
    many.Samples <- 61
    let coarse, fine = get (Model.Solve few), get (Model.Solve many)

    for column in coarse.Columns do
        sameColumn 1e-10 (coarse.Column column) (fine.Column column |> Array.chunkBySize 10 |> Array.map Array.head)

[<Check(20)>]
let ``a run resumed from any checkpoint is the same, bit for bit`` (seed: Fraction) (moment: Fraction) =
    let scenario = lumpy seed 0.0
    scenario.Subdivide <- seed.Of [ 1; 3 ]
    scenario.Masses <- [ GeneralMasses.Dust 1.0; uneven seed.Stream Sites.Cells 16 0.02 ]
    let whole, recorder = record scenario
    let options = SolveOptions(Resume = moment.Of recorder.Checkpoints)
    let resumed = get (Model.Solve(scenario, options))

    whole.Columns
    |> Seq.iter (fun column -> Assert.Equal<float>(whole.Column column, resumed.Column column))

    scenario.Lambda <- 0.1

    Assert.True(
        match Model.Solve(scenario, options) with
        | Error(SolveError.BadInput("resume", _)) -> true
        | _ -> false
    )

[<Check(150)>]
let ``mild masses give a history, and any others a history or a reason``
    (seed: Fraction)
    (lambda: Fraction)
    (fine: bool)
    =
    let random = seed.Stream

    let mass () = 0.3 * pown (random.NextDouble()) 2
    let dust, onCell, onVertex, lambda = 0.1 + random.NextDouble(), mass (), mass (), lambda.Between(-5.0, 3.0)
    let heavy sites mass = GeneralMasses.Only(sites, [| random.Next 5 |], Amount.Total mass)
    let masses = [ GeneralMasses.Dust dust; heavy Sites.Cells onCell; heavy Sites.Vertices onVertex ]
    let scenario = general (seed.Of tetrahedral[..1]) masses lambda
    scenario.Subdivide <- if fine then 2 else 1

    // A solution must exist near even dust, if Λ is below the least static value of any of these meshes: FLRW's π²/4M².
    let isMild = onCell + onVertex < 0.15 * dust && lambda * pown (dust + onCell + onVertex) 2 < 2.4

    expecting (if isMild then Some true else None) (Scenario.General scenario) (fun history ->
        Assert.InRange(history.MaxResidual, 0.0, 1e-9)
        Assert.All(Array.pairwise (history.Column "t"), (fun (a, b) -> Assert.True(a < b))))

[<Fact>]
let ``cancelling stops a solve`` () =
    let options = SolveOptions(Cancellation = CancellationToken(canceled = true))

    for scenario in
        [
            Scenario.Regular(RegularScenario())
            Scenario.Perturbed(PerturbedScenario())
            Scenario.General(GeneralScenario())
            Scenario.Evolved(EvolvedScenario())
        ] do
        Assert.ThrowsAny<OperationCanceledException>(fun () -> Model.Solve(scenario, options) |> ignore)
        |> ignore

[<Theory>]
[<InlineData(6.91776, 3.65680081)>]
[<InlineData(6.91777, 3.91415792)>]
[<InlineData(-1e20, 1.04134097e-13)>]
[<InlineData(-1e60, 2.24350111e-40)>]
let ``the history lasts as long as the regular one near the static value and under a huge negative Λ``
    (lambda: float)
    (time: float)
    =
    close 3e-9 time (get (Model.Solve(GeneralScenario(Lambda = lambda)))).End["t"]
    close 3e-9 time (get (Model.Solve(RegularScenario(Lambda = lambda)))).End["t"]

[<Fact>]
let ``a history that rounding makes uncertain says so`` () =
    Assert.Equal("near-static", (get (Model.Solve(GeneralScenario(Lambda = 6.917776)))).Warnings[0].Code)

[<Fact>]
let ``a fine mesh is not mistaken for one near the static value`` () =
    let scenario =
        GeneralScenario(
            Mesh = Mesh.OfLattice(Lattice.Named "600-cell"),
            Subdivide = 3,
            Masses = [ GeneralMasses.Dust 1.0 ]
        )

    let problem = get (Problem.Create(scenario, CancellationToken.None))
    let trajectory: Trajectory = get (General.start problem true)
    Assert.Equal(1.0, trajectory.Stiffness problem.Universe)
