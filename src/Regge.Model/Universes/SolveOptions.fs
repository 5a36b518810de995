namespace Regge

open System
open System.Collections.Generic
open System.IO
open System.Threading
open Regge.Numerics

/// Receives the slices of a model that has a mesh as they are solved, so that no more than one need be in memory.
type IFieldObserver =
    /// Called once, before any slice, with the number of rows that the scenario asks for.
    abstract OnMesh: mesh: LoadedMesh * rowCount: int -> unit

    /// Called for each of `rowCount` rows, in no fixed order, with the fields of the scenario's Layout. The memory is
    /// valid during the call only. A history that ends early leaves rows out, and may report its last row again; see
    /// History.SkippedRows.
    abstract OnSlice: row: int * rowCount: int * fields: IReadOnlyList<FieldValues> -> unit

    /// Called after each step. `save` gives bytes for SolveOptions.Resume, and may be called until the next call of
    /// this, also after the solve was cancelled; but in a shared solve, only during this call. A resumed run does not report again
    /// the slices from before its checkpoint.
    abstract OnCheckpoint: save: Func<byte[]> -> unit

/// As IFieldObserver, for the general model's φ alone.
type ISliceObserver =
    /// Called once, before any solving.
    abstract OnMesh: mesh: LoadedMesh -> unit

    /// Called once for each of `rowCount` rows, in no fixed order, with φ at every vertex: an edge has the length
    /// l⁰ exp((φ_u + φ_v)/2). The memory is valid during the call only.
    abstract OnSlice: row: int * rowCount: int * phi: ReadOnlyMemory<float> -> unit

    /// Called after each step. `save` gives bytes for SolveOptions.Resume, and may be kept and called later.
    /// A resumed run does not report again the slices that were reported before its checkpoint.
    abstract OnCheckpoint: save: Func<byte[]> -> unit

/// Hands an ISliceObserver the part of the fields that it knows.
[<Sealed>]
type internal PhiAdapter(listener: ISliceObserver) =
    interface IFieldObserver with
        member _.OnMesh(mesh, _) = listener.OnMesh mesh
        member _.OnCheckpoint save = listener.OnCheckpoint save

        member _.OnSlice(row, rowCount, fields) =
            for given in fields do
                if given.Field = Field.Phi then
                    listener.OnSlice(row, rowCount, given.Values)

/// Streams for what is as large as a whole slice, which a solve would otherwise hold in memory.
type IStorage =
    /// An empty stream for about so many bytes, which the solve will write, seek and read. It is not needed once the solve and its
    /// checkpoints are done with.
    abstract NewScratch: bytes: int64 -> Stream

    /// As IFieldObserver.OnCheckpoint, but `save` writes the bytes to a stream. In all but the first process of a shared solve, it
    /// writes nothing.
    abstract OnCheckpoint: save: Action<Stream> -> unit

    /// Called when the solve has been cancelled. Even in a shared solve, the latest `save` may be called during this.
    abstract OnCancelled: unit -> unit

    /// A stream that can seek, and holds from its position to its end a checkpoint to resume from; or null.
    abstract Checkpoint: Stream | null

/// How to watch, stop and resume a solve. None of it changes the result.
[<Sealed>]
type SolveOptions() =
    /// Told the fraction done, from 0 to 1.
    member val Progress: IProgress<float> | null = null with get, set

    /// Cancelling makes the solve throw OperationCanceledException.
    member val Cancellation: CancellationToken = CancellationToken.None with get, set

    /// Told the mesh, each slice's fields, and checkpoints.
    member val FieldObserver: IFieldObserver | null = null with get, set

    /// Told the same, with φ as the only field.
    member val Observer: ISliceObserver | null = null with get, set

    /// A checkpoint of the same scenario, from an observer's OnCheckpoint.
    member val Resume: byte[] | null = null with get, set

    /// Where to keep copies of a slice, and checkpoints. With files, a large box of particles needs about half the memory.
    member val Storage: IStorage | null = null with get, set

    /// The processes among which Model.Solve is to share an evolved box. The result has the same bits however many they are. Only
    /// the first one's observers are called and its checkpoint read, which may be from any number of processes. If one is cancelled, all stop.
    member val Peers: IPeers | null = null with get, set

    member val internal Processes: Peers = Peers.Alone with get, set

    /// Does something in the first process, while the others stand ready to save the latest checkpoint.
    member val internal WithCheckpoint: (unit -> unit) -> unit = ignore with get, set

    /// The options as one solve uses them.
    member internal this.ForSolve() : SolveOptions =
        let own = this.MemberwiseClone() :?> SolveOptions

        for link in Option.toList (Option.ofObj this.Peers) do
            own.Processes <- Peers(link, this.Cancellation)
            own.Cancellation <- own.Processes.Cancellation

        own

    member internal this.NewScratch(bytes: int64) : Stream =
        match this.Storage with
        | null -> new MemoryStream(int (min bytes 2_000_000_000L))
        | storage -> storage.NewScratch bytes

    member internal this.FieldListeners: IFieldObserver list =
        Option.toList (Option.ofObj this.FieldObserver)
        @ [ for listener in Option.toList (Option.ofObj this.Observer) -> PhiAdapter listener ]

    member internal this.Report(fraction: float) : unit =
        this.Cancellation.ThrowIfCancellationRequested()

        match this.Progress with
        | null -> ()
        | progress -> progress.Report fraction

    /// Array.map that reports progress and stops when cancelled.
    member internal this.MapRows(row: float -> 'Row, times: float[]) : 'Row[] =
        times
        |> Array.mapi (fun i time ->
            if i % 256 = 0 then
                this.Report(float i / float times.Length)

            row time)
