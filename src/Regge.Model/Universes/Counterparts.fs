namespace Regge

open System
open System.Collections.Generic
open Regge.Lattices
open Regge.Numerics

/// A continuum universe to set beside a lattice's history. Its times match the history's: t = 0 is time symmetry or,
/// without one, the moment at which it has the volume of the history's first row.
[<Sealed>]
type Counterpart internal (name: string, rows: float[][]) =
    static let columns = [| "t"; "a"; "volume"; "volume_dot" |]

    /// "FLRW" or "Lindquist-Wheeler".
    member _.Name: string = name

    /// t, the scale factor a, volume and volume_dot.
    member _.Columns: IReadOnlyList<string> = columns

    member val Rows: IReadOnlyList<Row> = [| for values in rows -> Row(columns, values) |]
    member this.Column(name: string) : float[] = [| for row in this.Rows -> row[name] |]

/// Dust with Λ: ȧ² = a₀/a + Λa²/3 − k, with volume U a³.
[<Struct>]
type internal Friedmann = { Source: float; Lambda: float; K: float; UnitVolume: float }

module internal Counterparts =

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

    /// FLRW with the same mass in the same volume: a₀ = 8πM/(3U).
    let flrw (lattice: Lattice) (mass: float) (lambda: float) : Friedmann =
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

    /// Lindquist and Wheeler replace each of N cells by a Schwarzschild ball of the same share of the sphere,
    /// 2ψ − sin 2ψ = 2π/N, whose boundary at a sin ψ falls freely. That is dust with a₀ = 2M/(N sin³ψ).
    /// In hyperbolic space sinh takes the place of sin, and in flat space the result is FLRW itself.
    let lindquistWheeler (dust: Friedmann) (cells: int) : Friedmann =
        let share = dust.UnitVolume / float cells
        let sine: float -> float = if dust.K > 0.0 then sin else sinh

        if dust.K = 0.0 then
            dust
        else
            let psi = Roots.between (fun psi -> Math.PI * dust.K * (2.0 * psi - sine (2.0 * psi)) - share) 0.0 Math.PI
            { dust with Source = dust.Source * share / (4.0 / 3.0 * Math.PI * pown (sine psi) 3) }

    /// The exact time-symmetric lattice of black holes (Clifton, Rosquist and Tavakol) has the metric ψ⁴ × the unit
    /// sphere's, with ψ = Σ c/chord. This is ψ for c = 1.
    let potential (holes: float[][]) (x: float[]) : float =
        holes |> Array.sumBy (fun hole -> 1.0 / Polytope.chord hole x)

    /// N m for c = 1 and a regular arrangement, where each hole weighs m = 2c² Σ 1/(chord to each other hole).
    let massOfHoles (holes: float[][]) : float = float holes.Length * 2.0 * potential holes[1..] holes[0]

    /// With holes at the cells' centres: ψ² at a cell's corner and its mean along an edge, each over the largest radius
    /// of FLRW of mass N m.
    let exactLattice (lattice: Lattice) : float * float =
        let holes = Polytope.centres lattice 3
        let radius = (flrw lattice (massOfHoles holes) 0.0).Source
        let corner, middle = Polytope.centre lattice 0, Polytope.centre lattice 1
        let arc = acos (Polytope.dot corner middle)

        let along (s: float) =
            let point = Array.map2 (fun a b -> a * sin (arc * (1.0 - s)) + b * sin (arc * s)) corner middle
            pown (potential holes (Polytope.onSphere point)) 2 / radius

        along 0.0, RunningIntegral(along, 1.0).Total

    /// The radii at which ȧ = 0, ascending.
    let private restRadii (u: Friedmann) : float list =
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

    /// Rows from one radius to another, at a = first + (last − first) sin²(πs/2), which is regular at rest.
    let private arc (u: Friedmann) (first: float) (last: float) (atRest: bool) : float[][] =
        let count = 120
        let offset s = (last - first) * pown (Double.SinPi(s / 2.0)) 2

        // a ȧ², expanded about the first radius so that nothing cancels there.
        let cubic (d: float) =
            let start = if atRest then 0.0 else u.Source + first * (u.Lambda * first * first / 3.0 - u.K)
            start + d * (u.Lambda * (first * (first + d) + d * d / 3.0) - u.K)

        let rate s =
            abs (last - first) * Math.PI / 2.0 * Double.SinPi s * sqrt ((first + offset s) / cubic (offset s))

        let step i = Quadrature.smooth rate (float i / float count) (float (i + 1) / float count)

        Array.init count step
        |> Array.scan (+) 0.0
        |> Array.mapi (fun i time ->
            let d = offset (float i / float count)
            let a = first + d
            let growth = if a = 0.0 then 0.0 else 3.0 * u.UnitVolume * a * sqrt (a * cubic d)
            [| time; a; u.UnitVolume * a * a * a; 0.0 + float (sign (last - first)) * growth |])

    /// The continuum history that is most like the lattice's, over a like range; None if there is none.
    let curve (name: string) (u: Friedmann) (history: History) : Counterpart option =
        let radius (volume: float) = Math.Cbrt(volume / u.UnitVolume)
        let smallest, largest = radius history.Start["volume"], radius (Array.max (history.Column "volume"))
        let columns = [| "t"; "a"; "volume"; "volume_dot" |]
        let symmetric later = Rows.bothSides columns (2 * Array.length later - 1) later

        let rows =
            match restRadii u with
            | [] when u.Source = 0.0 && u.K >= 0.0 -> [||]
            | [] ->
                if smallest < largest && history.Kind = HistoryKind.Expanding then
                    arc u smallest largest false
                else
                    arc u 0.0 largest false
            | radii when u.Lambda > 0.0 && (u.Source = 0.0 || history.Kind = HistoryKind.Bouncing) ->
                symmetric (arc u (List.last radii) (max largest (1.5 * List.last radii)) true)
            | top :: _ when history.Kind = HistoryKind.Expanding && smallest < min top largest ->
                arc u smallest (min (0.999999 * top) largest) false
            | top :: _ -> symmetric (arc u top 0.0 true)

        if rows.Length > 0 && rows |> Array.forall (Array.forall Double.IsFinite) then
            Some(Counterpart(name, rows))
        else
            None

    let all (scenario: Scenario) (history: History) : Counterpart list =
        let sphere = Lattice.All[0]

        let dust, cells =
            match scenario with
            | Scenario.Regular s ->
                flrw s.Lattice (s.Masses |> Seq.sumBy (Universes.Regular.Regular.total s.Lattice)) s.Lambda,
                Some s.Lattice.Cells
            | Scenario.Perturbed s -> flrw sphere (s.Mass * (5.0 + s.Perturbation)) 0.0, Some sphere.Cells
            | Scenario.General s ->
                flrw sphere history.Diagnostics["total_mass"] s.Lambda,
                match List.ofSeq s.Masses with
                | [ GeneralMasses.Balls(Centres.Regular count, _, _) ] -> Some count
                | GeneralMasses.All(Sites.Cells, _) :: _ when s.Subdivide = 1 -> s.Mesh.Lattice |> Option.map _.Cells
                | _ -> None

        [
            curve "FLRW" dust history
            cells
            |> Option.filter (fun _ -> dust.Source > 0.0)
            |> Option.bind (fun n -> curve "Lindquist-Wheeler" (lindquistWheeler dust n) history)
        ]
        |> List.choose id
