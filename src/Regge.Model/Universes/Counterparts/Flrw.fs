namespace Regge

open System
open Regge.Numerics

/// The smooth universe of every model, which is dust with Λ: ȧ² = a₀/a + Λa²/3 − k, which is Eq. (2), with the volume U a³ of Eq. (36).
[<Struct>]
type internal Flrw =
    {
        /// a₀.
        Source: float
        Lambda: float
        K: float
        /// U.
        UnitVolume: float
    }

/// The continuum universes whose scale factor obeys Friedmann's equation.
module internal Flrw =

    /// The volume of a regular cell in hyperbolic space of unit radius, by Schläfli's formula dV = −(E/2) ℓ dθ from
    /// the flat cell down to θ = 2π/r, where cosh(ℓ/2) = cos(π/p) sin(θ/2) / √(sin²(θ/2) − cos²(π/q)).
    let hyperbolicVolume (lattice: Lattice) : float =
        let span = lattice.DihedralAngle - 2.0 * Math.PI / float lattice.R

        let rate (s: float) =
            let sine = sin ((lattice.DihedralAngle - span * s * s) / 2.0)

            let ratio =
                Double.CosPi(1.0 / float lattice.P) * sine
                / sqrt (sine * sine - pown (Double.CosPi(1.0 / float lattice.Q)) 2)

            4.0 * span * s * Math.Acosh ratio

        lattice.Edges * float lattice.R / 2.0 * RunningIntegral(rate, 1.0).Total

    /// FLRW with the same mass in the same volume: a₀ = 8πM/(3U), which on the 3-sphere is Eq. (40).
    let ofLattice (lattice: Lattice) (mass: float) (lambda: float) : Flrw =
        let k, unitVolume =
            match lattice.Curvature with
            | Curvature.Closed -> 1.0, 2.0 * Math.PI * Math.PI
            | Curvature.Flat -> 0.0, 1.0
            | Curvature.Open -> -1.0, hyperbolicVolume lattice

        {
            Source = 8.0 * Math.PI * mass / (3.0 * unitVolume)
            Lambda = lambda
            K = k
            UnitVolume = unitVolume
        }

    /// Closed FLRW.
    let sphere (mass: float) (lambda: float) : Flrw = ofLattice Lattice.All[0] mass lambda

    /// Flat FLRW for a box, and closed for any other mesh.
    let ofMesh (box: Box | null) (mass: float) (lambda: float) : Flrw =
        if isNull box then sphere mass lambda else ofLattice (Lattice.Named "4-3-4") mass lambda

    /// Lindquist and Wheeler replace each of N cells by a Schwarzschild ball of the same share of the sphere,
    /// 2ψ − sin 2ψ = 2π/N, whose boundary at a sin ψ falls freely. That is dust with a₀ = 2M/(N sin³ψ), whose
    /// volume and its rate are Eqs. (41) and (42).
    /// In hyperbolic space sinh takes the place of sin, and in flat space the result is FLRW itself.
    let lindquistWheeler (dust: Flrw) (cells: int) : Flrw =
        let share = dust.UnitVolume / float cells
        let sine: float -> float = if dust.K > 0.0 then sin else sinh

        if dust.K = 0.0 then
            dust
        else
            let psi = Roots.between (fun psi -> Math.PI * dust.K * (2.0 * psi - sine (2.0 * psi)) - share) 0.0 Math.PI
            { dust with Source = dust.Source * share / (4.0 / 3.0 * Math.PI * pown (sine psi) 3) }

    /// The radii at which ȧ = 0, ascending.
    let restRadii (u: Flrw) : float list =
        let cubic a = u.Source + a * (u.Lambda * a * a / 3.0 - u.K)

        if u.Lambda = 0.0 then
            if u.K > 0.0 && u.Source > 0.0 then [ u.Source ] else []
        elif u.Source = 0.0 then
            if u.K / u.Lambda > 0.0 then [ sqrt (3.0 * u.K / u.Lambda) ] else []
        elif u.Lambda < 0.0 then
            [
                Roots.between
                    cubic
                    0.0
                    (2.0 * (Math.Cbrt(-3.0 * u.Source / u.Lambda) + sqrt (-3.0 * abs u.K / u.Lambda)))
            ]
        elif u.K > 0.0 && cubic (1.0 / sqrt u.Lambda) < 0.0 then
            [
                Roots.between cubic 0.0 (1.0 / sqrt u.Lambda)
                Roots.between cubic (1.0 / sqrt u.Lambda) (2.0 / sqrt u.Lambda)
            ]
        else
            []

    /// The scale factor at which ȧ/a = H by Eq. (2), the smaller if there are two; None if there is none.
    let radiusAt (dust: Flrw) (hubble: float) : float option =
        List.tryHead (restRadii { dust with Lambda = dust.Lambda - 3.0 * hubble * hubble })
