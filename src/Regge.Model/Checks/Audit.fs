namespace Regge.Checks

open System
open Regge
open Regge.Geometry
open Regge.Numerics
open Regge.Universes

module internal Audit =

    let private steps = Extrapolation.steps

    let private lay (moment: Moment) (slabs: float -> Slab * Slab) : Lazy<Lengths>[] =
        steps |> Array.map (fun step -> lazy (Probe.Lay(slabs (step * moment.Length))))

    let private worst (estimates: Estimate[]) : Estimate =
        {
            Value = estimates |> Array.map (_.Value >> abs) |> Array.max
            Error = estimates |> Array.map _.Error |> Array.max
        }

    let measure (probes: Probe[]) (moment: Moment) : AuditMoment =
        let largest (residual: Probe -> Estimate) =
            probes
            |> Array.Parallel.map (fun probe -> Fault.catch (fun () -> residual probe))
            |> Array.map (Result.defaultWith Fault.stop)
            |> worst

        // A strut's terms grow as 1/δt.
        let struts (laid: Lazy<Lengths>[]) =
            largest (fun probe ->
                Extrapolation.ratio (fun i ->
                    let equation = probe.Strut laid[i].Value
                    equation.Sum * steps[i], equation.Scale * steps[i]))

        let along (equationOf: Probe -> int -> Lengths -> ReggeEquation) (order: int) (laid: Lazy<Lengths>[]) =
            let residual (probe: Probe) (other: int) =
                Extrapolation.ratio (fun i ->
                    let equation = equationOf probe other laid[i].Value
                    equation.Sum / pown steps[i] order, equation.Size)

            largest (fun probe -> probe.Neighbours |> Array.map (residual probe) |> worst)

        let history = moment.Slabs |> Option.map (lay moment)
        let own = moment.Own |> Option.map (fun slab -> struts (lay moment (fun step -> slab -step, slab step)))
        let onHistory = Option.map struts history

        AuditMoment(
            moment.Time,
            (Option.orElse onHistory own).Value,
            history |> Option.map (along (fun probe other lengths -> probe.Edge(lengths, other)) 1),
            history |> Option.map (along (fun probe other lengths -> probe.Diagonal(lengths, other)) 0),
            (if own.IsSome then onHistory |> Option.map _.Value else None),
            None
        )

    /// The stars of a regular tetrahedral lattice, with its vertices renumbered by `order`. A finite step needs them all.
    let regularProbes (scenario: RegularScenario) (order: int -> int) : Probe[] =
        let mesh = Mesh.OfLattice scenario.Lattice
        let contents = scenario.Masses |> Seq.toList |> List.collect (Moments.particlesOf scenario.Lattice)

        Moments.stars
            (Array.map order mesh.Complex.Cells)
            (Moments.spread mesh.VertexCount (if scenario.Step.HasValue then mesh.VertexCount else Moments.sample))
            (fun _ -> contents)
            scenario.Lambda
        |> Array.map Probe

    /// The part of a regular history on which the struts are time-like, whatever max_length is: its duration, and l(t).
    let regularHistory (s: RegularScenario) : Result<float * (float -> float), SolveError> =
        let timeLike = RegularScenario(Lattice = s.Lattice, Masses = s.Masses, Lambda = s.Lambda, Branch = s.Branch)

        let equation = Regular.Regular.equationOf s

        Regular.Route.find timeLike equation
        |> Result.map (fun route ->
            let at (time: float) = (route.At time).ToTuple()
            let isFast (dilation: float) = equation.Speed dilation * s.Lattice.VertexDistance > 0.9

            // A history that only creeps towards null struts is cut before it is too near them to measure.
            let rec slow (duration: float) =
                if isFast (snd (at (0.8 * duration))) && not (isFast route.Origin.Dilation) then
                    slow (0.8 * duration)
                else
                    duration

            slow route.Duration, at >> fst)

    /// The stars of the 5-cell in which the changed mass is in the cell without the vertex `apex`.
    let perturbedProbes (s: PerturbedScenario) (apex: int) : Probe[] =
        let cells = (Mesh.OfLattice Lattice.All[0]).Complex.Cells

        let mass cell =
            if Array.contains apex cells[4 * cell .. 4 * cell + 3] then
                s.Mass
            else
                s.Mass * (1.0 + s.Perturbation)

        Moments.stars cells [| 0..4 |] (fun cell -> [ Moments.centroid, mass cell ]) 0.0 |> Array.map Probe

    /// The l̇₁ at which the perturbed 5-cell's derivatives are quoted: well away from both rest and null struts.
    let landmarkRate: float = 0.9

    /// The expanding half of a perturbed history, where t < 0: its duration, (l₀, l₁)(t), and when l̇₁ = 0.9.
    let perturbedHistory (s: PerturbedScenario) : float * (float -> float * float) * float =
        let half = Perturbed.Perturbed.half (PerturbedScenario(Perturbation = s.Perturbation, Order = s.Order))
        let row (time: float) = Perturbed.Perturbed.rowAt s.Order half (-time / s.Mass)
        let duration = half.Duration * s.Mass
        let landmark = Roots.between (fun time -> (row time).["l1_dot"] + landmarkRate) -duration 0.0
        duration, (fun time -> s.Mass * (row time).["l0"], s.Mass * (row time).["l1"]), landmark

    /// Derivatives of 8πS at the vertex A, in the paper's order of the vertices with E last.
    let derivatives (atA: Probe) (moment: Moment) : (string * float) list =
        let laid = lay moment moment.Slabs.Value

        [
            "diagonal_AE", Extrapolation.limit (fun i -> atA.Diagonal(laid[i].Value, 4).Sum)
            "diagonal_AB", Extrapolation.limit (fun i -> atA.Diagonal(laid[i].Value, 1).Sum)
            "edge_AB_per_dt", Extrapolation.limit (fun i -> atA.Edge(laid[i].Value, 1).Sum / (steps[i] * moment.Length))
        ]

    let private report
        (options: SolveOptions)
        (probes: Probe[])
        (vertices: int)
        (moments: Moment list)
        (extra: (string * float) list)
        =
        let measured =
            moments
            |> List.mapi (fun i moment ->
                options.Report(0.6 + 0.4 * float i / float moments.Length)
                measure probes moment)

        AuditReport(measured, probes.Length, vertices, extra, 1e-5)

    /// Measures an even spread of vertices and the largest and smallest at rest, where the mesh is most strained.
    let private general (options: SolveOptions) (problem: General.Problem) (first: General.Trajectory) : AuditReport =
        let s, universe = problem.Scenario, problem.Universe

        // A scenario that asks for one slice is followed only until its size has changed by about a tenth.
        let limit =
            s.MaxHubble.GetValueOrDefault(if s.Until = Until.TimeSymmetry then 0.8 * first.Scales.Hubble else infinity)

        let trajectory = General.General.finish problem limit (fun done' -> options.Report(0.6 * done')) ignore first
        let phi = trajectory.Rest.State.Phi
        let extremes = [| Array.IndexOf(phi, Array.max phi); Array.IndexOf(phi, Array.min phi) |]
        let centres = Array.append (Moments.spread phi.Length Moments.sample) extremes |> Array.distinct

        let withOwnMass (star: Star) =
            let weights = star.Cells[0] |> Array.map (fun v -> if v = star.Centre then 1.0 else 0.0)
            Probe { star with Particles = (0, weights, universe.VertexMass[star.Centre]) :: star.Particles }

        let stars =
            Moments.stars
                universe.Complex.Cells
                centres
                (fun cell -> [ Moments.centroid, universe.CellMass[cell] ])
                s.Lambda

        let times = Moments.fractions |> List.map (fun fraction -> fraction * trajectory.Duration) |> List.distinct
        report options (Array.map withOwnMass stars) phi.Length (List.map (Moments.general problem trajectory) times) []

    let run (scenario: Scenario) (options: SolveOptions) : Result<AuditReport, SolveError> =
        try
            match scenario with
            | Scenario.Regular s when not s.Lattice.IsTetrahedral ->
                let problem =
                    $"the audit does not cover the {s.Lattice.Name}, whose cells are not tetrahedra. It covers the 5-, 16- and 600-cell"

                Error(SolveError.BadInput("lattice", problem))
            | Scenario.Regular s when s.Step.HasValue -> BlockAudit.run s (regularProbes s id) options
            | Scenario.Regular s ->
                regularHistory s
                |> Result.map (fun (duration, length) ->
                    let moments =
                        [ for fraction in Moments.fractions -> Moments.regular length duration (fraction * duration) ]

                    report options (regularProbes s id) (int s.Lattice.Vertices) moments [])
            | Scenario.Perturbed s ->
                let duration, lengths, landmark = perturbedHistory s
                let probes = perturbedProbes s 4
                let times = List.sort (landmark :: [ for fraction in Moments.fractions -> -fraction * duration ])
                let extra = derivatives probes[0] (Moments.perturbed 4 lengths landmark)
                Ok(report options probes 5 (List.map (Moments.perturbed 4 lengths) times) extra)
            | Scenario.General s ->
                General.Problem.Create(s, options.Cancellation)
                |> Result.bind (fun problem ->
                    General.General.start problem true |> Result.map (general options problem))
            | Scenario.Evolved s -> TentAudit.run s options
        with
        | GeometryException(GeometryError.NullHinge _ | GeometryError.NullFace _) ->
            Error(
                SolveError.NotConverged
                    "the audit cannot tell: this history is so much shorter than its edges that a slab of it is null to within rounding"
            )
        | GeometryException error ->
            Error(SolveError.NotConverged $"the history could not be laid on the skeleton: {error}")
