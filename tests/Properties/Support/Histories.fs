/// Solving evolved scenarios, and reading what comes of it.
module Regge.Properties.Histories

open System
open System.Collections.Generic
open Xunit
open Regge

/// Keeps every field of every row, and every checkpoint.
type FieldRecorder() =
    member val Mesh: LoadedMesh option = None with get, set
    member val Slices = Map.empty<int * string, float[]> with get, set
    member val Checkpoints = ResizeArray<byte[]>()

    interface IFieldObserver with
        member this.OnMesh(mesh, _) = this.Mesh <- Some mesh
        member this.OnCheckpoint save = this.Checkpoints.Add(save.Invoke())

        member this.OnSlice(row, _, fields) =
            for given in fields do
                Assert.Equal(this.Mesh.Value.Count given.Field.Support * given.Field.Components, given.Values.Length)
                this.Slices <- this.Slices.Add((row, given.Field.Name), given.Values.ToArray())

let recordFields (scenario: Scenario) =
    let recorder = FieldRecorder()
    get (Model.Solve(scenario, SolveOptions(FieldObserver = recorder))), recorder

let solve (scenario: EvolvedScenario) = get (Model.Solve scenario)

let codes (history: History) = [ for warning in history.Warnings -> warning.Code ]

let contrast (row: Row) = (row["density_max"] - row["density_min"]) / 2.0

let warningOf (code: string) (history: History) = (history.Warnings |> Seq.find (fun w -> w.Code = code)).Message

let refusal (scenario: EvolvedScenario) =
    match Model.Solve scenario with
    | Error fault -> fault.ToString()
    | Ok _ -> "it was solved"
