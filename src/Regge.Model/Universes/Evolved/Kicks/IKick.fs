namespace Regge.Universes.Evolved

open Regge
open Regge.Lattices

/// A level slice, as a kick sees it.
[<NoComparison; NoEquality>]
type internal KickedSlice =
    {
        Slice: Slice
        Level: Level
        /// How many slabs lie before it.
        Number: int
    }

/// Something that acts on the particles or the momenta between slabs. Half of a slab's kick is given before it, and half after. Slabs are
/// made again, for light and after a failure, so a kick may depend on its slice's number but never on how often it was called.
type internal IKick =
    /// Gives the kick of a span of time.
    abstract Apply: KickedSlice * span: float -> unit

    /// The longest slab that may follow a slice, given the universe's shortest time scale.
    abstract LongestSlab: KickedSlice * timeScale: float -> float

    /// The numbers that it carries from slab to slab, which are the same in every process. Backups and checkpoints keep and restore them.
    abstract State: float[]

/// What a kick acts on.
[<NoComparison; NoEquality>]
type internal KickTarget =
    {
        Setup: Setup
        Mesh: Mesh
        Stars: Stars
        Particles: CellLists
        /// The mass that each vertex feels on the last level slice.
        Mass: float[]
    }
