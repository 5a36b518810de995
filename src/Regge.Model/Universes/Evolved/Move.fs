namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Tent moves, one in each lane. Newton's method finds the new spokes from the old ones' Regge equations,
///
///     p_va + ∂S/∂s_va = 0;     then p_v′a = ∂S/∂s_v′a, p_ab += ∂S/∂s_ab, and the pole measures 8πM = ∂S/∂τ.
///
/// Sliding v′ sideways changes these equations only through curvature. The geodesic shift solves them as they stand.
/// The normal shift drops three, and holds the pole normal to the surfaces of equal t instead:
///
///     p_va + ∂S/∂s_va = λ·w_a,     Σ_a w_a (k_a − τ d_a) = 0,     w_a = c_a / (s_va + d_a²),
///
/// where c are the link's three modes and d_a = t_v − t_a. This is one thread's scratch space.
[<Sealed>]
type internal Move(largest: Link, lambda: float, shift: Shift) =
    /// Changes in k are measured against τl, so they are changes in the pole's velocity. Newton's method goes on until its
    /// next step would be this small. That is close to rounding, because errors of one sign add up over many moves in the
    /// nearly free directions.
    static let negligible = 2e-14

    /// Those directions also magnify rounding. Steps below this that have stopped shrinking are rounding.
    static let noise = 1e-8

    /// After a step this small the Jacobian has hardly changed, and is used again.
    static let slight = 1e-4

    /// A step this large has left the neighbourhood of the first guess.
    static let wild = 0.1

    /// The geodesic equations have a small basin, so if they fail from the first guess, the normal ones are solved
    /// first, until a step is this small.
    static let rough = 1e-5

    /// Newton's method takes about ten steps at most if there is a solution nearby.
    static let mostSteps = 30

    let floor = Floor largest
    let tent = Tent(floor, largest, lambda)
    let take = floor.Arena.Take
    let bordered = largest.SpokeCount + 3
    let momenta, leads, inverseScales, single = take bordered, take bordered, take bordered, take 2
    let weights, forces, residual, step = take (3 * bordered), take 3, take bordered, take bordered
    let matrix, extra, ofSides = take (bordered * bordered), take (2 * bordered), take largest.SideCount
    let guesses, isGeodesic = take largest.SpokeCount, shift.IsGeodesic
    let mutable worst = Lane.Zero

    /// The residuals, with the normal shift's three more if it is held. Returns the lanes whose tents are possible.
    member private _.Evaluate(link: Link, tau: Lane, held: bool) : Vector<int64> =
        let n = link.SpokeCount

        for a in 0 .. n - 1 do
            residual[a] <- momenta[a]

        for i in 0 .. (if held then 2 else -1) do
            let mutable slide = Lane.Zero

            for a in 0 .. n - 1 do
                residual[a] <- residual[a] - forces[i] * weights[i * n + a]
                slide <- fma weights[i * n + a] (tent.Products[a] - tau * leads[a]) slide

            residual[n + i] <- slide

        tent.Evaluate(link, tau, residual)

    member private _.Factor(link: Link, tau: Lane, order: int) : unit =
        let n = link.SpokeCount

        for i in 0 .. order * order - 1 do
            matrix[i] <- Lane.Zero

        for i in 0 .. order - n - 1 do
            for a in 0 .. n - 1 do
                matrix[(n + i) * order + a] <- -weights[i * n + a]
                matrix[a * order + n + i] <- weights[i * n + a]

        tent.Differentiate(link, tau, order, matrix)
        Householder.factor order matrix extra

    /// Finds Newton's step with the last Jacobian, and returns its size.
    member private _.Step(link: Link, order: int) : Lane =
        let mutable size = Lane.Zero

        for i in 0 .. order - 1 do
            step[i] <- residual[i]

        Householder.solve order matrix extra step

        for a in 0 .. link.SpokeCount - 1 do
            size <- Vector.Max(size, Vector.Abs step[a] * inverseScales[a])

        size

    /// Newton's method, with the normal shift held or not, until a step is below `goal`. If it must stay near the guess,
    /// it gives up as soon as its steps do not shrink. Returns the lanes that have failed, and leaves the tent evaluated.
    member private this.Iterate(link: Link, tau: Lane, held: bool, goal: float, staysNear: bool) : Vector<int64> =
        let n = link.SpokeCount
        let order = if held then n + 3 else n
        let mutable previous = wild
        let mutable renews = true
        let mutable isSolved = false
        let mutable failed = Vector<int64>.Zero
        let mutable left = mostSteps

        while left > 0 do
            failed <- Vector.OnesComplement(this.Evaluate(link, tau, held))
            left <- if inNoLane failed && not isSolved then left - 1 else -1

            if left >= 0 then
                if renews then
                    this.Factor(link, tau, order)

                let sizes = this.Step(link, order)
                let size = largestOf sizes
                let ratio = size / previous

                if size < goal then
                    left <- 0
                elif left = 0 || Double.IsNaN size || (staysNear && ratio > 1.0 && size > noise) then
                    failed <- Vector.OnesComplement(exceeds (splat size) sizes)
                    left <- 0
                else
                    for a in 0 .. n - 1 do
                        tent.Products[a] <- tent.Products[a] - step[a]

                    for i in 0 .. order - n - 1 do
                        forces[i] <- forces[i] - step[n + i]

                    // With a fresh Jacobian the ratio of steps is squared each time, and with an old one it about doubles.
                    let next = size * ratio * (if renews then 10.0 * ratio else 2.0)
                    isSolved <- (left < mostSteps - 1 && next < goal) || (size < noise && ratio > 0.25)
                    renews <- size > slight || (ratio > 0.02 && left < mostSteps - 1)
                    previous <- size

        failed

    /// Returns the lanes that have no move, and leaves the tent evaluated at the solution.
    member private this.Solve(link: Link, tau: Lane) : Vector<int64> =
        let inline guess () =
            for a in 0 .. link.SpokeCount - 1 do
                tent.Products[a] <- guesses[a]

        guess ()

        if not isGeodesic then
            this.Iterate(link, tau, true, negligible, false)
        elif inNoLane (this.Iterate(link, tau, false, negligible, true)) then
            Vector<int64>.Zero
        else
            guess ()
            let failed = this.Iterate(link, tau, true, rough, false)

            if inNoLane failed then this.Iterate(link, tau, false, negligible, false) else failed

    /// Reads the stars, and guesses that each spoke goes on changing as it last did.
    member private _.Prepare(group: StarGroup, first: int, slice: Slice, clocks: float[], heights: float[]) : Lane =
        let n, modes = group.Link.SpokeCount, group.Link.Modes
        floor.Lay(group, first, slice.Squared)
        Floor.Gather(group, first, 0, n, slice.Momentum, momenta)
        Floor.Gather(group, first, 0, n, slice.Rate, step)
        Floor.Gather(group, first, group.Neighbours, n + 1, clocks, leads)
        Floor.Gather(group, first, group.Centre, 1, heights, single)
        let tau = single[0]

        // Any common factor of the weights will do. This one makes them as large as the Jacobian.
        let balance = root floor.Spokes[0] / tau

        for a in 0 .. n - 1 do
            let lead = leads[n] - leads[a]
            let inverse = Lane.One / fma lead lead floor.Spokes[a]
            leads[a] <- lead
            guesses[a] <- tau * (lead - splat 0.25 * step[a])
            inverseScales[a] <- balance * inverse

            for i in 0..2 do
                weights[i * n + a] <- splat modes[i * n + a] * inverseScales[a]

        for i in 0..2 do
            forces[i] <- Lane.Zero

        tau

    member private _.Commit(group: StarGroup, first: int, tau: Lane, slice: Slice, clocks: float[]) : unit =
        let link, table = group.Link, group.Table
        let n, squared, momentum, rate = link.SpokeCount, slice.Squared, slice.Momentum, slice.Rate
        let mutable size = splat Move.LeastMomentum
        let mutable largest = Lane.Zero

        for a in 0 .. n - 1 do
            size <- greater size (Vector.Abs momenta[a])
            largest <- greater largest (Vector.Abs residual[a])

        worst <- greater worst (largest / size)
        single[1] <- tent.Momenta(link, tau, momenta, ofSides) * splat (1.0 / (8.0 * Math.PI))
        let overTau = splat 4.0 / tau

        for a in 0 .. n - 1 do
            let k = tent.Products[a]
            residual[a] <- floor.Spokes[a] - (tau * tau + k + k)
            step[a] <- (tau * leads[a] - k) * overTau

        for lane in 0 .. min Lane.Count (group.Count - first) - 1 do
            let at = group.At(first + lane)
            let v = table[at + group.Centre]
            slice.PoleMass[v] <- single.Get(1, lane)
            clocks[v] <- clocks[v] + single.Get(0, lane)

            for a in 0 .. n - 1 do
                let edge = Raw.get table (at + a)
                Raw.set squared edge (residual.Get(a, lane))
                Raw.set momentum edge (momenta.Get(a, lane))
                Raw.set rate edge (step.Get(a, lane))

            for side in 0 .. link.SideCount - 1 do
                Raw.add momentum (Raw.get table (at + n + side)) (ofSides.Get(side, lane))

    /// A residual is measured against the largest momentum on the tent's spokes. In flat space those are all zero, so
    /// against at least this.
    static member LeastMomentum: float = 1e-3

    /// The largest residual of the equations solved since this was last asked.
    member _.TakeResidual() : float =
        let most = largestOf worst
        worst <- Lane.Zero
        most

    /// Moves each vertex of a group by its height. Returns a vertex that has no move, or −1.
    member this.Run(group: StarGroup, slice: Slice, clocks: float[], heights: float[]) : int =
        let mutable first = 0
        let mutable stuck = -1

        while first < group.Count && stuck < 0 do
            let tau = this.Prepare(group, first, slice, clocks, heights)
            let failed = this.Solve(group.Link, tau)

            if inNoLane failed then
                this.Commit(group, first, tau, slice, clocks)
            else
                stuck <- group.Table[group.At(first + Vector.IndexOf(failed, -1L)) + group.Centre]

            first <- first + Lane.Count

        stuck
