/// Light in an evolved box.
module Regge.Properties.SkyProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Checks
open Regge.Numerics
open Regge.Properties.Histories

/// Dust of the critical density in a box of 4³ cubes.
let seenIn (matter: Matter) (hubble: float) (modes: Mode list) (time: float) (observer: BoxObserver) =
    let masses = dust (3.0 * hubble * hubble / (8.0 * Math.PI)) modes

    EvolvedScenario(
        Box = Box 4,
        Matter = matter,
        Masses = masses,
        Hubble = hubble,
        MaxTime = time,
        Samples = 2,
        Observer = observer
    )

let rowsOf (history: History) = [| for row in history.BoxSky.Rows -> Seq.toArray row.Values |]

/// The order is truly 3/2. Each hinge that a ray passes bends it by (H l)², one way or the other, and it passes 1/l of them at random.
[<Fact>]
[<Trait("Category", "Slow")>]
let ``the distances tend to those of Einstein-de Sitter, of a universe with Lambda and of plane dust`` () =
    for errors in SkyChecks.Orders CancellationToken.None do
        near 0.12 1.5 errors.Order
        Assert.InRange(errors.Errors[2], 0.0, 0.008)

[<Theory>]
[<InlineData(8)>]
[<InlineData(24)>]
let ``the error of the mean distance, and that of each ray's redshift, are of second order`` (cubes: int) =
    let observer = BoxObserver(Position = [| 0.31; 0.42; 0.17 |], Nside = 4, Redshifts = [| 0.5 |], Beam = 0.3)
    let scenario, squared = seenIn Matter.Particles 2.0 [] 0.4 observer, float (cubes * cubes)
    scenario.Box <- Box(cubes, 4, 4)
    scenario.Masses <- dust (1.5 / Math.PI * 16.0 / squared) []
    scenario.Fineness <- float cubes / 8.0
    let sky, lookback = (solve scenario).BoxSky, (0.4 + 1.0 / 3.0) * (1.0 - 1.5 ** -1.5)
    near (0.4 / squared) 0.0 sky.Shells[0].Mean
    near (0.4 / squared) 0.0 (sqrt (sky.Rows |> Seq.averageBy (fun row -> pown (row["lookback"] / lookback - 1.0) 2)))

[<Fact>]
[<Trait("Category", "Slow")>]
let ``the nearby sky does not depend on the rows`` () =
    let distances (redshifts: float[]) =
        let scenario = cosmic 6 (Cosmology(Size = 200.0, StartRedshift = 9.0, Redshifts = redshifts))
        scenario.Observer <- BoxObserver(Nside = 2, Redshifts = [| 0.02; 0.05 |])
        let sky = (solve scenario).BoxSky
        [ for shell in sky.Shells -> shell.Scatter, Array.init 48 (fun ray -> (shell.Residual ray).Value) ]

    for (_, few), (scatter, many) in List.zip (distances [| 0.0 |]) (distances [| 0.0..0.005..0.06 |]) do
        near (0.05 * scatter) 0.0 (sqrt (Array.map2 (-) many few |> Array.averageBy (fun gap -> gap * gap)))

[<Fact>]
let ``a beam does not depend on which others are traced with it`` () =
    let last (directions: Triple[]) =
        let observer =
            BoxObserver(Directions = [| for n in directions -> [| n.X; n.Y; n.Z |] |], Redshifts = [| 0.05 |])

        (Array.last (rowsOf (solve (seenIn Matter.Particles 0.2 [ Mode(1, 0, 0, 0.1, 0.0) ] 1.0 observer))))[1..]

    // These are two batches.
    let all = Optics.Healpix.centres 10
    Assert.Equal<float>(last [| Array.last all |], last all)

[<Fact>]
let ``sources within a cube, a sphere wider than the box and a position in Mpc each have their warning`` () =
    let seen (position: float) (redshifts: float[]) =
        let scenario = cosmic 4 (Cosmology(Size = 300.0, Sigma8 = 0.1, StartRedshift = 3.0, Redshifts = [| 0.0 |]))
        scenario.Observer <- BoxObserver(Position = Array.create 3 position, Nside = 2, Redshifts = redshifts)
        solve scenario

    // A cube is 75 Mpc/h, and these spheres have radii of 60, 90, 134 and 177.
    let doubtful = seen 125.0 [| 0.02; 0.03; 0.045; 0.06 |]
    Assert.Contains("up to z = 0.02 are less than one cube", warningOf "near-sources" doubtful)
    Assert.Contains("By z = 0.06 the sphere", warningOf "box-repeats" doubtful)

    Assert.Contains(
        "wraps round to [0, 0, 0]. If you mean Mpc/h, use position: [0.416667,",
        warningOf "position-wraps" doubtful
    )

    Assert.Empty(codes (seen 0.5 [| 0.03; 0.045 |]))

[<Check(4)>]
let ``in even dust every observer has the smooth universe's distances and times, with either matter``
    (seed: Fraction)
    (isFree: bool)
    =
    let random, matter = seed.Stream, (if isFree then Matter.Particles else Matter.Vertices)

    let observer =
        BoxObserver(
            Position = Array.init 3 (fun _ -> 3.0 * random.NextDouble() - 1.0),
            Nside = 1,
            Redshifts = [| 1.0; 0.3 |]
        )

    let history, age = solve (seenIn matter 0.1 [] 20.0 observer), 20.0 / 3.0 + 20.0
    Assert.Equal(24, Seq.length history.BoxSky.Rows)

    for row in history.BoxSky.Rows do
        let grown = 1.0 + row["z"]
        close 0.01 (3.0 * age * (1.0 - 1.0 / sqrt grown) / grown) row["d_wide"]
        close 0.01 (age * (1.0 - grown ** -1.5)) row["lookback"]

[<Fact>]
let ``rays along the lattice's axes from a vertex are traced like any other`` () =
    let axes = [| [| 1.0; 0.0; 0.0 |]; [| 0.0; -1.0; 1.0 |]; [| 1.0; 1.0; 1.0 |] |]
    let history = solve (seenIn Matter.Particles 0.1 [] 20.0 (BoxObserver(Directions = axes, Redshifts = [| 1.0 |])))
    Assert.Equal(3, history.BoxSky.Shells[0].Count)
    Assert.All([ 0..2 ], (fun ray -> near 0.01 0.0 (history.BoxSky.Shells[0].Residual ray).Value))

[<Fact>]
let ``an astronomer in an even box finds the true H0 and Lambda, and no dipole`` () =
    let scenario = cosmic 4 (Cosmology(Size = 200.0, Sigma8 = 1e-9, StartRedshift = 3.0, Redshifts = [| 0.0 |]))
    scenario.Observer <- BoxObserver(Nside = 2)
    let history = solve scenario
    near 0.1 68.0 history.Diagnostics["hubble_fit"]
    near 0.01 0.69 history.Diagnostics["omega_lambda_fit"]
    near 1e-3 0.0 history.Diagnostics["hubble_dipole"]

    // The integral of 1/H in flat ΛCDM gives 4,585 Mpc/h at z = 1.
    close 3e-3 4585.0 (Seq.last history.BoxSky.Rows).["d_luminosity"]

[<Fact>]
let ``an observer who falls towards a crest finds a lower Hubble rate ahead`` () =
    let observer = BoxObserver(Position = [| 0.25; 0.4; 0.3 |], Nside = 2, Redshifts = [| 0.1 |])
    let scenario = seenIn Matter.Particles 0.2 [ Mode(1, 0, 0, 0.1, 0.0) ] 4.0 observer
    let found = (solve scenario).Diagnostics
    Assert.InRange(found["hubble_dipole_x"], 0.9 * found["hubble_dipole"], found["hubble_dipole"])
    Assert.InRange(found["hubble_dipole"], 5.0 * found["hubble_dipole_error"], 0.5)

[<Check(3)>]
let ``a look back that is resumed from any checkpoint is the same, bit for bit`` (moment: Fraction) (isFree: bool) =
    let matter = if isFree then Matter.Particles else Matter.Vertices
    let scenario = seenIn matter 0.1 [ Mode(1, 0, 1, 0.05, 1.0) ] 20.0 (BoxObserver(Nside = 1))
    let whole, recorder = recordFields (Scenario.Evolved scenario)

    for checkpoint in [ moment.Of recorder.Checkpoints; recorder.Checkpoints[recorder.Checkpoints.Count - 2] ] do
        Assert.Equal<float[]>(rowsOf whole, rowsOf (get (Model.Solve(scenario, SolveOptions(Resume = checkpoint)))))

[<Fact>]
let ``how far an observer looks does not change what is seen nearby`` () =
    let nearby (redshifts: float[]) =
        let observer = BoxObserver(Nside = 1, Redshifts = redshifts, Beam = 0.2)

        rowsOf (solve (seenIn Matter.Vertices 0.02 [ Mode(0, 1, 0, 0.02, 1.0) ] 200.0 observer))
        |> Array.filter (fun row -> row[5] = 0.1)

    Array.iter2 (fun (a: float[]) (b: float[]) -> close 1e-4 a[6] b[6]) (nearby [| 0.1 |]) (nearby [| 0.1; 2.5 |])

[<Fact>]
let ``a redshift before the first slice has no row, and each doubt has its warning`` () =
    let history =
        solve (seenIn Matter.Particles 0.5 [] 2.0 (BoxObserver(Nside = 1, Redshifts = [| 0.7; 5.0 |], Beam = 0.01)))

    Assert.Equal<float>(Array.create 12 0.7, rowsOf history |> Array.map (fun row -> row[5]))
    Assert.Contains("before z = 5", warningOf "before-first-slice" history)
    Assert.Contains("0.01 radians is too narrow", warningOf "narrow-beam" history)
    Assert.Contains("By z = 0.7", warningOf "box-repeats" history)
    Assert.Empty(codes (solve (seenIn Matter.Particles 0.2 [] 2.0 (BoxObserver(Nside = 1, Redshifts = [| 0.06 |])))))

[<Fact>]
let ``a thin beam that runs along a collapsed sheet passes a focus, and is flagged`` () =
    let scenario = crossed 4 0.1 0.0 25.0

    scenario.Observer <-
        BoxObserver(Position = [| 0.01; 0.02; 0.5 |], Nside = 2, Redshifts = [| 0.01; 3.0 |], Beam = 0.002)

    let history = solve scenario
    let flagged = history.BoxSky.Rows |> Seq.filter (fun row -> row["focused"] = 1.0) |> Seq.toArray
    Assert.NotEmpty flagged
    Assert.All(flagged, (fun row -> Assert.Equal(3.0, row["z"])))
    Assert.Contains($"{flagged.Length} of the 48 beams", warningOf "focused-beams" history)

[<Fact>]
let ``an observer who cannot be is refused by its key`` () =
    let refused (key: string) (observer: BoxObserver) =
        Assert.Contains(key, refusal (seenIn Matter.Particles 1.0 [] 1.0 observer))

    refused "observer.position" (BoxObserver(Position = [| nan; 0.0; 0.0 |]))
    refused "observer.directions" (BoxObserver(Directions = [| [| 0.0; 0.0; 0.0 |] |]))
    refused "observer.nside" (BoxObserver(Nside = 0))
    refused "the limit" (BoxObserver(Nside = Int32.MaxValue))
    refused "observer.redshifts" (BoxObserver(Redshifts = [| 0.5; 0.5 |]))
    refused "observer.beam" (BoxObserver(Beam = 0.0))
    Assert.Contains("only through a box", refusal (EvolvedScenario(Observer = BoxObserver())))
