/// A box that is shared among processes has the bits that it has in one. Here the processes are threads.
module Regge.Properties.SharingProperties

open System
open System.Numerics
open System.Threading
open Xunit
open Regge
open Regge.Numerics
open Regge.Properties.Histories
open Regge.Properties.Processes

/// Keeps the constants and the last row's fields, as they come in pieces, and every checkpoint.
type Keeper() =
    let mutable kept = Map.empty<string, float[]>

    let keep (fields: seq<FieldValues>) =
        for given in fields do
            kept <- kept.Add(given.Field.Name, given.Pieces |> Seq.map _.ToArray() |> Array.concat)

    member _.Values = Array.concat kept.Values
    member val Checkpoints = ResizeArray<byte[]>()

    interface IFieldObserver with
        member _.OnMesh(mesh, _) = keep mesh.Constants
        member _.OnSlice(_, _, fields) = keep fields
        member this.OnCheckpoint save = this.Checkpoints.Add(save.Invoke())

/// All that a result says, to the last bit.
let wordsOf (result: Result<History, SolveError>) =
    match result with
    | Error fault -> [ string fault ]
    | Ok history ->
        let line (values: seq<float>) = String.Join(" ", values)

        [
            string history.EndReason
            line (Seq.append [ history.MaxResidual ] history.Diagnostics.Values)
            yield! history.Warnings |> Seq.map _.Message
            yield! history.Rows |> Seq.map (_.Values >> line)
            yield! history.Tables |> Seq.collect _.Rows |> Seq.map (_.Values >> line)
            if not (isNull history.BoxSky) then
                yield! history.BoxSky.Rows |> Seq.map (_.Values >> line)
            if not (isNull history.Cosmos) then
                line (history.Cosmos.Power |> Seq.collect (fun shell -> [ shell.K; shell.Power; shell.Linear ]))
        ]

let solveIn (count: int) (resume: byte[]) (scenario: EvolvedScenario) =
    let keeper = Keeper()

    let results =
        together count (fun peers ->
            wordsOf (
                Model.Solve(
                    scenario,
                    SolveOptions(
                        Peers = peers,
                        FieldObserver = keeper,
                        Resume = (if peers.Rank = 0 then resume else null)
                    )
                )
            ))

    Assert.All(results, (fun words -> Assert.Equal<string>(results[0], words)))
    results[0], keeper

let assertShared (count: int) (expected: string) (scenario: EvolvedScenario) =
    let (alone, whole), (shared, gathered) = solveIn 1 null scenario, solveIn count null scenario
    Assert.Contains(expected, String.Join(" ", alone))
    Assert.Equal<string>(alone, shared)
    Assert.True((whole.Values = gathered.Values), "the fields differ")

/// By t = 8 its particles have crossed the borders, and crowd some cells there.
let falling (length: int) (phase: float) =
    let scenario = crossed 4 0.02 phase 1.5
    scenario.Box <- Box(length, 4, 4)
    scenario

[<Check(2)>]
let ``particles have the same bits in even and in uneven layers`` (seed: Fraction) =
    let scenario = falling (if seed.Value < 0.5 then 4 else 6) seed.Value
    scenario.MaxTime <- 8.0
    assertShared 2 "max-time" scenario

[<Fact>]
let ``dust on the vertices, every kind of start and every kind of mass are shared alike`` () =
    let inBox (start: Start) (masses: GeneralMasses list) =
        EvolvedScenario(Box = Box(8, 4, 6), Start = start, Masses = masses, MaxTime = 0.1, Samples = 2)

    let mesh, amount = Mesh.OfLayer(Layer(Box(8, 4, 6))), Amount.Total 0.003
    let ends (side: int) = Array.init mesh.EdgeCount (fun edge -> mesh.Complex.Edges[2 * edge + side])

    let table =
        Start.Edges(
            ends 0,
            ends 1,
            mesh.Lengths,
            mesh.Lengths |> Array.mapi (fun edge l -> l * (0.5 + 1e-5 * sin (float edge)))
        )

    let lumps =
        [
            GeneralMasses.Dust 0.03
            GeneralMasses.Balls(Centres.Points [ [| 0.98; 0.2; 0.5 |] ], 0.3, amount)
            GeneralMasses.Only(Sites.Cells, [ 0; 1000; 2303 ], Amount.Total 1e-4)
            GeneralMasses.Table(Sites.Vertices, [ 383; 96 ], [ 1e-5; 2e-5 ])
        ]

    for start in [ Start.Masses; Start.Rates(0.1, 0.2, 0.3); Start.Wave 0.01; table ] do
        assertShared 3 "max-time" (inBox start lumps)

[<Fact>]
let ``a few particles keep their numbers, also where a process has none`` () =
    let scenario = falling 6 0.0
    scenario.Masses <- [ GeneralMasses.Only(Sites.Cells, [ 5; 1100; 1151 ], Amount.Total 0.001) ]
    scenario.MaxTime <- 0.3
    assertShared 3 "max-time" scenario

[<Fact>]
let ``a failed move and a fault of the masses name the same vertex`` () =
    let inBox (amplitude: float) =
        EvolvedScenario(
            Box = Box(6, 4, 4),
            Masses = dust 0.05 [ Mode(1, 1, 0, amplitude, 2.0) ],
            MaxTime = 5.0,
            Samples = 3
        )

    let unstable = inBox 0.1
    unstable.Step <- 0.3
    assertShared 3 "vertex" unstable
    assertShared 3 "a mass cannot be negative" (inBox 1.4)

[<Fact>]
let ``a cosmological box and its sky go on from any checkpoint in another number of processes`` () =
    let cosmology = Cosmology(Size = 2000.0, StartRedshift = 1.5, Redshifts = [| 1.0 |], Sigma8 = 2.0)
    let observer = BoxObserver(Nside = 1, Redshifts = [| 0.05; 0.2 |], Position = [| 0.34; 0.5; 0.1 |])
    let scenario = EvolvedScenario(Box = Box 6, Cosmology = cosmology, Observer = observer)
    let (alone, whole), (shared, gathered) = solveIn 1 null scenario, solveIn 3 null scenario
    Assert.Equal<string>(alone, shared)
    Assert.True((whole.Values = gathered.Values), "the fields differ")

    for count, checkpoint in
        [
            2, gathered.Checkpoints[gathered.Checkpoints.Count / 2]
            1, gathered.Checkpoints[2]
            2, Seq.last gathered.Checkpoints
            3, whole.Checkpoints[3]
        ] do
        Assert.Equal<string>(alone, fst (solveIn count checkpoint scenario))

    Assert.Contains("damaged", (fst (solveIn 2 whole.Checkpoints[1].[1..] scenario)).Head)

/// With 4³ cubes, only two of the processes have a layer.
[<Fact>]
[<Trait("Category", "Slow")>]
let ``halos and their sky have the same bits in more processes than layers, and go on from their checkpoints`` () =
    let cosmology =
        Cosmology(Size = 120.0, Particles = 16, StartRedshift = 9.0, Sigma8 = 3.0, Redshifts = [| 3.0; 2.0 |])

    let scenario =
        EvolvedScenario(Box = Box 4, Cosmology = cosmology, Observer = BoxObserver(Nside = 1, Redshifts = [| 0.02 |]))

    let (alone, whole), (shared, gathered) = solveIn 1 null scenario, solveIn 5 null scenario
    Assert.NotEmpty((solve scenario).Tables |> Seq.find (fun table -> table.Name = "halos") |> _.Rows)
    Assert.Equal<string>(alone, shared)
    Assert.True((whole.Values = gathered.Values), "the fields differ")
    Assert.Equal<string>(alone, fst (solveIn 2 gathered.Checkpoints[gathered.Checkpoints.Count * 2 / 3] scenario))
    Assert.Equal<string>(alone, fst (solveIn 3 whole.Checkpoints[whole.Checkpoints.Count * 2 / 3] scenario))

[<Fact>]
let ``more processes than planes of particles make the same start`` () =
    assertShared 5 "max-time" (cosmic 4 (Cosmology(Size = 200.0, Particles = 8, Redshifts = [| 23.0 |])))

[<Check(20)>]
let ``a cut gives no process more than its share of the work and one strip's`` (seed: Fraction) =
    let random = seed.Stream
    let work, count = Array.init (1 + random.Next 40) (fun _ -> pown (random.NextDouble()) 6), 1 + random.Next 6

    let runs =
        together count (fun link ->
            let cut = Universes.Evolved.Cut.Balanced(Peers(link, CancellationToken.None), work)
            work[cut.First .. cut.Limit - 1])

    Assert.Equal<float>(work, Array.concat runs)
    Assert.InRange(runs |> Array.map Array.sum |> Array.max, 0.0, Array.sum work / float count + Array.max work + 1e-12)

/// Eight times as many add next to nothing to the messages of a few rounds.
[<Fact>]
let ``the moves send only the particles that change their cell`` () =
    let bytesOf (along: int) =
        let scenario = cosmic 4 (Cosmology(Size = 200.0, Particles = along))

        together 2 (fun link ->
            let sent = ref 0

            let counting =
                { new IPeers with
                    member _.Rank = link.Rank
                    member _.Count = link.Count

                    member _.Exchange(target, message, source) =
                        sent.Value <- sent.Value + message.Length
                        link.Exchange(target, message, source)
                }

            let options = SolveOptions(Peers = counting).ForSolve()

            let universe =
                get (Universes.Evolved.Preparation.universeFor (Universes.Evolved.Setup.Of scenario) options)

            let stepper = Universes.Evolved.Stepper(universe, 1, CancellationToken.None)
            let step, before = stepper.WantedStep, sent.Value
            Assert.True(stepper.Rounds.Slab(stepper.Current, 4, step, ignore).IsOk)
            float (sent.Value - before))
        |> Array.max

    Assert.InRange(bytesOf 32 / bytesOf 16, 1.0, 1.2)

[<Fact>]
let ``when one process is cancelled in a slab, all stop and can still save a checkpoint`` () =
    let scenario, saved = falling 4 0.3, new IO.MemoryStream()
    scenario.MaxTime <- 0.5
    use stop = new CancellationTokenSource()
    let latest = ref (Action<IO.Stream> ignore)

    let first =
        { new IStorage with
            member _.OnCheckpoint save = latest.Value <- save
            member _.OnCancelled() = latest.Value.Invoke saved
            member _.Checkpoint = null
            member _.NewScratch _ = new IO.MemoryStream()
        }

    let progress =
        { new IProgress<float> with
            member _.Report fraction =
                if fraction > 0.6 then
                    stop.Cancel()
        }

    together 2 (fun peers ->
        let options =
            if peers.Rank = 0 then
                SolveOptions(Storage = first)
            else
                SolveOptions(Progress = progress, Cancellation = stop.Token)

        options.Peers <- peers
        Assert.ThrowsAny<OperationCanceledException>(fun () -> Model.Solve(scenario, options) |> ignore))
    |> ignore

    Assert.NotEqual(0L, saved.Length)
    Assert.Equal<string>(fst (solveIn 1 null scenario), fst (solveIn 1 (saved.ToArray()) scenario))

[<Fact>]
let ``a box is refused by too many processes and by too few`` () =
    let refusal (count: int) (box: Box) = (fst (solveIn count null (EvolvedScenario(Box = box, Samples = 2)))).Head
    Assert.Contains("room for at most 3 processes", refusal 4 (Box(6, 8, 8)))
    Assert.Contains("at least 4, as in", refusal 3 (Box 256))
    Assert.Contains("the limit is", refusal 1 (Box 536))
    Assert.Contains("only a box", (fst (solveIn 2 null (EvolvedScenario()))).Head)

    Assert.Contains(
        "at least 4, as in",
        string (Universes.Requirements.faultOf (Model.Audit(EvolvedScenario(Box = Box 256, Samples = 2))))
    )

    Assert.Null(Model.Validate(EvolvedScenario(Box = Box 534, Samples = 2)))

[<Check(3)>]
let ``a shared Fourier transform is the sum that defines it`` (seed: Fraction) =
    let n, random = 10, seed.Stream

    let values, wave =
        Array.init (n * n * n) (fun _ -> Complex(random.NextDouble(), 0.0)), Array.init 3 (fun _ -> random.Next n)

    let transformed =
        together 4 (fun link ->
            let planes = Planes(Peers(link, CancellationToken.None), n)
            let own = Array.sub values (planes.First * n * n) (planes.Count * n * n)
            Universes.Evolved.Fourier.forward planes own
            own)

    let term (at: int) (value: Complex) =
        let turns = float (wave[0] * (at / n / n) + wave[1] * (at / n % n) + wave[2] * (at % n)) / float n
        value * Complex.FromPolarCoordinates(1.0, -2.0 * Math.PI * turns)

    let found = (Array.concat transformed)[Universes.Evolved.Fourier.placeOf n (wave[0], wave[1], wave[2])]
    near 1e-10 0.0 (found - (Array.mapi term values |> Array.reduce (+))).Magnitude
