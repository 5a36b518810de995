/// The columns and fields that every evolved history has.
module internal Regge.Universes.Evolved.SliceColumns

open Regge

let leastDensity: Column = Columns.number "density_min" "least density"
let greatestDensity: Column = Columns.number "density_max" "greatest density"
let backreaction: Column = Column("backreaction", "backreaction Q of the slices", Dimension(0, -2), Parity.Even)
let margin: Column = Columns.number "margin" "margin"
let massError: Column = Columns.number "mass_error" "drift of the poles' masses"

/// A cosmology adds this one.
let redshift: Column = Columns.number "z" "redshift z"

let all: Column[] =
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

let length: Field =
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
let momentum: Field =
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

let density: Field =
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
