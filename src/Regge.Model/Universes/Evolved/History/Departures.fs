/// Sets a cosmological box beside the smooth universe.
module internal Regge.Universes.Evolved.Departures

open System.Threading
open Regge

let name: string = "departure"

/// Takes even dust through the same slabs as a box, for as long as it can follow them. Its mesh is too small to keep several cores busy, so an
/// evolution lets it catch up during each of the box's slabs.
[<Sealed>]
type Reference(universe: Universe, box: CosmicBox, cancellation: CancellationToken) =
    let start =
        lazy
            (EvenDust.universeOf (universe, box) cancellation
             |> Option.map (fun even -> even, Stepper(even, 1, cancellation)))

    let measured = ResizeArray<float * float>()
    let mutable isLost = false

    /// A row that ends no slab was reached on a branch.
    let measure (even: Universe, stepper: Stepper) (first: Slab) (time: float) =
        let stepper = if stepper.Position.Time < time then stepper.Copy() else stepper
        let rates = Array.zeroCreate even.Mesh.EdgeCount
        stepper.AdvanceTo(time, ignore) |> ignore
        stepper.FindRates((if stepper.Position.Time > 0.0 then stepper.Position.Step else first.Step), rates)
        let level = even.First.Measure stepper.Current.Squared rates
        level.Volume / pown (EvenDust.side box) 3, level.Hubble

    /// Its volume and H at the times of the rows that it has reached.
    member _.Measured: (float * float)[] = measured.ToArray()

    /// Catches up with a box's slabs and the times of its rows, which must begin with those that it has been given before.
    member _.Follow(slabs: Slab[], times: float[]) : unit =
        for even, stepper in (if slabs.Length = 0 then [] else Option.toList start.Value) do
            let reach (time: float) =
                for slab in slabs do
                    if not isLost && slab.Finish > stepper.Position.Time && slab.Finish <= time then
                        isLost <- stepper.Make(slab, ignore).IsSome

            for time in times[measured.Count ..] do
                reach time

                if not isLost then
                    measured.Add(measure (even, stepper) slabs[0] time)

            reach infinity

/// The volume and H of a box and of even dust, over the smooth universe's and less 1, from its rows and the slabs that made them.
let table (box: CosmicBox) (reference: Reference) (slabs: Slab[]) (rows: Row[]) : Table =
    reference.Follow(slabs, rows |> Array.map (fun row -> row[Column.Time.Name]))
    let even = reference.Measured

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
