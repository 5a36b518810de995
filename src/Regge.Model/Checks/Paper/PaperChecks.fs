namespace Regge.Checks

open System
open System.Collections.Generic
open System.Threading
open Regge
open Regge.Numerics

/// The measurements in the report of `regge reproduce` that need more than a history's rows. They put the statements
/// of Liu and Williams's paper to the test; equations have that paper's numbers.
[<AbstractClass; Sealed>]
type PaperChecks =

    /// The sizes of the six closed lattices.
    static member Radii() : IReadOnlyList<Radii> = List.map Radii Cases.closed

    /// Solves ever finer meshes, which takes about a second.
    static member Refinement(cancellation: CancellationToken) : Refinement = Refinement cancellation

    /// What the paper claims.
    static member Claims(refinement: Refinement) : IReadOnlyList<Finding> =
        Invariant.run (fun () -> Claims.all refinement)

    /// What the paper assumes, measured from Regge's action.
    static member Assumptions(cancellation: CancellationToken) : IReadOnlyList<Finding> =
        Invariant.run (fun () -> Assumptions.all (SolveOptions(Cancellation = cancellation)))

    /// The paper's misprints and slips.
    static member Corrections() : IReadOnlyList<Correction> = Corrections.all ()

    /// Against δM/M, the relative change in the largest volume, and first order's relative error in that volume.
    static member FirstOrderError(changes: IReadOnlyList<float>) : IReadOnlyList<Convergence> =
        let volume (order: Order) (change: float) = (Cases.perturbed change order Until.TimeSymmetry).Start["volume"]
        let steps, regular = Seq.toArray changes, volume Order.Full 0.0
        let full = Array.map (volume Order.Full) steps
        let errors = Array.map2 (fun change exact -> abs (volume Order.First change / exact - 1.0)) steps full

        [
            Convergence(
                "full order against δM = 0",
                steps,
                full |> Array.map (fun exact -> abs (exact / regular - 1.0))
            )
            Convergence("first order against full", steps, errors)
        ]

    /// At first order, the limits of dδl₀/dl and of d(δl₀ − δl₁)/dl at time symmetry, over δM/M.
    static member SlopesAtRest() : struct (float * float) =
        let half = Universes.Perturbed.FirstOrder.solve 1.0 Until.NullStruts

        // The slopes are even in t, so this close to rest they are at their limits to 14 digits.
        let row = Universes.Perturbed.Perturbed.rowAt Order.First half (1e-7 * half.Duration)
        struct (row["dl0_dot"] / row["l_dot"], (row["dl0_dot"] - row["dl1_dot"]) / row["l_dot"])

    /// d∛U/dt from U and dU/dt: a speed of expansion by which cells of any shape can be compared.
    static member LinearGrowth(volume: float, rate: float) : float = rate / (3.0 * Math.Cbrt(volume * volume))
