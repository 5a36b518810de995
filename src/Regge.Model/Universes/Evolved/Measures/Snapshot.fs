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

/// Something that is measured on every row, and gives a table.
[<NoComparison; NoEquality>]
type internal Measure =
    {
        /// The table's name, and so its file's.
        Name: string
        Columns: Column[]
        /// See Table.NaturalSize.
        NaturalSize: float
        /// Does what need be done only once, and returns the function that gives a snapshot's rows of the table. Every process calls both, and
        /// must get the same rows.
        Prepare: Universe -> Snapshot -> float[][]
    }

module internal Snapshot =

    /// The sum of the masses' sizes.
    let totalSize (universe: Universe) (mass: float[]) : float = universe.Vertices.Sum(fun v -> abs mass[v])

    /// Something of each free particle, which is given with its index. Every process gets them all, in the order of their numbers.
    let ofParticles (universe: Universe) (at: Snapshot) (value: Particles -> int -> Numerics.Plain<'T>) : 'T[] =
        let particles = at.Matter.Free.Value.Listed
        particles.Gather(universe.Subdomain.Cells, 1, value particles)

    /// Their places in a box, as fractions of its sides.
    let places (universe: Universe) (at: Snapshot) : Numerics.Triple[] =
        ofParticles universe at (Flow.position universe.Mesh.Layer.Value universe.Mesh.Complex)

    let densities (universe: Universe) (mass: float[]) (level: Level) : float[] =
        let mean = totalSize universe mass / level.Volume
        Numerics.Chunks.init mass.Length (fun v -> if mean = 0.0 then 0.0 else mass[v] / level.VertexVolume[v] / mean)
