/// An evolution as bytes and back, without loss: its level slice, its position, the rows so far, and its light. It has each process's
/// layer in turn, and any number of processes can read it.
module internal Regge.Universes.Evolved.Checkpoint

open System.IO
open Regge
open Regge.Universes

/// Raise this when the layout or the meaning of these bytes changes; an older checkpoint is then refused.
let private format = 5

/// Numbers that differ between any two scenarios with different histories, but by rare accident.
let identity (universe: Universe) : float[] =
    let scenario, part = universe.Scenario, universe.Part

    [|
        float scenario.Samples
        scenario.Lambda
        scenario.Step.GetValueOrDefault()
        CheckpointBytes.digest universe.RowTimes
        (if universe.Shift = Shift.Geodesic then 1.0 else 0.0)
        (if universe.IsMirrored then 1.0 else 0.0)
        match universe.Mesh.Box with
        | Some box -> yield! Array.map float box.Counts
        | None -> CheckpointBytes.digestOfCells universe.Stars.Complex.Cells
        CheckpointBytes.digestOf part.Edges universe.FirstSquared
        CheckpointBytes.digestOf part.Vertices universe.Mass
        if universe.HasParticles then
            CheckpointBytes.digestOf part.Cells universe.Particles.CellMass
        universe.FirstLevel.VolumeRate
        universe.FirstLevel.ExtrinsicSquared
        for observer in Option.toList (Option.ofObj scenario.Observer) do
            yield! Seq.append observer.Position observer.Redshifts
            observer.Beam.GetValueOrDefault()
            CheckpointBytes.digest (Optics.Viewing.directions observer |> Array.collect (fun n -> [| n.X; n.Y; n.Z |]))
    |]

let offer
    (options: SolveOptions)
    (identity: Lazy<float[]>)
    (stepper: Stepper)
    (rows: float[] list)
    (saveLight: BinaryWriter -> unit)
    : unit =
    CheckpointBytes.offer options format identity (fun writer ->
        saveLight writer
        Streams.inTurn options.Processes writer stepper.Save
        writer.Write rows.Length
        rows |> List.iter (CheckpointBytes.writeNumbers writer))

/// Restores a stepper if there is a checkpoint, and returns the rows.
let resume
    (options: SolveOptions)
    (identity: Lazy<float[]>)
    (stepper: Stepper)
    (loadLight: BinaryReader -> unit)
    : Result<float[] list, SolveError> option =
    CheckpointBytes.resume options format identity (fun reader ->
        loadLight reader
        stepper.Load(reader, reader.ReadInt32())
        List.init (reader.ReadInt32()) (fun _ -> CheckpointBytes.readNumbers reader))
