/// What results say of themselves is true, for every model alike.
module Regge.Properties.ResultProperties

open System
open System.IO
open Xunit
open Regge
open Regge.Universes
open Regge.Properties.GeneralProperties
open Regge.Properties.Histories

/// A scenario of each model that is symmetric in time, at any mass.
let symmetric (mass: float) =
    [
        Scenario.Regular(RegularScenario(Masses = [ at Place.Faces mass ], Samples = 7))
        Scenario.Perturbed(PerturbedScenario(Mass = mass, Samples = 7))
        Scenario.Perturbed(PerturbedScenario(Mass = mass, Order = Order.Full, Samples = 7))
        Scenario.General(general tetrahedral[1] [ uneven (Random 1) Sites.Cells 16 mass ] 0.0)
        Scenario.Evolved(
            EvolvedScenario(Masses = [ uneven (Random 1) Sites.Cells 600 mass ], MaxTime = 0.1 * mass, Samples = 7)
        )
        Scenario.Evolved(
            EvolvedScenario(
                Matter = Matter.Particles,
                Masses = [ uneven (Random 1) Sites.Cells 600 mass ],
                MaxTime = 0.1 * mass,
                Samples = 7
            )
        )
    ]

[<Check(20)>]
let ``columns and fields scale as their dimensions say`` (which: Fraction) (size: Fraction) =
    let factor = 2.0 ** round (size.Between(-20.0, 40.0))

    let (history, slices), (scaled, scaledSlices) =
        recordFields (which.Of(symmetric 1.0)), recordFields (which.Of(symmetric factor))

    Assert.Equal<Column>(history.Layout.Columns, (Model.Describe(which.Of(symmetric 1.0))).Columns)

    for column in history.Layout.Columns do
        let expected = history.Column column.Name |> Array.map ((*) (pown factor column.Dimension.Power))
        sameColumn 1e-8 expected (scaled.Column column.Name)

    for field in history.Layout.Fields do
        let plain (recorder: FieldRecorder) =
            recorder.Slices[0, field.Name] |> Array.map (if field.IsLogarithm then exp else id)

        sameColumn 1e-8 (plain slices |> Array.map ((*) (pown factor field.Dimension.Power))) (plain scaledSlices)

/// Mirroring itself reads the parities, so they are checked against something else: an odd column starts from 0.
[<Fact>]
let ``just the odd columns vanish at time symmetry and then grow linearly`` () =
    for order in [ Order.First; Order.Full ] do
        let history = get (Model.Solve(PerturbedScenario(Order = order, Samples = 2001)))

        for column in history.Layout.Columns do
            let x = history.Column column.Name
            near 0.01 (if column.Parity = Parity.Odd then 2.0 else 4.0) ((x[1002] - x[1000]) / (x[1001] - x[1000]))

    for scenario in symmetric 1.0 do
        let history = get (Model.Solve scenario)

        for column in history.Layout.Columns do
            Assert.True(column.Parity = Parity.Even || history.TimeSymmetry[column.Name] = 0.0)
            Assert.Equal(column.Dimension.Time % 2 <> 0, column.Parity = Parity.Odd)

[<Fact>]
let ``an observer of φ gets what an observer of fields does`` () =
    let ofPhi, ofFields = Recorder(), FieldRecorder()

    get (Model.Solve(lumpy (Fraction 1) 0.0, SolveOptions(Observer = ofPhi, FieldObserver = ofFields)))
    |> ignore

    Assert.Equal<float[]>([ for row in 0..6 -> ofFields.Slices[row, "phi"] ], ofPhi.Slices.Values)
    Assert.Equal<byte[]>(ofFields.Checkpoints, ofPhi.Checkpoints)

[<Fact>]
let ``counterparts of a bad scenario, or of another model's history, are an error`` () =
    let history = get (Model.Solve(RegularScenario()))

    let keyOf (scenario: Scenario) =
        match Model.TryCounterparts(scenario, history) with
        | Error(SolveError.BadInput(key, _)) -> key
        | _ -> "none"

    Assert.Equal("lambda", keyOf (Scenario.Regular(RegularScenario(Lambda = nan))))
    Assert.Equal("history", keyOf (Scenario.General(GeneralScenario())))

/// The ending that is read from a checkpoint with some contents.
let endingIn (write: BinaryWriter -> unit) =
    let recorder, identity = FieldRecorder(), lazy [| 2.0 |]
    CheckpointBytes.offer (SolveOptions(FieldObserver = recorder)) 1 identity write

    (CheckpointBytes.resume (SolveOptions(Resume = recorder.Checkpoints[0])) 1 identity CheckpointBytes.readEnding)
        .Value

[<Check(100)>]
let ``every ending survives a checkpoint`` (ending: Ending option) =
    Assert.Equal(ending, get (endingIn (fun writer -> CheckpointBytes.writeEnding writer ending)))

[<Fact>]
let ``a checkpoint with an unknown ending is refused`` () =
    Assert.True((endingIn (fun writer -> writer.Write -1)).IsError)

[<Fact>]
let ``each correction to the paper meets the action, and the printed form does not`` () =
    for each in Checks.PaperChecks.Corrections() do
        Assert.True(each.IsConfirmed, $"{each.Place}: {each.Printed}, {each.Corrected}, {each.Required}")
