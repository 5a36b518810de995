/// Arithmetic on as many doubles as one vector instruction holds. Each lane gives the same bits whatever the width.
module internal Regge.Numerics.Lanes

open System
open System.Numerics
open System.Runtime.CompilerServices

type Lane = Vector<float>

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
