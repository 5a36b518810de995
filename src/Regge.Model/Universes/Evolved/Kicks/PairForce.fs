namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge.Numerics

type private Singles = Vector<float32>

/// The part of the softened Newtonian force that is left to pairs, when a grid gives the force of masses that are spread as (1 − r²)³ over a ball of the
/// radius `reach`. So it is zero beyond that. It is summed in single precision. Each lane has a particle of its own, and meets its neighbours in one
/// order whatever the width.
///
/// The particles lie in columns along z, which are as wide as a cut's strips. The process needs those within `Span` strips of its own.
[<Sealed>]
type internal PairForce(cut: Cut, points: Vector4[], reach: float, softening: float) =
    let across, along, span = cut.Strips, max 1 (int (4.0 / reach)), PairForce.Span reach
    let places, held = cut.Places span

    /// The spline's radius in reaches, and what turns a squared length into those.
    let radius, inReaches = float32 (2.8 * softening / reach), float32 (1.0 / (reach * reach))

    let binOf (z: float32) = min (int (z * float32 along)) (along - 1)

    let bins =
        Garbage.beforeStage points.Length

        Bins(
            held * across * along,
            Chunks.init points.Length (fun p ->
                (places[cut.StripOf(float points[p].X)] * across + cut.StripOf(float points[p].Y)) * along
                + binOf points[p].Z)
        )

    let starts, order = bins.Starts, bins.Order
    let sorted = Chunks.init order.Length (fun at -> points[order[at]])

    /// The force over the distance within the radius h of a cubic spline (Springel, Yoshida and White, astro-ph/0003162, appendix A).
    static member inline private Spline(r: Singles, newton: Singles, radius: float32) : Singles =
        let q, scale = r * (1.0f / radius), 1.0f / (radius * radius * radius)
        let inner = (Singles(32.0f / 3.0f) + q * q * (q * 32.0f - Singles 38.4f)) * scale

        let outer =
            (Singles(64.0f / 3.0f) + q * (Singles -48.0f + q * (Singles 38.4f - q * (32.0f / 3.0f)))) * scale
            - newton * (1.0f / 15.0f)

        Vector.ConditionalSelect(Vector.LessThan(q, Singles 0.5f), inner, outer)

    /// The transform of such a ball, at a wave number times its radius.
    static member Spread(x: float) : float =
        945.0 * MathNet.Numerics.SpecialFunctions.SphericalBesselJ(4.0, x) / pown x 4

    /// How many strips a cut is to have.
    static member Strips(reach: float) : int = max 1 (int (1.0 / reach))

    static member Span(reach: float) : int = int (ceil (reach * float (PairForce.Strips reach) - 1e-9))

    /// Adds to three sums the pull of the particles from `first` up to `limit`, on some at x, y and z. The ball's force over the distance is the series of
    /// (1 − s)^(−3/2) up to s³, where s = 1 − r².
    member private _.Pull(first: int, limit: int, x: Singles, y: Singles, z: Singles, sums: Singles[]) : unit =
        let sorted, radius, within, scale = sorted, radius, Singles(radius * radius), Singles inReaches
        let mutable onX, onY, onZ = sums[0], sums[1], sums[2]
        let inline fma (a: Singles) (b: Singles) (c: Singles) = Vector.FusedMultiplyAdd(a, b, c)

        for other in first .. limit - 1 do
            let source = &Raw.at sorted other
            let dx, dy, dz = Singles source.X - x, Singles source.Y - y, Singles source.Z - z
            let squared = Vector.MinNative(fma dx dx (fma dy dy (dz * dz)) * scale, Singles.One)
            let r, s = Vector.SquareRoot squared, Singles.One - squared
            let newton = Singles.One / (r * squared)

            let soft =
                if Vector.LessThanAny(squared, within) then
                    Vector.ConditionalSelect(
                        Vector.LessThan(squared, within),
                        PairForce.Spline(r, newton, radius),
                        newton
                    )
                else
                    newton

            let pull =
                (soft - fma (fma (fma (Singles 2.1875f) s (Singles 1.875f)) s (Singles 1.5f)) s Singles.One)
                * Singles source.W

            onX <- fma pull dx onX
            onY <- fma pull dy onY
            onZ <- fma pull dz onZ

        sums[0] <- onX
        sums[1] <- onY
        sums[2] <- onZ

    /// The pull on some particles of a column, one in each lane, from all the columns and images within reach. Returns how many sources that has taken.
    member private this.OnGroup
        (strip: int, column: int, first: int, last: int, lanes: float32[], sums: Singles[])
        : int =
        let mutable low, high, met = sorted[first], sorted[first], 0

        for lane in 0 .. Singles.Count - 1 do
            let point = sorted[min (first + lane) last]
            low <- Vector4.MinNative(low, point)
            high <- Vector4.MaxNative(high, point)
            lanes[lane] <- point.X
            lanes[Singles.Count + lane] <- point.Y
            lanes[2 * Singles.Count + lane] <- point.Z

        let inline image (index: int) (count: int) =
            if index < 0 then (index + 1) / count - 1
            elif index < count then 0
            else index / count

        let inline from (axis: int) (turns: int) = Singles(lanes, axis * Singles.Count) - Singles(float32 turns)

        let inline gap (index: int) (least: float32) (most: float32) =
            max 0.0 (max (float index / float across - float most) (float least - float (index + 1) / float across))

        Array.Clear sums

        for i in strip - span .. strip + span do
            for j in column - span .. column + span do
                let gapX, gapY, turnsX, turnsY = gap i low.X high.X, gap j low.Y high.Y, image i across, image j across
                // A little more than the reach, so that what is left out is zero in single precision too.
                let left = 1.001 * reach * reach - gapX * gapX - gapY * gapY

                if left > 0.0 then
                    let line = (places[i - across * turnsX] * across + j - across * turnsY) * along
                    let bottom = int (floor ((float low.Z - sqrt left) * float along))
                    let top = int (floor ((float high.Z + sqrt left) * float along))

                    for turns in image bottom along .. image top along do
                        let lowest, limit =
                            starts[line + max 0 (bottom - turns * along)],
                            starts[line + min along (top + 1 - turns * along)]

                        this.Pull(lowest, limit, from 0 turnsX, from 1 turnsY, from 2 turns, sums)
                        met <- met + limit - lowest

        met

    /// The particles, column after column.
    member _.Sorted: Vector4[] = sorted

    /// How many lie in one of the process's strips.
    member _.CountIn(strip: int) : int =
        starts[(places[strip] + 1) * across * along] - starts[places[strip] * across * along]

    /// Writes the acceleration −∇φ of each particle in the process's own strips, where ∇²φ is the density's contrast in the unit box. `afar` gives the
    /// grid's part. Returns how many pairs each of those strips has taken.
    member this.Write(afar: Func<Vector4, Vector4>, accelerations: Vector4[]) : float[] =
        let pairs, scale =
            Array.zeroCreate<float>((cut.Limit - cut.First) * across), float32 (1.0 / (4.0 * Math.PI * pown reach 3))

        Chunks.run pairs.Length (fun task ->
            let strip, column = cut.First + task / across, task % across
            let lanes, sums = Array.zeroCreate<float32>(3 * Singles.Count), Array.zeroCreate<Singles> 3
            let line = (places[strip] * across + column) * along

            for first in starts[line] .. Singles.Count .. starts[line + along] - 1 do
                let last = min (first + Singles.Count) starts[line + along] - 1

                pairs[task] <-
                    pairs[task] + float (Singles.Count * this.OnGroup(strip, column, first, last, lanes, sums))

                for lane in 0 .. last - first do
                    let near = Vector4(sums[0].[lane], sums[1].[lane], sums[2].[lane], 0.0f)
                    accelerations[order[first + lane]] <- afar.Invoke sorted[first + lane] + near * scale)

        pairs |> Array.chunkBySize across |> Array.map Array.sum
