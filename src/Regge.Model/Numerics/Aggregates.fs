namespace Regge.Numerics

open System.Buffers
open System.Collections.Generic

/// Groups of neighbouring unknowns, each of which is one unknown of a coarser matrix. `group` has the group of each of the fine
/// matrix's rows. A process's own rows make up a run of groups, which follows that of the process before.
[<Sealed>]
type internal Aggregates(fine: Sparse, rows: Partition, group: int[]) =
    let start, column, peers = fine.Start, fine.Column, rows.Peers
    let own = Array.sub group rows.First rows.Count
    let first, count = if own.Length = 0 then 0, 0 else Array.min own, Array.max own + 1 - Array.min own
    let firstGroups = peers.Starts count
    let total = Array.last firstGroups

    /// The rows of each of the process's groups, counted from its first.
    let firstMember, members =
        Chunks.each own.Length (fun i -> own[i] <- own[i] - first)
        let bins = Bins(count, own)
        Chunks.each own.Length (fun m -> bins.Order[m] <- bins.Order[m] + rows.First)
        bins.Starts, bins.Order

    let coarse =
        let edges =
            Chunks.map count (fun from limit ->
                let seen = Array.create total -1
                let found = List<int>()

                for g in from .. limit - 1 do
                    for m in firstMember[g] .. firstMember[g + 1] - 1 do
                        for k in start[members[m]] .. start[members[m] + 1] - 1 do
                            let other = group[column[k]]

                            if other > first + g && seen[other] <> g then
                                seen[other] <- g
                                found.Add(first + g)
                                found.Add other

                found.ToArray())

        let own = Array.concat edges
        let starts = peers.Starts own.Length
        let all = Chunks.uninitialized<int>(Array.last starts)
        own.CopyTo(all, starts[peers.Rank])
        peers.Complete(all, starts)
        fst (Sparse.OfEdges(total, all))

    let restricted = Array.zeroCreate<float> total

    /// A function that is constant on each group has all its gradient at their borders, which overstates its energy
    /// by about a group's width in edges. The coarse couplings are divided by this, and the row sums are kept.
    static let stiffness = 2.0

    /// An unknown whose neighbours are all free founds a group with them. The rest join a neighbour's group.
    static member Greedy(fine: Sparse) : Aggregates =
        let start, column, founded = fine.Start, fine.Column, Array.create fine.Order -1
        let mutable count = 0

        for i in 0 .. fine.Order - 1 do
            let mutable k = start[i]

            while k < start[i + 1] && founded[column[k]] < 0 do
                k <- k + 1

            if k = start[i + 1] then
                for k in start[i] .. start[i + 1] - 1 do
                    founded[column[k]] <- count

                count <- count + 1

        let group =
            Chunks.init fine.Order (fun i ->
                let mutable k = start[i]

                while founded[column[k]] < 0 do
                    k <- k + 1

                founded[column[k]])

        Aggregates(fine, Partition.Whole fine.Order, group)

    /// Every process has all of it.
    member _.Coarse: Sparse = coarse

    /// Sums the fine matrix's present values over the groups.
    member _.Update() : unit =
        let value = fine.Value

        Chunks.iter count (fun from limit ->
            let sums = ArrayPool<float>.Shared.Rent total

            for g in from .. limit - 1 do
                let diagonal, last = coarse.Start[first + g], coarse.Start[first + g + 1] - 1

                for k in diagonal..last do
                    sums[coarse.Column[k]] <- 0.0

                for m in firstMember[g] .. firstMember[g + 1] - 1 do
                    for k in start[members[m]] .. start[members[m] + 1] - 1 do
                        let other = group[column[k]]
                        sums[other] <- sums[other] + value[k]

                coarse.Value[diagonal] <- sums[first + g]

                for k in diagonal + 1 .. last do
                    let coupling = sums[coarse.Column[k]]
                    coarse.Value[k] <- coupling / stiffness
                    coarse.Value[diagonal] <- coarse.Value[diagonal] + coupling - coupling / stiffness

            ArrayPool<float>.Shared.Return sums)

        peers.Complete(coarse.Value, Array.map (Array.get coarse.Start) firstGroups)

    /// The sum of some values over each group. It is valid until the next call.
    member _.Restrict(values: float[]) : float[] =
        Chunks.each count (fun g ->
            let mutable sum = 0.0

            for m in firstMember[g] .. firstMember[g + 1] - 1 do
                sum <- sum + values[members[m]]

            restricted[first + g] <- sum)

        peers.Complete(restricted, firstGroups)
        restricted

    member _.Prolong(coarseValues: float[], values: float[]) : unit =
        Chunks.each fine.Order (fun i -> values[i] <- coarseValues[group[i]])
