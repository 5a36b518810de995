/// Foresees what a cosmological box will cost. docs/speed.md says how the memory was measured.
module internal Regge.Universes.Evolved.Estimate

open Regge
open Regge.Universes

/// The steps of the smooth universe. Every row ends a step.
let private steps (setup: Setup) (box: CosmicBox) : float =
    let scenario, n, intervals = setup.Scenario, float box.Cubes, 200

    let epochs =
        Array.init (intervals + 1) (fun i ->
            let z = (1.0 + box.Start) * box.Side(Array.last box.Redshifts) ** (-float i / float intervals) - 1.0
            { Time = box.Time z; Growth = box.Side z; Hubble = box.Hubble z })

    // A cell's least altitude is 1/√2 of a cube's side.
    let stepAt (epoch: Epoch) =
        let timeScale = StepSize.timeScale (3.0 * epoch.Hubble * epoch.Hubble) 0.0 0.0

        if scenario.Step.HasValue then
            scenario.Step.Value
        else
            StepSize.automatic (epoch.Growth / (n * sqrt 2.0)) timeScale

    box.Redshifts
    |> Seq.map (box.Time >> Forecast.steps epochs stepAt)
    |> Seq.pairwise
    |> Seq.sumBy (fun (earlier, later) -> ceil (later - earlier))

/// Bytes of memory. The rows add none, as each goes straight to the disk.
module private Memory =
    /// The runtime, its compiled code and the figures.
    let program = 1.4e8

    /// The mesh, the slice and the lapse's multigrid.
    let cube = 2.3e3

    /// The transforms for the spheres, and the potentials.
    let geometry = 1.5e3

    /// Its numbers, and its share of its cell's array.
    let particle = 1.1e2

    /// What particles add with the force below the mesh or a start of their own: the grids for the force and the spectrum, and the halo finder. The
    /// second term is their garbage, which is left until there is some to collect.
    let fine (particles: float) = 2e2 * particles + min 7e7 (3e2 * particles)

/// Bytes of disk. A cube has 2 vertices, 14 edges and 12 cells.
module Disk =
    /// Two fields on the vertices and two on the edges; and a particle's cell, age, position and velocity.
    let row (cubes: float) (particles: float) : float = 8.0 * (2.0 * 2.0 + 2.0 * 14.0) * cubes + 60.0 * particles

    /// A vertex's coordinates, class and mass, an edge's ends, and a cell's corners; and a particle's mass.
    let mesh (cubes: float) (particles: float) : float =
        (2.0 * 36.0 + 14.0 * 8.0 + 12.0 * 16.0) * cubes + 8.0 * particles

    /// A copy of a slice has three numbers on each vertex and edge.
    let slice (cubes: float) (particles: float) : float =
        8.0 * (3.0 * (2.0 + 14.0) * cubes + float (Slot.Size + 2) * particles)

let cost (setup: Setup) (box: CosmicBox) : Cost =
    let cubes, particles, rows = box.Box.Cubes, setup.Particles, float box.Redshifts.Length

    // Until a run is complete, its rows are kept twice, beside two checkpoints, a backup and any first particles.
    Cost(
        setup.Space.Count Sites.Cells,
        particles,
        steps setup box,
        Memory.program
        + (Memory.cube + (if isNull setup.Scenario.Geometry then 0.0 else Memory.geometry)) * cubes
        + Memory.particle * particles
        + (if setup.Softening.IsSome || box.Particles.IsSome then Memory.fine particles else 0.0),
        Disk.mesh cubes particles
        + 2.0 * rows * Disk.row cubes particles
        + (if box.Given.IsSome then 8.0 * particles else 0.0)
        + (if box.Particles.IsSome then 4.0 else 3.0) * Disk.slice cubes particles,
        (if box.Given.IsSome then nan else box.Power.Sigma8),
        (if isNull box.Cosmology.Spectrum then None else Some box.Power.OwnSigma8),
        CosmologyWarnings.all box @ FineWarnings.beforeSolving setup
    )

let private withinSteps (key: string) (advice: string) (steps: float) : Requirements.Check -> Requirements.Check =
    Requirements.require key (steps <= float Limits.Steps) (fun () ->
        $"light must not cross a cell in a step, so this needs {steps:N0} steps, and the limit is {Limits.Steps:N0}. {advice}")

/// Refuses a box that could never be finished. It is not among the checks of its keys, which a stored run must pass too.
let feasible (setup: Setup) : Requirements.Check =
    setup.Cosmic
    |> Option.bind (fun box ->
        None
        |> CosmologyWarnings.possibleCubes box
        |> withinSteps "cosmology.size" "Use a larger size, or fewer cubes" (steps setup box))

/// The same for any universe, once it has its first slice. Only an expanding one is sure to take the steps that FLRW foresees.
let reachable (universe: Universe) : Requirements.Check =
    if universe.Scenario.Start.GivesMatter && (Array.last universe.Epochs).Hubble > 0.0 then
        withinSteps "max_time" "Set a nearer one" (RoundCount universe).Steps None
    else
        None
