namespace Regge.Checks

open System.Threading
open Regge
open Regge.Universes

/// The paper's method on the 600-cell, which solves the strut equations alone. Its time is the masses' mean proper time.
[<Sealed>]
type internal StrutHistory(masses: GeneralMasses[], cancellation: CancellationToken) =
    let mesh = Mesh.OfLattice(Lattice.Named "600-cell")
    let problem = General.Problem.Create(GeneralScenario(Mesh = mesh, Masses = masses), cancellation) |> Cases.orFail

    let trajectory =
        General.General.start problem true
        |> Cases.orFail
        |> General.General.finish problem infinity ignore ignore

    /// The slice at a time, and its edge lengths.
    member _.At(time: float) : General.SliceSummary * float[] =
        let point = General.Continuation.pointAt problem.Newton trajectory time
        let phi, ends = problem.Export(trajectory.Scales, point.State), mesh.Complex.Edges

        point.Summary,
        mesh.Lengths
        |> Array.mapi (fun e length -> length * exp ((phi[ends[2 * e]] + phi[ends[2 * e + 1]]) / 2.0))
