namespace Regge.Numerics

open System
open MathNet.Numerics.LinearAlgebra

/// An approximate inverse of a matrix like a Laplacian's.
type internal IPreconditioner =
    /// Takes in the matrix's present values.
    abstract Update: unit -> unit

    abstract Apply: rhs: float[] * result: float[] -> unit

/// Algebraic multigrid by aggregation. It needs only the matrix, so it serves any mesh.
module internal Multigrid =

    /// A matrix of at most this order is factorised, whatever the size of the mesh above it.
    let private directOrder = 48

    let private direct (matrix: Sparse) : IPreconditioner =
        let dense = CreateMatrix.Dense<float>(matrix.Order, matrix.Order)
        let factors = ref (lazy (dense.LU()))

        { new IPreconditioner with
            member _.Update() =
                for i in 0 .. matrix.Order - 1 do
                    for k in matrix.Start[i] .. matrix.Start[i + 1] - 1 do
                        dense.At(i, matrix.Column[k], matrix.Value[k])

                factors.Value <- lazy (dense.LU())

            member _.Apply(rhs, result) = factors.Value.Value.Solve(CreateVector.Dense rhs, CreateVector.Dense result)
        }

    /// One sweep of Gauss–Seidel over some rows, which goes backwards if `by` is −1.
    let private sweep (matrix: Sparse) (rhs: float[]) (x: float[]) (first: int) (limit: int) (by: int) : unit =
        let mutable i = if by > 0 then first else limit - 1

        for _ in first .. limit - 1 do
            x[i] <- x[i] + (rhs[i] - matrix.Row(i, x)) * (1.0 / matrix.Value[matrix.Start[i]])
            i <- i + by

    /// A forward and a backward sweep, in blocks of rows.
    let private smoother (matrix: Sparse) : float[] -> float[] -> unit =
        let size = 4096
        let limit block = min matrix.Order ((block + 1) * size)

        let columnsOf block =
            let first = matrix.Start[block * size]
            ArraySegment(matrix.Column, first, matrix.Start[limit block] - first)

        let schedule = Schedule.Greedy(Chunks.countOf size matrix.Order, Array.zeroCreate matrix.Order, columnsOf)

        fun rhs x ->
            schedule.Forward(fun block -> sweep matrix rhs x (block * size) (limit block) 1)
            schedule.Backward(fun block -> sweep matrix rhs x (block * size) (limit block) -1)

    /// The same where only neighbouring planes are coupled, so that every other plane can be swept at once.
    let private planeSmoother (rows: Partition) (matrix: Sparse) (rhs: float[]) (x: float[]) : unit =
        for parity, by in [ 0, 1; 1, 1; 1, -1; 0, -1 ] do
            Chunks.run (rows.Planes.Count / 2) (fun pair ->
                let first = rows.First + (2 * pair + parity) * rows.Size
                sweep matrix rhs x first (first + rows.Size) by)

            rows.Share x

    /// Two cycles in turn. On the coarse levels this keeps the number of iterations from growing with their number.
    let private twice (matrix: Sparse) (cycle: IPreconditioner) : IPreconditioner =
        let defect, correction = Array.zeroCreate<float> matrix.Order, Array.zeroCreate<float> matrix.Order

        { new IPreconditioner with
            member _.Update() = cycle.Update()

            member _.Apply(rhs, result) =
                cycle.Apply(rhs, result)
                Chunks.each matrix.Order (fun i -> defect[i] <- rhs[i] - matrix.Row(i, result))
                cycle.Apply(defect, correction)
                Chunks.each matrix.Order (fun i -> result[i] <- result[i] + correction[i])
        }

    /// A correction from the coarse matrix of some groups, and then a smoothing.
    let rec private cycle (groups: Aggregates) (smoothing: Lazy<float[] -> float[] -> unit>) : IPreconditioner =
        let coarse = groups.Coarse
        let below = if coarse.Order <= directOrder then direct coarse else twice coarse (create coarse)
        let coarseResult, smooth = Array.zeroCreate<float> coarse.Order, smoothing.Value

        { new IPreconditioner with
            member _.Update() =
                groups.Update()
                below.Update()

            member _.Apply(rhs, result) =
                below.Apply(groups.Restrict rhs, coarseResult)
                groups.Prolong(coarseResult, result)
                smooth rhs result
        }

    and create (matrix: Sparse) : IPreconditioner =
        if matrix.Order <= directOrder then
            direct matrix
        else
            let smoothing = Threading.Tasks.Task.Run(Func<float[] -> float[] -> unit>(fun () -> smoother matrix))
            cycle (Aggregates.Greedy matrix) (lazy smoothing.Result)

    /// For a matrix whose rows are dealt out in planes, with the group of each. No group may span two processes. Every process holds
    /// the coarser levels whole, which keeps the result independent of how many there are.
    let ofPlanes (rows: Partition) (matrix: Sparse) (group: int[]) : IPreconditioner =
        cycle (Aggregates(matrix, rows, group)) (lazy (planeSmoother rows matrix))
