namespace Regge.Optics

open System.Numerics
open System.Threading
open Regge
open Regge.Numerics
open Regge.Numerics.Lanes

/// A 3-vector in each lane.
[<Struct; NoComparison; NoEquality>]
type internal LaneVector = { X: Lane; Y: Lane; Z: Lane }

[<AutoOpen>]
module internal LaneVectors =
    let inline dot (a: LaneVector) (b: LaneVector) : Lane = fma a.X b.X (fma a.Y b.Y (a.Z * b.Z))

    let inline times (factor: Lane) (a: LaneVector) : LaneVector =
        { X = factor * a.X; Y = factor * a.Y; Z = factor * a.Z }

    /// a + factor · b.
    let inline plus (a: LaneVector) (factor: Lane) (b: LaneVector) : LaneVector =
        { X = fma factor b.X a.X; Y = fma factor b.Y a.Y; Z = fma factor b.Z a.Z }

    let inline choose (mask: Vector<int64>) (yes: Lane) (no: Lane) : Lane = Vector.ConditionalSelect(mask, yes, no)

    /// A polynomial of Piece.Degree, with its odd and even powers summed side by side.
    let inline polynomial (c: float[]) (s: Lane) (square: Lane) : Lane =
        let inline from k =
            fma
                (fma
                    (fma (fma (splat c[k + 8]) square (splat c[k + 6])) square (splat c[k + 4]))
                    square
                    (splat c[k + 2]))
                square
                (splat c[k])

        fma (from 1) s (from 0)

/// Rays traced back in time, one in each lane. A cell is flat space-time, and its neighbour is its mirror image in their
/// moving wall, so a ray is a billiard in one cell. Time is look-back time here, but dots are still forward derivatives.
/// No lane's result depends on the others.
[<Sealed>]
type internal Bundle(lattice: Lattice, normals: float[], position: float[], cancellation: CancellationToken) =
    /// A wall that closes on a ray more slowly than this is grazed.
    static let leastClosing = 1e-9

    /// A gap below this, in units of l, is rounding.
    static let touching = 1e-15

    let inradius, kappa, diameter = lattice.FaceDistance, Walls.curvature lattice, 2.0 * lattice.VertexDistance
    let home = { X = splat position[0]; Y = splat position[1]; Z = splat position[2] }

    // The place x, the direction e, the frequency ω, and the affine parameter λ.
    let mutable time = Lane.Zero
    let mutable place = home
    let mutable heading = home
    let mutable frequency = Lane.Zero
    let mutable affine = Lane.Zero

    // Two directions across the ray, and in that basis the Jacobi matrix J and dJ/dλ, by rows.
    let mutable first = home
    let mutable second = home
    let mutable j11 = Lane.Zero
    let mutable j12 = Lane.Zero
    let mutable j21 = Lane.Zero
    let mutable j22 = Lane.Zero
    let mutable k11 = Lane.Zero
    let mutable k12 = Lane.Zero
    let mutable k21 = Lane.Zero
    let mutable k22 = Lane.Zero

    // The observer as seen from the present cell, (Y, W), in the flat 4-space in which the slice is a polytope.
    let mutable image = home
    let mutable depth = Lane.Zero

    // l, l̇ and l̈ at each ray's time.
    let mutable length = Lane.Zero
    let mutable rate = Lane.Zero
    let mutable acceleration = Lane.Zero

    let mutable walls = Lane.Zero
    let mutable alive = Vector<int64>.Zero
    let mutable grazed = Vector<int64>.Zero

    /// Whether a lane's ray goes on; and if not, why.
    member _.EndingOf(lane: int) : RayEnding option =
        if alive[lane] <> 0L then None
        elif grazed[lane] <> 0L then Some RayEnding.Grazing
        else Some RayEnding.Edge

    /// Starts the rays that the observer sees in some unit directions. Aberration turns those into the cell's frame.
    member _.Start(motion: Motion, seen: LaneVector) : unit =
        let velocity = times (splat motion.Rate) home
        let gamma = Lane.One / root (Lane.One - dot velocity velocity)
        let boosted = plus seen (gamma * gamma * dot seen velocity / (Lane.One + gamma) - gamma) velocity
        let e = times (Lane.One / root (dot boosted boosted)) boosted
        heading <- e
        frequency <- Lane.One / (gamma * (Lane.One + dot e velocity))

        // An orthonormal basis with no special case: Duff et al., J. Comput. Graph. Tech. 6 (2017).
        let sign = Vector.CopySign(Lane.One, e.Z)
        let a = -Lane.One / (sign + e.Z)
        first <- { X = Lane.One + sign * e.X * e.X * a; Y = sign * e.X * e.Y * a; Z = -(sign * e.X) }
        second <- { X = e.X * e.Y * a; Y = sign + e.Y * e.Y * a; Z = -e.Y }
        place <- times (splat motion.Length) home
        k11 <- Lane.One
        k22 <- Lane.One
        depth <- Lane.One
        alive <- Vector<int64>.AllBitsSet

    /// Reflects the rays of some lanes in the wall with the normal n. The wall's acceleration focuses a thin beam.
    member inline private _.Reflect(crossing: Vector<int64>, n: LaneVector) : unit =
        let inline only (x: Lane) = choose crossing x Lane.Zero
        let beta = splat inradius * rate
        let closing = beta + dot n heading
        let twiceGammaSquared = only (splat 2.0 / (Lane.One - beta * beta))
        let p1, p2 = dot first n, dot second n
        let kick = only (frequency * twiceGammaSquared * splat inradius * acceleration / closing)
        let along1, along2 = kick * fma p1 j11 (p2 * j21), kick * fma p1 j12 (p2 * j22)
        k11 <- fma p1 along1 k11
        k12 <- fma p1 along2 k12
        k21 <- fma p2 along1 k21
        k22 <- fma p2 along2 k22

        let push = twiceGammaSquared * closing
        let doppler = fma push beta Lane.One
        frequency <- frequency * doppler
        heading <- times (Lane.One / doppler) (plus heading -push n)
        let turn = plus n beta heading
        first <- plus first -(twiceGammaSquared * p1) turn
        second <- plus second -(twiceGammaSquared * p2) turn

        let mirror = only ((dot n image - splat inradius * depth) * splat (2.0 / (1.0 + kappa * inradius * inradius)))
        image <- plus image -mirror n
        depth <- fma mirror (splat (kappa * inradius)) depth
        walls <- walls + only Lane.One

    member inline private _.Follow(piece: Piece) : unit =
        let s = (time - splat ((piece.From + piece.To) / 2.0)) * splat (2.0 / (piece.To - piece.From))
        length <- polynomial piece.Length s (s * s)
        rate <- polynomial piece.Rate s (s * s)
        acceleration <- polynomial piece.Acceleration s (s * s)

    /// Moves each ray to its next wall, or as near to it as is sure. A gap g closes at the speed c, and its second
    /// derivative is at least A until the horizon. So no wall is met before the first root of g − ct + At²/2, and none can
    /// be stepped over, however the history bends. A step of Newton's method then lands on the wall, if no other is nearer.
    member private this.Step(piece: Piece, until: Lane, going: Vector<int64>) : unit =
        let x, e, beta, reach = place, heading, splat inradius * rate, splat inradius * length
        let remaining = until - time
        let horizon = lesser remaining (splat diameter * length)
        let change = splat (inradius * piece.Jerk) * horizon
        let least = splat inradius * acceleration - change
        let mutable soonest = Lane.Zero
        let mutable next = Lane.Zero
        let mutable near = Lane.Zero
        let mutable n = times Lane.Zero x

        for k in 0 .. normals.Length / 3 - 1 do
            let normal = { X = splat normals[3 * k]; Y = splat normals[3 * k + 1]; Z = splat normals[3 * k + 2] }
            let twiceGap, closing = splat 2.0 * greater (reach - dot normal x) Lane.Zero, beta + dot normal e
            let radical, nears = root (closing * closing - least * twiceGap), exceeds closing Lane.Zero

            // One over that root, in the form that does not cancel. It is NaN or negative if there is none.
            let inverse = choose nears (closing + radical) least / choose nears twiceGap (closing - radical)
            let isFirst = exceeds inverse soonest
            next <- choose isFirst soonest (whereGreater inverse next inverse next)
            soonest <- choose isFirst inverse soonest

            n <-
                {
                    X = choose isFirst normal.X n.X
                    Y = choose isFirst normal.Y n.Y
                    Z = choose isFirst normal.Z n.Z
                }

            near <- near + whereGreater (splat (2.0 * Walls.edgeGap) * length) twiceGap Lane.One Lane.Zero

        let atEdge = going &&& exceeds near Lane.One
        let flies = Vector.AndNot(going, atEdge)
        let sure = choose flies (lesser (Lane.One / soonest) horizon) Lane.Zero
        let s = (time + sure - splat ((piece.From + piece.To) / 2.0)) * splat (2.0 / (piece.To - piece.From))
        let gap = splat inradius * polynomial piece.Length s (s * s) - dot n (plus x sure e)
        let closing = splat inradius * polynomial piece.Rate s (s * s) + dot n e
        let rest = gap / closing

        let lands =
            exceeds (splat touching * length * closing) ((Vector.Abs least + change + change) * rest * rest)
            &&& exceeds (lesser (Lane.One / next) horizon) (sure + rest)

        let meets = flies &&& (lands ||| exceeds (splat touching * length) gap)
        let grazes = meets &&& exceeds (splat leastClosing) (Vector.Abs closing)
        let step = sure + choose (flies &&& lands) rest Lane.Zero
        let passed = step / frequency
        time <- whereGreater remaining step (time + step) until
        place <- plus x step e
        affine <- affine + passed
        j11 <- fma passed k11 j11
        j12 <- fma passed k12 j12
        j21 <- fma passed k21 j21
        j22 <- fma passed k22 j22
        grazed <- grazed ||| grazes
        alive <- Vector.AndNot(alive, atEdge ||| grazes)
        this.Follow piece
        this.Reflect(meets &&& alive &&& exceeds closing Lane.Zero, n)

    /// Traces every ray to a look-back time within a piece. One that has not come there after `most` steps is bouncing
    /// along a wall, and counts as grazing it.
    member this.Fly(piece: Piece, until: float, most: int64) : unit =
        let mutable going = alive &&& exceeds (splat until) time
        let mutable steps = 0L
        this.Follow piece

        while not (inNoLane going) && steps < most do
            if steps &&& 0xFFFFL = 0L then
                cancellation.ThrowIfCancellationRequested()

            this.Step(piece, splat until, going)
            going <- alive &&& exceeds (splat until) time
            steps <- steps + 1L

        grazed <- grazed ||| going
        alive <- Vector.AndNot(alive, going)

    /// Writes z, the three distances, the shear and the count of walls, for sources that move with the expansion.
    member _.Observe(motion: Motion, into: Lane[]) : unit =
        let inline size (a: Lane) (b: Lane) = root (fma a a (b * b))
        let velocity = times (splat (motion.Rate / motion.Length)) place

        // The sum and the difference of J's singular values, in either order.
        let even, odd = size (j11 + j22) (j12 - j21), size (j11 - j22) (j12 + j21)
        let apart, x, y = plus (times depth place) (splat -motion.Length) image, place, image
        let across = { X = x.Y * y.Z - x.Z * y.Y; Y = x.Z * y.X - x.X * y.Z; Z = x.X * y.Y - x.Y * y.X }
        into[0] <- frequency * (Lane.One + dot heading velocity) / root (Lane.One - dot velocity velocity) - Lane.One
        into[1] <- affine
        into[2] <- root (Vector.Abs(j11 * j22 - j12 * j21))

        into[3] <-
            root (
                Vector.Abs(
                    (dot apart apart + splat kappa * dot across across) / (Lane.One + splat kappa * dot home home)
                )
            )

        into[4] <- whereGreater (even + odd) Lane.Zero (lesser even odd / greater even odd) Lane.Zero
        into[5] <- walls
