/// Foresees what a cosmological box will cost. docs/speed.md says how the memory was measured.
module internal Regge.Universes.Evolved.Estimate

open Regge
open Regge.Universes

/// The steps of the smooth universe. Every row ends a step.
let private steps (scenario: EvolvedScenario) (cosmology: Cosmology) : float =
    let background, n = Background cosmology, float (Setup.boxOf scenario).X
    let last = Seq.last cosmology.RowRedshifts

    let epochs =
        Array.init 201 (fun i ->
            let z = (1.0 + cosmology.StartRedshift) * background.Side last ** (-float i / 200.0) - 1.0
            { Time = background.Time z; Growth = background.Side z; Hubble = background.Hubble z })

    // A cell's least altitude is 1/√2 of a cube's side.
    let stepAt (epoch: Epoch) =
        let timeScale = StepSize.timeScale (3.0 * epoch.Hubble * epoch.Hubble) 0.0 0.0

        if scenario.Step.HasValue then
            scenario.Step.Value
        else
            StepSize.automatic (epoch.Growth / (n * sqrt 2.0)) timeScale

    cosmology.RowRedshifts
    |> Seq.map (background.Time >> Forecast.steps epochs stepAt)
    |> Seq.pairwise
    |> Seq.sumBy (fun (earlier, later) -> ceil (later - earlier))

/// Bytes of memory. The rows add none, as each goes straight to the disk.
module private Memory =
    /// The runtime, its compiled code and the figures.
    let program = 1.4e8

    let cube = 3.4e3

    /// The log of moves, and a second slice to make them again.
    let cubeWithObserver = 1.8e4

    /// Five rays, and their copy in a checkpoint.
    let beam = 1.1e3

    /// Scratch space for each of the beams that are traced together.
    let tracedBeam = 1.2e4

    /// A beam at one redshift, with its share of the fits and the figures.
    let sighting = 3.6e2

/// Bytes of disk. A cube has 2 vertices, 14 edges and 12 cells.
module private Disk =
    /// Two fields on the vertices, two on the edges, and a particle's cell, age, position and velocity.
    let rowOfCube = 8.0 * 2.0 * 2.0 + 8.0 * 2.0 * 14.0 + 60.0 * 12.0

    /// Coordinates, class and mass; ends; corners and a particle's mass.
    let meshOfCube = 2.0 * 36.0 + 14.0 * 8.0 + 12.0 * 24.0

    /// A copy of a slice: three numbers on each vertex and edge, and twelve for each particle.
    let sliceOfCube = 8.0 * (3.0 * 2.0 + 3.0 * 14.0 + 12.0 * 12.0)

    /// Five rays and their track, in a checkpoint.
    let beam = 7.2e2

    /// A line of rays.csv, a pixel, and a place in two checkpoints.
    let sighting = 2.0e2

/// Of a resolved scenario.
let cost (scenario: EvolvedScenario) (cosmology: Cosmology) : Cost =
    let box, steps, rows = Setup.boxOf scenario, steps scenario cosmology, float scenario.Samples
    let cubes, power = box.Cubes, LinearPower cosmology

    let memoryOfLight, diskOfLight =
        match scenario.Observer with
        | null -> 0.0, 0.0
        | observer ->
            let beams, redshifts = Optics.Viewing.beamCount observer, float observer.Redshifts.Count
            let traced = min beams (float (Optics.Beams.Batch(12.0 * cubes)))
            let snapshots = min (float Optics.Snapshots.Most) (steps / 20.0)

            (Memory.cubeWithObserver - Memory.cube) * cubes
            + beams * (Memory.beam + redshifts * Memory.sighting)
            + traced * Memory.tracedBeam,
            snapshots * Disk.sliceOfCube * cubes + beams * (2.0 * Disk.beam + redshifts * Disk.sighting)

    // Until a run is complete, its rows are kept twice, beside two checkpoints and a backup.
    Cost(
        12.0 * cubes,
        steps,
        Memory.program + Memory.cube * cubes + memoryOfLight,
        cubes * (Disk.meshOfCube + 2.0 * Disk.rowOfCube * rows + 3.0 * Disk.sliceOfCube) + diskOfLight,
        power.Sigma8,
        (if isNull cosmology.Spectrum then None else Some power.OwnSigma8),
        Doubts.beforeSolving scenario
    )

/// Refuses a box that could never be finished. It is not among the checks of its keys, which a stored run must pass too.
let feasible (scenario: EvolvedScenario) : Requirements.Check =
    Option.ofObj scenario.Cosmology
    |> Option.bind (fun cosmology ->
        let steps = steps scenario cosmology

        None
        |> SetupWarnings.possibleCubes cosmology (Setup.boxOf scenario).X
        |> Requirements.require "cosmology.size" (steps <= float Limits.Steps) (fun () ->
            $"light must not cross a cell in a step, so this box needs {steps:N0} steps, and the limit is {Limits.Steps:N0}. Use a larger size, or fewer cubes"))
