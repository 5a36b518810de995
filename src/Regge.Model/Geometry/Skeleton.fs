namespace Regge.Geometry

open System
open System.Collections.Generic
open Regge.Numerics

/// A Regge equation: the derivative of 8πS along a variation, term by term.
[<Sealed>]
type ReggeEquation internal (terms: float[], areaSlopes: float) =
    /// One term for each hinge, simplex and particle that the variation touches.
    member _.Terms: IReadOnlyList<float> = terms

    /// The derivative, which is zero on a solution.
    member _.Sum: float = Array.sum terms

    /// The sum of the sizes of the terms.
    member _.Size: float = Array.sumBy abs terms

    /// Size, but round a vertex in flat vacuum every deficit is zero, and the terms are rounding noise. So deficits are
    /// taken to be at least 10⁻³ in size; `areaSlopes` is Σ |∂A|.
    member internal this.Scale: float = max this.Size (1e-3 * areaSlopes)

    member internal this.Relative: float = this.Sum / this.Scale

/// A piecewise flat space-time's connectivity and contents; lengths are given beside it. Its action is Eq. (8),
/// with Λ:
///
///     8πS = Σ_hinges |A| δ − Λ Σ_simplices |V₄| − 8π Σ_particles M s.
[<Sealed>]
type Skeleton(simplices: seq<int[]>, particles: seq<Particle>, lambda: float) =
    let simplices = simplices |> Seq.map Array.sort |> Seq.toArray
    let particles = particles |> Seq.toArray |> Array.groupBy _.Block
    do simplices |> Array.iter (SimplexFormulas.expect 5)

    /// Each hinge with the simplices at it.
    let rings =
        [|
            for simplex in simplices do
                for hinge in SimplexFormulas.hinges simplex -> hinge, simplex
        |]
        |> Array.groupBy fst
        |> Array.map (fun (hinge, pairs) -> hinge, Array.map snd pairs)

    let ringAt = rings |> Array.map (fun (hinge, ring) -> struct (hinge[0], hinge[1], hinge[2]), ring) |> dict

    /// Whether walking from simplex to simplex round the hinge visits them all and comes back.
    let isClosed (hinge: int[]) (ring: int[][]) =
        let rec walk (home: int) (here: int) (left: int[] list) =
            match left |> List.partition (Array.contains here) with
            | [], [] -> here = home
            | [ next ], rest when here <> home -> walk home (next[0] + next[1] - here) rest
            | _ -> false

        let pairs = [ for simplex in ring -> simplex |> Array.filter (fun v -> not (Array.contains v hinge)) ]
        walk pairs.Head[0] pairs.Head[1] pairs.Tail

    /// δ = 2π − Σ angles at a time-like hinge, which is Eq. (6), and −Σ boosts at a space-like one.
    let deficit (lengths: Lengths) (hinge: int[]) =
        let sorted = Array.sort hinge

        match ringAt.TryGetValue(struct (sorted[0], sorted[1], sorted[2])) with
        | true, ring when isClosed hinge ring ->
            let wedges = ring |> Array.map (fun simplex -> SimplexFormulas.wedge lengths simplex hinge)
            let total, rays = wedges |> Array.sumBy _.Angle, wedges |> Array.sumBy _.LightRays

            if not wedges[0].IsBoost then 2.0 * Math.PI - total
            elif rays = 4 then -total
            else Fault.stop (GeometryError.CausallyIrregular(hinge, rays))
        | _ -> Fault.stop (GeometryError.OpenHinge hinge)

    /// The terms −Λ|V₄| and −8πMs of the simplices and blocks that pass a test of having some vertices.
    let contents (lengths: Lengths) (counts: (int -> bool) -> bool) =
        [|
            for simplex in simplices do
                if counts (fun v -> Array.contains v simplex) then
                    -lambda * SimplexFormulas.volume lengths simplex
            for block, inside in particles do
                if counts block.Has then
                    let properTime = block.ProperTimes lengths

                    for particle in inside do
                        -8.0 * Math.PI * particle.Mass * properTime (Seq.toArray particle.Weights)
        |]

    /// An empty space-time with Λ = 0.
    new(simplices: seq<int[]>) = Skeleton(simplices, [], 0.0)

    /// The hinges round which the simplices close.
    member _.InnerHinges: IReadOnlyList<int[]> =
        [|
            for hinge, ring in rings do
                if isClosed hinge ring then
                    Array.copy hinge
        |]

    /// The deficit angle at an inner hinge.
    member _.Deficit(lengths: Lengths, hinge: int[]) : Result<Dual, GeometryError> =
        SimplexFormulas.expect 3 hinge
        Fault.catch (fun () -> deficit lengths hinge)

    /// 8πS over the inner hinges, with no boundary term.
    member this.Action(lengths: Lengths) : Result<Dual, GeometryError> =
        Fault.catch (fun () ->
            let curvature =
                this.InnerHinges
                |> Seq.sumBy (fun hinge -> SimplexFormulas.area lengths hinge * deficit lengths hinge)

            curvature + Array.sum (contents lengths (fun _ -> true)))

    /// The Regge equation of whatever `lengths` varies. By Schläfli's identity the deficits' own changes cancel,
    /// which leaves Eq. (9): Σ δ ∂|A| − Λ Σ ∂|V₄| − 8π Σ M ∂s.
    /// Every hinge at a varied edge must be an inner one.
    member this.Equation(lengths: Lengths) : Result<ReggeEquation, GeometryError> = this.Equation(lengths, [||])

    /// The same with free particles too, whose paths are given piece by piece.
    member internal _.Equation(lengths: Lengths, segments: Segment[]) : Result<ReggeEquation, GeometryError> =
        let varied = lengths.Varied
        let touches (has: int -> bool) = varied |> List.exists (fun (u, v) -> has u && has v)

        Fault.catch (fun () ->
            let hinges =
                rings |> Array.map fst |> Array.filter (fun hinge -> touches (fun v -> Array.contains v hinge))

            let slopes = hinges |> Array.map (fun hinge -> (SimplexFormulas.area lengths hinge).Slope)
            let curvature = Array.map2 (fun hinge slope -> (deficit lengths hinge).Value * slope) hinges slopes

            let free =
                segments
                |> Array.filter (fun piece -> touches (fun v -> Array.contains v piece.Simplex))
                |> Array.map (fun piece -> -8.0 * Math.PI * piece.Mass * piece.ProperTime lengths)

            let matter = Array.append (contents lengths touches) free |> Array.map _.Slope
            ReggeEquation(Array.append curvature matter, Array.sumBy abs slopes))
