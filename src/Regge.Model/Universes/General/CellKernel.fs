namespace Regge.Universes.General

open System
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// A cell's part of the strut equations at its four corners, with exact derivatives, for several cells at once.
///
/// The struts of a slab meet in an apex, at proper time √(1/s − ρ²) from each vertex, with s = H². The normals of the
/// faces of the cone over a cell have the products n = g − b bᵀ s/(1 − sP). Here they are cofactors over
/// Δ = 36V² (1 − sP), which stay regular at s = 0, at null struts and at a flat cell. With β = b/(1 − sP),
///
///     ∂n/∂s = −β βᵀ,     ∂n/∂φ_k = −(n_k m_kᵀ + m_k n_kᵀ) up to a scaling,     m_k = −β (1 + sρ_k²/2) − n ρ²/2.
module internal CellKernel =

    /// a − b for b > 0, or 0 if that is only rounding. In a regular cell P and Q are 0, and under a huge negative Λ their
    /// rounding would outweigh the curvature.
    let inline private unlessRounding (a: Lane) (b: Lane) : Lane =
        whereGreater (System.Numerics.Vector.Abs(a - b)) (splat 1e-14 * b) (a - b) Lane.Zero

    /// Finds n, β and m, and the terms of the mass and of Λ.
    let private cone (cell: Vectors) (s: Lane) (lambda: Lane) : unit =
        let n, m, beta, inverseDiagonal =
            cell.From Slot.Normals, cell.From Slot.Motion, cell.From Slot.Beta, cell.From Slot.InverseDiagonal

        let one, half = Lane.One, splat 0.5
        let inline squared k = cell[Slot.Squared + k]
        let inline rhoSquared k = cell[Slot.RhoSquared + k]

        // The Gram matrix G of the edges from corner 0, its cofactors c, and their products k with the strut there.
        let g11, g22, g33 = squared 0, squared 1, squared 2

        let g12, g13, g23 = Tetrahedron.products half (g11, g22, g33) (squared 3, squared 4, squared 5)
        let c11, c22, c33, c12, c13, c23, determinant = Tetrahedron.cofactors (g11, g22, g33) (g12, g13, g23)

        let k1, k2, k3 =
            half * (rhoSquared 1 - rhoSquared 0 - g11),
            half * (rhoSquared 2 - rhoSquared 0 - g22),
            half * (rhoSquared 3 - rhoSquared 0 - g33)

        let b1, b2, b3 = c11 * k1 + c12 * k2 + c13 * k3, c12 * k1 + c22 * k2 + c23 * k3, c13 * k1 + c23 * k2 + c33 * k3
        let deltaByHubbleSquared = unlessRounding (k1 * b1 + k2 * b2 + k3 * b3) (rhoSquared 0 * determinant)
        let inverseRoot = one / root (determinant + s * deltaByHubbleSquared)
        let inverse = inverseRoot * inverseRoot

        beta[0] <- (determinant + b1 + b2 + b3) * inverse
        beta[1] <- -(b1 * inverse)
        beta[2] <- -(b2 * inverse)
        beta[3] <- -(b3 * inverse)

        // The inverse of G + k kᵀ s/(1 − sρ₀²); then row 0, from Σ_j n_ij = −s β_i.
        let plain, mixed = (one - s * rhoSquared 0) * inverse, s * inverse

        let inline set i j (value: Lane) =
            n[4 * i + j] <- value
            n[4 * j + i] <- value

        set 1 1 (plain * c11 + mixed * (g22 * k3 * k3 + (g33 * k2 - (g23 + g23) * k3) * k2))
        set 2 2 (plain * c22 + mixed * (g11 * k3 * k3 + (g33 * k1 - (g13 + g13) * k3) * k1))
        set 3 3 (plain * c33 + mixed * (g11 * k2 * k2 + (g22 * k1 - (g12 + g12) * k2) * k1))
        set 1 2 (plain * c12 + mixed * ((g13 * k2 + g23 * k1 - g12 * k3) * k3 - g33 * k1 * k2))
        set 1 3 (plain * c13 + mixed * ((g12 * k3 + g23 * k1 - g13 * k2) * k2 - g22 * k1 * k3))
        set 2 3 (plain * c23 + mixed * ((g12 * k3 + g13 * k2 - g23 * k1) * k1 - g11 * k2 * k3))

        for i in 3..-1..0 do
            set 0 i (-(s * beta[i] + n[4 * i + 1] + n[4 * i + 2] + n[4 * i + 3]))

        for i in 0..3 do
            inverseDiagonal[i] <- one / n[5 * i]

            let nRho =
                half
                * (n[4 * i] * rhoSquared 0
                   + n[4 * i + 1] * rhoSquared 1
                   + n[4 * i + 2] * rhoSquared 2
                   + n[4 * i + 3] * rhoSquared 3)

            for k in 0..3 do
                m[4 * k + i] <- -(beta[i] * (one + half * s * rhoSquared k) + nRho)

        // The mass's term 2πM/√(1 − sQ), with Q = Σρ²/4 − Σl²/16, and Λ's term ΛV/(4√(1 − sP)).
        let sum = g11 + g22 + g33 + squared 3 + squared 4 + squared 5

        let q =
            unlessRounding
                (splat 0.25 * (rhoSquared 0 + rhoSquared 1 + rhoSquared 2 + rhoSquared 3))
                (splat 0.0625 * sum)

        let inverseGamma = root (one - s * q)
        let gamma = one / inverseGamma
        let matter = splat (2.0 * Math.PI) * cell[Slot.Mass] * gamma
        let matterByQ = half * matter * gamma * gamma
        let vacuumFactor = lambda * inverseRoot * splat (1.0 / 24.0)
        let vacuum = vacuumFactor * determinant
        let byHubbleSquared = half * vacuum * deltaByHubbleSquared * inverse - matterByQ * q

        // A cell beyond flatness has no volume. Such a slice only ever brackets the end of a history.
        let sixVolumes = root determinant
        let volumeFactor = whereGreater determinant Lane.Zero (splat (1.0 / 12.0) / sixVolumes) Lane.Zero

        // ∂ det G / ∂ ln l² for each edge; a corner's φ moves the three at it.
        let e0, e1, e2 = g11 * (c11 + c12 + c13), g22 * (c12 + c22 + c23), g33 * (c13 + c23 + c33)
        let e3, e4, e5 = -(squared 3 * c12), -(squared 4 * c13), -(squared 5 * c23)

        let inline corner k (determinantSlope: Lane) (star: Lane) =
            let matterSlope = matterByQ * s * (half * rhoSquared k - splat 0.0625 * star)
            let slope = vacuum * (one + m[5 * k]) - vacuumFactor * determinantSlope - matterSlope
            cell[Slot.VolumeSlope + k] <- volumeFactor * determinantSlope
            cell[Slot.ByHubbleSquared + k] <- byHubbleSquared

            for i in 0..3 do
                cell[Slot.Jacobian + 4 * i + k] <- slope

        corner 0 (e0 + e1 + e2) (g11 + g22 + g33)
        corner 1 (e0 + e3 + e4) (g11 + squared 3 + squared 4)
        corner 2 (e1 + e3 + e5) (g22 + squared 3 + squared 5)
        corner 3 (e2 + e4 + e5) (g33 + squared 4 + squared 5)
        cell[Slot.Matter] <- matter
        cell[Slot.Vacuum] <- vacuum
        cell[Slot.Volume] <- (volumeFactor + volumeFactor) * determinant
        cell[Slot.InverseGamma] <- inverseGamma
        cell[Slot.Shape] <- determinant / (sum * sum * sum)
        cell[Slot.InverseRoot] <- inverseRoot

    /// The foot of the apex on the edge uv, times l.
    let inline private footOf (cell: Vectors) (edge: int) (u: int) (v: int) : Lane =
        splat 0.5 * (cell[Slot.Squared + edge] + cell[Slot.RhoSquared + u] - cell[Slot.RhoSquared + v])

    /// The angles at the edge uv, opposite cd: cos θ = −n_cd/√(n_cc n_dd). By Jacobi's identity for minors,
    /// n_cc n_dd − n_cd² = E/Δ with E = l² (1 − sD). Short loops let the processor overlap their divisions.
    let private angles (batch: Batch) (s: Lane) (edge: int) (u: int) (v: int) (c: int) (d: int) : unit =
        for group in 0 .. Slot.Width / Lane.Count - 1 do
            let cell = batch.Group group
            let squared, foot = cell[Slot.Squared + edge], footOf cell edge u v
            let e = squared - s * (squared * cell[Slot.RhoSquared + u] - foot * foot)
            cell[Slot.Sine + edge] <- root e * cell[Slot.InverseRoot]

        for group in 0 .. Slot.Width / Lane.Count - 1 do
            let cell = batch.Group group
            cell[Slot.Angle + edge] <- angle cell[Slot.Sine + edge] (-cell[Slot.Normals + 4 * c + d])

    /// That edge's term W δ/2, with W = l/√(1 − sD), and its derivatives.
    let private terms (batch: Batch) (s: Lane) (edge: int) (u: int) (v: int) (c: int) (d: int) : unit =
        for group in 0 .. Slot.Width / Lane.Count - 1 do
            let cell, half = batch.Group group, splat 0.5
            let n, m, beta = cell.From Slot.Normals, cell.From Slot.Motion, cell.From Slot.Beta
            let squared, rhoSquaredU, foot = cell[Slot.Squared + edge], cell[Slot.RhoSquared + u], footOf cell edge u v
            let squaredD = squared * rhoSquaredU - foot * foot // l²D
            let sine = cell[Slot.Sine + edge]
            let inverseSine = Lane.One / sine
            let inverseRootE = inverseSine * cell[Slot.InverseRoot]
            let weight = half * squared * inverseRootE
            let term = weight * (cell[Slot.Share + edge] - cell[Slot.Angle + edge])

            // The term's change through W. E is homogeneous, so its slopes at u and v sum to 2l² − 4s l²D.
            let byE = half * term * inverseRootE * inverseRootE

            let slopeU =
                squared - s * (splat 3.0 * squared * rhoSquaredU - foot * (squared + rhoSquaredU + rhoSquaredU))

            let slopeV = squared + squared - splat 4.0 * s * squaredD - slopeU

            // Its change through θ. For k = c or d the general form reduces to one product.
            let byAngle, cross = weight * inverseSine, n[4 * c + d]
            let inverseC, inverseD = cell[Slot.InverseDiagonal + c], cell[Slot.InverseDiagonal + d]
            let overC, overD = cross * inverseC, cross * inverseD

            let inline turn k =
                let toC, toD = n[4 * k + c], n[4 * k + d]
                byAngle * (m[4 * k + d] * (toC - overD * toD) + m[4 * k + c] * (toD - overC * toC))

            let byU, byV = turn u + term - byE * slopeU, turn v + term - byE * slopeV
            let byC, byD = weight * sine * m[4 * c + d] * inverseD, weight * sine * m[4 * d + c] * inverseC
            let tilt = beta[c] * beta[d] - half * (overC * beta[c] * beta[c] + overD * beta[d] * beta[d])
            let byHubbleSquared = byAngle * tilt + byE * squaredD

            let inline addTo vertex =
                let row = cell.From(Slot.Jacobian + 4 * vertex)
                row[u] <- row[u] + byU
                row[v] <- row[v] + byV
                row[c] <- row[c] + byC
                row[d] <- row[d] + byD
                cell[Slot.ByHubbleSquared + vertex] <- cell[Slot.ByHubbleSquared + vertex] + byHubbleSquared

            cell[Slot.Curvature + edge] <- term
            addTo u
            addTo v

    /// Does something for each edge uv of a cell, whose opposite edge is cd.
    let inline private eachEdge ([<InlineIfLambda>] body: int -> int -> int -> int -> int -> unit) : unit =
        for edge in 0..5 do
            let u, v = Triangulation.firstCorner edge, Triangulation.secondCorner edge
            body edge u v (Triangulation.firstCorner (5 - edge)) (Triangulation.secondCorner (5 - edge))

    let private findCones (batch: Batch) (s: Lane) (lambda: float) : unit =
        for group in 0 .. Slot.Width / Lane.Count - 1 do
            cone (batch.Group group) s (splat lambda)

    /// Fills in a batch's angles from its lengths and ρ².
    let findAngles (batch: Batch) (hubbleSquared: float) : unit =
        findCones batch (splat hubbleSquared) 0.0
        eachEdge (fun edge u v c d -> angles batch (splat hubbleSquared) edge u v c d)

    /// Fills in all a batch's results from its lengths, shares, ρ² and masses.
    let run (batch: Batch) (hubbleSquared: float) (lambda: float) : unit =
        let s = splat hubbleSquared
        findCones batch s lambda

        eachEdge (fun edge u v c d ->
            angles batch s edge u v c d
            terms batch s edge u v c d)
