/// Arithmetic on as many doubles as one vector instruction holds. Each lane gives the same bits whatever the width.
module internal Regge.Numerics.Lanes

open System
open System.Numerics
open System.Runtime.CompilerServices

type Lane = Vector<float>

/// A set of lanes. Each lane's bits are all ones or all zeros.
type Mask = Vector<int64>

let inline splat (x: float) : Lane = Vector.Create x

let inline root (x: Lane) : Lane = Vector.SquareRoot x

/// Lane by lane: `yes` where a > b, and otherwise `no`.
let inline whereGreater (a: Lane) (b: Lane) (yes: Lane) (no: Lane) : Lane =
    Vector.ConditionalSelect(Vector.GreaterThan(a, b), yes, no)

/// atan2(y, x) for y ≥ 0, within 3 ulps. One division brings the argument t within tan(π/8), where
/// atan t = t + t³ P(t²) with P a Chebyshev fit of degree 10.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let angle (y: Lane) (x: Lane) : Lane =
    let across = Vector.Abs x
    let small, large = whereGreater y across across y, whereGreater y across y across
    let limit = splat 0.41421356237309503 * large
    let t = whereGreater small limit (small - large) small / whereGreater small limit (small + large) large
    let z = t * t
    let z2 = z * z
    let z4 = z2 * z2
    let inline pair (constant: float) (linear: float) = splat constant + splat linear * z
    let low = pair -0.3333333333333333 0.19999999999995516 + z2 * pair -0.14285714284665682 0.11111111015187018
    let middle = pair -0.0909090457530649 0.07692183125376892 + z2 * pair -0.06664510525508936 0.05858140904866328
    let high = pair -0.050854078345894844 0.03923044778479309 + z2 * splat -0.019175404711104935
    let reduced = t + t * z * (low + z4 * (middle + z4 * high))
    let octant = reduced + whereGreater small limit (splat (Math.PI / 4.0)) Lane.Zero
    let quadrant = whereGreater y across (splat (Math.PI / 2.0) - octant) octant
    whereGreater Lane.Zero x (splat Math.PI - quadrant) quadrant

/// a·b + c with one rounding. A processor that lacks the instruction gives the same bits, though slowly.
let inline fma (a: Lane) (b: Lane) (c: Lane) : Lane = Vector.FusedMultiplyAdd(a, b, c)

/// All ones in the lanes where a > b, and so in none where either is NaN.
let inline exceeds (a: Lane) (b: Lane) : Mask = Vector.GreaterThan(a, b)

/// Whether a mask is all zeros. F#'s `=` would allocate.
let inline inNoLane (mask: Mask) : bool = Vector.EqualsAll(mask, Mask.Zero)

/// The lanes of one set that are not in another.
let inline except (lanes: Mask) (others: Mask) : Mask = Vector.AndNot(lanes, others)

/// The first few lanes, or all if there are no more.
let inline firstLanes (count: int) : Mask = Vector.LessThan(Mask.Indices, Vector.Create(int64 count))

/// One lane, or none if there is no such.
let inline onlyLane (lane: int) : Mask = Vector.Equals(Mask.Indices, Vector.Create(int64 lane))

/// `yes` in some lanes, and `no` in the others.
let inline choose (lanes: Mask) (yes: Lane) (no: Lane) : Lane = Vector.ConditionalSelect(lanes, yes, no)

/// The lesser and the greater, of numbers that are not NaN.
let inline lesser (a: Lane) (b: Lane) : Lane = Vector.MinNative(a, b)

let inline greater (a: Lane) (b: Lane) : Lane = Vector.MaxNative(a, b)

/// The largest lane, or NaN if any is.
let inline largestOf (x: Lane) : float =
    let mutable most = x[0]

    for lane in 1 .. Lane.Count - 1 do
        most <- Math.Max(most, x[lane])

    most

/// ½ ln(a/b) for positive a and b, within 3 ulps and with one division. The difference of their bits gives the nearest
/// power of two, 2ᵉ. That leaves artanh t with t = (a − 2ᵉb)/(a + 2ᵉb), and as |t| < 0.21 its series needs eleven terms.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let halfLogRatio (a: Lane) (b: Lane) : Lane =
    let exponent =
        (Vector.AsVectorInt64 a - Vector.AsVectorInt64 b + Vector.Create(1L <<< 51))
        &&& Vector.Create(-1L <<< 52)

    let scaled = Vector.AsVectorDouble(Vector.AsVectorInt64 b + exponent)
    let t = (a - scaled) / (a + scaled)

    // e + 2048 as the last bits of 2⁵², which is cheaper than converting it.
    let biased = Vector.ShiftRightLogical(exponent ^^^ Vector.Create Int64.MinValue, 52)

    let e =
        Vector.AsVectorDouble(biased ||| Vector.AsVectorInt64(splat 4503599627370496.0))
        - splat 4503599627372544.0

    let z = t * t
    let z2 = z * z
    let z4 = z2 * z2
    let inline pair (n: float) = fma z (splat (1.0 / (n + 2.0))) (splat (1.0 / n))
    let series = fma z4 (fma z4 (pair 19.0) (fma z2 (pair 15.0) (pair 11.0))) (fma z2 (pair 7.0) (pair 3.0))
    fma e (splat 0.34657359027997264) (fma (t * z) series t)
