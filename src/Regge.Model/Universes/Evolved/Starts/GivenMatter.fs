/// Where a start gives the geometry, Einstein's constraint decides how much matter there is.
module internal Regge.Universes.Evolved.GivenMatter

open System
open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// ⟨K_ab K^ab⟩ + |Λ| + max |δ|/l², and never less than the rounding in a deficit.
let curvature (stars: Stars) (lambda: float) (squared: float[]) (level: Level) : float =
    let deficits = Chunks.uninitialized<float> squared.Length
    General.Cone.deficits stars.Complex squared 0.0 deficits
    let ofSpace = stars.Subdomain.Edges.Greatest(fun e -> (abs deficits[e] + 1e-10) / squared[e])
    level.ExtrinsicSquared + abs lambda + ofSpace

/// The masses that one short round of poles measures. A density is taken for zero if it is within `error` of the curvature.
let measure
    (lambda: float, error: float)
    (mesh: Mesh, border: Border)
    (writeFirst: Slice -> unit)
    (level: Level)
    (curvature: float)
    (cancellation: CancellationToken)
    : float[] =
    let trial = Slice.Empty mesh.Complex
    writeFirst trial
    let step = min (0.1 * level.Altitude) (0.005 / sqrt curvature)

    let least = max (error * curvature) (1e-10 / pown level.Shortest 2) / (8.0 * Math.PI)

    match Rounds(border, lambda, Shift.Normal, None, cancellation).Slab(trial, 1, step, ignore) with
    | Ok _ ->
        trial.PoleMass
        |> Array.mapi (fun v mass -> if abs mass > least * level.VertexVolume[v] then mass else 0.0)
    | Error _ -> Array.zeroCreate trial.PoleMass.Length
