/// The straight paths of a cell whose particles lie in blocks, which are worked where they are. `g`, `top` and `sums` are the cell's own, with its
/// tent as their lane 0. Each function puts the indices of the paths that it has left out in `found`, and returns how many they are.
module internal Regge.Universes.Evolved.CrowdedCell

open System.Runtime.Intrinsics
open Regge.Lattices
open Regge.Numerics
open Regge.Universes.Evolved.StraightPaths

let inline private common (values: Vectors) (index: int) : Four = Vector256.Create(values.Get(index, 0))

let inline private cornersOf (cell: StarCell) : nativeint * nativeint * nativeint * nativeint =
    nativeint (32 * cell.Centre), nativeint (32 * cell.First), nativeint (32 * cell.Second), nativeint (32 * cell.Third)

let inline private total (values: Four) : float =
    let halves = values.GetLower() + values.GetUpper()
    halves.ToScalar() + halves.GetElement 1

/// Writes the PullSums of the paths that are not near a wall. Meanwhile it asks for as many blocks of the cell `ahead` to be brought into the cache.
let pull
    (held: CellNumbers, cell: StarCell)
    (g: Vectors, top: Vectors, sums: Vectors)
    (found: int[])
    (ahead: CellNumbers)
    : int =
    let c0, c1, c2, c3 = cornersOf cell
    let mutable index, left = 0, 0
    let mutable on1, on2, on3, onTop = Four.Zero, Four.Zero, Four.Zero, Four.Zero
    let coming = Raw.addressOf ahead.Numbers ahead.First

    while index < held.Count do
        let block = &Raw.run held.Numbers (held.First + Slot.Size * index) (4 * Slot.Size)

        if index < ahead.Count then
            Raw.prefetchLines (coming + nativeint (8 * Slot.Size * index)) 6

        let v1, v2, v3, energy = velocity &block (c0, c1, c2, c3) (fun k -> common g k)
        let isNear, weight = StraightPaths.pull &block (c0, c1, c2, c3) (fun k -> common top k) (v1, v2, v3, energy)
        on1 <- fma weight v1 on1
        on2 <- fma weight v2 on2
        on3 <- fma weight v3 on3
        onTop <- fma weight energy onTop
        left <- note isNear index found left
        index <- index + 4

    sums.Put(0, 0, total on1)
    sums.Put(1, 0, total on2)
    sums.Put(2, 0, total on3)
    sums.Put(3, 0, total onTop)
    left

/// Puts those whose paths meet no wall on the roof, and writes their RoofSums.
let advance (held: CellNumbers, cell: StarCell) (g: Vectors, top: Vectors, sums: Vectors) (found: int[]) : int =
    let c0, c1, c2, c3 = cornersOf cell
    let mutable index, left = 0, 0
    let mutable on1, on2, on3, on23, on13, on12 = Four.Zero, Four.Zero, Four.Zero, Four.Zero, Four.Zero, Four.Zero

    while index < held.Count do
        let block = &Raw.run held.Numbers (held.First + Slot.Size * index) (4 * Slot.Size)
        let v1, v2, v3, energy = velocity &block (c0, c1, c2, c3) (fun k -> common g k)

        let meetsWall, weight, wTop, w1, w2, w3 =
            StraightPaths.advance &block (c0, c1, c2, c3) (fun k -> common top k) (v1, v2, v3, energy)

        on1 <- fma (weight * wTop) w1 on1
        on2 <- fma (weight * wTop) w2 on2
        on3 <- fma (weight * wTop) w3 on3
        on23 <- fma (weight * w3) w2 on23
        on13 <- fma (weight * w3) w1 on13
        on12 <- fma (weight * w2) w1 on12
        left <- note meetsWall index found left
        index <- index + 4

    sums.Put(0, 0, total on1)
    sums.Put(1, 0, total on2)
    sums.Put(2, 0, total on3)
    sums.Put(3, 0, total on23)
    sums.Put(4, 0, total on13)
    sums.Put(5, 0, total on12)
    left
