namespace Regge.Universes.Evolved

open Regge
open Regge.Numerics

/// What is kept of one row's slice.
[<NoComparison; NoEquality>]
type internal Record =
    {
        Values: float[]
        /// Its rows of each of the measures' tables.
        Tables: float[][][]
    }

/// Measures the slices that become rows, and shows their fields to a solve's listeners.
[<Sealed>]
type internal Recording(universe: Universe, listeners: IFieldObserver list) =
    let count, isMirrored, peers = universe.Scenario.Samples, universe.Setup.IsMirrored, universe.Subdomain.Peers

    do
        let constants = Constants.ofEvolved universe.Mesh universe.Stars universe.Mass @ universe.First.Matter.Constants

        DistributedField.show peers (List.toArray constants) (fun whole ->
            listeners
            |> List.iter _.OnMesh(LoadedMesh(universe.Mesh, universe.Subdomain, whole, universe.Stars.Classes), count))

    let measures = Measures.ofSetup universe.Setup
    let prepared = [| for measure in measures -> measure.Prepare universe |]

    /// A stepper's slice, measured with its true rates. A slice of time symmetry is at rest.
    let levelOf (stepper: Stepper) =
        let at, times = stepper.Position, universe.RowTimes

        let firstStep () =
            let first = times |> Array.tryFind (fun time -> time > 0.0 && not (stepper.IsShort time))
            let time = defaultArg first (Array.last times)
            time / stepper.StepsTo time

        if isMirrored && at.Time = 0.0 then
            stepper.Level
        else
            Garbage.beforeStage universe.Mesh.EdgeCount
            let rates = Chunks.uninitialized<float> universe.Mesh.EdgeCount
            stepper.FindRates((if at.Time > 0.0 then at.Step else firstStep ()), rates)
            universe.First.Measure stepper.Current.Squared rates

    /// Records a stepper's slice, which has some rows with t ≥ 0 before it.
    member _.Take(stepper: Stepper, before: int) : Record =
        let snapshot = stepper.Snapshot(levelOf stepper)
        let values, distributed = Observables.observe universe snapshot

        let place =
            if not isMirrored then before
            elif snapshot.Time = 0.0 then (count - 1) / 2
            else count / 2 + before

        let measured = prepared |> Array.map (fun measure -> measure snapshot)

        DistributedField.show
            peers
            [|
                yield! distributed
                for own in measured do
                    yield! own.Values
            |]
            (fun fields ->
                for listener in listeners do
                    listener.OnSlice(place, count, fields)

                    if isMirrored && snapshot.Time > 0.0 && count - 1 - place <> place then
                        listener.OnSlice(count - 1 - place, count, fields |> Array.map _.Mirrored))

        { Values = values; Tables = measured |> Array.collect (_.Rows >> List.toArray) }

    /// The measures' tables over some records.
    member _.Tables(records: Record[]) : Table list =
        measures
        |> List.collect _.Tables
        |> List.mapi (fun index heading ->
            Table(
                heading.Name,
                heading.Columns,
                heading.NaturalSize,
                records |> Array.collect (fun record -> record.Tables[index])
            ))
