namespace Regge.Universes.Regular

open System
open System.Numerics
open Regge
open Regge.Numerics.Lanes

/// A set of masses as the constraint sees it: 8π × its total mass, and κ = v²/ρ₁², its squared distance from the cell's
/// centre in units of an edge's.
[<Struct>]
type internal Source = { Strength: float; RadiusSquared: float }

/// The strut equation of a regular lattice, with w = l̇²:
///
///     N₁ l (2π − rθ) / √(1 − ρ₁²w) = 8π Σ M / √(1 − v²w) + Λ N₃ V l³,     tan(θ/2) = tan(θ₀/2) √(1 − ρ₁²w).
///
/// For tetrahedra and Λ = 0 these are Eqs. (30) and (29). The midpoint of an edge ages at the rate q = √(1 − ρ₁²w). Its
/// time dilation p = 1 − q runs from 0 at rest to 1 at θ = 0. The equation is written in p, and multiplied by q:
///
///     G(l, p) = N₁ δ l − S − C q l³ = 0,     S = 8π Σ M q / √(1 − v²w),     C = Λ N₃ V.
///
/// In p the equation is regular at both ends.
[<Sealed>]
type internal Constraint(lattice: Lattice, sources: Source[], lambda: float) =
    let edges = lattice.Edges
    let twiceR = 2.0 * float lattice.R
    let tangent = tan (lattice.DihedralAngle / 2.0)
    let vacuumEnergy = lambda * float lattice.Cells * lattice.CellVolume
    let strength = sources |> Array.sumBy _.Strength
    let radiusSquared = sources |> Array.fold (fun most source -> max most source.RadiusSquared) 0.0

    let restDeficit =
        if lattice.Curvature = Curvature.Flat then
            0.0
        else
            2.0 * Math.PI - float lattice.R * lattice.DihedralAngle

    let flatDilation = if restDeficit < 0.0 then 1.0 - Double.TanPi(1.0 / float lattice.R) / tangent else 0.0

    /// The dilation at which w = 1/(κρ₁²), for κ ≥ 1.
    static let lightDilation (radiusSquared: float) = 1.0 - sqrt ((radiusSquared - 1.0) / radiusSquared)

    /// 1/γ² = 1 − v²w of a mass, from its line element, Eq. (16).
    static let inverseGammaSquared (source: Source) (p: float) =
        (1.0 - p) * (1.0 - p) + (1.0 - source.RadiusSquared) * p * (2.0 - p)

    /// δ(p) − δ(origin), without cancellation.
    let deficitSince (origin: float) (p: float) =
        twiceR * atan (tangent * (p - origin) / (1.0 + tangent * tangent * (1.0 - p) * (1.0 - origin)))

    let deficitSlope (p: float) = twiceR * tangent / (1.0 + tangent * tangent * (1.0 - p) * (1.0 - p))

    /// The least positive root of a l − c l³ = s, or the greater. Newton's method converges monotonically from the
    /// starts chosen here, and so stops when a step no longer goes the same way.
    static let cubicRoot (a: float) (c: float) (s: float) (upper: bool) =
        let rec refine (l: float) (direction: float) =
            let slope = a - 3.0 * c * l * l
            let next = l - (l * (a - c * l * l) - s) / slope
            if (next - l) * direction > 0.0 && (slope < 0.0) = upper then refine next direction else l

        if c < 0.0 then
            let bound = Math.Cbrt(s / -c) + sqrt (max 0.0 (a / c))
            refine (if a > 0.0 then min bound (s / a) else bound) -1.0
        elif upper then
            refine (sqrt (a / c)) -1.0
        else
            refine (s / a) 1.0

    /// κ for masses at v·l from a cell's centre. A v within 10⁻¹² of ρ₁ or ρ₀ is taken as that.
    static member RadiusSquaredOf(lattice: Lattice, v: float) : float =
        let near (rho: float) = abs (v - rho) <= 1e-12
        let snapped = [ lattice.EdgeDistance; lattice.VertexDistance ] |> List.tryFind near |> Option.defaultValue v
        pown (snapped / lattice.EdgeDistance) 2

    member _.Lattice: Lattice = lattice
    member _.IsVacuum: bool = sources.Length = 0

    /// C = Λ N₃ V.
    member _.VacuumEnergy: float = vacuumEnergy

    /// The largest κ: above 1, some masses lie outside the region of convergence.
    member _.OutermostRadiusSquared: float = radiusSquared

    /// Where the struts turn null: w = 1/ρ₀² by Eq. (27), which is the lower bound on θ in Eq. (33).
    member val NullDilation: float = lightDilation (pown (lattice.VertexDistance / lattice.EdgeDistance) 2)

    /// Where the curve leaves its domain: θ = 0, or the outermost masses move at the speed of light.
    member val LastDilation: float = if radiusSquared > 1.0 then lightDilation radiusSquared else 1.0

    /// On an open lattice, where every deficit is zero; otherwise 0.
    member _.FlatDilation: float = flatDilation

    /// |l̇|: Eq. (29).
    member _.Speed(p: float) : float = sqrt (p * (2.0 - p)) / lattice.EdgeDistance

    /// θ: Eq. (28), in half angles.
    member _.Angle(p: float) : float = 2.0 * atan (tangent * (1.0 - p))

    /// δ = 2π − rθ: Eq. (20).
    member _.Deficit(p: float) : float = max 0.0 restDeficit + deficitSince flatDilation p

    /// S, from the variation of the masses' paths: Eq. (17).
    member _.Matter(p: float) : float =
        let mutable sum = 0.0

        for source in sources do
            sum <-
                sum
                + source.Strength
                  * (if source.RadiusSquared = 1.0 then
                         1.0
                     else
                         (1.0 - p) / sqrt (inverseGammaSquared source p))

        sum

    /// The three terms of G: Eq. (14) in continuous time, and Λ's.
    member this.Terms(l: float, p: float) : float[] =
        [| edges * this.Deficit p * l; -this.Matter p; -vacuumEnergy * (1.0 - p) * l * l * l |]

    /// G(l, 0), for l = anchor + offset. Given its value at the anchor, a small offset loses no digits.
    member _.AtRest(anchor: float, atAnchor: float, offset: float) : float =
        let linear = edges * restDeficit - 3.0 * vacuumEnergy * anchor * anchor
        atAnchor + offset * (linear - vacuumEnergy * offset * (3.0 * anchor + offset))

    member this.AtRest(l: float) : float = this.AtRest(0.0, -strength, l)

    /// G, ∂G/∂p and ∂G/∂l, given G(l, 0). The part G − q G(l, 0) is formed so that a small p loses no digits.
    member _.Evaluate(l: float, p: float, atRest: float) : struct (float * float * float) =
        let q = 1.0 - p
        let gained = if p = 0.0 then 0.0 else deficitSince 0.0 p
        let mutable value = edges * l * (gained + p * restDeficit) + q * atRest
        let mutable byDilation = edges * l * (deficitSlope p + restDeficit) - atRest

        for source in sources do
            if source.RadiusSquared = 1.0 then
                value <- value - source.Strength * p
                byDilation <- byDilation - source.Strength
            elif source.RadiusSquared > 0.0 then
                let root = sqrt (inverseGammaSquared source p)
                let excess = source.RadiusSquared * p * (2.0 - p) / (root * (1.0 + root))
                value <- value - source.Strength * q * excess

                byDilation <-
                    byDilation - source.Strength * (source.RadiusSquared * q * q / (root * root * root) - excess)

        struct (value, byDilation, edges * (restDeficit + gained) - 3.0 * vacuumEnergy * q * l * l)

    /// l̈ = ½ dw/dl along the curve. It is infinite at a fold.
    member this.Acceleration(l: float, p: float) : float =
        let struct (_, byDilation, byLength) = this.Evaluate(l, p, this.AtRest l)
        -(1.0 - p) * byLength / (pown lattice.EdgeDistance 2 * byDilation)

    /// The edge length at a dilation where the curve exists: Eq. (30). With Λ > 0 it has a lower and an upper sheet.
    member this.Length(p: float, upper: bool) : float =
        let a, c = edges * this.Deficit p, vacuumEnergy * (1.0 - p)

        if c = 0.0 then (if upper || a <= 0.0 then infinity else this.Matter p / a)
        elif this.IsVacuum then sqrt (abs (a / c))
        else cubicRoot a c (this.Matter p) upper

    /// For Λ > 0, the length at which the two sheets meet: ∂G/∂l = 0.
    member this.TurningLength(p: float) : float = sqrt (edges * this.Deficit p / (3.0 * vacuumEnergy * (1.0 - p)))

    /// For Λ > 0 with mass: positive where the two sheets exist, and zero where they meet. It is the discriminant of
    /// the cubic, scaled to lie between −1 and 1.
    member this.Discriminant(p: float) : float =
        let curvature = 4.0 * pown (edges * this.Deficit p) 3
        let content = 27.0 * vacuumEnergy * (1.0 - p) * pown (this.Matter p) 2
        (curvature - content) / (abs curvature + content)

    /// The length at which ∂(G/q)/∂p = 0. The curve folds where it passes through this.
    member this.FoldLength(p: float) : float =
        let q = 1.0 - p

        let matterSlope =
            sources
            |> Array.sumBy (fun s -> s.Strength * s.RadiusSquared * pown (q / sqrt (inverseGammaSquared s p)) 3)

        matterSlope / (edges * (this.Deficit p + q * deficitSlope p))

    /// Λ's part in ∂G/∂l over the curvature's. It is 1 at a turn, and at the static universe.
    member this.VacuumShare(l: float, p: float) : float =
        if vacuumEnergy = 0.0 then
            0.0
        else
            3.0 * vacuumEnergy * (1.0 - p) * l * l / abs (edges * this.Deficit p)

    /// |dl/dp| = |∂G/∂p| / (∂G/∂l) on the lower sheet, at several dilations p = 1 − q where l is at most `longest`.
    /// G = 0 is used to take Λ out of ∂G/∂p, which would otherwise cancel against the masses.
    member _.LengthSlope(p: Lane, q: Lane, longest: float) : Lane =
        let t = splat tangent
        let deficit = splat restDeficit + splat twiceR * angle (t * p) (Lane.One + t * t * q)
        let a, c = splat edges * deficit, splat vacuumEnergy * q
        let mutable matter = Lane.Zero
        let mutable matterSlope = Lane.Zero

        for source in sources do
            if source.RadiusSquared = 0.0 then
                matter <- matter + splat source.Strength * q
            else
                let gamma = Lane.One / root (q * q + splat (1.0 - source.RadiusSquared) * p * (Lane.One + q))
                let term = splat source.Strength * q * gamma
                matter <- matter + term
                matterSlope <- matterSlope + splat source.RadiusSquared * term * q * gamma * gamma

        // Newton's method on the cubic is monotonic from here. It squares the last step, which is then below rounding.
        let mutable l = whereGreater (a * splat longest) matter (matter / a) (splat longest)

        // A lane that has converged rests, so that its bits do not depend on its neighbours, and so on the vector's width.
        let mutable going = if vacuumEnergy <> 0.0 then Mask.AllBitsSet else Mask.Zero

        while not (inNoLane going) do
            let step = (l * (a - c * l * l) - matter) / (a - splat 3.0 * c * l * l)
            l <- choose going (l - step) l
            going <- going &&& exceeds (Vector.Abs step) (splat 1e-9 * l)

        let spread = Lane.One + t * t * q * q
        let byDilation = l * (splat (edges * twiceR) * t * q + a * spread) - matterSlope * q * spread
        Vector.Abs(byDilation / (q * spread * (a - splat 3.0 * c * l * l)))
