namespace Regge.Universes.Evolved

open System
open System.Threading
open System.Threading.Tasks
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// What a cosmological box has beside its mesh and its masses.
[<NoComparison; NoEquality>]
type internal CosmicBox = { Cosmology: Cosmology; Modes: Modes; Shells: Shells }

/// An evolved scenario made ready to evolve. Nothing here changes as it does.
[<NoComparison; NoEquality>]
type internal Universe =
    {
        /// With all that its cosmology implies filled in.
        Scenario: EvolvedScenario
        Cosmic: CosmicBox option
        /// Of a box, this process's layer.
        Mesh: Mesh
        Border: Border
        /// Geodesic or Normal.
        Shift: Shift
        /// The mass that each vertex feels on the first slice.
        Mass: float[]
        TotalMass: float
        Particles: FirstParticles
        /// s on the first slice.
        FirstSquared: float[]
        /// The first slice, with the rates that the start gives.
        FirstLevel: Level
        /// Writes the first slice. Its momenta and rates are found again each time, which saves keeping them.
        WriteFirst: Slice -> unit
        MaxTime: float
        /// How the universe is expected to grow until then. After a start that is not from masses, it is expected to stay.
        Epochs: Epoch[]
        /// U (⟨K_ab K^ab⟩ + |Λ| + max |δ|/l²) on the first slice: what 8π times a mass would be that curved it as much.
        FirstCurvature: float
        Measure: float[] -> float[] -> Level
        /// A stream for a copy of a slice, of some number of bytes.
        NewScratch: int64 -> IO.Stream
    }

    member this.Stars: Stars = this.Border.Stars
    member this.Part: Part = this.Stars.Part
    member this.Vertices: Portion = this.Part.Vertices

    member this.HasParticles: bool = this.Scenario.Matter = Matter.Particles

    /// The mass that a vertex's pole should measure. Particles have no share in it.
    member this.MassOnPole(vertex: int) : float = if this.HasParticles then 0.0 else this.Mass[vertex]

    /// New matter, as it is on the first slice.
    member this.NewMatter() : IMatter =
        if this.HasParticles then
            FreeDust(this.Mesh, this.Border, this.Scenario.Lambda, this.Particles, this.Scenario.HasTide)
        else
            VertexDust(this.Mesh, this.Mass)

    /// A new copy of the first slice.
    member this.First() : Slice =
        let slice = Slice.Empty this.Stars.Complex
        this.WriteFirst slice
        Chunks.each slice.PoleMass.Length (fun v -> slice.PoleMass[v] <- this.MassOnPole v)
        slice

    /// The times t ≥ 0 of the rows.
    member this.RowTimes: float[] =
        match this.Cosmic with
        | Some box -> box.Cosmology.RowRedshifts |> Seq.map box.Modes.Background.Time |> Seq.toArray
        | None -> (if this.IsMirrored then Rows.laterTimes else Rows.times) this.Scenario.Samples this.MaxTime

    /// A start from masses at rest is symmetric in time.
    member this.IsMirrored: bool = this.Scenario.Start.IsMasses && Validation.hubbleOf this.Scenario = 0.0

module internal Universe =

    let private orRefuse (check: Requirements.Check) (value: 'T) : Result<'T, SolveError> =
        check |> Option.fold (fun _ -> Error) (Ok value)

    let private spokesWithinLimit (complex: Triangulation) : Requirements.Check =
        let spokes = Array.zeroCreate<int> complex.VertexCount
        complex.Edges |> Array.iter (fun v -> spokes[v] <- spokes[v] + 1)
        let most = Array.max spokes

        None
        |> Requirements.require "lattice" (most <= Limits.Spokes) (fun () ->
            $"the vertex {Array.IndexOf(spokes, most)} has {most} edges, and the limit for a tent move is {Limits.Spokes}")

    let private everyVertexHasMass (scenario: EvolvedScenario) (vertices: Portion, mass: float[]) : Requirements.Check =
        let empty = vertices.TryFind(fun v -> mass[v] <= 0.0)

        None
        |> Requirements.require "shift" (scenario.Shift <> Shift.Geodesic || empty.IsNone) (fun () ->
            $"geodesic needs mass on every vertex, to hold it on its free fall, and the vertex {empty.Value} has none. Use shift: normal")

    let private cosmicOf (scenario: EvolvedScenario) (peers: Peers) : CosmicBox option =
        Option.ofObj scenario.Cosmology
        |> Option.map (fun cosmology ->
            let modes = Modes(cosmology, Planes(peers, (Setup.boxOf scenario).X))
            { Cosmology = cosmology; Modes = modes; Shells = Shells(cosmology, modes) })

    /// Builds the mesh and lays its masses, which go to the vertices unless they are particles.
    /// With a start that is not from masses, also reads that.
    /// It makes every check that can be made without solving.
    let private load
        (scenario: EvolvedScenario)
        (cosmic: CosmicBox option, peers: Peers)
        (cancellation: CancellationToken)
        : Result<Loading * FirstSlice.Geometry option, SolveError> =
        Loading.Of(Space.Of scenario, Some peers, cancellation)
        |> Result.bind (fun loading -> orRefuse (spokesWithinLimit loading.Mesh.Complex) loading)
        |> Result.bind (fun loading ->
            let mesh, part = loading.Mesh, loading.Part
            let given (geometry: FirstSlice.Geometry) = loading, Some geometry

            match scenario.Start with
            | Start.Masses when scenario.Matter = Matter.Particles ->
                orRefuse
                    (cosmic
                     |> Option.bind (fun box ->
                         Setup.modulate box.Cosmology box.Modes (mesh, part.Cells) loading.CellMass))
                    (loading, None)
            | Start.Masses ->
                let mass = Masses.onVertices mesh.Complex.Cells loading.CellMass loading.VertexMass
                Array.Clear loading.CellMass
                orRefuse (everyVertexHasMass scenario (part.Vertices, mass)) ({ loading with VertexMass = mass }, None)
            | Start.Rates(x, y, z) -> Ok(given (FirstSlice.ofRates mesh [| x; y; z |]))
            | Start.Wave amplitude ->
                FirstSlice.ofWave mesh amplitude
                |> FirstSlice.possible "start.wave" (mesh, part)
                |> Result.map given
            | Start.Edges(u, v, lengths, rates) ->
                FirstSlice.ofTable (mesh, part) (u, v) lengths rates
                |> Result.bind (FirstSlice.possible "start.file" (mesh, part))
                |> Result.map given)

    /// The first fault that shows on the mesh. A box that is too large for one process shows its faults only when it is run.
    let checkOnMesh (given: EvolvedScenario) : Requirements.Check =
        let scenario = Setup.resolve given

        match Validation.sharing scenario 1 with
        | None ->
            Requirements.faultOf (load scenario (cosmicOf scenario Peers.Alone, Peers.Alone) CancellationToken.None)
        | Some _ -> None

    let private starsOf (loading: Loading) (hasCells: bool) : Stars =
        let complex = loading.Mesh.Complex

        match loading.Part.Layer with
        | Some layer -> Stars(complex, Chunks.init complex.VertexCount (Boxes.classOf layer), loading.Part, hasCells)
        | None -> Stars(complex, Stars.GreedyClasses complex, hasCells)

    /// FLRW of a total mass, and its scale factor at t = 0: where it has the Hubble rate or, failing that, the volume.
    let counterpart (scenario: EvolvedScenario) (mass: float) (volume: float) : Friedmann * float =
        let dust = Friedmann.ofMesh scenario.Box mass scenario.Lambda

        let byRate =
            if scenario.Start.IsMasses then
                Flrw.radiusAt dust (Validation.hubbleOf scenario)
            else
                None

        dust, defaultArg byRate (Math.Cbrt(volume / dust.UnitVolume))

    let private maxTime (scenario: EvolvedScenario) (mass: float) (volume: float) : Result<float, SolveError> =
        Option.ofNullable scenario.MaxTime
        |> Option.orElseWith (fun () ->
            let dust, radius = counterpart scenario mass volume
            Flrw.lifetime dust radius (Validation.hubbleOf scenario))
        |> Option.map (fun time -> orRefuse (Validation.duration scenario time None) time)
        |> Option.defaultValue (
            Error(SolveError.BadInput("max_time", "must be given here, as FLRW would neither collapse nor grow"))
        )

    let private epochs (scenario: EvolvedScenario) (mass: float) (first: Level) (maxTime: float) : Epoch[] =
        if scenario.Start.IsMasses then
            let dust, radius = counterpart scenario mass first.Volume
            Flrw.epochs dust radius (Validation.hubbleOf scenario) maxTime
        else
            let rate = sqrt (first.ExtrinsicSquared / 3.0)
            [| for time in [ 0.0; maxTime ] -> { Time = time; Growth = 1.0; Hubble = rate } |]

    let private shiftOf
        (scenario: EvolvedScenario)
        (epochs: Epoch[])
        (vertices: Portion, mass: float[])
        (first: Level)
        : Shift =
        let isHeld () =
            vertices.Least(fun v -> mass[v]) > 0.0
            && Forecast.leastInertia epochs scenario.Lambda (vertices, mass) first = Inertia.Enough

        match scenario.Shift with
        | Shift.Automatic ->
            if scenario.Start.IsMasses && scenario.Matter.IsVertices && isHeld () then
                Shift.Geodesic
            else
                Shift.Normal
        | chosen -> chosen

    /// Writes the lengths, rates and momenta of a cone with a Hubble rate.
    let private writeCone (stars: Stars) (hubble: float) (squared: float[]) (cellMass: float[]) (slice: Slice) : unit =
        squared.CopyTo(slice.Squared, 0)
        Momenta.ofCone stars hubble slice slice.Rate
        Momenta.addParticles stars.Complex hubble cellMass slice
        stars.Part.Edges.Share slice.Momentum
        FirstSlice.evenRates hubble squared slice.Rate

    let private writeGiven (stars: Stars) (squared: float[]) (rate: float[]) (slice: Slice) : unit =
        squared.CopyTo(slice.Squared, 0)
        rate.CopyTo(slice.Rate, 0)
        Momenta.ofRates stars slice
        stars.Part.Edges.Share slice.Momentum

    let create
        (described: EvolvedScenario)
        (peers: Peers)
        (cancellation: CancellationToken)
        : Result<Universe, SolveError> =
        let scenario = Setup.resolve described

        orRefuse (Validation.sharing scenario peers.Count) peers
        |> Result.map (cosmicOf scenario)
        |> Result.bind (fun cosmic ->
            load scenario (cosmic, peers) cancellation |> Result.map (fun loaded -> cosmic, loaded))
        |> Result.bind (fun (cosmic, (loading, given)) ->
            let mesh, vertices = loading.Mesh, loading.Part.Vertices

            let arranging =
                Task.Run(fun () -> starsOf loading (scenario.Matter.IsParticles || not (isNull scenario.Observer)))

            let particles =
                FirstParticles(loading.Part.Cells, (if scenario.Matter.IsParticles then loading.CellMass else [||]))

            given
            |> Option.map Ok
            |> Option.defaultWith (fun () -> FirstSlice.ofMasses scenario loading cancellation)
            |> Result.bind (fun (struct (squared, rate)) ->
                let stars = arranging.GetAwaiter().GetResult()
                let border, measure = Border stars, Level.measurer stars
                let level = measure squared rate
                let curvature = GivenMatter.curvature stars scenario.Lambda squared level

                let writeFirst =
                    if given.IsNone then
                        writeCone stars (Validation.hubbleOf scenario) squared particles.CellMass
                    else
                        writeGiven stars squared rate

                let mass =
                    if given.IsNone then
                        Masses.onVertices mesh.Complex.Cells loading.CellMass loading.VertexMass
                    else
                        GivenMatter.measure scenario (mesh, border) writeFirst level curvature cancellation

                let total = vertices.Sum(fun v -> mass[v])

                maxTime scenario total level.Volume
                |> Result.bind (orRefuse (everyVertexHasMass scenario (vertices, mass)))
                |> Result.map (fun maxTime ->
                    let epochs = epochs scenario total level maxTime

                    {
                        Scenario = scenario
                        Cosmic = cosmic
                        Mesh = mesh
                        Border = border
                        Shift = shiftOf scenario epochs (vertices, mass) level
                        Mass = mass
                        TotalMass = total
                        Particles = particles
                        FirstSquared = squared
                        FirstLevel = level
                        WriteFirst = writeFirst
                        MaxTime = maxTime
                        Epochs = epochs
                        FirstCurvature = curvature * level.Volume
                        Measure = measure
                        NewScratch = SolveOptions().NewScratch
                    })))
