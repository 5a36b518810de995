namespace Regge

open Regge.Numerics
open Regge.Optics

/// Rays of light through a regular history.
[<AbstractClass; Sealed>]
type Light =

    /// What an observer sees in a solved history of the regular model, however many rows that has.
    static member Trace(history: History, observer: Observer) : Result<Sky, SolveError> =
        Light.Trace(history, observer, SolveOptions())

    /// Traces with progress and cancellation.
    static member Trace(history: History, observer: Observer, options: SolveOptions) : Result<Sky, SolveError> =
        Invariant.run (fun () ->
            match history.Expansion with
            | None ->
                Error(
                    SolveError.BadInput(
                        "history",
                        "light is traced only through the regular model, in continuous time"
                    )
                )
            | Some expansion ->
                try
                    match Viewpoint.check expansion.Lattice observer None with
                    | Some fault -> Error fault
                    | None -> Tracer.trace expansion observer options
                with NotConvergedException reason ->
                    Error(SolveError.NotConverged reason))
