namespace Regge.Universes.General

open System.Runtime.CompilerServices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Where each quantity of a cell lies in a batch. Edges are in the order 01, 02, 03, 12, 13, 23.
module internal Slot =
    /// The cells in a batch.
    [<Literal>]
    let Width = 32

    /// Six squared edge lengths.
    [<Literal>]
    let Squared = 0

    /// Six shares of the full turn: 2π over the number of cells at the edge.
    [<Literal>]
    let Share = 6

    /// Four ρ².
    [<Literal>]
    let RhoSquared = 12

    [<Literal>]
    let Mass = 16

    /// Six parts of the edges' terms l δ / (2√(1 − H²D)).
    [<Literal>]
    let Curvature = 17

    /// Sixteen derivatives of a corner's equation by a corner's φ.
    [<Literal>]
    let Jacobian = 23

    /// Four derivatives by H².
    [<Literal>]
    let ByHubbleSquared = 39

    /// Four derivatives of the volume by φ.
    [<Literal>]
    let VolumeSlope = 43

    /// The mass's term, which is the same at each corner.
    [<Literal>]
    let Matter = 47

    /// Λ's term, likewise.
    [<Literal>]
    let Vacuum = 48

    [<Literal>]
    let Volume = 49

    /// √(1 − H²Q) at the cell's centre.
    [<Literal>]
    let InverseGamma = 50

    /// 36V² / (Σ l²)³, which is negative once the cell has passed through flatness.
    [<Literal>]
    let Shape = 51

    /// The kernel's own: sixteen of n, sixteen of m, four of β and four of 1/n_kk.
    [<Literal>]
    let Normals = 52

    [<Literal>]
    let Motion = 68

    [<Literal>]
    let Beta = 84

    [<Literal>]
    let InverseDiagonal = 88

    /// 1/√Δ.
    [<Literal>]
    let InverseRoot = 92

    /// Six √(n_cc n_dd − n_cd²), which is sin θ but for the normals' lengths.
    [<Literal>]
    let Sine = 93

    /// Six θ.
    [<Literal>]
    let Angle = 99

    [<Literal>]
    let Count = 105

/// One thread's scratch space for Slot.Width cells.
[<Sealed>]
type internal Batch() =
    let arena = Arena()
    let quantities = arena.Take(Slot.Count * Slot.Width / Lane.Count)

    /// What keeps the memory alive.
    member _.Arena: Arena = arena

    /// The quantities of as many cells as a vector holds.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Group(index: int) : Vectors = quantities.From(Slot.Count * index)

    /// The quantities of one cell, in lane 0.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Cell(index: int) : Vectors =
        this.Group(int (uint index / uint Lane.Count)).FromLane(index &&& (Lane.Count - 1))
