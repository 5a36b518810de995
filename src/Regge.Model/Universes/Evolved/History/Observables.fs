/// The columns and fields of an evolved history.
module internal Regge.Universes.Evolved.Observables

open System
open Regge
open Regge.Numerics
open Regge.Universes

let private leastDensity = Columns.number "density_min" "least density"
let greatestDensity: Column = Columns.number "density_max" "greatest density"
let private backreaction = Column("backreaction", "backreaction Q", Dimension(0, -2), Parity.Even)
let private margin = Columns.number "margin" "margin"
let massError: Column = Columns.number "mass_error" "drift of the poles' masses"

let private ofGeometry: Column[] =
    [|
        Column.Time
        Column.Volume
        Column.VolumeRate
        Columns.hubble
        Columns.shortest
        Columns.longest
        leastDensity
        greatestDensity
        backreaction
        margin
        massError
    |]

let private withParticles = Array.append ofGeometry ParticleFields.columns
let redshift: Column = Columns.number "z" "redshift z"

/// Each kind of history has the first so many of these.
let private cosmological = Array.append withParticles [| redshift |]

let private length =
    Field(
        "length",
        "edge length",
        "the length of each edge",
        Support.Edges,
        Dimension.OfLength,
        Parity.Even,
        false,
        0.0
    )

/// ∂(8πS)/∂s is a sum of boosts, so its natural size is 1.
let private momentum =
    Field(
        "momentum",
        "momentum",
        "the derivative of 8 pi times the past action by each edge's squared length",
        Support.Edges,
        Dimension.Number,
        Parity.Odd,
        false,
        1.0
    )

let private density =
    Field(
        "density",
        "density over the mean",
        "a vertex's mass over a quarter of its cells' volume, relative to the mean",
        Support.Vertices,
        Dimension.Number,
        Parity.Even,
        false,
        1.0
    )

let layout (scenario: EvolvedScenario) : Layout =
    let count = (Space.Of scenario).Count

    let hasParticles = scenario.Matter = Matter.Particles

    Layout(
        (if not (isNull scenario.Cosmology) then cosmological
         elif hasParticles then withParticles
         else ofGeometry),
        [| Columns.longest; Columns.shortest |],
        [|
            length
            momentum
            density
            yield! (if hasParticles then ParticleFields.fields (not (isNull scenario.Box)) else [||])
        |],
        count Sites.Cells,
        count Sites.Vertices,
        (if isNull scenario.Observer then [||] else Optics.SkyResult.diagnostics)
    )

/// The sizes against which columns that may be all but zero are compared, in a universe of some first volume.
let naturalSizes (volume: float) : (Column * float) list =
    [
        for column in
            [
                Column.VolumeRate
                Columns.hubble
                leastDensity
                backreaction
                margin
                massError
                ParticleFields.speed
            ] -> column, pown (Math.Cbrt volume) column.Dimension.Power
    ]

let private totalSize (universe: Universe) (mass: float[]) : float = universe.Vertices.Sum(fun v -> abs mass[v])

/// Each vertex's mass over a quarter of its cells' volume, relative to the mean; 0 in vacuum.
let densities (universe: Universe) (mass: float[]) (level: Level) : float[] =
    let mean = totalSize universe mass / level.Volume
    Chunks.init mass.Length (fun v -> if mean = 0.0 then 0.0 else mass[v] / level.VertexVolume[v] / mean)

/// The largest difference between the mass that a vertex's latest pole measured and what it should have, over the mean mass.
/// In vacuum it is over the mass that would give the first slice's curvature, or over that of Λ if it has grown larger.
///
/// With particles the poles' masses alternate from class to class, and grow as Λ takes over, while the volume and the
/// structure stay right. So they are set against all the energy at the vertex: the mean mass, its own, and Λ's.
let private driftOfMasses (universe: Universe) (mass: float[]) (poleMass: float[]) (level: Level) : float =
    let total, count, lambda = totalSize universe mass, universe.Vertices.Total, abs universe.Scenario.Lambda
    let curvature = max universe.FirstCurvature (level.Volume * lambda)
    let mean = (if total > 0.0 then total else curvature / (8.0 * Math.PI)) / float count

    universe.Vertices.Greatest(fun v ->
        let local =
            if universe.HasParticles then
                mass[v] + lambda * level.VertexVolume[v] / (8.0 * Math.PI)
            else
                0.0

        abs (poleMass[v] - universe.MassOnPole v) / (mean + local))

/// The smooth universe's redshift, which on a row is exactly the one that was asked for.
let private redshiftAt (box: CosmicBox) (time: float) : float =
    let background = box.Modes.Background

    box.Cosmology.RowRedshifts
    |> Seq.tryFind (fun z -> background.Time z = time)
    |> Option.defaultWith (fun () -> background.Redshift time)

/// The power in each shell, which a cosmological box keeps after a row's columns.
let powersOf (row: float[]) : float[] = row[cosmological.Length ..]

/// The row of a stepper's slice, whose rates have been measured in `level`; and its fields, which are valid until the stepper moves.
let observe (universe: Universe) (stepper: Stepper) (level: Level) : float[] * Spread[] =
    let slice, mass = stepper.Current, stepper.Matter.Mass
    let overMean, part = densities universe mass level, universe.Part
    let ownColumns, ownFields = stepper.Matter.Observe slice

    [|
        stepper.Position.Time
        level.Volume
        level.VolumeRate
        level.Hubble
        level.Shortest
        level.Longest
        part.Vertices.Least(fun v -> overMean[v])
        part.Vertices.Greatest(fun v -> overMean[v])
        level.Backreaction
        level.Margin
        driftOfMasses universe mass slice.PoleMass level
        yield! ownColumns
        for box in Option.toList universe.Cosmic do
            redshiftAt box stepper.Position.Time
            yield! box.Shells.Measure(part.Vertices, overMean)
    |],
    [|
        Spread.Of(part.Edges, FieldValues.Of(length, slice.Squared.Length, (fun edge -> sqrt slice.Squared[edge])))
        Spread.Of(part.Edges, FieldValues(momentum, slice.Momentum))
        Spread.Of(part.Vertices, FieldValues(density, overMean))
        yield! ownFields
    |]

/// The row alone, with the rates of the last moves.
let rowOf (universe: Universe) (stepper: Stepper) : float[] = fst (observe universe stepper stepper.Level)

let value (column: Column) (row: float[]) : float = row[Array.IndexOf(cosmological, column)]

/// Whether two rows have the same volume, lengths and densities to 1%. The densities of particles are left out, as
/// one particle more or less changes them by more than that.
let agree (universe: Universe) (first: float[]) (second: float[]) : bool =
    [ Column.Volume; Columns.shortest; Columns.longest ]
    @ (if universe.HasParticles then [] else [ leastDensity; greatestDensity ])
    |> List.forall (fun column ->
        let a, b = value column first, value column second
        abs (a - b) <= 0.01 * abs b)
