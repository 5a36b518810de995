namespace Regge.Universes.Evolved

open System
open System.Numerics
open MathNet.Numerics
open Regge.Numerics

/// The part of the softened Newtonian force that a Gaussian of the width σ takes from a grid (Bagla, astro-ph/9911025). It is summed over the pairs
/// within `reach`, in single precision. Each lane has a particle of its own, and meets its neighbours in one order whatever the width.
[<Sealed>]
type internal PairForce(split: float, reach: float, softening: float) =
    /// The grid's force over the distance, as a polynomial in 2r² − 1. Lengths are in reaches from here on.
    let ofGrid =
        let nodes = Array.init 64 (fun k -> Double.CosPi((float k + 0.5) / 64.0))

        let exact (t: float) =
            let r = sqrt ((t + 1.0) / 2.0)
            let x = r * reach / (2.0 * split)
            (SpecialFunctions.Erf x - 2.0 * x / sqrt Math.PI * exp -(x * x)) / pown r 3

        Fit.Polynomial(nodes, Array.map exact nodes, 9) |> Array.map float32

    let radius = float32 (2.8 * softening / reach)
    let across, along = max 1 (int (2.0 / reach)), max 1 (int (8.0 / reach))

    /// The force over the distance within the radius h of a cubic spline (Springel, Yoshida and White, astro-ph/0003162, appendix A).
    static member inline private Spline(r: Singles, newton: Singles, radius: float32) : Singles =
        let q, scale = r * (1.0f / radius), 1.0f / (radius * radius * radius)
        let inner = (Singles(32.0f / 3.0f) + q * q * (q * 32.0f - Singles 38.4f)) * scale

        let outer =
            (Singles(64.0f / 3.0f) + q * (Singles -48.0f + q * (Singles 38.4f - q * (32.0f / 3.0f)))) * scale
            - newton * (1.0f / 15.0f)

        Vector.ConditionalSelect(
            Vector.LessThan(q, Singles 0.5f),
            inner,
            Vector.ConditionalSelect(Vector.LessThan(q, Singles.One), outer, newton)
        )

    /// Adds to three sums the pull of the particles from `first` up to `limit`, on some at x, y and z.
    member private _.Pull
        (sorted: Vector4[], first: int, limit: int, x: Singles, y: Singles, z: Singles, sums: Singles[])
        : unit =
        let c, radius, within = ofGrid, radius, Singles(radius * radius)
        let mutable onX, onY, onZ = sums[0], sums[1], sums[2]

        for other in first .. limit - 1 do
            let source = &sorted[other]
            let dx, dy, dz = Singles source.X - x, Singles source.Y - y, Singles source.Z - z
            let squared = dx * dx + dy * dy + dz * dz

            if Vector.LessThanAny(squared, Singles.One) then
                let r, t = Vector.SquareRoot squared, squared + squared - Singles.One
                let newton, t2 = Singles.One / (r * squared), t * t
                let inline pair (k: int) = Vector.FusedMultiplyAdd(t, Singles c[k + 1], Singles c[k])
                let inline more (k: int) (higher: Singles) = Vector.FusedMultiplyAdd(t2, higher, pair k)

                let soft =
                    if Vector.LessThanAny(squared, within) then
                        PairForce.Spline(r, newton, radius)
                    else
                        newton

                let pull = (soft - more 0 (more 2 (more 4 (more 6 (pair 8))))) * source.W
                let near = Vector.ConditionalSelect(Vector.LessThan(squared, Singles.One), pull, Singles.Zero)
                onX <- Vector.FusedMultiplyAdd(near, dx, onX)
                onY <- Vector.FusedMultiplyAdd(near, dy, onY)
                onZ <- Vector.FusedMultiplyAdd(near, dz, onZ)

        sums[0] <- onX
        sums[1] <- onY
        sums[2] <- onZ

    /// The pull on a vector of particles from `first` on, which lie in some bins of a column, from all the columns and images within reach.
    member private this.OnGroup
        (sorted: Vector4[], starts: int[], column: int, first: int, bins: int * int, sums: Singles[])
        : unit =
        let inline lanes (pick: Vector4 -> float32) =
            let mutable values = Singles.Zero

            for lane in 0 .. Singles.Count - 1 do
                values <-
                    Vector.WithElement(values, lane, pick sorted[min (first + lane) (starts[(column + 1) * along] - 1)])

            values

        let x, y, z = lanes _.X, lanes _.Y, lanes _.Z
        let side, span = float32 (1.0 / reach), int (ceil (reach * float across))
        let inline image (index: int) (count: int) = (index + 8 * count) / count - 8
        Array.Clear sums

        for a in -span .. span do
            for b in -span .. span do
                let i, j = column / across + a, column % across + b
                let aside = float (pown (max 0 (abs a - 1)) 2 + pown (max 0 (abs b - 1)) 2) / float (across * across)
                let rise = int (sqrt (max 0.0 (reach * reach - aside)) * float along) + 1
                let line = ((i - across * image i across) * across + j - across * image j across) * along
                let low, high = fst bins - rise, snd bins + rise

                for k in image low along .. image high along do
                    this.Pull(
                        sorted,
                        starts[line + max 0 (low - k * along)],
                        starts[line + min along (high + 1 - k * along)],
                        x - Singles(side * float32 (image i across)),
                        y - Singles(side * float32 (image j across)),
                        z - Singles(side * float32 k),
                        sums
                    )

    /// Adds it to each particle's acceleration −∇φ, where ∇²φ is the density's contrast in the unit box.
    member this.AddTo(places: Triple[], masses: float[], accelerations: Triple[]) : unit =
        let bins, mean =
            Bins.OfColumns(places, across, along), Chunks.sum masses.Length (fun p -> masses[p]) / float masses.Length

        let order, scale = bins.Order, 1.0 / (4.0 * Math.PI * reach * reach * float masses.Length)

        let sorted =
            Chunks.init order.Length (fun at ->
                let x = places[order[at]].Times(1.0 / reach)
                Vector4(float32 x.X, float32 x.Y, float32 x.Z, float32 (masses[order[at]] / mean)))

        Chunks.run (across * across) (fun column ->
            let sums, limit = Array.zeroCreate<Singles> 3, bins.Starts[(column + 1) * along]
            let inline binOf (at: int) = min (int (places[order[at]].Z * float along)) (along - 1)

            for first in bins.Starts[column * along] .. Singles.Count .. limit - 1 do
                let last = min (first + Singles.Count) limit - 1
                this.OnGroup(sorted, bins.Starts, column, first, (binOf first, binOf last), sums)

                for at in first..last do
                    let pull =
                        {
                            X = float sums[0].[at - first]
                            Y = float sums[1].[at - first]
                            Z = float sums[2].[at - first]
                        }

                    accelerations[order[at]] <- accelerations[order[at]].Plus(scale, pull))
