namespace Regge.Checks

open System
open System.Collections.Generic
open System.Threading
open Regge
open Regge.Universes

/// A solved history of particles, with its mesh and the fields of its first and last rows.
[<Sealed>]
type internal KeptRun(scenario: EvolvedScenario, cancellation: CancellationToken) =
    let fields, meshes = Dictionary<bool * string, float[]>(), ResizeArray<Mesh>()

    let keeper =
        { new IFieldObserver with
            member _.OnMesh(loaded, _) = meshes.Add loaded.Mesh
            member _.OnCheckpoint _ = ()

            member _.OnSlice(row, count, given) =
                for each in (if row = 0 || row = count - 1 then Seq.toList given else []) do
                    fields[(row > 0, each.Field.Name)] <- each.Values.ToArray()
        }

    let history =
        Solver.solve (Scenario.Evolved scenario) (SolveOptions(FieldObserver = keeper, Cancellation = cancellation))
        |> Cases.orFail

    member _.End: Row = history.End
    member _.Mesh: Mesh = meshes[0]
    member _.First(name: string) : float[] = fields[(false, name)]
    member _.Last(name: string) : float[] = fields[(true, name)]

/// Free particles against exact solutions.
module internal ParticleErrors =

    /// A box of n × 4 × 4 cubes and side 1, with one wave of dust. Its steps and slabs shrink with the cubes.
    let private planeWave (n: int) (hubble: float) (amplitude: float) (growth: float) : EvolvedScenario * float =
        let share = pown (4.0 / float n) 2

        let dust =
            GeneralMasses.ModulatedDust(
                3.0 * hubble * hubble / (8.0 * Math.PI) * share,
                [| Mode(1, 0, 0, amplitude, 0.0) |]
            )

        let scenario =
            EvolvedScenario(
                Box = Box(n, 4, 4),
                Matter = Matter.Particles,
                Masses = [| dust |],
                Hubble = hubble,
                Samples = 2
            )

        scenario.MaxTime <- 2.0 / 3.0 * (growth ** 1.5 - 1.0) / hubble
        scenario.Fineness <- float n / 8.0
        scenario, share

    /// Against plane dust on the slice with the same even expansion, once the volume has grown 64 times: the relative error of the
    /// volume, and the worst error of an age about their mean, over their range.
    let plane (amplitude: float) (cancellation: CancellationToken) (n: int) : float * float =
        let scenario, share = planeWave n 3.0 amplitude 4.0
        let run = KeptRun(scenario, cancellation)

        let density (x: float) = 27.0 * (1.0 + amplitude * Double.CosPi(2.0 * x))

        let volume, ageAt = PlaneDust(density, 3.0).EvenSlice run.End[Columns.hubble.Name]

        let places = run.First "particle_position"
        let exact = Array.init (places.Length / 3) (fun i -> ageAt places[3 * i])
        let misses = Array.map2 (-) (run.Last "particle_age") exact
        let mean = Array.average misses

        run.End[Column.Volume.Name] / share / volume - 1.0,
        (misses |> Array.map (fun miss -> abs (miss - mean)) |> Array.max)
        / (Array.max exact - Array.min exact)

    /// The relative error in a small wave's growth while the scale factor grows eightfold.
    let growth (hasTide: bool) (cancellation: CancellationToken) (n: int) : float =
        let scenario, _ = planeWave n 1.0 1e-3 8.0
        scenario.HasTide <- hasTide
        let run = KeptRun(scenario, cancellation)

        let amplitude (density: float[]) =
            density |> Array.mapi (fun v d -> d * Double.CosPi(2.0 * run.Mesh.Points[3 * v])) |> Array.sum

        amplitude (run.Last "density")
        / amplitude (run.First "density")
        / ExactSolutions.linearGrowth (2.0 * Math.PI) scenario.MaxTime.Value
        - 1.0

/// How the 600-cell's masses have moved by some time, when one of them is heavier.
[<Sealed>]
type Infall internal (age: float, displacement: float, speed: float, comparisons: Comparison list) =
    /// The particles' mean proper time since time symmetry, at which the two models are compared.
    member _.Age: float = age

    /// The furthest that any particle is from its cell's centroid, over the mean edge length.
    member _.Displacement: float = displacement

    /// The particles' root-mean-square peculiar speed.
    member _.Speed: float = speed

    /// The volume, the extreme edges, and the mean distance from the heavy mass to its four neighbours.
    member _.Comparisons: IReadOnlyList<Comparison> = comparisons

/// Free particles against exact solutions, and against the paper's models.
[<AbstractClass; Sealed>]
type ParticleChecks =

    /// A mass of 1 in the 600-cell's cells, and some more in the first.
    static member private InCells(extra: float) : GeneralMasses[] =
        [|
            GeneralMasses.All(Sites.Cells, Amount.Total 1.0)
            GeneralMasses.Only(Sites.Cells, [| 0 |], Amount.Total extra)
        |]

    /// That universe at a time. Its steps and its slabs are the automatic ones, divided by `fineness`.
    static member private Run
        (masses: GeneralMasses[], time: float, fineness: float, cancellation: CancellationToken)
        : KeptRun =
        let scenario = EvolvedScenario(Matter = Matter.Particles, Masses = masses, MaxTime = time, Samples = 3)
        scenario.Fineness <- fineness
        let run = KeptRun(scenario, cancellation)

        if run.End[Column.Time.Name] < time then
            invalidArg (nameof time) "the evolution ends before this time"
        else
            run

    /// The errors of three results in boxes of n × 4 × 4 cubes, against the step 1/n.
    static member Orders(cancellation: CancellationToken) : IReadOnlyList<Convergence> =
        let cubes = [| 8; 12; 16 |]

        let fit (name: string) (errors: float[]) =
            Convergence(name, cubes |> Array.map (fun n -> 1.0 / float n), Array.map abs errors)

        let volumes, ages = cubes |> Array.map (ParticleErrors.plane 0.4 cancellation) |> Array.unzip

        [
            fit "plane dust: volume" volumes
            fit "plane dust: ages" ages
            fit "linear growth" (cubes |> Array.map (ParticleErrors.growth true cancellation))
        ]

    /// The paper's own universe, the 600-cell with a mass in each cell: the relative error of its volume at t = 0.4 against the
    /// paper's model at the particles' age. The steps are δt over the automatic one.
    static member PaperLimit(cancellation: CancellationToken) : Convergence =
        let masses, steps = ParticleChecks.InCells 0.0, [| 1.0; 0.5; 0.25 |]
        let struts = StrutHistory(masses, cancellation)

        let error (step: float) =
            let last = ParticleChecks.Run(masses, 0.4, 1.0 / step, cancellation).End
            last[Column.Volume.Name] / (fst (struts.At last["age"])).Volume - 1.0

        Convergence("600-cell: volume against the paper's", steps, Array.map error steps)

    /// The 600-cell with a mass of 1 in its cells and `extra` more in one, at a time. δt is the automatic one times `step`.
    static member HeavierMass(extra: float, time: float, step: float, cancellation: CancellationToken) : Infall =
        let masses = ParticleChecks.InCells extra
        let run = ParticleChecks.Run(masses, time, 1.0 / step, cancellation)
        let summary, fixedLengths = StrutHistory(masses, cancellation).At run.End["age"]

        let lengths, cells, weights =
            run.Last "length", Array.map int (run.Last "particle_cell"), run.Last "particle_weights"

        let free, held = SliceDistances(run.Mesh, lengths), SliceDistances(run.Mesh, fixedLengths)
        let moved (i: int) = cells[i], weights[4 * i .. 4 * i + 3]
        let centroid (cell: int) = cell, Array.create 4 0.25

        let fromFirst (slice: SliceDistances) place =
            free.Neighbours 0 |> Array.averageBy (fun other -> slice.Between(place 0, place other))

        let furthest = Seq.max (Seq.init cells.Length (fun i -> free.Between(centroid i, moved i)))
        let apart = Columns.length "distance" "distance from the heavy mass to its neighbours"

        Infall(
            run.End["age"],
            furthest / Array.average lengths,
            run.End["speed"],
            Comparison.Of(summary, run.End)
            @ [ Comparison(apart, fromFirst held centroid, fromFirst free moved) ]
        )
