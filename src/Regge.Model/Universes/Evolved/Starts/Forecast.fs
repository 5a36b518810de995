namespace Regge.Universes.Evolved

open System
open MathNet.Numerics.Interpolation
open Regge
open Regge.Numerics

/// How well the mass on a vertex holds it on its free fall, which the geodesic shift relies on.
[<RequireQualifiedAccess>]
type internal Inertia =
    | Enough
    /// Λ, the expansion or the mean density far outweighs the mass, and the lattice's errors push the vertex off its
    /// geodesic. The error in a density contrast is about a fifth of (H l)²/Ω, where Ω is the vertex's share of the curvature.
    | Outweighed
    /// The mass curves its cells so little that rounding decides where the vertex goes.
    | LostInRounding

/// What can be foreseen of an evolution from its first slice and from FLRW.
module internal Forecast =

    /// The inertia of one vertex, where 3H², |Λ| and 8π times the mean density are at most `curvature`.
    let inertiaOf (mass: float) (volume: float) (curvature: float) : Inertia =
        // A vertex of a box has half a cube.
        let density, edgeSquared = 8.0 * Math.PI * mass / volume, pown (Math.Cbrt(2.0 * volume)) 2
        let share = density / curvature

        if share < 0.1 && curvature * edgeSquared / 3.0 > 0.01 * share then Inertia.Outweighed
        elif density * edgeSquared < 1e-4 then Inertia.LostInRounding
        else Inertia.Enough

    /// The inertia of the thinnest vertex when the universe is largest.
    let leastInertia (epochs: Epoch[]) (lambda: float) (vertices: Partition, mass: float[]) (first: Level) : Inertia =
        let largest, volume = Array.maxBy _.Growth epochs, first.VertexVolume
        let thinnest, _ = vertices.Lowest(fun v -> mass[v] / volume[v])
        let swelling = pown largest.Growth 3
        let mean = 8.0 * Math.PI * vertices.Sum(fun v -> mass[v]) / (first.Volume * swelling)

        List.max [ 3.0 * largest.Hubble * largest.Hubble; abs lambda; mean ]
        |> inertiaOf (vertices.At(thinnest, Array.get mass)) (vertices.At(thinnest, Array.get volume) * swelling)

    /// The number of steps from the first slice to any time, given the step at each epoch.
    let steps (epochs: Epoch[]) (stepAt: Epoch -> float) : float -> float =
        let between (earlier: Epoch, later: Epoch) = 2.0 * (later.Time - earlier.Time) / (stepAt earlier + stepAt later)
        let counts = epochs |> Array.pairwise |> Array.map between |> Array.scan (+) 0.0
        LinearSpline.InterpolateSorted(Array.map _.Time epochs, counts).Interpolate
