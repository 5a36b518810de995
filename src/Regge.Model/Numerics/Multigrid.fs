namespace Regge.Numerics

open System
open System.Buffers
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra

/// Groups of neighbouring unknowns, each of which is one unknown of a coarser matrix.
[<Sealed>]
type internal Aggregates(fine: Sparse) =
    let start, column = fine.Start, fine.Column
    let group = Array.create fine.Order -1

    // An unknown whose neighbours are all free founds a group with them. The rest join a neighbour's group.
    let count =
        let mutable count = 0

        for i in 0 .. fine.Order - 1 do
            let mutable k = start[i]

            while k < start[i + 1] && group[column[k]] < 0 do
                k <- k + 1

            if k = start[i + 1] then
                for k in start[i] .. start[i + 1] - 1 do
                    group[column[k]] <- count

                count <- count + 1

        let founded = Array.copy group

        Chunks.each fine.Order (fun i ->
            let mutable k = start[i]

            while founded[column[k]] < 0 do
                k <- k + 1

            group[i] <- founded[column[k]])

        count

    let firstMember = Array.zeroCreate<int>(count + 1)
    let members = Chunks.uninitialized<int> fine.Order

    do
        for g in group do
            firstMember[g + 1] <- firstMember[g + 1] + 1

        for g in 0 .. count - 1 do
            firstMember[g + 1] <- firstMember[g + 1] + firstMember[g]

        let next = Array.copy firstMember

        for i in 0 .. fine.Order - 1 do
            members[next[group[i]]] <- i
            next[group[i]] <- next[group[i]] + 1

    let coarse =
        let edges =
            Chunks.map count (fun first limit ->
                let seen = Array.create count -1
                let found = List<int>()

                for g in first .. limit - 1 do
                    for m in firstMember[g] .. firstMember[g + 1] - 1 do
                        for k in start[members[m]] .. start[members[m] + 1] - 1 do
                            let other = group[column[k]]

                            if other > g && seen[other] <> g then
                                seen[other] <- g
                                found.Add g
                                found.Add other

                found.ToArray())

        fst (Sparse.OfEdges(count, Array.concat edges))

    /// A function that is constant on each group has all its gradient at their borders, which overstates its energy
    /// by about a group's width in edges. The coarse couplings are divided by this, and the row sums are kept.
    static let stiffness = 2.0

    member _.Coarse: Sparse = coarse

    /// Sums the fine matrix's present values over the groups.
    member _.Update() : unit =
        let value = fine.Value

        Chunks.iter count (fun first limit ->
            let sums = ArrayPool<float>.Shared.Rent count

            for g in first .. limit - 1 do
                let diagonal, last = coarse.Start[g], coarse.Start[g + 1] - 1

                for k in diagonal..last do
                    sums[coarse.Column[k]] <- 0.0

                for m in firstMember[g] .. firstMember[g + 1] - 1 do
                    for k in start[members[m]] .. start[members[m] + 1] - 1 do
                        let other = group[column[k]]
                        sums[other] <- sums[other] + value[k]

                coarse.Value[diagonal] <- sums[g]

                for k in diagonal + 1 .. last do
                    let coupling = sums[coarse.Column[k]]
                    coarse.Value[k] <- coupling / stiffness
                    coarse.Value[diagonal] <- coarse.Value[diagonal] + coupling - coupling / stiffness

            ArrayPool<float>.Shared.Return sums)

    member _.Restrict(values: float[], sums: float[]) : unit =
        Chunks.each count (fun g ->
            let mutable sum = 0.0

            for m in firstMember[g] .. firstMember[g + 1] - 1 do
                sum <- sum + values[members[m]]

            sums[g] <- sum)

    member _.Prolong(coarseValues: float[], values: float[]) : unit =
        Chunks.each fine.Order (fun i -> values[i] <- coarseValues[group[i]])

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

    /// A forward and a backward sweep of Gauss–Seidel.
    let private smoother (matrix: Sparse) : Action<float[], float[]> =
        let size = 4096
        let limit block = min matrix.Order ((block + 1) * size)

        let columnsOf block =
            let first = matrix.Start[block * size]
            ArraySegment(matrix.Column, first, matrix.Start[limit block] - first)

        let schedule = Schedule(Chunks.countOf size matrix.Order, matrix.Order, columnsOf)

        Action<float[], float[]>(fun rhs x ->
            let inline relax i =
                x[i] <- x[i] + (rhs[i] - matrix.Row(i, x)) * (1.0 / matrix.Value[matrix.Start[i]])

            schedule.Forward(fun block ->
                for i in block * size .. limit block - 1 do
                    relax i)

            schedule.Backward(fun block ->
                for i in limit block - 1 .. -1 .. block * size do
                    relax i))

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

    let rec create (matrix: Sparse) : IPreconditioner =
        if matrix.Order <= directOrder then
            direct matrix
        else
            let smoothing = Threading.Tasks.Task.Run(fun () -> smoother matrix)
            let groups = Aggregates matrix
            let coarse = groups.Coarse
            let below = if coarse.Order <= directOrder then direct coarse else twice coarse (create coarse)
            let coarseRhs, coarseResult = Array.zeroCreate<float> coarse.Order, Array.zeroCreate<float> coarse.Order
            let smooth = smoothing.Result

            { new IPreconditioner with
                member _.Update() =
                    groups.Update()
                    below.Update()

                member _.Apply(rhs, result) =
                    groups.Restrict(rhs, coarseRhs)
                    below.Apply(coarseRhs, coarseResult)
                    groups.Prolong(coarseResult, result)
                    smooth.Invoke(rhs, result)
            }
