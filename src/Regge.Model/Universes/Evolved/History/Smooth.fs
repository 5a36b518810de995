/// Sets a cosmological box beside the smooth universe.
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

        // A row that ends no slab was reached on a branch.
        let measure (time: float) =
            let stepper = if stepper.Position.Time < time then stepper.Copy() else stepper
            stepper.AdvanceTo(time, ignore) |> ignore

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
        |> Seq.takeWhile (fun time -> slabs.Length > 0 && reach time)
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

    let redshifts = rows |> Array.map (value Observables.redshift)
    let last = Array.last redshifts

    let departure (row: float[]) (ofEven: float * float) =
        let z = value Observables.redshift row

        let overSmooth (volume: float, hubble: float) =
            volume / pown (background.Side z) 3 - 1.0, hubble / background.Hubble z - 1.0

        Departure(z, overSmooth (value Column.Volume row, value Columns.hubble row), overSmooth ofEven)

    Cosmos(
        box.Modes.Sigma8,
        rows
        |> Array.collect (fun row -> box.Shells.Describe(value Observables.redshift row, Observables.powersOf row)),
        Array.map2 departure rows[.. even.Length - 1] even,
        background.Hubble last
        * background.Side last
        * snd (background.GrowingMode last)
        * LinearPower(box.Cosmology).Displacement
        / box.Cosmology.Size,
        redshifts |> Array.tryFind (SetupWarnings.isTransient box.Cosmology >> not)
    )
