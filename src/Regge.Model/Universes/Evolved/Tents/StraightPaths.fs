/// The paths of a block of four particles through the simplices above their cells. Nearly all meet no wall, and are then one straight piece from the floor
/// to the roof, with w = dλ/dτ and Δτ = −λ₀/w₀. A block has four lanes on any processor, so the order of its sums is fixed.
///
/// `g` and `top` give the entries of Floor.Cells and Tent.Tops. `corners` are where the block has the star's centre and its three far corners.
module internal Regge.Universes.Evolved.StraightPaths

open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Regge.Lattices
open Regge.Numerics

type Four = Vector256<float>

/// The sums that give a cell's pull on the old spokes under any top: Σ m λ₀ v for each of the three components v of g u, and Σ m λ₀ E.
[<Literal>]
let PullSums = 4

/// The sums that give its pull on the roof: Σ m Δτ w_i w_top for the three new spokes, and Σ m Δτ w_j w_k for the sides opposite them.
[<Literal>]
let RoofSums = 6

/// A path is near a wall if it would end with a barycentric coordinate below this.
[<Literal>]
let Margin = 1e-4

let inline fma (a: Four) (b: Four) (c: Four) : Four = Vector256.FusedMultiplyAdd(a, b, c)
let inline least (a: Four) (b: Four) (c: Four) : Four = Vector256.MinNative(a, Vector256.MinNative(b, c))

/// One of a block's numbers: that of a slot, or of a corner so many bytes beyond it.
let inline read (block: byref<float>) (slot: int) (corner: nativeint) : Four =
    Vector256.LoadUnsafe(&Unsafe.AddByteOffset(&block, corner + nativeint (32 * slot)))

let inline write (block: byref<float>) (slot: int) (corner: nativeint) (values: Four) : unit =
    Vector256.StoreUnsafe(values, &Unsafe.AddByteOffset(&block, corner + nativeint (32 * slot)))

/// v = g u, and the energy E. Light and empty lanes have no rest mass.
let inline velocity
    (block: byref<float>)
    (c0: nativeint, c1: nativeint, c2: nativeint, c3: nativeint)
    ([<InlineIfLambda>] g: int -> Four)
    : Four * Four * Four * Four =
    let u0, g23, g13, g12 = read &block Slot.Velocity c0, g Cell.Across, g (Cell.Across + 1), g (Cell.Across + 2)

    let u1, u2, u3 =
        read &block Slot.Velocity c1 - u0, read &block Slot.Velocity c2 - u0, read &block Slot.Velocity c3 - u0

    let v1 = fma (g Cell.Diagonal) u1 (fma g12 u2 (g13 * u3))
    let v2 = fma (g (Cell.Diagonal + 1)) u2 (fma g23 u3 (g12 * u1))
    let v3 = fma (g (Cell.Diagonal + 2)) u3 (fma g13 u1 (g23 * u2))
    let shell = Vector256.GreaterThan(read &block Slot.Mass 0n, Four.Zero) &&& Four.One
    v1, v2, v3, Vector256.Sqrt(fma u1 v1 (fma u2 v2 (fma u3 v3 shell)))

/// w at the top and the three far corners, and −w at the foot.
let inline rates
    ([<InlineIfLambda>] top: int -> Four)
    (v1: Four, v2: Four, v3: Four, energy: Four)
    : Four * Four * Four * Four * Four =
    let wTop = energy * top Top.InverseHeight
    let w1, w2, w3 = fma (top 0) -wTop v1, fma (top 1) -wTop v2, fma (top 2) -wTop v3
    wTop, w1, w2, w3, (wTop + w1) + (w2 + w3)

/// The lanes that are near a wall, and m λ₀ in the others.
let inline pull
    (block: byref<float>)
    (c0: nativeint, c1: nativeint, c2: nativeint, c3: nativeint)
    ([<InlineIfLambda>] top: int -> Four)
    (v1: Four, v2: Four, v3: Four, energy: Four)
    : Four * Four =
    let _, w1, w2, w3, fall = rates top (v1, v2, v3, energy)
    let x0 = read &block Slot.Place c0
    let end1, end2 = fma (read &block Slot.Place c1) fall (x0 * w1), fma (read &block Slot.Place c2) fall (x0 * w2)
    let nearest = least end1 end2 (fma (read &block Slot.Place c3) fall (x0 * w3))
    let isNear = Vector256.GreaterThan(Vector256.Create Margin * fall, nearest)
    isNear, Vector256.AndNot(read &block Slot.Mass 0n * x0, isNear)

/// Puts a block on the roof, but for the lanes whose paths meet a wall, which stay as they are. Returns those lanes, m Δτ in the others, and w at the
/// top and the far corners.
let inline advance
    (block: byref<float>)
    (c0: nativeint, c1: nativeint, c2: nativeint, c3: nativeint)
    ([<InlineIfLambda>] top: int -> Four)
    (v1: Four, v2: Four, v3: Four, energy: Four)
    : Four * Four * Four * Four * Four * Four =
    let wTop, w1, w2, w3, fall = rates top (v1, v2, v3, energy)
    let atFoot, u0 = read &block Slot.Place c0, read &block Slot.Velocity c0
    let time = atFoot / fall &&& Vector256.GreaterThan(atFoot, Four.Zero)
    let u1, u2, u3 = read &block Slot.Velocity c1, read &block Slot.Velocity c2, read &block Slot.Velocity c3
    let uTop = u0 + (fma (top 0) (u1 - u0) (fma (top 1) (u2 - u0) (top 2 * (u3 - u0))) - top Top.Height * energy)
    let x1, x2 = fma time w1 (read &block Slot.Place c1), fma time w2 (read &block Slot.Place c2)
    let x3 = fma time w3 (read &block Slot.Place c3)
    let meetsWall = Vector256.GreaterThan(Vector256.Create -Path.Rounding, least x1 x2 x3)
    let taken, lowered = Vector256.AndNot(time, meetsWall), Vector256.AndNot(uTop, meetsWall)

    // A coordinate can be negative here by rounding alone.
    let x0, x1 = time * wTop, Vector256.MaxNative(x1, Four.Zero)
    let x2, x3 = Vector256.MaxNative(x2, Four.Zero), Vector256.MaxNative(x3, Four.Zero)

    // The sum is 1 but for rounding, which one step of Newton's method for its reciprocal keeps from adding up.
    let scale = Vector256.Create 2.0 - ((x0 + x1) + (x2 + x3))

    if Vector256.ExtractMostSignificantBits meetsWall = 0u then
        write &block Slot.Place c0 (scale * x0)
        write &block Slot.Place c1 (scale * x1)
        write &block Slot.Place c2 (scale * x2)
        write &block Slot.Place c3 (scale * x3)
    else
        write &block Slot.Place c0 (Vector256.ConditionalSelect(meetsWall, read &block Slot.Place c0, scale * x0))
        write &block Slot.Place c1 (Vector256.ConditionalSelect(meetsWall, read &block Slot.Place c1, scale * x1))
        write &block Slot.Place c2 (Vector256.ConditionalSelect(meetsWall, read &block Slot.Place c2, scale * x2))
        write &block Slot.Place c3 (Vector256.ConditionalSelect(meetsWall, read &block Slot.Place c3, scale * x3))

    write &block Slot.Velocity c0 (read &block Slot.Velocity c0 &&& meetsWall)
    write &block Slot.Velocity c1 (read &block Slot.Velocity c1 - lowered)
    write &block Slot.Velocity c2 (read &block Slot.Velocity c2 - lowered)
    write &block Slot.Velocity c3 (read &block Slot.Velocity c3 - lowered)
    write &block Slot.Age 0n (read &block Slot.Age 0n + taken)
    meetsWall, read &block Slot.Mass 0n * taken, wTop, w1, w2, w3

/// Appends the indices of some lanes of the block that starts at `index` to the `count` that are in `found`, and returns how many those then are.
let inline note (lanes: Four) (index: int) (found: int[]) (count: int) : int =
    let mutable bits, count = Vector256.ExtractMostSignificantBits lanes, count

    while bits <> 0u do
        Raw.set found count (index + BitOperations.TrailingZeroCount bits)
        count <- count + 1
        bits <- bits &&& (bits - 1u)

    count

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
