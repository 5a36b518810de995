namespace Regge

open System.Collections.Generic
open Regge.Universes

/// The model's front door: a scenario goes in, and a history or a typed failure comes out. Nothing here reads a
/// file or a locale's settings, and the numbers depend neither on the time nor on how many threads there are.
[<AbstractClass; Sealed>]
type Model =

    static member private FaultOf(result: Result<unit, SolveError>) : SolveError | null =
        match result with
        | Error failure -> failure
        | Ok() -> null

    /// The first fault of a scenario, always a SolveError.BadInput; or null. It solves nothing.
    static member Validate(scenario: Scenario) : SolveError | null =
        Model.FaultOf(Solver.guard scenario (fun model -> model.CheckOnMesh() |> Option.fold (fun _ -> Error) (Ok())))

    /// As Validate, without the checks that need the mesh to be built. Solve makes those before it solves.
    static member ValidateQuickly(scenario: Scenario) : SolveError | null =
        Model.FaultOf(Solver.guard scenario (fun _ -> Ok()))

    /// The columns and fields that a scenario's result will have, and the size of its mesh. It solves nothing.
    static member Describe(scenario: Scenario) : Layout = (Solver.modelOf scenario).Layout

    /// What a cosmological box will cost, and its σ₈. It solves nothing. Null for any other scenario, and for one that is not valid.
    static member Estimate(scenario: Scenario) : Cost | null =
        Solver.guard scenario (fun model -> Ok model.Cost) |> Result.defaultValue None |> Option.toObj

    /// Solves a scenario.
    static member Solve(scenario: Scenario) : Result<History, SolveError> = Model.Solve(scenario, SolveOptions())

    /// Solves a scenario with progress, cancellation and checkpoints.
    static member Solve(scenario: Scenario, options: SolveOptions) : Result<History, SolveError> =
        Solver.solve scenario options

    /// FLRW and, where the masses form a lattice, Lindquist–Wheeler, for the mass and Λ of a solved scenario.
    static member TryCounterparts
        (scenario: Scenario, history: History)
        : Result<IReadOnlyList<Counterpart>, SolveError> =
        Solver.guard scenario (fun model ->
            if model.Layout.Fields.Count = 0 || model.Layout.ColumnArray = history.Layout.ColumnArray then
                Ok(model.Counterparts history :> IReadOnlyList<Counterpart>)
            else
                Error(SolveError.BadInput("history", "this history was solved by another model")))

    /// As TryCounterparts, but an error throws InvalidOperationException.
    static member Counterparts(scenario: Scenario, history: History) : IReadOnlyList<Counterpart> =
        Model.TryCounterparts(scenario, history)
        |> Result.defaultWith (fun error -> invalidOp (error.ToString()))

    /// Lays slabs of a scenario's history on the triangulated skeleton, and measures how well Regge's equations
    /// hold there, from squared lengths alone. The cells must be tetrahedra.
    static member Audit(scenario: Scenario) : Result<AuditReport, SolveError> = Model.Audit(scenario, SolveOptions())

    /// Audits with progress and cancellation.
    static member Audit(scenario: Scenario, options: SolveOptions) : Result<AuditReport, SolveError> =
        Solver.guard scenario (fun _ -> Checks.Audit.run scenario options)

    /// Solves a general or evolved scenario on its own mesh and on two finer ones, with the step in proportion, and
    /// estimates the error of each column.
    static member Converge(scenario: Scenario) : Result<MeshStudy, SolveError> =
        Model.Converge(scenario, [||], SolveOptions())

    /// The same on three meshes of your own, unless `meshes` is empty. Each is a box's cubes along x, a subdivision,
    /// or an odd number by which to divide a regular scenario's Step.
    /// Of the options, only progress and cancellation are used.
    static member Converge
        (scenario: Scenario, meshes: IReadOnlyList<int>, options: SolveOptions)
        : Result<MeshStudy, SolveError> =
        Solver.guard scenario (fun _ -> Checks.MeshRefinement.study scenario (Seq.toArray meshes, false) options)

    /// Solves a box with Cosmology.Particles on its own mesh with three numbers of particles along a side, which are chosen if `counts` is empty.
    static member ConvergeInParticles
        (scenario: Scenario, counts: IReadOnlyList<int>, options: SolveOptions)
        : Result<MeshStudy, SolveError> =
        Solver.guard scenario (fun _ -> Checks.MeshRefinement.study scenario (Seq.toArray counts, true) options)
