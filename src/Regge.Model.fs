namespace Regge

open System
open System.Collections.Generic
open Regge.Numerics
open Regge.Universes

/// The model's front door: a scenario goes in, and a history or a typed failure comes out. Nothing here reads a
/// file, a clock or a locale's settings, and the numbers do not depend on how many threads there are.
[<AbstractClass; Sealed>]
type Model =

    /// Runs a solver on a valid scenario. Messages are written in the invariant culture.
    static member private Guard(scenario: Scenario, solve: unit -> Result<'T, SolveError>) : Result<'T, SolveError> =
        Invariant.run (fun () ->
            match Validation.quick scenario with
            | Some failure -> Error failure
            | None ->
                try
                    solve ()
                with NotConvergedException reason ->
                    Error(SolveError.NotConverged reason))

    /// Only the Hubble rate at a length of zero may be infinite, and nothing may be NaN.
    static member private Publish(solution: Solution) : Result<History, SolveError> =
        let hubble = Array.IndexOf(solution.Columns, "hubble")

        let isSound (row: float[]) =
            row |> Array.forall Double.IsFinite
            || (row[1] = 0.0 && Array.forall Double.IsFinite (Array.removeAt hubble row))

        if Array.forall isSound solution.Rows && Double.IsFinite solution.MaxResidual then
            Ok(History solution)
        else
            Error(
                SolveError.NotConverged "the history spans more than double precision can hold. Set a nearer max_length"
            )

    /// The first fault of a scenario, always a SolveError.BadInput; or null. It solves nothing.
    static member Validate(scenario: Scenario) : SolveError | null =
        match Invariant.run (fun () -> Validation.whole scenario) with
        | Some failure -> failure
        | None -> null

    /// Solves a scenario.
    static member Solve(scenario: Scenario) : Result<History, SolveError> = Model.Solve(scenario, SolveOptions())

    /// Solves a scenario with progress, cancellation and checkpoints.
    static member Solve(scenario: Scenario, options: SolveOptions) : Result<History, SolveError> =
        Model.Guard(
            scenario,
            fun () ->
                match scenario with
                | Scenario.Regular regular -> Regular.Regular.solve regular options
                | Scenario.Perturbed perturbed -> Ok(Perturbed.Perturbed.solve perturbed options)
                | Scenario.General general -> General.General.solve general options
                |> Result.bind Model.Publish
        )

    /// FLRW and, where the masses form a lattice, Lindquist–Wheeler, for the mass and Λ of a solved scenario.
    static member Counterparts(scenario: Scenario, history: History) : IReadOnlyList<Counterpart> =
        Counterparts.all scenario history

    /// Lays slabs of a scenario's history on the triangulated skeleton, and measures how well Regge's equations
    /// hold there, from squared lengths alone. The cells must be tetrahedra.
    static member Audit(scenario: Scenario) : Result<AuditReport, SolveError> = Model.Audit(scenario, SolveOptions())

    /// Audits with progress and cancellation.
    static member Audit(scenario: Scenario, options: SolveOptions) : Result<AuditReport, SolveError> =
        Model.Guard(scenario, (fun () -> Checks.Audit.run scenario options))

    /// As Validate, without the checks that need the mesh to be built. Solve makes those before it solves.
    static member internal Screen(scenario: Scenario) : SolveError | null =
        match Invariant.run (fun () -> Validation.quick scenario) with
        | Some failure -> failure
        | None -> null

    /// The columns of a scenario's history.
    static member internal Columns(scenario: Scenario) : IReadOnlyList<string> =
        match scenario with
        | Scenario.Regular _ -> Regular.Regular.columns
        | Scenario.Perturbed s when s.Order = Order.First -> Perturbed.FirstOrder.columns
        | Scenario.Perturbed _ -> Perturbed.FullOrder.columns
        | Scenario.General _ -> General.General.columns
