/// Sets a cosmological box beside the smooth universe.
module internal Regge.Universes.Evolved.Departures

open System.Threading
open Regge

let name: string = "departure"

/// The volume and H of even dust at some of the times at which a box's slabs ended, for as long as it can follow them.
let private evenDust
    (universe: Universe, box: CosmicBox)
    (slabs: Slab[])
    (times: float[])
    (cancellation: CancellationToken)
    : (float * float)[] =
    match EvenDust.universeOf (universe, box) cancellation with
    | None -> [||]
    | Some even ->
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

            let level = even.First.Measure stepper.Current.Squared rates
            level.Volume / pown (EvenDust.side box) 3, level.Hubble

        times
        |> Seq.takeWhile (fun time -> slabs.Length > 0 && reach time)
        |> Seq.map measure
        |> Seq.toArray

/// The volume and H of a box and of even dust, over the smooth universe's and less 1, from its rows and the slabs that made them.
let table
    (universe: Universe)
    (box: CosmicBox)
    (slabs: Slab[])
    (rows: Row[])
    (cancellation: CancellationToken)
    : Table =
    let even = evenDust (universe, box) slabs (rows |> Array.map (fun row -> row[Column.Time.Name])) cancellation

    let departures (row: Row) (volume: float, hubble: float) =
        let z = row[SliceColumns.redshift.Name]
        let ofVolume (own: float) = own / pown (box.Side z) 3 - 1.0
        let ofHubble (own: float) = own / box.Hubble z - 1.0

        [|
            z
            ofVolume row[Column.Volume.Name]
            ofVolume volume
            ofHubble row[Columns.hubble.Name]
            ofHubble hubble
        |]

    let columns =
        [|
            SliceColumns.redshift
            Columns.number "volume" "volume over the smooth one, less 1"
            Columns.number "even_volume" "the same for even dust"
            Columns.number "hubble" "H over the smooth one, less 1"
            Columns.number "even_hubble" "the same for even dust"
        |]

    Table(name, columns, 1.0, Array.map2 departures rows[.. even.Length - 1] even)
