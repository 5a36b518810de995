/// Finds a scenario's model, and guards every call into it.
module internal Regge.Universes.Solver

open Regge
open Regge.Numerics

let modelOf (scenario: Scenario) : IModel =
    match scenario with
    | Scenario.Regular regular -> Regular.RegularModel regular
    | Scenario.Perturbed perturbed -> Perturbed.PerturbedModel perturbed
    | Scenario.General general -> General.GeneralModel general
    | Scenario.Evolved evolved ->
        match evolved.Observer with
        | null -> Evolved.EvolvedModel evolved
        | observer -> Optics.ObservedBox(Evolved.EvolvedModel evolved, observer)

/// Does some work if the scenario is valid, and returns a failed iteration as an error. Messages are written in the
/// invariant culture.
let guard (scenario: Scenario) (work: IModel -> Result<'T, SolveError>) : Result<'T, SolveError> =
    Invariant.run (fun () ->
        let model = modelOf scenario

        match model.Check() with
        | Some failure -> Error failure
        | None ->
            try
                work model
            with NotConvergedException reason ->
                Error(SolveError.NotConverged reason))

let private publish (solution: Solution) : Result<History, SolveError> =
    let history = History solution

    if history.IsSound then
        Ok history
    else
        Error(SolveError.NotConverged "the history spans more than double precision can hold. Set a nearer max_length")

let solve (scenario: Scenario) (given: SolveOptions) : Result<History, SolveError> =
    let options = given.ForSolve()
    let count = options.Processes.Count

    try
        guard scenario (fun model ->
            if count = 1 || scenario.IsEvolved then
                model.Solve options |> Result.bind publish
            else
                let problem =
                    $"only an evolved box can be shared among processes, and this was started as {count}. Run it as one"

                Error(SolveError.BadInput("model", problem)))
    with :? System.OperationCanceledException when count = 1 || options.Cancellation.IsCancellationRequested ->
        options.WithCheckpoint(fun () -> Option.ofObj options.Storage |> Option.iter _.OnCancelled())
        reraise ()
