/// The paths of one cell's particles through the simplex above it. Nearly all meet no wall, and are then one straight piece from the floor to the
/// roof, with w = dλ/dτ and Δτ = −λ₀/w₀. They are worked four at a time on any processor, so the order of their sums is fixed.
///
/// `g` and `top` are the cell's entries in Floor.Cells and Tent.Tops, with its tent as their lane 0. So are the sums.
module internal Regge.Universes.Evolved.StraightPaths

open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Regge.Lattices
open Regge.Numerics

type private Four = Vector256<float>

/// The sums that give a cell's pull on the old spokes under any top: Σ m λ₀ v for each of the three components v of g u, and Σ m λ₀ E.
[<Literal>]
let PullSums = 4

/// The sums that give its pull on the roof: Σ m Δτ w_i w_top for the three new spokes, and Σ m Δτ w_j w_k for the sides opposite them.
[<Literal>]
let RoofSums = 6

/// A path is near a wall if it would end with a barycentric coordinate below this.
[<Literal>]
let Margin = 1e-4

let inline private fma (a: Four) (b: Four) (c: Four) : Four = Vector256.FusedMultiplyAdd(a, b, c)
let inline private common (values: Vectors) (index: int) : Four = Vector256.Create(values.Get(index, 0))

/// A number of the block that starts at `block`: that of a slot, or of a corner so many bytes beyond it. With a stride of 1, all four lanes have
/// the same particle.
let inline private read (stride: int) (block: byref<float>) (slot: int) (corner: nativeint) : Four =
    let at = &Unsafe.AddByteOffset(&block, corner + nativeint (8 * stride * slot))
    if stride = 1 then Vector256.Create at else Vector256.LoadUnsafe &at

let inline private write (stride: int) (block: byref<float>) (slot: int) (corner: nativeint) (values: Four) : unit =
    let at = &Unsafe.AddByteOffset(&block, corner + nativeint (8 * stride * slot))
    if stride = 1 then at <- values.ToScalar() else Vector256.StoreUnsafe(values, &at)

/// Those bytes for the star's centre and its three far corners.
let inline private cornersOf (stride: int) (cell: StarCell) : nativeint * nativeint * nativeint * nativeint =
    let inline bytes (corner: int) = nativeint (8 * stride * corner)
    bytes cell.Centre, bytes cell.First, bytes cell.Second, bytes cell.Third

let inline private total (stride: int) (values: Four) : float =
    if stride = 1 then
        values.ToScalar()
    else
        let halves = values.GetLower() + values.GetUpper()
        halves.ToScalar() + halves.GetElement 1

/// v = g u, and the energy E. Light and empty lanes have no rest mass.
let inline private raised (g: Vectors) (mass: Four) (u1: Four, u2: Four, u3: Four) : Four * Four * Four * Four =
    let g23, g13, g12 = common g Cell.Across, common g (Cell.Across + 1), common g (Cell.Across + 2)
    let v1 = fma (common g Cell.Diagonal) u1 (fma g12 u2 (g13 * u3))
    let v2 = fma (common g (Cell.Diagonal + 1)) u2 (fma g23 u3 (g12 * u1))
    let v3 = fma (common g (Cell.Diagonal + 2)) u3 (fma g13 u1 (g23 * u2))
    let shell = Vector256.GreaterThan(mass, Four.Zero) &&& Four.One
    v1, v2, v3, Vector256.Sqrt(fma u1 v1 (fma u2 v2 (fma u3 v3 shell)))

/// w at the top and the three far corners, and −w at the foot.
let inline private rates (top: Vectors) (v1: Four, v2: Four, v3: Four, energy: Four) : Four * Four * Four * Four * Four =
    let wTop, falling = energy * common top Top.InverseHeight, energy * -(common top Top.InverseHeight)
    let w1, w2, w3 = fma (common top 0) falling v1, fma (common top 1) falling v2, fma (common top 2) falling v3
    wTop, w1, w2, w3, (wTop + w1) + (w2 + w3)

let inline private least (a: Four) (b: Four) (c: Four) : Four = Vector256.MinNative(a, Vector256.MinNative(b, c))

let inline private pullBy
    (stride: int)
    (numbers: float[], count: int, cell: StarCell)
    (g: Vectors, top: Vectors, sums: Vectors)
    (near: int[], ahead: nativeint)
    : int =
    let c0, c1, c2, c3 = cornersOf stride cell
    let mutable index, found = 0, 0
    let mutable on1, on2, on3, onTop = Four.Zero, Four.Zero, Four.Zero, Four.Zero

    while index < count do
        let block = &Raw.run numbers (Slot.Size * index) (Slot.Size * stride)
        Raw.prefetchLines (ahead + nativeint (8 * Slot.Size * index)) (if stride = 1 then 2 else 6)
        let u0, mass = read stride &block Slot.Velocity c0, read stride &block Slot.Mass 0n
        let u1, u2 = read stride &block Slot.Velocity c1 - u0, read stride &block Slot.Velocity c2 - u0
        let v1, v2, v3, energy = raised g mass (u1, u2, read stride &block Slot.Velocity c3 - u0)
        let x0, (_, w1, w2, w3, fall) = read stride &block Slot.Place c0, rates top (v1, v2, v3, energy)
        let end1, end2 = fma (read stride &block Slot.Place c1) fall (x0 * w1), fma (read stride &block Slot.Place c2) fall (x0 * w2)
        let nearest = least end1 end2 (fma (read stride &block Slot.Place c3) fall (x0 * w3))
        let isNear = Vector256.GreaterThan(Vector256.Create Margin * fall, nearest)
        let weight = Vector256.AndNot(mass * x0, isNear)
        on1 <- fma weight v1 on1
        on2 <- fma weight v2 on2
        on3 <- fma weight v3 on3
        onTop <- fma weight energy onTop
        let mutable lanes = Vector256.ExtractMostSignificantBits isNear &&& ((1u <<< stride) - 1u)

        while lanes <> 0u do
            Raw.set near found (index + BitOperations.TrailingZeroCount lanes)
            found <- found + 1
            lanes <- lanes &&& (lanes - 1u)

        index <- index + stride

    sums.Put(0, 0, total stride on1)
    sums.Put(1, 0, total stride on2)
    sums.Put(2, 0, total stride on3)
    sums.Put(3, 0, total stride onTop)
    found

/// Writes the PullSums of the paths that are not near a wall. It puts the indices of the others in `near`, and returns how many they are. Meanwhile
/// it asks for as much of the memory from the address `ahead` on to be brought into the cache.
let pull (numbers: float[]) (count: int) (cell: StarCell) (g: Vectors) (top: Vectors) (sums: Vectors) (near: int[]) (ahead: nativeint) : int =
    if Slot.strideOf count = 1 then
        pullBy 1 (numbers, count, cell) (g, top, sums) (near, ahead)
    else
        pullBy 4 (numbers, count, cell) (g, top, sums) (near, ahead)

let inline private advanceBy
    (stride: int)
    (numbers: float[], first: int, count: int, cell: StarCell)
    (g: Vectors, top: Vectors, sums: Vectors)
    : int =
    let c0, c1, c2, c3 = cornersOf stride cell
    let mutable index, stopped = first, count
    let mutable on1, on2, on3, on23, on13, on12 = Four.Zero, Four.Zero, Four.Zero, Four.Zero, Four.Zero, Four.Zero

    while index < count do
        let block = &Raw.run numbers (Slot.Size * index) (Slot.Size * stride)
        let u0 = read stride &block Slot.Velocity c0
        let u1, u2 = read stride &block Slot.Velocity c1 - u0, read stride &block Slot.Velocity c2 - u0
        let u3 = read stride &block Slot.Velocity c3 - u0
        let v1, v2, v3, energy = raised g (read stride &block Slot.Mass 0n) (u1, u2, u3)
        let uTop = fma (common top 0) u1 (fma (common top 1) u2 (common top 2 * u3)) - common top Top.Height * energy
        let x0, (wTop, w1, w2, w3, fall) = read stride &block Slot.Place c0, rates top (v1, v2, v3, energy)
        let time = x0 / fall &&& Vector256.GreaterThan(x0, Four.Zero)
        let x1, x2 = fma time w1 (read stride &block Slot.Place c1), fma time w2 (read stride &block Slot.Place c2)
        let x3 = fma time w3 (read stride &block Slot.Place c3)
        let lanes = Vector256.ExtractMostSignificantBits(least x1 x2 x3 + Vector256.Create Path.Rounding)

        if lanes <> 0u then
            stopped <- index + BitOperations.TrailingZeroCount lanes
            index <- count
        else
            // A coordinate can be negative here by rounding alone.
            let x0, x1 = time * wTop, Vector256.MaxNative(x1, Four.Zero)
            let x2, x3 = Vector256.MaxNative(x2, Four.Zero), Vector256.MaxNative(x3, Four.Zero)

            // The sum is 1 but for rounding, which one step of Newton's method for its reciprocal keeps from adding up.
            let scale = Vector256.Create 2.0 - ((x0 + x1) + (x2 + x3))
            write stride &block Slot.Place c0 (scale * x0)
            write stride &block Slot.Place c1 (scale * x1)
            write stride &block Slot.Place c2 (scale * x2)
            write stride &block Slot.Place c3 (scale * x3)
            let atTop = read stride &block Slot.Velocity c0 + uTop
            write stride &block Slot.Velocity c0 Four.Zero
            write stride &block Slot.Velocity c1 (read stride &block Slot.Velocity c1 - atTop)
            write stride &block Slot.Velocity c2 (read stride &block Slot.Velocity c2 - atTop)
            write stride &block Slot.Velocity c3 (read stride &block Slot.Velocity c3 - atTop)
            write stride &block Slot.Age 0n (read stride &block Slot.Age 0n + time)
            let weight = read stride &block Slot.Mass 0n * time
            let ofTop, ofFirst = weight * wTop, weight * w1
            on1 <- fma ofTop w1 on1
            on2 <- fma ofTop w2 on2
            on3 <- fma ofTop w3 on3
            on23 <- fma (weight * w2) w3 on23
            on13 <- fma ofFirst w3 on13
            on12 <- fma ofFirst w2 on12
            index <- index + stride

    sums.Add(0, 0, total stride on1)
    sums.Add(1, 0, total stride on2)
    sums.Add(2, 0, total stride on3)
    sums.Add(3, 0, total stride on23)
    sums.Add(4, 0, total stride on13)
    sums.Add(5, 0, total stride on12)
    stopped

/// Advances the blocks from the index `first` on. It stops before one in which a path meets a wall, and returns that path's index.
let private advanceFrom (numbers: float[]) (first: int) (count: int) (cell: StarCell) (g: Vectors) (top: Vectors) (sums: Vectors) : int =
    if Slot.strideOf count = 1 then
        advanceBy 1 (numbers, first, count, cell) (g, top, sums)
    else
        advanceBy 4 (numbers, first, count, cell) (g, top, sums)

/// A particle as a tent sees it, whose link has the cell in some place.
let onFloor (particle: Particle) (cell: StarCell) (place: int) : TentParticle =
    let atCentre = particle.Velocity cell.Centre

    {
        Cell = place
        X0 = particle.Place cell.Centre
        X1 = particle.Place cell.First
        X2 = particle.Place cell.Second
        X3 = particle.Place cell.Third
        U1 = particle.Velocity cell.First - atCentre
        U2 = particle.Velocity cell.Second - atCentre
        U3 = particle.Velocity cell.Third - atCentre
        Age = particle.Age
        Mass = particle.Mass
        Number = particle.Number
    }

/// Puts a cell's particles on the roof, and adds to its RoofSums. Those whose paths meet a wall are taken out of it, and added to `leaving`.
let advance
    (particles: Particles)
    (cell: StarCell)
    (place: int)
    (g: Vectors)
    (top: Vectors)
    (sums: Vectors)
    (leaving: ResizeArray<TentParticle>)
    : unit =
    let index = cell.Index
    let mutable next = advanceFrom (particles.Numbers index) 0 (particles.Count index) cell g top sums

    while next < particles.Count index do
        let block = next &&& -(Slot.strideOf (particles.Count index))
        leaving.Add(onFloor (particles.At(index, next)) cell place)
        particles.Remove(particles.At(index, next))
        next <- advanceFrom (particles.Numbers index) block (particles.Count index) cell g top sums
