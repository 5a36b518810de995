namespace Regge.Universes.Evolved

open Regge

/// One row's level slice, with all that can be measured on it. It is valid until the evolution goes on.
[<NoComparison; NoEquality>]
type internal Snapshot =
    {
        Time: float
        Slice: Slice
        /// With the slice's true rates.
        Level: Level
        Matter: IMatter
        /// Each vertex's mass over a quarter of its cells' volume, relative to the mean; 0 in vacuum.
        Densities: float[]
    }

/// A table without its rows.
[<NoComparison; NoEquality>]
type internal Heading =
    {
        /// The table's name, and so its file's.
        Name: string
        Columns: Column[]
        /// See Table.NaturalSize.
        NaturalSize: float
    }

/// What a measure finds on one snapshot: some rows of each of its tables, and the values of each of its fields.
[<NoComparison; NoEquality>]
type internal Measured = { Rows: float[][] list; Values: DistributedField list }

/// Something that is measured on every row.
[<NoComparison; NoEquality>]
type internal Measure =
    {
        Tables: Heading list
        Fields: Field list
        /// Does what need be done only once, and returns the function that measures a snapshot. Every process calls both, and must get the same rows.
        Prepare: Universe -> Snapshot -> Measured
    }

    /// One that has a single table, and no fields.
    static member OfTable(heading: Heading, prepare: Universe -> Snapshot -> float[][]) : Measure =
        {
            Tables = [ heading ]
            Fields = []
            Prepare = fun universe -> prepare universe >> fun rows -> { Rows = [ rows ]; Values = [] }
        }

module internal Snapshot =

    /// The sum of the masses' sizes.
    let totalSize (universe: Universe) (mass: float[]) : float = universe.Vertices.Sum(fun v -> abs mass[v])

    let densities (universe: Universe) (mass: float[]) (level: Level) : float[] =
        let mean = totalSize universe mass / level.Volume
        Numerics.Chunks.init mass.Length (fun v -> if mean = 0.0 then 0.0 else mass[v] / level.VertexVolume[v] / mean)
