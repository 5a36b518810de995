/// Sets a cosmological box beside the smooth universe, and foresees what it will cost.
module internal Regge.Universes.Evolved.Smooth

open System.Threading
open Regge

/// The volume and H of even dust at some of the times at which a box's slabs ended, for as long as it can follow them. Even dust
/// repeats itself every two cubes, so a box of 4³ cubes of the same size does for the whole, at a small part of the cost.
let private evenDust
    (universe: Universe)
    (slabs: Slab[])
    (times: float[])
    (cancellation: CancellationToken)
    : (float * float)[] =
    let scenario, share = universe.Scenario.Copy(), 64.0 / universe.Mesh.Box.Value.Cubes
    scenario.Cosmology <- null
    scenario.Observer <- null
    scenario.Box <- Box 4
    scenario.Masses <- [| GeneralMasses.Dust(share * universe.TotalMass) |]

    match Universe.create scenario Numerics.Peers.Alone cancellation with
    | Error _ -> [||]
    | Ok even ->
        let stepper, rates = Stepper(even, 1, cancellation), Array.zeroCreate even.Mesh.EdgeCount

        let reach (time: float) =
            slabs
            |> Array.forall (fun slab ->
                slab.Finish <= stepper.Position.Time || slab.Finish > time || (stepper.Make(slab, ignore)).IsNone)

        let measure (_: float) =
            stepper.FindRates(
                (if stepper.Position.Time > 0.0 || slabs.Length = 0 then
                     stepper.Position.Step
                 else
                     slabs[0].Step),
                rates
            )

            let level = even.Measure stepper.Current.Squared rates
            level.Volume / share, level.Hubble

        times
        |> Seq.takeWhile (fun time -> slabs.Length > 0 && reach time && stepper.Position.Time = time)
        |> Seq.map measure
        |> Seq.toArray

/// The spectra and the departures of a box, from its rows and the slabs that made them.
let cosmos
    (universe: Universe)
    (box: CosmicBox)
    (slabs: Slab[])
    (rows: float[][])
    (cancellation: CancellationToken)
    : Cosmos =
    let value, background = Observables.value, box.Modes.Background
    let even = evenDust universe slabs (rows |> Array.map (value Column.Time)) cancellation

    let departure (row: float[]) (ofEven: float * float) =
        let z = value Observables.redshift row

        let overSmooth (volume: float, hubble: float) =
            volume / pown (background.Side z) 3 - 1.0, hubble / background.Hubble z - 1.0

        Departure(z, overSmooth (value Column.Volume row, value Columns.hubble row), overSmooth ofEven)

    Cosmos(
        box.Modes.Sigma8,
        rows
        |> Array.collect (fun row -> box.Shells.Describe(value Observables.redshift row, Observables.powersOf row)),
        Array.map2 departure rows[.. even.Length - 1] even
    )

/// Of a resolved scenario.
let cost (scenario: EvolvedScenario) (cosmology: Cosmology) : Cost =
    let background, n = Background cosmology, float (Setup.boxOf scenario).X
    let last, cubes = Seq.last cosmology.RowRedshifts, n * n * n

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

    // These are bytes for each cube, which has 2 vertices, 14 edges and 12 cells. The memory was measured on boxes of 16³ to 64³ cubes,
    // and with an observer on 32³.
    let ofRow, ofMesh = 8.0 * (2.0 * 2.0 + 2.0 * 14.0 + 7.5 * 12.0), 2.0 * 36.0 + 14.0 * 8.0 + 12.0 * 24.0

    let ofSlice, steps =
        8.0 * (3.0 * 2.0 + 3.0 * 14.0 + 12.0 * 12.0), ceil (Forecast.steps epochs stepAt epochs[200].Time)

    let snapshots = if isNull scenario.Observer then 0.0 else min (float Optics.Snapshots.Most) (steps / 20.0)

    // Until a run is complete, its rows are kept twice, beside two checkpoints and a backup.
    Cost(
        12.0 * cubes,
        steps,
        1.4e8 + (if isNull scenario.Observer then 3.4e3 else 1.8e4) * cubes,
        cubes * (ofMesh + 2.0 * ofRow * float scenario.Samples + (3.0 + snapshots) * ofSlice),
        LinearPower(cosmology).Sigma8,
        Setup.warnings cosmology (int n)
    )
