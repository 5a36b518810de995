/// An evolution as bytes and back, without loss: its level slice, its position, the rows so far, and its way back. It has each process's
/// layer in turn, and any number of processes can read it.
module internal Regge.Universes.Evolved.Checkpoint

open System.IO
open Regge
open Regge.Universes

/// Raise this when the layout or the meaning of these bytes changes; an older checkpoint is then refused.
let private format = 8

/// Numbers that differ between any two scenarios with different histories, but by rare accident. The matter is that of the first slice.
let identity (universe: Universe) (matter: IMatter) (retrace: IRetrace option) : Lazy<float[]> =
    let scenario, first = universe.Scenario, universe.First

    [|
        float scenario.Samples
        scenario.Lambda
        scenario.Step.GetValueOrDefault()
        defaultArg universe.Setup.Softening 0.0
        CheckpointBytes.digest universe.RowTimes
        (if universe.Shift = Shift.Geodesic then 1.0 else 0.0)
        (if universe.Setup.IsMirrored then 1.0 else 0.0)
        match universe.Mesh.Box with
        | Some box -> yield! Array.map float box.Counts
        | None -> CheckpointBytes.digestOfCells universe.Stars.Complex.Cells
        CheckpointBytes.digestOf universe.Subdomain.Edges first.Squared
        matter.Digest()
        first.Level.VolumeRate
        first.Level.ExtrinsicSquared
        for geometry in Option.toList (Option.ofObj scenario.Geometry) do
            yield! Spheres.radii universe.Setup geometry
        for back in Option.toList retrace do
            yield! back.Identity
    |]
    |> Lazy<float[]>

let private writeList (writer: BinaryWriter) (write: 'T -> unit) (items: 'T[]) : unit =
    writer.Write items.Length
    Array.iter write items

let private readList (reader: BinaryReader) (read: unit -> 'T) : 'T[] =
    Array.init (reader.ReadInt32()) (fun _ -> read ())

let offer
    (options: SolveOptions)
    (identity: Lazy<float[]>)
    (stepper: Stepper)
    (records: Record list)
    (retrace: IRetrace option)
    : unit =
    let saveRetrace = retrace |> Option.map _.Saver()

    CheckpointBytes.offer options format identity (fun writer ->
        let writeRecord (record: Record) =
            CheckpointBytes.writeNumbers writer record.Values
            record.Tables |> writeList writer (writeList writer (CheckpointBytes.writeNumbers writer))

        saveRetrace |> Option.iter (fun save -> save writer)
        Streams.inTurn options.Processes writer stepper.Save
        writeList writer writeRecord (List.toArray records))

/// Restores a stepper if there is a checkpoint, and returns the records.
let resume
    (options: SolveOptions)
    (identity: Lazy<float[]>)
    (stepper: Stepper)
    (retrace: IRetrace option)
    : Result<Record list, SolveError> option =
    CheckpointBytes.resume options format identity (fun reader ->
        let readRow () = CheckpointBytes.readNumbers<float> reader

        let readRecord () =
            { Values = readRow (); Tables = readList reader (fun () -> readList reader readRow) }

        retrace |> Option.iter _.Load(stepper, reader)
        stepper.Load(reader, reader.ReadInt32())
        List.ofArray (readList reader readRecord))
