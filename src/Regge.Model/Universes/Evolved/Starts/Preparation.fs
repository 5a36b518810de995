/// From a scenario to a universe: the mesh, the initial data, the first slice, and what FLRW foresees from there.
module internal Regge.Universes.Evolved.Preparation

open System
open System.Threading
open System.Threading.Tasks
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes
open Regge.Universes.Requirements

let private spokesWithinLimit (complex: Triangulation) : Check =
    let spokes = Array.zeroCreate<int> complex.VertexCount
    complex.Edges |> Array.iter (fun v -> spokes[v] <- spokes[v] + 1)
    let most = Array.fold max 0 spokes

    None
    |> require "lattice" (most <= Limits.Spokes) (fun () ->
        $"the vertex {Array.IndexOf(spokes, most)} has {most} edges, and the limit for a tent move is {Limits.Spokes}")

let private everyVertexHasMass (scenario: EvolvedScenario) (vertices: Partition, mass: float[]) : Check =
    let empty = vertices.TryFind(fun v -> mass[v] <= 0.0)

    None
    |> require "shift" (scenario.Shift <> Shift.Geodesic || empty.IsNone) (fun () ->
        $"geodesic needs mass on every vertex, to hold it on its free fall, and the vertex {empty.Value} has none. Use shift: normal")

/// Only the cells with mass get a particle, so the spacing of those may be wider than the scenario's keys show.
let private softeningOfMasses (setup: Setup) (loading: Loading) : Check =
    match setup.Softening, setup.Scenario.Box with
    | Some spacings, NonNull box when setup.Cosmic.IsNone && setup.Scenario.Start.IsMasses ->
        let particles = loading.Subdomain.Cells.Sum(fun cell -> if loading.CellMass[cell] > 0.0 then 1.0 else 0.0)
        Validation.softeningWithinCube box particles spacings None
    | _ -> None

let private starsOf (loading: Loading) (hasCells: bool) : Stars =
    let complex = loading.Mesh.Complex

    match loading.Subdomain.Layer with
    | Some layer -> Stars(complex, Chunks.init complex.VertexCount (Boxes.classOf layer), loading.Subdomain, hasCells)
    | None -> Stars(complex, Stars.GreedyClasses complex, hasCells)

/// Builds the mesh and gets its initial data. That makes every check that needs no solving.
let private load
    (setup: Setup)
    (peers: Peers)
    (cancellation: CancellationToken)
    : Result<Loading * InitialData, SolveError> =
    let ofMasses (loading: Loading) =
        if setup.Scenario.Shift = Shift.Geodesic && setup.Scenario.Start.IsMasses then
            let mass = Masses.onVertices loading.Mesh.Complex.Cells loading.CellMass loading.VertexMass
            everyVertexHasMass setup.Scenario (loading.Subdomain.Vertices, mass)
        else
            None

    unless (Validation.sharing setup peers.Count) peers
    |> Result.bind (fun _ -> Loading.Of(setup.Space, Some peers, cancellation))
    |> Result.bind (fun loading -> unless (spokesWithinLimit loading.Mesh.Complex) loading)
    |> Result.bind (fun loading -> unless (ofMasses loading) loading)
    |> Result.bind (fun loading -> unless (softeningOfMasses setup loading) loading)
    |> Result.bind (fun loading -> Sources.dataOf setup loading |> Result.map (fun data -> loading, data))

/// FLRW of a total mass, and its scale factor at t = 0: where it has the Hubble rate or, failing that, the volume.
let counterpart (setup: Setup) (mass: float) (volume: float) : Flrw * float =
    let dust = Flrw.ofMesh setup.Scenario.Box mass setup.Scenario.Lambda
    let byRate = if setup.Scenario.Start.GivesMatter then Flrw.radiusAt dust setup.Hubble else None
    dust, defaultArg byRate (Math.Cbrt(volume / dust.UnitVolume))

let private maxTime (setup: Setup) (mass: float) (volume: float) : Result<float, SolveError> =
    Option.ofNullable setup.Scenario.MaxTime
    |> Option.orElseWith (fun () ->
        let dust, radius = counterpart setup mass volume
        FlrwHistory.lifetime dust radius setup.Hubble)
    |> Option.map (fun time -> unless (Validation.duration setup.Scenario time None) time)
    |> Option.defaultValue (
        Error(SolveError.BadInput("max_time", "must be given here, as FLRW would neither collapse nor grow"))
    )

let private epochs (setup: Setup) (mass: float) (first: Level) (maxTime: float) : Epoch[] =
    if setup.Scenario.Start.GivesMatter then
        let dust, radius = counterpart setup mass first.Volume
        FlrwHistory.epochs dust radius setup.Hubble maxTime
    else
        let rate = sqrt (first.ExtrinsicSquared / 3.0)
        [| for time in [ 0.0; maxTime ] -> { Time = time; Growth = 1.0; Hubble = rate } |]

/// The geodesic shift needs enough mass on every pole.
let private shiftOf (scenario: EvolvedScenario) (epochs: Epoch[]) (vertices: Partition) (first: FirstSlice) : Shift =
    let isHeld () =
        vertices.Least first.Matter.OnPole > 0.0
        && Forecast.leastInertia epochs scenario.Lambda (vertices, first.Matter.Mass) first.Level = Inertia.Enough

    match scenario.Shift with
    | Shift.Automatic -> if scenario.Start.IsMasses && isHeld () then Shift.Geodesic else Shift.Normal
    | chosen -> chosen

/// The universe of a first slice.
let private beginningWith
    (setup: Setup)
    (options: SolveOptions)
    (mesh: Mesh)
    (first: FirstSlice)
    : Result<Universe, SolveError> =
    let vertices, mass = first.Border.Stars.Subdomain.Vertices, first.Matter.Mass
    let total = vertices.Sum(fun v -> mass[v])

    maxTime setup total first.Level.Volume
    |> Result.bind (unless (everyVertexHasMass setup.Scenario (vertices, mass)))
    |> Result.bind (
        unless (
            require
                "geometry"
                (isNull setup.Scenario.Geometry || total > 0.0)
                (fun () -> "needs some mass, and this box is empty")
                None
        )
    )
    |> Result.map (fun maxTime ->
        let epochs = epochs setup total first.Level maxTime

        {
            Setup = setup
            Mesh = mesh
            First = first
            Shift = shiftOf setup.Scenario epochs vertices first
            TotalMass = total
            MaxTime = maxTime
            Epochs = epochs
            NewScratch = options.NewScratch
        })

/// The universe of some initial data on a mesh.
let private ofData
    (setup: Setup)
    (options: SolveOptions)
    (loading: Loading, data: InitialData)
    : Result<Universe, SolveError> =
    let arranging =
        Task.Run(fun () -> starsOf loading (setup.Matter.CrossesCells || not (isNull setup.Scenario.Observer)))

    Constraints(setup, loading, lazy (Border(arranging.GetAwaiter().GetResult())), options).Solve data
    |> Result.bind (beginningWith setup options loading.Mesh)

/// The universe of some particles, which take the place of a box's masses, in one process.
let ofParticles (setup: Setup) (set: ParticleSet) (cancellation: CancellationToken) : Result<Universe, SolveError> =
    Loading.Of(setup.Space, Some Peers.Alone, cancellation)
    |> Result.bind (fun loading ->
        ofData setup (SolveOptions(Cancellation = cancellation)) (loading, InitialData.Particles set))

/// The universe of a solve, with its processes and its scratch streams.
let universeFor (setup: Setup) (options: SolveOptions) : Result<Universe, SolveError> =
    load setup options.Processes options.Cancellation |> Result.bind (ofData setup options)

/// The same in one process, and in memory.
let universeOf (setup: Setup) (cancellation: CancellationToken) : Result<Universe, SolveError> =
    universeFor setup (SolveOptions(Cancellation = cancellation))

/// The first fault that shows on the mesh. A box that is too large for one process shows its faults only when it is run. So do many particles,
/// which are not made here. Whether a given start leaves a vertex empty shows only in its first poles.
let checkOnMesh (setup: Setup) : Check =
    match GivenParticles.ofSetup setup with
    | Some given -> GivenParticles.check given
    | None when (Validation.sharing setup 1).IsSome || setup.Cosmic |> Option.exists _.Particles.IsSome -> None
    | None when setup.Scenario.Shift = Shift.Geodesic && not setup.Scenario.Start.IsMasses ->
        faultOf (universeOf setup CancellationToken.None)
    | None -> faultOf (load setup Peers.Alone CancellationToken.None)
