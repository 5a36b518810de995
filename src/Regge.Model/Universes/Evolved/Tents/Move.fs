namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// Tent moves, one in each lane (Barrett et al., gr-qc/9411008; Dittrich and Höhn, arXiv:1108.1974). A move lifts the
/// vertex v to v′ along a pole of proper time τ. With S for 8π times the action of its tent and of the paths
/// through that, it has three parts.
///
///     1. It solves the equations of the old spokes, p_va + ∂S/∂s_va = 0, for the new spokes.
///     2. It gives the new spokes the momenta p_v′a = ∂S/∂s_v′a, and adds ∂S/∂s_ab to those of the link's sides.
///     3. It measures the mass on the pole, 8πM = ∂S/∂τ.
///
/// An instance is one thread's scratch space.
[<Sealed>]
type internal Move(largest: Link, lambda: float, shift: Shift, lines: WorldLines option) =
    let floor = Floor largest
    let tent = Tent(floor, largest, lambda)
    let crossings = Crossings(tent, largest)
    let equations = SpokeEquations(tent, crossings, largest)
    let perSpoke () = floor.Arena.Take largest.SpokeCount
    let oldRates, guesses = perSpoke (), perSpoke ()
    let newSpokes, newMomenta, newRates = perSpoke (), perSpoke (), perSpoke ()
    let roofChanges = floor.Arena.Take(largest.SpokeCount + largest.SideCount + 1 + CommonMatrix.Spare)
    let sideMomenta = floor.Arena.Take largest.SideCount

    let height, lapse, clock, poleMass =
        floor.Arena.Take 1, floor.Arena.Take 1, floor.Arena.Take 1, floor.Arena.Take 1

    let mutable largestResidual = Lane.Zero

    /// Reads the stars, and guesses that each spoke goes on changing as it last did. Returns τ.
    member private _.Read(group: StarGroup, first: int, slice: Slice, poles: Poles) : Lane =
        let n = group.Link.SpokeCount
        floor.Lay(group, first, slice.Squared)
        Floor.Gather(group, first, 0, n, slice.Momentum, equations.Momenta)
        Floor.Gather(group, first, 0, n, slice.Rate, oldRates)
        Floor.AtCentres(group, first, poles.Height, height)
        Floor.AtCentres(group, first, poles.Lapse, lapse)
        Floor.AtCentres(group, first, poles.Clock, clock)
        Floor.AtNeighbours(group, first, poles.Clock, equations.Leads)
        let tau = lapse[0] * height[0]

        // In flat space k_a = τ d_a. The moves at a spoke's two ends each make half of its change in time.
        for a in 0 .. n - 1 do
            equations.Leads[a] <- lapse[0] * (clock[0] - equations.Leads[a])
            guesses[a] <- tau * equations.Leads[a] - splat 0.25 * height[0] * oldRates[a]
            tent.Products[a] <- guesses[a]

        if lines.IsSome then
            crossings.Begin(lines.Value, group, first)
            crossings.Launch()

        equations.Begin(group.Link, tau)
        tau

    /// Solves for the new spokes in some lanes, and returns those that have no solution.
    member private _.Solve(link: Link, tau: Lane, lanes: Mask, shared: Linearised option) : Mask =
        let inline fromGuess (aim: Newton.Aim) (chosen: Mask) =
            for a in 0 .. link.SpokeCount - 1 do
                tent.Products[a] <- choose chosen guesses[a] tent.Products[a]

            Newton.iterate equations link tau aim chosen

        let normal: Newton.Aim = { IsNormal = true; Tolerance = Newton.Negligible; StaysNear = false; Shared = shared }
        let geodesic = { normal with IsNormal = false }

        if not shift.IsGeodesic then
            fromGuess normal lanes
        else
            // The geodesic equations have a small basin. Where the guess is outside it, a rough solution of the normal
            // equations is a better one.
            let strayed = fromGuess { geodesic with StaysNear = true } lanes

            if inNoLane strayed then
                strayed
            else
                let failed = fromGuess { normal with Tolerance = 1e-5 } strayed
                failed ||| Newton.iterate equations link tau geodesic (except strayed failed)

    /// Notes how well the equations hold. A residual is measured against the largest momentum on the tent's spokes. In
    /// flat space those are all zero, so it is measured against at least 10⁻³.
    member private _.NoteResiduals(link: Link, lanes: Mask) : unit =
        let mutable momentum = splat 1e-3
        let mutable residual = Lane.Zero

        for a in 0 .. link.SpokeCount - 1 do
            momentum <- greater momentum (Vector.Abs equations.Momenta[a])
            residual <- greater residual (Vector.Abs(equations.Residual a))

        largestResidual <- greater largestResidual (choose lanes (residual / momentum) Lane.Zero)

    /// Takes the last steps, with their effects on the roof's momenta to first order. Returns their effect on ∂S/∂τ.
    member private _.TakeLastSteps(link: Link, tau: Lane, shared: Linearised) : Lane =
        let n = link.SpokeCount
        shared.OfRoof.Multiply(equations.LastStep, Mask.AllBitsSet, roofChanges)

        for a in 0 .. n - 1 do
            tent.Products[a] <- tent.Products[a] - equations.LastStep[a]
            newMomenta[a] <- newMomenta[a] - roofChanges[a]

        for side in 0 .. link.SideCount - 1 do
            sideMomenta[side] <- sideMomenta[side] - roofChanges[n + side]

        if not crossings.IsEmpty then
            tent.PlaceTops(link, tau)

        -roofChanges[n + link.SideCount]

    /// Finds the lengths, momenta and rates on the tent's roof, and the pole's mass. Returns the lanes in which a path has not got there.
    member private this.FindRoof(link: Link, tau: Lane, shared: Linearised option) : Mask =
        let asEvaluated = tent.Momenta(link, tau, newMomenta, sideMomenta)

        let ofGeometry =
            if shared.IsSome then
                asEvaluated + this.TakeLastSteps(link, tau, shared.Value)
            else
                asEvaluated

        let lost = if crossings.IsEmpty then Mask.Zero else crossings.Land()

        let ofPaths =
            if crossings.IsEmpty then
                Lane.Zero
            else
                crossings.AddToRoof(link, tau, newMomenta, sideMomenta)

        poleMass[0] <- (ofGeometry + ofPaths) * splat (1.0 / (8.0 * Math.PI))
        let perTime = splat 4.0 / height[0]

        for a in 0 .. link.SpokeCount - 1 do
            let k = tent.Products[a]
            newSpokes[a] <- floor.Spokes[a] - (tau * tau + k + k)
            newRates[a] <- (tau * equations.Leads[a] - k) * perTime

        lost

    /// Puts the roofs in the place of the floors.
    member private _.Write(group: StarGroup, first: int, slice: Slice, clocks: float[]) : unit =
        let link = group.Link
        let n, squared, momentum, rate = link.SpokeCount, slice.Squared, slice.Momentum, slice.Rate

        for lane in 0 .. min Lane.Count (group.Count - first) - 1 do
            let star = group.Star(first + lane)
            let v = star.Centre
            slice.PoleMass[v] <- poleMass.Get(0, lane)
            clocks[v] <- clocks[v] + height.Get(0, lane)

            for a in 0 .. n - 1 do
                let edge = star.Edge a
                Raw.set squared edge (newSpokes.Get(a, lane))
                Raw.set momentum edge (newMomenta.Get(a, lane))
                Raw.set rate edge (newRates.Get(a, lane))


    /// The largest residual of the equations solved since this was last asked.
    member _.TakeResidual() : float =
        let most = largestOf largestResidual
        largestResidual <- Lane.Zero
        most

    /// Linearises the next move of a group's first vertex, if others could gain by that. It costs as much as a dozen moves.
    member this.Linearise(group: StarGroup, slice: Slice, poles: Poles) : Linearised option =
        if shift.IsGeodesic then
            None
        else
            equations.Linearise(group.Link, this.Read({ group with Count = 1 }, 0, slice, poles), roofChanges)

    /// Moves each vertex of a group by its height, but for the momenta of its link's sides. Returns the first vertex that has no move, or −1.
    member this.Run(sides: SideParts, slice: Slice, poles: Poles, linearised: Linearised option) : int =
        let group = sides.Group
        let shared = linearised |> Option.filter (fun tent -> obj.ReferenceEquals(tent.Link, group.Link))
        let mutable first = 0
        let mutable unmoved = -1

        while first < group.Count && unmoved < 0 do
            let tau, lanes = this.Read(group, first, slice, poles), firstLanes (group.Count - first)
            let unsolved = this.Solve(group.Link, tau, lanes, shared)
            let failed = if inNoLane unsolved then this.FindRoof(group.Link, tau, shared) else unsolved

            if inNoLane failed then
                this.NoteResiduals(group.Link, lanes)
                this.Write(group, first, slice, poles.Clock)
                sides.Put(first, sideMomenta)
            else
                unmoved <- group.Star(first + Vector.IndexOf(failed, -1L)).Centre

            first <- first + Lane.Count

        unmoved
