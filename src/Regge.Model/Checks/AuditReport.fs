namespace Regge

open System
open System.Collections.Generic
open Regge.Checks

/// The largest residual of each kind of Regge equation at one moment, as δt → 0. A residual is the equation's sum over
/// the sum of the sizes of its terms. An edge's terms cancel in pairs on any history, so its is divided by δt/l too.
/// The evolved model is measured at its own δt, and nothing is divided by it.
[<Sealed>]
type AuditMoment
    internal
    (
        time: float,
        strut: Estimate,
        edge: Estimate option,
        diagonal: Estimate option,
        tilted: float option,
        shift: float option,
        ?path: float
    ) =
    member _.Time: float = time

    /// For the evolved model, the poles' residual.
    member _.Strut: float = strut.Value

    /// Null if the history is a single slice.
    member _.Edge: Nullable<float> = Option.toNullable (edge |> Option.map _.Value)

    /// Null if the history is a single slice, or is evolved and so has no diagonals of its own.
    member _.Diagonal: Nullable<float> = Option.toNullable (diagonal |> Option.map _.Value)

    /// The audit's estimate of its own error in Strut. It is 0 where no limit δt → 0 is taken.
    member _.StrutError: float = strut.Error

    /// The same for Edge.
    member _.EdgeError: float = edge |> Option.fold (fun _ -> _.Error) 0.0

    /// The same for Diagonal.
    member _.DiagonalError: float = diagonal |> Option.fold (fun _ -> _.Error) 0.0

    /// For the general model: the struts' residual on a slab that moves each vertex at its own rate, where Strut is
    /// on the slab that the model assumes, which scales the whole slice.
    member _.TiltedStrut: Nullable<float> = Option.toNullable tilted

    /// For the evolved model with the normal shift: the edges' whole residual. Edge is then what remains of it outside
    /// the three directions in which that shift drops the equations.
    member _.Shift: Nullable<float> = Option.toNullable shift

    /// For particles: how far their paths are from geodesics, where they pass from one simplex to the next.
    member _.Path: Nullable<float> = Option.toNullable path

/// How well a history meets the equations that follow from Regge's action.
[<Sealed>]
type AuditReport
    internal
    (moments: AuditMoment list, sampled: int, vertices: int, derivatives: (string * float) list, threshold: float) =
    let largest (pick: AuditMoment -> Nullable<float>) =
        match moments |> List.choose (pick >> Option.ofNullable) with
        | [] -> Nullable()
        | values -> Nullable(List.max values)

    /// A residual below this is zero.
    member _.Threshold: float = threshold

    /// Whether an equation with this residual holds; null if it was not measured.
    member this.Holds(residual: Nullable<float>) : Nullable<bool> =
        if residual.HasValue then Nullable(abs residual.Value < this.Threshold) else Nullable()

    /// The same, allowing for the audit's own error; also null if that leaves it open.
    member this.Holds(residual: Nullable<float>, error: float) : Nullable<bool> =
        if residual.HasValue && abs (abs residual.Value - this.Threshold) > error then
            this.Holds residual
        else
            Nullable()

    member _.Moments: IReadOnlyList<AuditMoment> = moments

    /// The largest over the moments.
    member _.Strut: float = moments |> List.map _.Strut |> List.max

    /// The largest over the moments.
    member _.Edge: Nullable<float> = largest _.Edge

    /// The largest over the moments.
    member _.Diagonal: Nullable<float> = largest _.Diagonal

    /// How many vertices had their strut and all their edges and diagonals measured.
    member _.SampledVertices: int = sampled

    member _.VertexCount: int = vertices

    /// For the perturbed model at l̇₁ = 0.9: ∂(8πS)/∂(d²) on the diagonals AE′ and AB′, and ∂(8πS)/∂(l₁²) over δt.
    member _.Derivatives: IReadOnlyDictionary<string, float> = Map derivatives
