/// Solves one scenario on three meshes.
module internal Regge.Checks.MeshRefinement

open System
open Regge
open Regge.Universes
open Regge.Universes.Requirements

/// A mesh's size is its box's cubes along x, or else its subdivision. Sizes must be multiples of a unit, so that a box
/// keeps its shape and its even counts. Returns the size and the unit.
let private sizeOf (space: Space) : int * int =
    match space.Box with
    | Null -> space.Subdivide, 1
    | NonNull box ->
        let common = MathNet.Numerics.Euclid.GreatestCommonDivisor(Array.map int64 box.Counts)
        box.X, 2 * box.X / int common

/// The scenario's own size, about one and a half times that, and twice it.
let private usualSizes (own: int, unit: int) : int[] =
    if own = unit then
        [| own; 2 * own; 3 * own |]
    else
        [| own; 3 * own / (2 * unit) * unit; 2 * own |]

/// A set of masses must mean the same on every mesh.
let private isRefinable (set: GeneralMasses) : Check =
    match set with
    | GeneralMasses.Only _ -> Some("only", "an index names another place on a finer mesh. Use dust, modes or balls")
    | GeneralMasses.Table _ -> Some("file", "a table fits one mesh only. Use dust, modes or balls")
    | GeneralMasses.All(_, Amount.Each _) -> Some("mass", "a finer mesh would hold more mass. Give total instead")
    | _ -> None
    |> Option.map SolveError.BadInput

/// The three sizes, each with its box and its subdivision.
let private meshesOf (space: Space) (given: int[]) : Result<(int * (Box | null) * int)[], SolveError> =
    let own, unit = sizeOf space
    let sizes = if given.Length = 0 then usualSizes (own, unit) else Array.sort given

    let ofSize (size: int) : int * (Box | null) * int =
        let scaled (count: int) = int (min 1e9 (float count * float size / float own))

        match space.Box with
        | Null -> size, null, size
        | NonNull box -> size, Box(size, scaled box.Y, scaled box.Z), 1

    None
    |> require "meshes" (sizes.Length = 3 && sizes[0] > 0 && (Array.distinct sizes).Length = 3) (fun () ->
        "give three different positive sizes, as in 8,12,16")
    |> require "meshes" (sizes |> Array.forall (fun size -> size % unit = 0)) (fun () ->
        $"each must be a multiple of {unit}, so that the box keeps its shape and an even number of cubes along each side")
    |> sets isRefinable space.Masses
    |> Option.fold (fun _ -> Error) (Ok(Array.map ofSize sizes))

/// A general history's rows lie at times that depend on the mesh, so only its slice of time symmetry is compared.
let private ofGeneral (s: GeneralScenario) (given: int[]) : Result<(int * Scenario)[], SolveError> =
    meshesOf (Space.Of s) given
    |> Result.map (
        Array.map (fun (size, box, subdivide) ->
            let finer = GeneralScenario(Mesh = s.Mesh, Box = box, Subdivide = subdivide, Masses = s.Masses)
            finer.Lambda <- s.Lambda
            finer.Until <- Until.TimeSymmetry
            size, Scenario.General finer)
    )

let private ofEvolved (s: EvolvedScenario) (given: int[]) : Result<(int * Scenario)[], SolveError> =
    let setup = Evolved.Setup.Of s
    let space = setup.Space
    let own, _ = sizeOf space

    // Many particles need meshes that they fit. Those nearest to the scenario's own are taken, if there are three.
    let fitting =
        setup.Cosmic
        |> Option.bind _.Particles
        |> Option.fold (fun _ along -> [| 4..2..along |] |> Array.filter (fun n -> along % (2 * n) = 0)) [||]
        |> Array.sortBy (fun n -> abs (log (float n / float own)), n)

    let sizes = if given.Length = 0 && fitting.Length >= 3 then fitting[..2] else given

    if s.Start.IsEdges then
        Error(SolveError.BadInput("start.file", "a table of edges fits one mesh only"))
    else
        meshesOf space sizes
        |> Result.map (
            Array.map (fun (size, box, subdivide) ->
                let finer = s.Copy()
                Option.ofObj box |> Option.iter (fun cubes -> finer.Box <- cubes)
                finer.Subdivide <- subdivide
                finer.Fineness <- float size / float own
                size, Scenario.Evolved finer)
        )

/// The same box with three numbers of particles. By default they are the largest multiples of twice the cubes up to the scenario's own, or else the least.
let private ofParticles (s: EvolvedScenario) (given: int[]) : Result<(int * Scenario)[], SolveError> =
    match (Evolved.Setup.Of s).Cosmic with
    | Some box when box.Given.IsSome ->
        Error(SolveError.BadInput("particles", "initial conditions fix the particles, so only the mesh can be refined"))
    | Some box when box.Particles.IsSome ->
        let period = 2 * box.Cubes
        let most = max 3 (box.Points / period)

        let counts =
            if given.Length = 0 then
                [| max 1 (most / 2); (most / 2 + most + 1) / 2; most |] |> Array.map ((*) period)
            else
                Array.sort given

        let withCount (along: int) =
            let own = s.Copy()
            own.Cosmology <- box.Cosmology.With(fun other -> other.Particles <- along)
            own.Box <- box.Box
            along, Scenario.Evolved own

        Array.map withCount counts
        |> unless (
            require
                "particles"
                (counts.Length = 3 && (Array.distinct counts).Length = 3)
                (fun () -> "give three different numbers, as in 32,48,64")
                None
        )
    | _ -> Error(SolveError.BadInput("cosmology.particles", "must be given, for the particles to be refined"))

/// The same history with its step divided by three numbers. Odd ones keep the slices of a history with time symmetry.
let private ofSteps (s: RegularScenario) (given: int[]) : Result<(int * Scenario)[], SolveError> =
    let divisions = if given.Length = 0 then [| 1; 3; 9 |] else Array.sort given

    let divided (count: int) =
        let own = s.Copy()
        own.Divisions <- count
        count, Scenario.Regular own

    None
    |> require
        "meshes"
        ((Array.distinct divisions).Length = 3
         && divisions.Length = 3
         && divisions |> Array.forall (fun n -> n % 2 = 1))
        (fun () ->
            "give three different odd numbers by which to divide the step, as in 1,3,9, so that the histories share slices")
    |> require "until" (s.Until <> Until.TimeSymmetry) (fun () ->
        "the block at rest is the same for every step. Use until: null-struts")
    |> fun check -> unless check (Array.map divided divisions)

/// The first error of some attempts, after which no more are made; or else all their results.
let private each (attempt: 'T -> Result<'R, SolveError>) (items: 'T[]) : Result<'R[], SolveError> =
    (Ok [||], items)
    ||> Array.fold (fun earlier item ->
        earlier
        |> Result.bind (fun found -> attempt item |> Result.map (fun next -> Array.append found [| next |])))

/// The two shifts have different errors, so all the meshes take the normal one if any would. They also end at one time.
/// A cosmology has settled both.
let private makeAlike (scenarios: Scenario[]) (options: SolveOptions) : Result<unit, SolveError> =
    let evolved =
        scenarios
        |> Array.choose (function
            | Scenario.Evolved s when isNull s.Cosmology -> Some s
            | _ -> None)

    evolved
    |> each (fun s ->
        Evolved.Preparation.universeOf (Evolved.Setup.Of s) options.Cancellation
        |> Result.map (fun u -> u.Shift, u.MaxTime))
    |> Result.map (fun chosen ->
        for s in evolved do
            s.Shift <- if chosen |> Array.exists (fst >> _.IsNormal) then Shift.Normal else Shift.Geodesic
            s.MaxTime <- Nullable(snd (Array.last chosen)))

let private solveAll (sizes: int[]) (scenarios: Scenario[]) (options: SolveOptions) : Result<History[], SolveError> =
    // The work goes as the cells times the steps.
    let shares = sizes |> Array.map (fun size -> pown (float size) 4)
    let before = Array.scan (+) 0.0 shares

    [| 0..2 |]
    |> each (fun i ->
        let progress =
            { new IProgress<float> with
                member _.Report fraction = options.Report((before[i] + fraction * shares[i]) / before[3])
            }

        Solver.solve scenarios[i] (SolveOptions(Progress = progress, Cancellation = options.Cancellation)))

let study
    (scenario: Scenario)
    (given: int[], isOfParticles: bool)
    (options: SolveOptions)
    : Result<MeshStudy, SolveError> =
    match scenario with
    | Scenario.Evolved evolved when isOfParticles -> ofParticles evolved given
    | _ when isOfParticles -> Error(SolveError.BadInput("model", "only an evolved box has particles to refine"))
    | Scenario.General general -> ofGeneral general given
    | Scenario.Evolved evolved -> ofEvolved evolved given
    | Scenario.Regular regular when regular.Step.HasValue -> ofSteps regular given
    | Scenario.Regular _
    | Scenario.Perturbed _ ->
        Error(
            SolveError.BadInput(
                "model",
                "this model has no mesh to refine. Use general or evolved, or regular with a step"
            )
        )
    |> Result.map Array.unzip
    |> Result.bind (fun (sizes, scenarios) ->
        scenarios
        |> each (fun finer -> Solver.guard finer Ok)
        |> Result.bind (fun _ -> makeAlike scenarios options)
        |> Result.bind (fun () -> solveAll sizes scenarios options)
        |> Result.bind (fun histories ->
            let warning =
                match scenario with
                | Scenario.Evolved s ->
                    Option.ofObj s.Cosmology
                    |> Option.filter (fun own -> isNull own.InitialConditions)
                    |> Option.bind (fun own ->
                        Quoted.differentModes
                            histories
                            own.Size
                            (if isOfParticles then "grid of particles" else "mesh"))
                | _ -> None

            match MeshStudy(sizes, histories, isOfParticles, scenario.IsRegular, Option.toList warning) with
            | study when study.Times.Count > 0 -> Ok study
            | _ when scenario.IsRegular ->
                Error(
                    SolveError.BadInput(
                        "step",
                        "is too long for the three histories to share a slice between two blocks. Shorten it"
                    )
                )
            | _ -> Error(SolveError.NoSolution "a history ends before its first row. Set a nearer max_time")))
