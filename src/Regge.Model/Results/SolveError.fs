namespace Regge

/// Why a scenario has no history.
[<RequireQualifiedAccess>]
type SolveError =
    /// The scenario is not valid. The key is dotted, as in "masses.0.distance".
    | BadInput of key: string * problem: string
    /// The scenario is valid, and the equations have no solution of the kind asked for.
    | NoSolution of reason: string
    /// An iteration did not converge; a solution may exist.
    | NotConverged of reason: string

    override this.ToString() : string =
        match this with
        | BadInput(key, problem) -> key + ": " + problem
        | NoSolution reason -> "no solution: " + reason
        | NotConverged reason -> "the solver failed: " + reason
