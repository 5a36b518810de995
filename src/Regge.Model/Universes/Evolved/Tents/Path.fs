namespace Regge.Universes.Evolved

open System
open Regge.Lattices
open Regge.Numerics

/// A point of a geodesic on a tent's floor or roof. Corner 0 of its cell is the pole's foot or top, and corners 1 to 3
/// are those of the link's triangle. The velocity is a covector, given by its values at the corners. Those of a shared
/// face do not change from one simplex to the next, so no frame is ever needed.
[<Struct; NoComparison; NoEquality>]
type internal TentParticle =
    {
        /// The cell's place in the link.
        mutable Cell: int
        /// The barycentric coordinates λ.
        mutable X0: float
        mutable X1: float
        mutable X2: float
        mutable X3: float
        /// The covector u, which is 0 at corner 0.
        mutable U1: float
        mutable U2: float
        mutable U3: float
        /// The proper time; for light, the affine parameter.
        mutable Age: float
        /// Light has none.
        Mass: float
        Number: int
    }

/// The straight piece of a path in one simplex. Its arrays are for the foot, the top and the cell's three far corners.
[<NoComparison; NoEquality>]
type internal PathPiece = { Cell: int; Entry: float[]; Displacement: float[] }

/// What paths add to the derivatives of a tent's action. A path adds −8πm times its proper time to S, so a piece of
/// proper time Δτ adds −4πm Δτ uⁱuʲ to ∂S/∂s_ij on all ten edges of its simplex.
[<NoComparison; NoEquality>]
type internal Pull =
    {
        OnOldSpokes: Vectors
        OnNewSpokes: Vectors
        OnSides: Vectors
        /// The part of each cell.
        OnPole: Vectors
        /// What keeps their memory alive.
        Arena: Arena
    }

    static member On (arena: Arena) (largest: Link) : Pull =
        {
            OnOldSpokes = arena.Take largest.SpokeCount
            OnNewSpokes = arena.Take largest.SpokeCount
            OnSides = arena.Take largest.SideCount
            OnPole = arena.Take largest.CellCount
            Arena = arena
        }

    member this.Clear(link: Link, lanes: Lanes.Mask) : unit =
        let inline clear (length: int) (sums: Vectors) =
            for i in 0 .. length - 1 do
                sums[i] <- Lanes.choose lanes Lanes.Lane.Zero sums[i]

        clear link.SpokeCount this.OnOldSpokes
        clear link.SpokeCount this.OnNewSpokes
        clear link.SideCount this.OnSides
        clear link.CellCount this.OnPole

/// Geodesics through a tent.
module internal Path =

    /// A path that would overshoot a wall by less than this runs along it, and does not cross.
    [<Literal>]
    let Rounding = 1e-14

    /// After this many walls a path must be circling a hinge that it has hit exactly, where a geodesic has no unique
    /// continuation. It is then moved aside by a few times rounding.
    [<Literal>]
    let private ManyWalls = 24

    [<Literal>]
    let private MostWalls = 2000

    let inline private next (corner: int) : int = if corner = 2 then 0 else corner + 1

    /// Carries a particle from the floor to the roof of the tent in one lane, as of its last evaluation, and adds its pull.
    /// It tells `log`, if there is one, of each piece. It returns false if the path does not reach the roof.
    ///
    /// In a simplex the path is straight, with dλ_i/dτ = uⁱ = n^ij u_j. On the floor, the mass shell n^ij u_i u_j = −1, or 0
    /// for light, gives u at the top. At a wall, the velocity's component along the wall's normal stays the same, which
    /// gives u at the new corner. The three far corners are called a, b and c, and a is the new one.
    let carry
        (tent: Tent, link: Link, lane: int, pull: Pull, p: byref<TentParticle>, log: ResizeArray<PathPiece> | null)
        : bool =
        let cells, tops, corners, sides = tent.Floor.Cells, tent.Tops, link.Corners, link.Sides
        let mutable cell, a = p.Cell, 0
        let mutable xFoot, xTop, xa, xb, xc = p.X0, 0.0, p.X1, p.X2, p.X3
        let mutable uTop, ua, ub, uc = 0.0, p.U1, p.U2, p.U3
        let mutable normalSpeed = 0.0
        let mutable walls = 0
        let mutable isOnRoof = false

        while not isOnRoof && walls < MostWalls do
            let b = next a
            let c = next b
            let g, top = cells.From(Cell.Size * cell), tops.From(Top.Size * cell)

            let gaa, gbb, gcc =
                g.Get(Cell.Diagonal + a, lane), g.Get(Cell.Diagonal + b, lane), g.Get(Cell.Diagonal + c, lane)

            let gbc, gac, gab = g.Get(Cell.Across + a, lane), g.Get(Cell.Across + b, lane), g.Get(Cell.Across + c, lane)
            let betaA, betaB, betaC = top.Get(a, lane), top.Get(b, lane), top.Get(c, lane)
            let inverseHeight = top.Get(Top.InverseHeight, lane)
            let inverseSquare = inverseHeight * inverseHeight
            let inline normSquared (own: float) (beta: float) = own - beta * beta * inverseSquare

            if walls > 0 then
                let naa = normSquared gaa betaA
                let others = gab * ub + gac * uc - betaA * (betaB * ub + betaC * uc - uTop) * inverseSquare
                ua <- (normalSpeed * sqrt naa - others) / naa

            // This is the velocity's part along the floor.
            let va, vb, vc =
                gaa * ua + gab * ub + gac * uc, gab * ua + gbb * ub + gbc * uc, gac * ua + gbc * ub + gcc * uc

            let belowTop = betaA * ua + betaB * ub + betaC * uc

            if walls = 0 then
                let energy = sqrt ((if p.Mass > 0.0 then 1.0 else 0.0) + va * ua + vb * ub + vc * uc)
                uTop <- belowTop - top.Get(Top.Height, lane) * energy

            let wTop = (belowTop - uTop) * inverseSquare
            let wa, wb, wc = va - betaA * wTop, vb - betaB * wTop, vc - betaC * wTop
            let wFoot = -(wTop + wa + wb + wc)

            // The piece ends on the roof, where the foot's coordinate is 0, unless it meets a wall first.
            let mutable time = -xFoot / wFoot
            let mutable exit = -1

            if xa + time * wa < -Rounding then
                time <- -xa / wa
                exit <- a

            if xb + time * wb < -Rounding then
                time <- -xb / wb
                exit <- b

            if xc + time * wc < -Rounding then
                time <- -xc / wc
                exit <- c

            match log with
            | null -> ()
            | pieces ->
                let inOrder (own: float[]) = Array.append own[..1] (Array.permute (fun k -> (k + b + 2) % 3) own[2..])
                let moved = [| time * wFoot; time * wTop; time * wa; time * wb; time * wc |]

                pieces.Add
                    {
                        Cell = cell
                        Entry = inOrder [| xFoot; xTop; xa; xb; xc |]
                        Displacement = inOrder moved
                    }

            let weight, at = -4.0 * Math.PI * p.Mass * time, 3 * cell
            pull.OnPole.Add(cell, lane, weight * wFoot * wTop)

            let inline pullAt (corner: int) (own: float) (others: float) =
                pull.OnOldSpokes.Add(Raw.get corners corner, lane, weight * wFoot * own)
                pull.OnNewSpokes.Add(Raw.get corners corner, lane, weight * wTop * own)
                pull.OnSides.Add(Raw.get sides corner, lane, weight * others)

            pullAt (at + a) wa (wb * wc)
            pullAt (at + b) wb (wa * wc)
            pullAt (at + c) wc (wa * wb)

            // A coordinate can be negative here by rounding alone.
            let inline advanced (x: float) (change: float) = if x + change > 0.0 then x + change else 0.0
            p.Age <- p.Age + time
            xFoot <- advanced xFoot (time * wFoot)
            xTop <- xTop + time * wTop
            xa <- advanced xa (time * wa)
            xb <- advanced xb (time * wb)
            xc <- advanced xc (time * wc)

            if exit < 0 then
                isOnRoof <- true
            else
                // Seen from the next cell, the wall's two far corners come in the other order.
                let speed, norm, xNext, uNext, xLast, uLast =
                    if exit = a then wa, normSquared gaa betaA, xb, ub, xc, uc
                    elif exit = b then wb, normSquared gbb betaB, xc, uc, xa, ua
                    else wc, normSquared gcc betaC, xa, ua, xb, ub

                let facing, aside = Raw.get link.Facing (at + exit), if walls < ManyWalls then 0.0 else 10.0 * Rounding
                normalSpeed <- -speed / sqrt norm
                cell <- facing / 3
                a <- facing % 3
                xa <- 0.0
                xb <- max xLast aside
                xc <- max xNext aside
                ub <- uLast
                uc <- uNext
                walls <- walls + 1

        // On the roof the top takes the foot's place as corner 0.
        let scale = 1.0 / (xTop + xa + xb + xc)
        p.Cell <- cell
        p.X0 <- scale * xTop

        p.X1 <-
            scale
            * (if a = 0 then xa
               elif a = 1 then xc
               else xb)

        p.X2 <-
            scale
            * (if a = 0 then xb
               elif a = 1 then xa
               else xc)

        p.X3 <-
            scale
            * (if a = 0 then xc
               elif a = 1 then xb
               else xa)

        p.U1 <-
            (if a = 0 then ua
             elif a = 1 then uc
             else ub)
            - uTop

        p.U2 <-
            (if a = 0 then ub
             elif a = 1 then ua
             else uc)
            - uTop

        p.U3 <-
            (if a = 0 then uc
             elif a = 1 then ub
             else ua)
            - uTop

        isOnRoof && Double.IsFinite(scale + uTop)
