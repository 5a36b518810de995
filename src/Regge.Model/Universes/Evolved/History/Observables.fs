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

let columns: Column[] =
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

    Layout(
        columns,
        [| Columns.longest; Columns.shortest |],
        [| length; momentum; density |],
        count Sites.Cells,
        count Sites.Vertices
    )

/// The sizes against which columns that may be all but zero are compared, in a universe of some first volume.
let naturalSizes (volume: float) : (Column * float) list =
    [
        for column in [ Column.VolumeRate; Columns.hubble; leastDensity; backreaction; margin; massError ] ->
            column, pown (Math.Cbrt volume) column.Dimension.Power
    ]

let private totalSize (mass: float[]) : float = Chunks.sum mass.Length (fun v -> abs mass[v])

/// Each vertex's mass over a quarter of its cells' volume, relative to the mean; 0 in vacuum.
let densities (universe: Universe) (level: Level) : float[] =
    let mean = totalSize universe.Mass / level.Volume

    Chunks.init universe.Mass.Length (fun v ->
        if mean = 0.0 then 0.0 else universe.Mass[v] / level.VertexVolume[v] / mean)

/// The largest difference between the mass that a vertex's latest pole measured and its own, over the mean mass. In
/// vacuum it is over the mass that would give the first slice's curvature, or over that of Λ if it has grown larger.
let private errorOfMasses (universe: Universe) (poleMass: float[]) (level: Level) : float =
    let total, count = totalSize universe.Mass, universe.Mass.Length
    let curvature = max universe.FirstCurvature (level.Volume * abs universe.Scenario.Lambda)
    let mean = (if total > 0.0 then total else curvature / (8.0 * Math.PI)) / float count
    Chunks.largest count (fun v -> abs (poleMass[v] - universe.Mass[v])) / mean

/// The row of a level slice, and the densities on it.
let row (universe: Universe) (time: float) (poleMass: float[]) (level: Level) : float[] * float[] =
    let density = densities universe level

    [|
        time
        level.Volume
        level.VolumeRate
        level.Hubble
        level.Shortest
        level.Longest
        Array.min density
        Array.max density
        level.Backreaction
        level.Margin
        errorOfMasses universe poleMass level
    |],
    density

let value (column: Column) (row: float[]) : float = row[Array.IndexOf(columns, column)]

/// Whether two rows have the same volume, lengths and densities to 1%.
let agree (first: float[]) (second: float[]) : bool =
    [ Column.Volume; Columns.shortest; Columns.longest; leastDensity; greatestDensity ]
    |> List.forall (fun column ->
        let a, b = value column first, value column second
        abs (a - b) <= 0.01 * abs b)

/// The fields of a slice. `spare` has a place for each edge, and is overwritten.
let fields (slice: Slice) (densities: float[]) (spare: float[]) : FieldValues[] =
    Chunks.each spare.Length (fun edge -> spare[edge] <- sqrt slice.Squared[edge])

    [|
        FieldValues(length, spare)
        FieldValues(momentum, slice.Momentum)
        FieldValues(density, densities)
    |]
