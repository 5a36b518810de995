namespace Regge.Numerics

open System
open System.Numerics
open System.Runtime.Intrinsics
open System.Threading

/// Restarted GMRES, preconditioned on the right, for matrices that need be neither symmetric nor definite.
/// Its vectors are allocated once, as they are first needed.
[<Sealed>]
type internal Gmres(unknowns: Partition, cancellation: CancellationToken) =
    /// Small problems can afford a long memory, which the nearly singular ones need.
    let restart = Math.Clamp(4_000_000 / unknowns.Total, 8, 80)

    let vectors () =
        Array.init (restart + 1) (fun _ -> lazy (Chunks.uninitialized<float> unknowns.Length))

    let basis, directions = vectors (), vectors ()

    /// It keeps four partial sums whatever the machine's vectors hold, so that its bits are the same on every machine.
    static let dot (a: float[]) (b: float[]) (first: int) (limit: int) =
        let mutable sums = Vector256<float>.Zero
        let mutable i = first

        while i + 4 <= limit do
            sums <- sums + Vector256.Create(a, i) * Vector256.Create(b, i)
            i <- i + 4

        let mutable sum = (sums[0] + sums[1]) + (sums[2] + sums[3])

        for k in i .. limit - 1 do
            sum <- sum + a[k] * b[k]

        sum

    /// target += factor · source
    static let add (target: float[]) (factor: float) (source: float[]) (first: int) (limit: int) =
        let mutable i = first

        while i + Vector<float>.Count <= limit do
            (Vector<float>(target, i) + Vector<float>(source, i) * factor).CopyTo(target, i)
            i <- i + Vector<float>.Count

        for k in i .. limit - 1 do
            target[k] <- target[k] + factor * source[k]

    let scale (x: float[]) (factor: float) = unknowns.Each(fun i -> x[i] <- factor * x[i])

    /// Makes basis vector j + 1 orthonormal to those before it, and returns its components along all of them.
    let orthonormalise (j: int) =
        let fresh = basis[j + 1].Value

        let along =
            unknowns.SumEach(
                j + 1,
                (fun first limit -> Array.init (j + 1) (fun k -> dot fresh basis[k].Value first limit))
            )

        let squares =
            unknowns.SumChunks(fun first limit ->
                for k in 0..j do
                    add fresh -along[k] basis[k].Value first limit

                dot fresh fresh first limit)

        let norm = sqrt squares
        scale fresh (1.0 / norm)
        Array.append along [| norm |]

    /// One cycle from the residual in the first basis vector. Adds to x, and returns the new residual's norm.
    let cycle
        (multiply: float[] -> float[] -> unit)
        (inverse: IPreconditioner)
        (norm: float)
        (goal: float)
        (x: float[])
        =
        let columns = ResizeArray<float[]>()
        let rotations = ResizeArray<struct (float * float)>()
        let projected = Array.zeroCreate<float>(restart + 1)
        projected[0] <- norm
        scale basis[0].Value (1.0 / norm)

        while columns.Count < restart && abs projected[columns.Count] > goal do
            cancellation.ThrowIfCancellationRequested()
            let j = columns.Count
            inverse.Apply(basis[j].Value, directions[j].Value)
            multiply directions[j].Value basis[j + 1].Value
            let column = orthonormalise j

            let rotate (v: float[]) (k: int) =
                let struct (c, s) = rotations[k]
                let upper = c * v[k] + s * v[k + 1]
                v[k + 1] <- c * v[k + 1] - s * v[k]
                v[k] <- upper

            for k in 0 .. j - 1 do
                rotate column k

            let length = Double.Hypot(column[j], column[j + 1])
            rotations.Add(struct (column[j] / length, column[j + 1] / length))
            rotate column j
            rotate projected j
            columns.Add column

        for j in columns.Count - 1 .. -1 .. 0 do
            projected[j] <- projected[j] / columns[j].[j]

            for k in 0 .. j - 1 do
                projected[k] <- projected[k] - columns[j].[k] * projected[j]

        unknowns.Iter(fun first limit ->
            for j in 0 .. columns.Count - 1 do
                add x projected[j] directions[j].Value first limit)

        abs projected[columns.Count]

    member _.Norm(x: float[]) : float = sqrt (unknowns.SumChunks(dot x x))

    /// Solves A x = rhs until the residual's norm is at most `goal` or stops falling, and returns that norm.
    member this.Solve
        (multiply: float[] -> float[] -> unit, inverse: IPreconditioner, rhs: float[], goal: float, x: float[])
        : float =
        let residual = basis[0].Value
        Array.Clear x
        rhs.CopyTo(residual, 0)

        let rec iterate (cycles: int) (norm: float) =
            let reached = if norm > goal then cycle multiply inverse norm goal x else norm

            if reached > goal && reached < 0.9 * norm && cycles < 60 then
                multiply x residual
                unknowns.Each(fun i -> residual[i] <- rhs[i] - residual[i])
                iterate (cycles + 1) (this.Norm residual)
            else
                reached

        iterate 0 (this.Norm residual)
