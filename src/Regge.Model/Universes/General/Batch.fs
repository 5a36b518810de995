namespace Regge.Universes.General

open Microsoft.FSharp.NativeInterop
open Regge.Numerics
open Regge.Numerics.Lanes

// Pointers into a pinned batch.
#nowarn "9"

/// Where each quantity of a cell lies in a batch. Edges are in the order 01, 02, 03, 12, 13, 23.
module internal Slot =
    /// Cells in a batch. Quantity f of cell i is at f · Width + i.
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

/// The quantities of as many cells of a batch as one lane holds.
[<Struct; NoComparison; NoEquality>]
type internal Lanes =
    {
        Start: Pointer
    }

    member inline this.From(slot: int) : Lanes = { Start = this.Start.Plus(Slot.Width * slot) }

    /// The same quantities, some cells further on.
    member inline this.Next(cells: int) : Lanes = { Start = this.Start.Plus cells }

    member inline this.Item
        with inline get (slot: int): byref<Lane> =
            NativePtr.toByRef (this.Start.At<Lane>(nativeint (8 * Slot.Width * slot)))

    /// A quantity of the first cell alone.
    member inline this.Get(slot: int) : float = NativePtr.read (this.Start.At<float>(nativeint (8 * Slot.Width * slot)))

    member inline this.Put(slot: int, value: float) : unit =
        NativePtr.write (this.Start.At<float>(nativeint (8 * Slot.Width * slot))) value

/// One thread's scratch space for Slot.Width cells.
[<Sealed>]
type internal Batch() =
    let memory = Scratch(Slot.Count * Slot.Width)

    /// The cells from a given one on.
    member _.At(cell: int) : Lanes = { Start = memory.Start.Plus cell }
