/// The regular model: equal cells, and masses that keep the lattice's symmetry.
module internal Regge.Universes.Regular.Regular

open System
open Regge

let private edgeLength = Columns.length "l" "edge length l"

let layout: Layout =
    Layout(
        [|
            Column.Time
            edgeLength
            Columns.speed "l_dot" "dl/dt"
            Columns.number "theta" "dihedral angle θ"
            Columns.number "deficit" "deficit angle δ"
            Columns.hubble
            Column.Volume
            Column.VolumeRate
        |],
        [| edgeLength |]
    )

let layoutWithLight: Layout = layout.WithLight(Optics.HubbleDiagram.columns, Sky.Columns)

/// v, the distance from a cell's centre over the edge length. In a tetrahedron v² = ½ Σ (b − ¼)², which is Eq. (15).
let distance (lattice: Lattice) (place: Place) : float =
    match place with
    | Place.Cells -> 0.0
    | Place.Faces -> lattice.FaceDistance
    | Place.Edges -> lattice.EdgeDistance
    | Place.Vertices -> lattice.VertexDistance
    | Place.Distance v -> v
    | Place.Barycentric(a, b, c, d) ->
        sqrt ([ a; b; c; d ] |> List.sumBy (fun weight -> pown (weight / (a + b + c + d) - 0.25) 2 / 2.0))

/// The mass of a whole set; per cell on an unbounded lattice.
let total (lattice: Lattice) (set: RegularMasses) : float =
    match set.Amount, set.Place with
    | Amount.Total total, _ -> total
    | Amount.Each mass, Place.Cells -> mass * float lattice.Cells
    | Amount.Each mass, Place.Faces -> mass * lattice.Faces
    | Amount.Each mass, Place.Edges -> mass * lattice.Edges
    | Amount.Each mass, Place.Vertices -> mass * lattice.Vertices
    | Amount.Each mass, (Place.Distance _ | Place.Barycentric _) -> mass * set.Count.GetValueOrDefault()

let equationOf (scenario: RegularScenario) : Constraint =
    let lattice = scenario.Lattice

    let source (set: RegularMasses) =
        {
            Strength = 8.0 * Math.PI * total lattice set
            RadiusSquared = Constraint.RadiusSquaredOf(lattice, distance lattice set.Place)
        }

    let sources = Seq.toArray scenario.Masses |> Array.map source |> Array.filter (fun s -> s.Strength > 0.0)
    Constraint(lattice, sources, scenario.Lambda)

let isMilne (scenario: RegularScenario) (equation: Constraint) : bool =
    scenario.Lattice.Curvature = Curvature.Open && scenario.Lambda = 0.0 && equation.IsVacuum

let private ending (node: Node) : Ending =
    match node.Mark with
    | Mark.Rest -> Ending.TimeSymmetry
    | Mark.NullStruts -> Ending.NullStruts
    | Mark.Fold -> Ending.Fold
    | Mark.BigBang -> Ending.BigBang
    | Mark.Cap -> Ending.MaxLength
    | Mark.Turn
    | Mark.Infinity -> invalidOp "a route never ends at a turn or at infinity"

let private warnings (scenario: RegularScenario) (equation: Constraint) : Warning list =
    let radius = scenario.Lattice.EdgeDistance

    if equation.OutermostRadiusSquared > 1.0 then
        [ Warnings.outsideConvergence (radius * sqrt equation.OutermostRadiusSquared) radius ]
    elif equation.OutermostRadiusSquared = 1.0 && scenario.Until = Until.BigBang then
        [ Warnings.onBoundary () ]
    else
        []

/// The history at any time, for those who need more than its rows.
let expansionOf (scenario: RegularScenario) (equation: Constraint) (route: Route) : Expansion =
    let direction, symmetric =
        (if route.Kind = HistoryKind.Recollapsing then -1.0 else 1.0), route.Kind <> HistoryKind.Expanding

    let ends = route.Stretches |> List.scan (fun time stretch -> time + stretch.Duration) 0.0 |> List.pairwise

    let later =
        [
            for stretch, range in List.zip route.Stretches ends do
                if max stretch.First.Dilation stretch.Last.Dilation <= equation.NullDilation then
                    range
        ]

    let join (from: float, until: float) (after: (float * float) list) =
        match after with
        | (next, last) :: rest when next = until -> (from, last) :: rest
        | _ -> (from, until) :: after

    let at (time: float) =
        let struct (l, p) = route.At(if symmetric then abs time else time)
        let sense = if symmetric && time < 0.0 then -direction else direction

        {
            Length = l
            Rate = sense * equation.Speed p
            Acceleration = equation.Acceleration(l, p)
        }

    {
        Lattice = scenario.Lattice
        Mass = scenario.Masses |> Seq.sumBy (total scenario.Lattice)
        Lambda = scenario.Lambda
        Kind = route.Kind
        TimeLike = List.foldBack join ((if symmetric then [ for a, b in List.rev later -> -b, -a ] else []) @ later) []
        End = route.Duration
        At = at
    }

/// A scenario's route. One that could grow without end and has no max_length grows far enough to hold the observer.
let routeOf (scenario: RegularScenario) (equation: Constraint) : Result<Route, SolveError> =
    match scenario.Observer with
    | NonNull observer when not scenario.MaxLength.HasValue ->
        let length, time = observer.Length.GetValueOrDefault(), abs (observer.Time.GetValueOrDefault())

        let cappedAt (cap: float) =
            Route.find
                (RegularScenario(
                    Branch = scenario.Branch,
                    Until = scenario.Until,
                    Lambda = scenario.Lambda,
                    MaxLength = cap
                ))
                equation

        let rec grow (route: Route) =
            if
                route.Last.Mark = Mark.Cap
                && route.Last.Length < Limits.Magnitude
                && (route.Last.Length < length || route.Duration < time)
            then
                cappedAt (if length > 0.0 then length else 2.0 * route.Last.Length) |> Result.bind grow
            else
                Ok route

        // Milne's universe has no scale but the observer's.
        (if isMilne scenario equation then
             cappedAt (max length time)
         else
             Route.find scenario equation)
        |> Result.bind grow
    | _ -> Route.find scenario equation

let private rowOf (equation: Constraint) (time: float) (l: float) (rate: float) (p: float) : float[] =
    let unitVolume = float equation.Lattice.Cells * equation.Lattice.CellVolume

    // U = N₃ V l³ and its rate: Eqs. (31) and (32).
    let volumeRate = 0.0 + 3.0 * unitVolume * l * l * rate

    [|
        time
        l
        rate
        equation.Angle p
        equation.Deficit p
        rate / l
        unitVolume * l * l * l
        volumeRate
    |]

let private sample
    (scenario: RegularScenario)
    (options: SolveOptions)
    (equation: Constraint)
    (route: Route)
    : Solution =
    let direction = if route.Kind = HistoryKind.Recollapsing then -1.0 else 1.0
    let worst = ref 0.0

    let row (time: float) =
        let struct (l, p) = route.At time
        worst.Value <- max worst.Value (Rows.residual (equation.Terms(l, p)))
        rowOf equation time l (0.0 + direction * equation.Speed p) p

    let symmetric = route.Kind <> HistoryKind.Expanding
    let count = scenario.Samples

    let rows =
        if route.Stretches.IsEmpty then
            [| row 0.0 |]
        elif symmetric then
            Rows.bothSides layout.ColumnArray count (options.MapRows(row, Rows.laterTimes count route.Duration))
        else
            options.MapRows(row, Rows.times count route.Duration)

    let timeSymmetry = if symmetric then Some(row 0.0) else None

    {
        Kind = route.Kind
        Layout = layout
        Rows = rows
        StartReason = ending (if symmetric then route.Last else route.Origin)
        EndReason = ending route.Last
        TimeSymmetry = timeSymmetry
        Age = route.Age
        MaxResidual = worst.Value
        SkippedRows = 0
        NaturalSizes = []
        Expansion = Some(lazy (expansionOf scenario equation route))
        Sky = None
        BoxSkies = [||]
        Cosmos = None
        Tables = []
        Diagnostics = []
        Warnings = warnings scenario equation @ route.Warnings
    }

/// The history of a finite step. It has the continuous one's kind, start, warnings and moment of rest.
let private ofBlocks
    (scenario: RegularScenario)
    (options: SolveOptions)
    (equation: Constraint)
    (route: Route)
    (blocks: Blocks)
    : Solution =
    let continuous =
        sample
            (RegularScenario(Lattice = scenario.Lattice, Samples = 2, Until = scenario.Until))
            (SolveOptions())
            equation
            route

    let symmetric, lengths = route.Kind <> HistoryKind.Expanding, blocks.Lengths

    let row (slice: int) =
        let rate = Blocks.rateAt blocks symmetric slice
        rowOf equation blocks.Times[slice] lengths[slice] rate (blocks.Equation.Dilation rate)

    let rows = Array.init lengths.Length row
    let residuals = blocks.Rates |> Array.mapi (fun slice rate -> blocks.Equation.Residual(lengths[slice], rate))
    options.Report 1.0

    { continuous with
        Rows = if symmetric then Rows.bothSides layout.ColumnArray (2 * rows.Length) rows else rows
        StartReason = if symmetric then blocks.Ending else continuous.StartReason
        EndReason = blocks.Ending
        Age = None
        MaxResidual = Array.fold max (if symmetric then blocks.Equation.Residual(lengths[0], 0.0) else 0.0) residuals
        Expansion = None
    }

let solve (scenario: RegularScenario) (options: SolveOptions) : Result<Solution, SolveError> =
    let equation = equationOf scenario

    routeOf scenario equation
    |> Result.bind (fun route ->
        match scenario.Observer with
        | null when scenario.Step.HasValue ->
            Blocks.follow scenario equation route Int32.MaxValue options
            |> Result.map (ofBlocks scenario options equation route)
        | null -> Ok(sample scenario options equation route)
        | observer ->
            let solution = sample scenario (SolveOptions(Cancellation = options.Cancellation)) equation route

            Optics.Tracer.trace solution.Expansion.Value.Value observer options
            |> Result.map (fun sky ->
                { solution with
                    Layout = layoutWithLight
                    Sky = Some sky
                    Diagnostics = [ for entry in sky.Diagnostics -> entry.Key, entry.Value ]
                }))
