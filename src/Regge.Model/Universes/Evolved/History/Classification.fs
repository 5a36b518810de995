/// Says whether an evolved universe has grown, shrunk, turned round or stood still.
module internal Regge.Universes.Evolved.Classification

open System
open Regge

/// Once the longest edge is this part of the Hubble length, an even box in de Sitter space is seen to crumple.
let coarseCells: float = 0.8

/// The sign of the volume's growth. A change within rounding counts as none.
let private growth (row: Row) : int =
    let rate = row[Columns.hubble.Name] * Math.Cbrt row[Column.Volume.Name]
    if abs rate < 1e-9 then 0 else sign rate

/// From the first slice and the last.
let kindOf (universe: Universe) (first: Row) (last: Row) : HistoryKind =
    let lambda, longest = universe.Scenario.Lambda, last[Columns.longest.Name]

    // By Eq. (3) this has the sign of the first slice's acceleration.
    let repulsion = lambda * first[Column.Volume.Name] - 4.0 * Math.PI * universe.TotalMass

    // A mesh that Λ has stretched until it crumples loses volume, but the universe that it stands for goes on growing.
    let isStretched = longest > first[Columns.longest.Name] && lambda * longest * longest > 3.0 * pown coarseCells 2
    let later = if isStretched && (repulsion > 0.0 || growth first > 0) then 1 else growth last

    match (if universe.Setup.IsMirrored then -later else growth first), later with
    | 1, -1 -> HistoryKind.Recollapsing
    | -1, 1 -> HistoryKind.Bouncing
    | 0, 0 when universe.Setup.IsMirrored && repulsion > 0.0 -> HistoryKind.Bouncing
    | 0, 0 when universe.Setup.IsMirrored && repulsion < 0.0 -> HistoryKind.Recollapsing
    | 0, 0 -> HistoryKind.Static
    | a, b -> if a + b < 0 then HistoryKind.Contracting else HistoryKind.Expanding
