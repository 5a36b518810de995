namespace Regge.Checks

open System.Threading
open Regge

/// How far the cases that were tried bear a statement out.
[<RequireQualifiedAccess>]
type Verdict =
    | Holds
    | HoldsInPart
    | DoesNotHold

    override this.ToString() : string =
        match this with
        | Holds -> "holds"
        | HoldsInPart -> "holds in part"
        | DoesNotHold -> "does not hold"

/// A statement of the paper, put to a test.
[<Sealed>]
type Finding internal (statement: string, cases: bool list, evidence: string) =
    member _.Statement: string = statement

    member _.Verdict: Verdict =
        if List.forall id cases then Verdict.Holds
        elif List.exists id cases then Verdict.HoldsInPart
        else Verdict.DoesNotHold

    /// What was computed, in words and numbers.
    member _.Evidence: string = evidence

/// The universes on which the paper is tested, all of total mass 1 unless one mass is changed. Each is known to have
/// a solution, so a failure is a fault of Regge's, and throws.
module internal Cases =
    let closed: Lattice list = Lattice.All |> Seq.filter _.Curvature.IsClosed |> Seq.toList
    let tetrahedral: Lattice list = closed |> List.filter _.IsTetrahedral

    let orFail (result: Result<'T, SolveError>) : 'T =
        result |> Result.defaultWith (fun error -> invalidOp (error.ToString()))

    let solveUnless (cancellation: CancellationToken) (scenario: Scenario) : History =
        Universes.Solver.solve scenario (SolveOptions(Cancellation = cancellation)) |> orFail

    let solve (scenario: Scenario) : History = solveUnless CancellationToken.None scenario

    let regular (lattice: Lattice) (place: Place) (until: Until) : History =
        let masses = [| RegularMasses(place, Amount.Total 1.0) |]
        solve (Scenario.Regular(RegularScenario(Lattice = lattice, Masses = masses, Until = until, Samples = 3)))

    let perturbed (change: float) (order: Order) (until: Until) : History =
        solve (Scenario.Perturbed(PerturbedScenario(Perturbation = change, Order = order, Until = until)))

    let atRest (history: History) : Row = nonNull history.TimeSymmetry

    /// A general scenario's mesh, and φ on its slice of time symmetry.
    let restSlice (scenario: GeneralScenario) (cancellation: CancellationToken) : Mesh * float[] =
        let problem = Universes.General.Problem.Create(scenario, cancellation) |> orFail
        let slice = problem.Find 0.0 |> orFail
        problem.Loaded.Mesh, problem.Export({ Length = slice.Scale; Hubble = 1.0 }, { Phi = slice.Phi; Y = 0.0 })

    /// A small number, to two digits.
    let small (value: float) : string = if value = 0.0 then "0" else value.ToString "0.0e0"

    let listed (values: seq<float>) : string = values |> Seq.map _.ToString("F4") |> String.concat ", "
